"""The single pass over the ballots: weight summed by ballot length and candidate."""

import math
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sav_adapters import Incidence

# About this many approvals are summed at a time, so that the work stays in the cache.
BLOCK = 2**14


def exact_dtype(bound: int) -> type:
    """Return int64 if it holds every integer up to `bound`, else Python's own integers."""
    return np.int64 if bound < 2**63 else object


class Tally:
    """All that the rules need to know of an election.

    A sparse table with a row for each length of ballot that occurs, shortest first. A cell
    holds the weight of the ballots of that length that approve one candidate.

    Attributes
    ----------
    lengths : list of int
        Each row's ballot length.
    scale : int
        The weights' common denominator. Every sum here is `scale` times too large.
    approvals : ndarray
        Each candidate's sum over all rows.
    bound : int
        No candidate's sum is larger.
    """

    def __init__(self, incidence: Incidence) -> None:
        num_cand = len(incidence.candidates)
        weights, self.scale = whole_weights(incidence)
        self.bound = int(weights.max()) * len(weights)
        weights = weights.astype(exact_dtype(self.bound), copy=False)
        keys, self._sums = _sum_cells(incidence._lengths, incidence._columns, weights, num_cand)
        cell_lengths, self._candidates = np.divmod(keys, num_cand)
        cells_by_length = np.bincount(cell_lengths)
        (lengths,) = cells_by_length.nonzero()
        self.lengths: list[int] = lengths.tolist()
        self._widths = cells_by_length[lengths]
        self._starts = [0, *accumulate(self._widths.tolist())]
        self.approvals = np.zeros(num_cand, weights.dtype)
        np.add.at(self.approvals, self._candidates, self._sums)

    def rows(self, first: int, end: int) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        """Return how many cells each of these rows has, and the cells' candidates and sums."""
        cells = slice(self._starts[first], self._starts[end])
        return self._widths[first:end], self._candidates[cells], self._sums[cells]


def whole_weights(incidence: Incidence) -> tuple[NDArray[Any], int]:
    """Return the weights as integers over their common denominator."""
    weights = incidence._weights
    if weights.dtype != object:
        return weights, 1
    scale = math.lcm(*{weight.denominator for weight in weights})
    return np.array([w.numerator * (scale // w.denominator) for w in weights], object), scale


def _sum_cells(
    lengths: NDArray[np.int64], columns: NDArray[Any], weights: NDArray[Any], num_cand: int
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Sum the weights by the key ``length * num_cand + candidate``; keys ascend in the result."""
    num_keys = (int(lengths.max()) + 1) * num_cand
    if num_keys > 4 * len(columns) + 1024:
        # A slot for every possible key would outgrow the ballots.
        keys, slots = np.unique(
            (lengths * num_cand).repeat(lengths) + columns, return_inverse=True
        )
        sums = np.zeros(len(keys), weights.dtype)
        np.add.at(sums, slots, weights.repeat(lengths))
        return keys, sums

    sums = np.zeros(num_keys, weights.dtype)
    step = BLOCK * len(lengths) // (len(columns) + 1) + 1
    done = 0
    for first in range(0, len(lengths), step):
        block = lengths[first : first + step]
        keys = (block * num_cand).repeat(block)
        keys += columns[done : done + len(keys)]
        np.add.at(sums, keys, weights[first : first + step].repeat(block))
        done += len(keys)
    (keys,) = sums.nonzero()
    return keys, sums[keys]
