"""The adapters for 0/1 matrices, with a row for each voter: NumPy, SciPy and pandas."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sav_adapters.adapter import Adapter
from sav_adapters.incidence import Incidence, from_arrays
from sav_adapters.labels import check_candidate_count, distinct_labels
from sav_adapters.libraries import is_instance


class NumpyAdapter(Adapter):
    """Reads a dense array. Candidates are column indices."""

    def accepts(self, profile: object) -> bool:
        """Accept an array, unless it is just a list of ballots."""
        return isinstance(profile, np.ndarray) and (profile.ndim, profile.dtype) != (1, object)

    def convert(self, profile: Any, *, weights: Iterable[Any] | None = None) -> Incidence:
        """Approve the entries that are 1 or True."""
        candidates = _column_indices(profile)
        if np.ma.is_masked(profile):
            raise _not_a_mark("a masked entry", *np.argwhere(profile.mask)[0])
        return _from_dense(np.asarray(profile), candidates, weights)


class ScipyAdapter(Adapter):
    """Reads a sparse array or matrix, without making it dense. Candidates are column indices."""

    def accepts(self, profile: object) -> bool:
        """Accept every sparse format."""
        return any(is_instance(profile, "scipy.sparse", name) for name in ("sparray", "spmatrix"))

    def convert(self, profile: Any, *, weights: Iterable[Any] | None = None) -> Incidence:
        """Approve the entries that are 1 or True. A stored zero is no approval."""
        candidates = _column_indices(profile)
        rows = profile.tocsr(copy=True)
        rows.sum_duplicates()
        rows.eliminate_zeros()
        if (wrong := rows.data != 1).any():
            entry = wrong.argmax()
            row = np.searchsorted(rows.indptr, entry, "right") - 1
            raise _not_a_mark(rows.data[entry], row, rows.indices[entry])
        lengths = np.diff(rows.indptr).astype(np.int64)
        return from_arrays(lengths, rows.indices, candidates, weights)


class PandasAdapter(Adapter):
    """Reads a data frame. Candidates are column labels."""

    def accepts(self, profile: object) -> bool:
        """Accept a data frame."""
        return is_instance(profile, "pandas", "DataFrame")

    def convert(self, profile: Any, *, weights: Any = None) -> Incidence:
        """Approve the entries that are 1 or True."""
        if is_instance(weights, "pandas", "Series") and not weights.index.equals(profile.index):
            raise ValueError(
                "the weights' index differs from the frame's: pass weights.reindex(frame.index), "
                "or weights.to_numpy() to match them by position"
            )
        candidates = distinct_labels(profile.columns)
        # pandas.NA refuses to be compared, so it becomes a NaN, which is then reported.
        missing = profile.isna().to_numpy()
        marks = np.where(missing, np.nan, profile.to_numpy(object)) if missing.any() else profile
        return _from_dense(np.asarray(marks), candidates, weights)


def _column_indices(matrix: Any) -> tuple[int, ...]:
    if matrix.ndim != 2:
        raise ValueError(f"the matrix has shape {matrix.shape}; give one of voters by candidates")
    check_candidate_count(matrix.shape[1])
    return tuple(range(matrix.shape[1]))


def _from_dense(
    marks: NDArray[Any], candidates: tuple[Any, ...], weights: Iterable[Any] | None
) -> Incidence:
    approved = marks == 1
    if (wrong := ~approved & (marks != 0)).any():
        row, column = np.unravel_index(wrong.argmax(), wrong.shape)
        raise _not_a_mark(repr(marks.item(row, column)), row, repr(candidates[column]))
    lengths = approved.sum(axis=1, dtype=np.int64)
    return from_arrays(lengths, approved.nonzero()[1].copy(), candidates, weights)


def _not_a_mark(value: object, row: object, column: object) -> ValueError:
    return ValueError(
        f"the matrix holds {value} in row {row}, column {column}, where only 0 and 1 (or False "
        "and True) are accepted: say what approves, as in `matrix > 0`"
    )
