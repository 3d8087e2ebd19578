"""Sorts a study's rows into cases, and refuses a frame that mixes two elections up.

A case is one election at one size, or with one choice of sizes. A result is what one rule gave in
one case: a row for each of its tied committees, or one row with the reason why it failed.

Joined frames may give several elections one name. Made without `ties`, a rule has one row in each
case, so its second row under a name is of the second election::

    election  size  rule      case
    0         2     av        0
    0         2     pav       0
    0         2     av        1
    0         2     pav       1

Made with `ties`, such rows would pass for one long tie, so they are refused where that shows.
"""

import math
import sys
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, NoReturn

import numpy as np
from numpy.typing import NDArray

from sav_plugins.text import nearest

if TYPE_CHECKING:
    import pandas

By = Hashable | Iterable[Hashable]
Numbering = NDArray[np.intp]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

FIGURES = ("cases", "low", "mean", "high", "truncated", "missing")
_KEYS = ("election", "size", "sizes", "rule")  # the columns that say whose result a row is


class Cases:
    """The rows of a study's frame, with the result that each belongs to.

    Attributes
    ----------
    by : list
        The columns whose values make a group of cases. With variable sizes, ``sizes`` follows
        ``size``, which alone would pool them.
    rows : pandas.DataFrame
        The frame's rows that have a rule, numbered from 0. A committee in ``labels`` is a tuple.
    unread : pandas.DataFrame
        The others, one for each election that could not be read.
    rules : list
        The rules' names, in the order of the frame.
    result_of : array
        For each of `rows`, the position of its result in `results`.
    results : pandas.DataFrame
        For each result, the numbers of its ``group``, ``case`` and ``rule``; that of its election
        among those of one name, ``nth_election``; its ``first_row``; whether it ``failed``;
        whether it was made ``with_ties``; and whether it ``is_cut``. That means that the rule has
        winners that are not among the rows: the study has marked the tie as ``truncated``, or its
        ``count`` is higher. A rule that tells no ties is not cut.
    """

    def __init__(self, frame: "pandas.DataFrame", by: By) -> None:
        import pandas

        frame = _checked_frame(frame)
        self.by = _checked_by(frame, by)
        size_columns = ["size"]
        if _has_our_sizes(frame):
            frame = _with_all_sizes(frame)
            size_columns.append("sizes")
            if "size" in self.by and "sizes" not in self.by:
                self.by.insert(self.by.index("size") + 1, "sizes")
        self._frame = frame
        self.rows = frame[frame["rule"].notna()].reset_index(drop=True)
        self.unread = frame[frame["rule"].isna()]
        self.rules = list(self.rows["rule"].unique())

        keys = pandas.DataFrame(
            {
                "group": self._numbered([self.rows[name] for name in self.by]),
                "rule": self._numbered([self.rows["rule"]]),
                "failed": self.column("error").notna(),
                "with_ties": self.column("truncated").notna(),
            }
        )
        # A place holds one case, unless several elections have the same name.
        keys["place"] = self._numbered(
            [keys["group"], *map(self.column, ["election", *size_columns])]
        )
        place_has_ties = keys.groupby("place")["with_ties"].transform("any")
        keys["nth_election"] = keys.groupby(["place", "rule"]).cumcount().mask(place_has_ties, 0)
        keys["case"] = self._numbered([keys["place"], keys["nth_election"]])
        if frame.attrs.get("ties") and "truncated" not in frame and keys["nth_election"].any():
            raise ValueError(
                "the frame was made with ties, but has lost its column 'truncated', so its tied "
                "committees would count as elections; keep that column"
            )
        self._keys = keys

        self.result_of = self._numbered([keys["case"], keys["rule"]])
        _, first_rows, lengths = np.unique(self.result_of, return_index=True, return_counts=True)
        self._refuse_pooled_ties(lengths[self.result_of], frame.attrs.get("ties"))
        is_cut = (self.floats("truncated")[first_rows] == 1) | (
            self.floats("count")[first_rows] > lengths
        )
        self.results = keys.iloc[first_rows].assign(first_row=first_rows, is_cut=is_cut)
        self.results = self.results.reset_index(drop=True)

    @property
    def has_ties(self) -> bool:
        """Whether all of the frame was made with `ties`."""
        is_listed = self.results["with_ties"] | self.results["failed"]
        return "truncated" in self.rows and bool(is_listed.all())

    @property
    def has_variable_sizes(self) -> bool:
        """Whether some committee is of a case that has no fixed size."""
        return bool((self.rows["size"].isna() & ~self._keys["failed"]).any())

    @property
    def has_lost_sizes(self) -> bool:
        """Whether a committee has no size, and the column that says what was allowed is gone."""
        return "sizes" not in self.rows and self.has_variable_sizes

    def column(self, name: Hashable) -> "pandas.Series":
        """Return a column of the rows, or gaps if the user has dropped it."""
        return self.rows.reindex(columns=[name])[name]

    def floats(self, name: Hashable) -> Floats:
        """Return a column of numbers or truth values as floats, with NaN for a gap.

        One that `exceeds_floats` has only gaps, as a mean of its smaller values would mislead.
        """
        if self.exceeds_floats(name):
            return np.full(len(self.rows), np.nan)
        return self.column(name).to_numpy(np.float64, na_value=np.nan)

    def exceeds_floats(self, name: Hashable) -> bool:
        """Tell whether a column holds an exact number that is too large for a float."""
        if name not in self.rows or self.rows[name].dtype != object:
            return False
        exact = (each for each in self.rows[name].dropna() if not isinstance(each, np.floating))
        return any(sys.float_info.max < abs(each) < math.inf for each in exact)

    def without(self, rule: Hashable) -> "Cases":
        """Return the cases of all other rules."""
        return Cases(self._frame[~self._frame["rule"].isin([rule])], self.by)

    def refuse_unsure_pairs(self) -> None:
        """Refuse elections of one name, unless each has its own block of rows with every rule."""
        by_place = self._keys.groupby("place")
        rules_in_case = self._keys.groupby("case")["rule"].transform("nunique")
        lacks_a_rule = rules_in_case < by_place["rule"].transform("nunique")
        is_out_of_order = by_place["nth_election"].diff() < 0
        if (is_unsure := (lacks_a_rule | is_out_of_order).to_numpy()).any():
            self._refuse(is_unsure, "their rules could be paired wrongly")

    def _refuse_pooled_ties(self, lengths: Numbering, most_listed: int | None) -> None:
        """Refuse several rows of one rule under one name that cannot all be of one tie.

        `lengths` has, for each row, the number of rows in its result. `most_listed` is the `ties`
        that the frame was made with, if it still knows.
        """
        import pandas

        count, truncated = self.floats("count"), self.floats("truncated")
        are_too_many = (lengths > count) | (lengths > (most_listed or np.inf))
        must_be_alone = np.isnan(truncated)  # a failure, or a row made without ties
        if "count" in self.rows:  # no count and nothing truncated: the rule tells no ties
            must_be_alone |= np.isnan(count) & (truncated == 0)
        claims = pandas.DataFrame({"count": count, "truncated": truncated}).fillna(-1)
        first_claims = claims.groupby(self.result_of).transform("first")
        disagrees_with_first = (claims != first_claims).any(axis=1).to_numpy()
        is_impossible = are_too_many | must_be_alone | disagrees_with_first
        if "labels" in self.rows:
            listed = pandas.DataFrame({"result": self.result_of, "committee": self.rows["labels"]})
            is_impossible |= listed.duplicated().to_numpy()  # a tie lists no committee twice
        if (is_pooled := is_impossible & (lengths > 1)).any():
            self._refuse(is_pooled, "their ties would be mixed")

    def _refuse(self, is_at_fault: Flags, danger: str) -> NoReturn:
        names, row = self.column("election"), is_at_fault.argmax()
        if names.isna()[row]:
            problem = "several rows have no name in the column 'election'"
            advice = "keep that column, or add it"
        else:
            problem = f"several elections are named {names.tolist()[row]!r}"
            advice = (
                "give them different names, or add a column that tells them apart to by=. If one "
                "election was run twice with the same size and rule, drop the rows of one run"
            )
        if "truncated" not in self.rows:
            advice += ". If the rows are tied committees, keep the column 'truncated'"
        if self.has_lost_sizes:
            advice += ". If the cases have variable sizes, keep the column 'sizes'"
        raise ValueError(f"{problem}, so {danger}; {advice}")

    def _numbered(self, columns: Sequence["pandas.Series"]) -> Numbering:
        """Give each combination of these columns' values a number, in the order of the rows."""
        import pandas

        numbers = np.zeros(len(self.rows), np.intp)
        for column in columns:
            codes, values = pandas.factorize(column, use_na_sentinel=False)
            numbers, _ = pandas.factorize(numbers * len(values) + codes)
        return numbers


