"""Averages one measure: first over a case's tied committees, then over the cases."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sav_plugins.studies.cases import Cases, Flags, Floats, Numbering

if TYPE_CHECKING:
    import pandas

_SCALE = 2.0**64  # dividing by it rounds nothing that is large


class Values(NamedTuple):
    """A measure's value in each row of the cases, or NaN where it has none.

    Where the frame leaves a value open, the truth lies between `least` and `most`.
    """

    listed: Floats  # as far as the listed committees show
    least: Floats
    most: Floats


def average(cases: Cases, values: Values, is_cut: Flags, applies: Flags) -> "pandas.DataFrame":
    """Return a line of figures for each group and rule. Its index sorts them in that order.

    A line also has a ``first_row`` of the cases, which has the names of its group and rule.

    The flags are for each result. `is_cut` says that a tie on which the measure depends is not
    listed in full. Where `applies` is False, the measure was not asked for, so it is not missing.
    """
    import pandas

    per_committee = pandas.DataFrame({**values._asdict(), "is_gap": np.isnan(values.listed)})
    ties = per_committee.groupby(cases.result_of)
    has_value = ties["listed"].count() > 0
    per_result = pandas.DataFrame(
        {
            "cases": has_value,
            "low": ties["least"].min(),
            "mean": _means(per_committee[["listed"]], cases.result_of)["listed"],
            "high": ties["most"].max(),
            "truncated": has_value & (is_cut | ties["is_gap"].any()),
            "missing": ~has_value,
        }
    )[applies]

    keys = cases.results[applies]
    line = (keys["group"] * len(cases.rules) + keys["rule"]).to_numpy()
    counts = per_result[["cases", "truncated", "missing"]].groupby(line).sum()
    means = _means(per_result[["low", "mean", "high"]], line)
    return pandas.concat([keys["first_row"].groupby(line).first(), counts, means], axis=1)


def _means(values: "pandas.DataFrame", group_of: Numbering) -> "pandas.DataFrame":
    """Average each column by group. Rounding must not make a share 100% that is less."""
    groups = values.groupby(group_of)
    least, most = groups.min().to_numpy(), groups.max().to_numpy()
    if (abs(values.to_numpy()) > 1e280).any():  # their sum could overflow
        means = (values / _SCALE).groupby(group_of).mean() * _SCALE
    else:
        means = groups.mean()
    ceiling = np.where((least < 1) & (most == 1), np.nextafter(1, 0), most)
    means[:] = np.clip(means.to_numpy(), least, ceiling)
    return means
