"""The single pass over the ballots: weight summed by ballot length and candidate."""

import math
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sav_adapters import Incidence

# Approvals summed at a time, which bounds the working memory.
BLOCK = 2**19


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
    """

    def __init__(self, incidence: Incidence) -> None:
        num_cand = len(incidence.candidates)
        weights, self.scale = _whole_weights(incidence._weights)
        keys, self._sums = _sum_cells(incidence._lengths, incidence._columns, weights, num_cand)
        cell_lengths, self._candidates = np.divmod(keys, num_cand)
        cells_by_length = np.bincount(cell_lengths).tolist()
        self.lengths = [length for length, cells in enumerate(cells_by_length) if cells]
        self._widths = [cells for cells in cells_by_length if cells]
        self._starts = [0, *accumulate(self._widths)]
        self.approvals = np.zeros(num_cand, self._sums.dtype)
        np.add.at(self.approvals, self._candidates, self._sums)

    def add_rows(self, target: NDArray[Any], first: int, factors: list[int]) -> None:
        """Add the rows from `first` on to `target`, one for each factor and multiplied by it."""
        end = first + len(factors)
        cells = slice(self._starts[first], self._starts[end])
        by_cell = np.array(factors, target.dtype).repeat(self._widths[first:end])
        sums = self._sums[cells].astype(target.dtype, copy=False)
        np.add.at(target, self._candidates[cells], sums * by_cell)


def _whole_weights(weights: NDArray[Any]) -> tuple[NDArray[Any], int]:
    """Scale the weights to integers, in a type that also holds their sum."""
    scale = 1
    if weights.dtype == object:
        scale = math.lcm(*{weight.denominator for weight in weights})
        weights = np.array([w.numerator * (scale // w.denominator) for w in weights], object)
    return weights.astype(exact_dtype(int(weights.max()) * len(weights)), copy=False), scale


def _sum_cells(
    lengths: NDArray[np.int64], columns: NDArray[Any], weights: NDArray[Any], num_cand: int
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Sum the weights under the key ``length * num_cand + candidate``, block by block."""
    num_keys = (int(lengths.max()) + 1) * num_cand
    step = BLOCK * len(lengths) // (len(columns) + 1) + 1
    blocks = []
    done = 0
    for first in range(0, len(lengths), step):
        block = lengths[first : first + step]
        keys = (block * num_cand).repeat(block)
        keys += columns[done : done + len(keys)]
        done += len(keys)
        blocks.append(_sum_by_key(keys, weights[first : first + step].repeat(block), num_keys))
    if len(blocks) == 1:
        return blocks[0]
    all_keys, all_sums = map(np.concatenate, zip(*blocks, strict=True))
    return _sum_by_key(all_keys, all_sums, num_keys)


def _sum_by_key(
    keys: NDArray[Any], weights: NDArray[Any], num_keys: int
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the keys that occur, ascending, and the sum of the weights under each."""
    if num_keys > 4 * len(keys) + 1024:
        # A slot for every possible key would outgrow the ballots.
        distinct, slots = np.unique(keys, return_inverse=True)
        return distinct, _sum_by_key(slots, weights, len(distinct))[1]
    sums = np.zeros(num_keys, weights.dtype)
    np.add.at(sums, keys, weights)
    (distinct,) = sums.nonzero()
    return distinct, sums[distinct]
