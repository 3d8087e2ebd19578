"""Candidates' exact scores: each voter gives ``weight / divisor`` to all on their ballot."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from sav_plugins.engine.rules import Divisor
from sav_plugins.engine.sums import INT64_END
from sav_plugins.engine.tally import Tally

_ALL_ROWS = slice(None)

# A fraction for each candidate: the numerators, and their one denominator.
_Shares = tuple[list[int], int]


class Scores(NamedTuple):
    """Every candidate's score at one or more sizes. With `per_seat`, divide by the size too."""

    sizes: range
    numerators: list[int]
    denominator: int
    per_seat: bool = False

    def total(self, members: Iterable[int]) -> int:
        """Add up the numerators of a committee."""
        return sum(map(self.numerators.__getitem__, members))

    def value(self, numerator: int, size: int) -> Fraction:
        """Turn a numerator, or a sum of them, into the score at `size`."""
        return Fraction(numerator, self.denominator * (size if self.per_seat else 1))


def scores_at(tally: Tally, divisor: Divisor, size: int) -> Scores:
    """Score the candidates at one size."""
    return Scores(range(size, size + 1), *_shares(tally, _ALL_ROWS, divisor, size))


def scores_by_size(tally: Tally, divisor: Divisor, sizes: range) -> Iterator[Scores]:
    """Yield scores that cover `sizes` in order, without summing a row again for each size.

    As the size k grows, a ballot's divisor is k until the ballot *settles* on a constant: at once
    under AV and SAV, never under CSAV, and at k = |A| under MSAV. So a candidate's score is

        Σ weight / divisor over the settled ballots  +  Σ weight over the unsettled ones / k
    """

    def count_settled(size: int) -> int:  # short ballots settle first
        lengths = tally.lengths
        return bisect_left(lengths, True, key=lambda n: divisor(n, size) < divisor(n, size + 1))

    unsettled = tally.table.total(_ALL_ROWS)
    # Until the first row settles there is only the second sum, and so one ranking.
    if start := bisect_left(sizes, 1, key=count_settled):
        yield Scores(sizes[:start], unsettled.tolist(), tally.scale, per_seat=True)

    settled, rows = ([0] * len(unsettled), tally.scale), slice(0, 0)
    for position, size in enumerate(sizes[start:], start):
        rows = slice(rows.stop, count_settled(size))
        settled = _add(settled, _shares(tally, rows, divisor, size))
        if rows.stop == len(tally.lengths):  # only the first sum is left, which has no k in it
            yield Scores(sizes[position:], *settled)
            return
        unsettled = unsettled - tally.table.total(rows)
        per_seat = unsettled.tolist(), tally.scale * size
        yield Scores(range(size, size + 1), *_add(settled, per_seat))


def _shares(tally: Tally, rows: slice, divisor: Divisor, size: int) -> _Shares:
    """Return each candidate's Σ weight / divisor, over the ballots in these rows."""
    divisors = [divisor(length, size) for length in tally.lengths[rows]]
    common = math.lcm(*divisors)
    factors = [common // each for each in divisors]
    if tally.bound * common < INT64_END or not factors:
        numerators = tally.table.combine(rows, np.array(factors, np.int64))
    else:
        # Python's integers are slow, so the long ballots, which share a factor, are summed first.
        first, short = rows.start or 0, factors.index(factors[-1])
        numerators = tally.table.total(slice(first + short, rows.stop)).astype(object)
        numerators *= factors[-1]
        if short:
            own = np.array(factors[:short], object)
            numerators += tally.table.combine(slice(first, first + short), own)
    return numerators.tolist(), tally.scale * common


def _add(one: _Shares, other: _Shares) -> _Shares:
    common = math.lcm(one[1], other[1])
    p, q = common // one[1], common // other[1]
    if p == 1:  # the usual case, and long integers are slow to copy
        return [a + b * q for a, b in zip(one[0], other[0], strict=True)], common
    return [a * p + b * q for a, b in zip(one[0], other[0], strict=True)], common