def _checked_frame(frame: object) -> "pandas.DataFrame":
    """Return the frame with tuples for committees, and with its keys as columns, not an index."""
    import pandas

    if not isinstance(frame, pandas.DataFrame):
        raise TypeError(f"expected the result of study(), not a {type(frame).__name__}")
    if in_index := [name for name in _KEYS if name in frame.index.names and name not in frame]:
        frame = frame.reset_index(in_index)
    if lacking := [name for name in ("size", "rule") if name not in frame]:
        raise TypeError(f"expected the result of study(), but the frame has no {lacking[0]!r}")
    for name in {"election", "labels"}.intersection(frame):
        if any(isinstance(cell, list | np.ndarray) for cell in frame[name]):
            cells = np.fromiter(map(_as_tuples, frame[name]), object, len(frame))
            frame = frame.assign(**{name: cells})
    return frame


def _as_tuples(cell: object) -> object:
    """Return a committee or a name as it was saved. Parquet turns tuples into lists or arrays."""
    return tuple(map(_as_tuples, cell)) if isinstance(cell, list | np.ndarray) else cell


def _has_our_sizes(frame: "pandas.DataFrame") -> bool:
    """Tell whether ``sizes`` is our column. In a study of fixed sizes it may be a user's."""
    is_variable = frame["size"].isna() & frame["rule"].notna()
    return "sizes" in frame and any(isinstance(each, str) for each in frame["sizes"][is_variable])


