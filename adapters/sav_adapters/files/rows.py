"""Rows of small numbers, gathered in arrays as a file is read: four bytes for each."""

import array
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

_BATCH = 2**12

# The ballots' lengths, their members' positions end to end, and the candidates' labels.
BallotArrays = tuple[NDArray[np.int64], NDArray[Any], tuple[str, ...]]


class Rows:
    """Ballots as positions of candidates, or a table's rows as the codes of its texts."""

    def __init__(self) -> None:
        self._lengths, self._entries = array.array("I"), array.array("I")
        self._batch: list[int] = []

    def add(self, row: Iterable[int], length: int) -> None:
        """Append a row of this length."""
        batch = self._batch
        batch += row  # a list takes them several times faster than an array
        self._lengths.append(length)
        if len(batch) > _BATCH:
            self._entries.fromlist(batch)
            batch.clear()

    def arrays(self) -> tuple[NDArray[np.int64], NDArray[Any]]:
        """Finish, and return the rows' lengths and their entries end to end."""
        self._entries.fromlist(self._batch)
        return np.asarray(self._lengths).astype(np.int64), np.asarray(self._entries)


class Lookup(dict[str, int]):
    """Checks each way of writing a candidate once, however often it occurs."""

    def __init__(self, position_of: Callable[[str], int]) -> None:
        self._position_of = position_of

    def __missing__(self, text: str) -> int:
        position = self[text] = self._position_of(text)
        return position
