"""Lets Ctrl-C carry the result so far, which the command still prints."""

from typing import Any


def keep_finished(interrupt: KeyboardInterrupt, finished: object) -> None:
    """Attach the result so far."""
    vars(interrupt)["finished"] = finished


def finished_before(interrupt: KeyboardInterrupt) -> Any:
    """Return the result that Ctrl-C carries. If nothing had begun, pass it on."""
    if "finished" not in vars(interrupt):
        raise interrupt
    return vars(interrupt)["finished"]
