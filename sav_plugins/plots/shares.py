"""The figures behind `plot_agreement`: each rule's share at each place on the horizontal axis."""

from collections.abc import Hashable
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sav_plugins.engine import REPORTED
from sav_plugins.plots.canvas import labels_of
from sav_plugins.studies import Cases, agreement_table, measures_table, warn_of_gaps
from sav_plugins.text import nearest

if TYPE_CHECKING:
    import pandas


class Curve(NamedTuple):
    """One rule's figures, with a value for each place. A share is NaN where there is no case."""

    name: str
    low: NDArray[np.float64]
    mean: NDArray[np.float64]
    high: NDArray[np.float64]
    cases: NDArray[np.int64]


class Shares(NamedTuple):
    """How often each of the other rules agrees with one."""

    curves: list[Curve]
    places: NDArray[np.float64]  # ascending: the column's numbers, or 0, 1, ... for categories
    categories: list[str]  # the name of each place; empty if the places are numbers
    all_cases: int
    has_ties: bool
    is_truncated: bool

    @property
    def counts(self) -> set[int]:
        """The numbers of cases that the points rest on."""
        return {int(count) for curve in self.curves for count in curve.cases if count}

    @property
    def step(self) -> float:
        """The least distance between two places."""
        return float(min(np.diff(self.places), default=1))


def shares_of(frame: "pandas.DataFrame", rule: str, by: str) -> Shares:
    """Return how often the other rules' committees win under `rule`, and warn of any gaps."""
    from pandas.api.types import is_bool_dtype, is_numeric_dtype

    cases = Cases(frame, by)
    if cases.by[:1] != [by]:
        raise ValueError(f"by is {by!r}; give one column other than the rule, such as 'size'")
    table = _wins_table(cases, rule)
    values = table[cases.by[-1]]  # in place of the size, `sizes` where any of them is variable
    if is_numeric_dtype(values) and not is_bool_dtype(values) and values.notna().all():
        place_of, categories = values.to_numpy(np.float64), []
    else:
        numbers, distinct = values.factorize(sort=_has_order(values), use_na_sentinel=False)
        place_of, categories = numbers.astype(np.float64), labels_of(distinct)
    places, by_place = np.unique(place_of), table.set_index(place_of)
    return Shares(
        curves=[_curve(by_place, name, places) for name in cases.rules if name != rule],
        places=places,
        categories=categories,
        all_cases=cases.results["case"].nunique(),
        has_ties=cases.has_ties,
        is_truncated=bool(table["truncated"].any()),
    )


def _has_order(values: "pandas.Series") -> bool:
    """Tell whether categories have an order of their own, as dates, bins and fractions do."""
    from pandas.api.types import infer_dtype

    kind = infer_dtype(values.dropna())
    if kind == "categorical":
        return bool(values.cat.ordered)
    are_numbers = kind != "boolean" and all(isinstance(v, Real | Decimal) for v in values.dropna())
    return are_numbers or kind.startswith(("date", "time", "period", "interval"))


def _wins_table(cases: Cases, rule: str) -> "pandas.DataFrame":
    """Return the rows of `agreement` for ``wins``, with `rule` as ``other``, and warn once."""
    known = list(dict.fromkeys([*cases.rules, *REPORTED]))
    if rule not in known:
        raise ValueError(
            f"unknown rule {rule!r}{nearest(str(rule), known)}; the rules are {', '.join(known)}"
        )
    if rule not in REPORTED:
        judged, measures = None, []
        table = agreement_table(cases, [rule])
        table = table[(table["rule"] != rule) & (table["measure"] == "wins")]
    elif f"wins_{rule}" in cases.rows:  # the study need not have run it
        # The column knows every winner, so the rule's own rows and their ties play no part.
        judged, measures = cases.without(rule), [f"wins_{rule}"]
        table = measures_table(judged, measures)
    else:
        raise TypeError(f"expected the result of study(), but the frame has no 'wins_{rule}'")
    if not table["cases"].any():
        raise ValueError(f"the frame has no committee of another rule than {rule} to compare")
    warn_of_gaps(cases, measures, judged=judged)
    return table


def _curve(by_place: "pandas.DataFrame", rule: Hashable, places: NDArray[np.float64]) -> Curve:
    rows = by_place[by_place["rule"].isin([rule])].reindex(places)
    return Curve(
        name=labels_of([rule])[0],
        low=rows["low"].to_numpy(np.float64),
        mean=rows["mean"].to_numpy(np.float64),
        high=rows["high"].to_numpy(np.float64),
        cases=rows["cases"].fillna(0).to_numpy(np.int64),
    )
