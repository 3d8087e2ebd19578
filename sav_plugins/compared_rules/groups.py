"""Groups of voters as the bits of an int, and their exact weights.

With sets in their place, the search for a cohesive group takes up to 60 times as long.
"""

from collections.abc import Sequence
from functools import cached_property
from operator import getitem
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Group = int  # it has the bit 2**i if voter i is in it

_MAX_DIGITS = 32  # of the weights; lower ones matter only in a near tie
_FEW_VOTERS = 40  # their weights are quicker to look up than to add by digits


def group_of(is_member: NDArray[np.bool_]) -> Group:
    """Return the voters whose flag is set."""
    return int.from_bytes(np.packbits(is_member, bitorder="little").tobytes(), "little")


class _Digit(NamedTuple):
    """A binary digit, and the voters whose weight has a 1 there."""

    place_value: int
    having_it: Group


class Groups:
    """The groups of one election. `approvers` has, for each candidate, those who approve them."""

    def __init__(
        self, num_cand: int, ballots: Sequence[Sequence[int]], weights: Sequence[int]
    ) -> None:
        rows = [bytearray(len(ballots) // 8 + 1) for _ in range(num_cand)]
        for voter, ballot in enumerate(ballots):
            byte, bit = voter // 8, 1 << voter % 8
            for candidate in ballot:
                rows[candidate][byte] |= bit
        self.approvers = [int.from_bytes(row, "little") for row in rows]
        self._weights = weights
        self._digits = _leading_digits(weights) if len(weights) > _FEW_VOTERS else []

    def weighs_at_least(self, group: Group, weight: int) -> bool:
        """Tell whether a group's weights add up to `weight` or more.

        They are added one binary digit at a time, from the highest, until the answer is sure.
        """
        lacking = weight
        for place_value, having_it in self._digits:
            lacking -= place_value * (group & having_it).bit_count()
            if lacking <= 0:
                return True
            # In all lower digits together, each voter has less than this place value.
            if place_value == 1 or lacking >= place_value * group.bit_count():
                return False
        tables = self._weights_by_byte
        total: int = sum(map(getitem, tables, group.to_bytes(len(tables), "little")))
        return total >= weight

    @cached_property
    def _weights_by_byte(self) -> list[list[int]]:
        """For each run of eight voters, the weight of every group of them, at the group's byte."""
        tables = []
        for first in range(0, len(self._weights), 8):
            table = [0]
            for weight in self._weights[first : first + 8]:
                table += [without + weight for without in table]
            tables.append(table)
        return tables


def _leading_digits(weights: Sequence[int]) -> list[_Digit]:
    """Return the highest binary digits of the weights, from the top."""
    length = max(weights).bit_length()
    dropped = max(length - _MAX_DIGITS, 0)
    leading = np.array([weight >> dropped for weight in weights], np.int64)
    return [
        _Digit(1 << (place + dropped), group_of((leading >> place) & 1 == 1))
        for place in reversed(range(length - dropped))
    ]
