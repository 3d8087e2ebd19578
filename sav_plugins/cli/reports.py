"""What a command hands back."""

from collections.abc import Sequence
from typing import NamedTuple

BAD_INPUT = 2
INTERRUPTED = 130


class Report(NamedTuple):
    """What a command prints, any notes for its reader, and its exit status."""

    text: str
    notes: Sequence[str] = ()
    status: int = 0
