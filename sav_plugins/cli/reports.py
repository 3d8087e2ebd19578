"""What a command hands back."""

from collections.abc import Sequence
from typing import Any, NamedTuple

BAD_INPUT = 2
INTERRUPTED = 130


class Report(NamedTuple):
    """What a command prints, any notes for its reader, and its exit status."""

    text: str
    notes: Sequence[str] = ()
    status: int = 0


def finished_before(interrupt: KeyboardInterrupt) -> Any:
    """Return the result that Ctrl-C carries. If nothing had begun, pass it on."""
    if (finished := getattr(interrupt, "finished", None)) is None:
        raise interrupt
    return finished