def _with_all_sizes(frame: "pandas.DataFrame") -> "pandas.DataFrame":
    """Return a copy that has ``sizes`` and ``members`` also in rows of a study of fixed sizes."""
    sizes = frame["sizes"].to_numpy(object, copy=True)
    sizes[frame["size"].notna()] = [str(int(size)) for size in frame["size"].dropna()]
    filled = frame.reset_index(drop=True).assign(sizes=sizes)
    if "members" in filled and "labels" in filled:
        committees = filled["labels"][filled["members"].isna()]
        lengths = {row: len(each) for row, each in committees.items() if isinstance(each, tuple)}
        filled["members"] = filled["members"].fillna(lengths)
    return filled


def _checked_by(frame: "pandas.DataFrame", by: By) -> list[Hashable]:
    """Return the columns to group by, or refuse them."""
    if by is None:
        return []
    given = [by] if isinstance(by, str) or not isinstance(by, Iterable) else by
    names = [name for name in dict.fromkeys(given) if name != "rule"]  # it is grouped by anyway
    for name in names:
        if name not in frame:
            columns = list(map(str, frame))
            raise ValueError(
                f"by names {name!r}{nearest(str(name), columns)}, which is no column; the "
                f"frame has {', '.join(columns)}"
            )
        if name in ("other", "measure", *FIGURES):
            raise ValueError(f"by names {name!r}, a column of the result too; rename the frame's")
    return names
