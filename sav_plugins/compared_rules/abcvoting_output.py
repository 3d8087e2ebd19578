"""Keeps abcvoting from printing while a rule runs, and collects its warnings."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import SimpleNamespace

from abcvoting.output import CRITICAL, output

# abcvoting has one `output` for all threads. Solvers run in workers, so no thread waits for one.
_LOCK = threading.RLock()


@contextmanager
def quietly() -> Iterator[list[str]]:
    """Yield the list that abcvoting's warnings go to. A logger of the user's still gets all."""
    warnings: list[str] = []

    def log(level: int, message: str) -> None:
        if level >= logging.WARNING:
            warnings.append(" ".join(message.split()))
        if logger:
            logger.log(level, message)

    with _LOCK:
        verbosity, logger = output.verbosity, output.logger
        output.verbosity, output.logger = CRITICAL + 1, SimpleNamespace(log=log)
        try:
            yield warnings
        finally:
            output.verbosity, output.logger = verbosity, logger
