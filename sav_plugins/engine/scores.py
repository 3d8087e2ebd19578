"""Candidates' exact scores at each committee size, as running sums over a tally."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sav_plugins.engine.rules import Divisor
from sav_plugins.engine.tally import Tally, exact_dtype


class Scores(NamedTuple):
    """Every candidate's score at one or more sizes, over a common denominator."""

    sizes: range
    numerators: list[int]
    denominator: int
    per_seat: bool

    def value(self, numerator: int, size: int) -> Fraction:
        """Turn a numerator, or a sum of them, into the score at `size`."""
        return Fraction(numerator, self.denominator * (size if self.per_seat else 1))


def scores_by_size(tally: Tally, divisor: Divisor, sizes: range) -> Iterator[Scores]:
    """Yield scores that cover `sizes` in order, and read each row of the tally once.

    Under every rule a ballot's divisor equals the size at first, if at all, and then settles on
    a constant, short ballots first. So a candidate's score is ``settled / common + pending /
    size``, and a row moves from the second sum to the first when it settles.
    """

    def is_settled(length: int, size: int) -> bool:
        return divisor(length, size) == divisor(length, size + 1)

    lengths = tally.lengths
    # While no row has settled the ranking is AV's, and once all have it no longer changes.
    start = bisect_left(sizes, True, key=lambda size: not lengths or is_settled(lengths[0], size))
    if start > 0:
        yield Scores(sizes[:start], tally.approvals.tolist(), tally.scale, per_seat=True)

    pending = tally.approvals.copy()
    settled: NDArray[Any] = np.zeros(len(pending), np.int64)
    common = 1
    row = 0
    for position, size in enumerate(sizes[start:], start):
        first = row
        while row < len(lengths) and is_settled(lengths[row], size):
            row += 1
        divisors = [divisor(length, size) for length in lengths[first:row]]
        growth = math.lcm(common, *divisors) // common
        common *= growth
        # No score exceeds the candidate's approvals, so this bounds every product below.
        dtype = exact_dtype(tally.bound * common * size)

        widths, candidates, sums = tally.rows(first, row)
        factors: NDArray[Any] = np.array([common // each for each in divisors], dtype)
        settled = settled.astype(dtype, copy=False) * growth
        np.add.at(settled, candidates, sums * factors.repeat(widths))
        if row == len(lengths):
            yield Scores(sizes[position:], settled.tolist(), tally.scale * common, per_seat=False)
            return
        np.subtract.at(pending, candidates, sums)
        numerators = (settled * size + pending.astype(dtype, copy=False) * common).tolist()
        yield Scores(range(size, size + 1), numerators, tally.scale * common, per_seat=True)
