"""The one warning that says what a summary or a plot leaves out."""

from collections.abc import Hashable, Iterable, Iterator

import numpy as np

from sav_adapters import warn
from sav_plugins.studies.cases import Cases, Flags
from sav_plugins.text import counted

_MAX_UNREAD_NAMED = 5
_FIRST_ONLY = (
    "only the first of any tied committees, so these figures depend on tie-breaking; to see how "
    "much, make it with study(..., ties=100)"
)


def warn_of_gaps(
    cases: Cases, measures: Iterable[Hashable], *, judged: Cases | None = None
) -> None:
    """Warn once of all that the figures leave out, or may count wrongly.

    `judged` is for a plot that shows only some rules' rows, and whose label says "first
    committee". That spares it the warning of a frame made without `ties`, unless a tie is known
    or some rows have ties.
    """
    shown = judged or cases
    gaps = [
        *_failures(shown),
        *unmeasured(shown, measures),
        *_unread(shown),
        *_cut_ties(shown),
        *_different_cases(cases),
        *_lost_sizes(shown),
    ]
    results = shown.results
    label_suffices = judged and not (results["is_cut"] | results["with_ties"]).any()
    if repeats := int(((results["nth_election"] > 0) & ~results["failed"]).sum()):
        gaps.append(
            f"the election, size and rule of an earlier row come again in "
            f"{counted(repeats, 'row')}, and such rows count as different elections. If they are "
            f"tied committees, keep the column 'truncated'. If not, the frame has {_FIRST_ONLY}"
        )
    elif not shown.has_ties and not label_suffices:
        gaps.append(f"where the frame was made without ties, it has {_FIRST_ONLY}")
    if gaps:
        warn("these figures are incomplete:" + "".join(f"\n- {gap}" for gap in gaps))


def unmeasured(cases: Cases, measures: Iterable[Hashable]) -> Iterator[str]:
    """Name each measure that has no value for some committee, with the number of such cases."""
    rows = cases.results.iloc[cases.result_of]
    case_of, has_committee = rows["case"].to_numpy(), ~rows["failed"].to_numpy()
    for name in measures:
        if cases.exceeds_floats(name):
            yield (
                f"the measure {name!r} is not averaged, as it has values above 1e308, the most "
                "that a float holds; measure its logarithm, or scale it down"
            )
        elif number := len(np.unique(case_of[has_committee & np.isnan(cases.floats(name))])):
            yield f"the measure {name!r} lacks a value in {counted(number, 'case')}"


def _failures(cases: Cases) -> Iterator[str]:
    failed = cases.rows[cases.column("error").notna()]
    for rule in failed["rule"].unique():
        reasons = failed["error"][failed["rule"] == rule]
        yield f"{rule!r} failed in {counted(len(reasons), 'case')}, first with: {reasons.iloc[0]}"


def _unread(cases: Cases) -> Iterator[str]:
    if len(unread := cases.unread.reindex(columns=["election", "error"])):
        names = ", ".join(map(repr, unread["election"].tolist()[:_MAX_UNREAD_NAMED]))
        more = ", ..." if len(unread) > _MAX_UNREAD_NAMED else ""
        yield (
            f"{counted(len(unread), 'election')} could not be read or run ({names}{more}), "
            f"first with: {unread['error'].iloc[0]}"
        )


def _cut_ties(cases: Cases) -> Iterator[str]:
    """Name the rules whose ties the study has cut short, and those that the user has."""
    results = cases.results
    by_study = cases.floats("truncated")[results["first_row"]] == 1
    by_user = (results["is_cut"] & results["with_ties"]).to_numpy() & ~by_study
    if by_study.any():
        yield (
            f"more committees tie than are listed for {_rules_in(cases, by_study)}; raise ties in "
            "study() to list them, if they are few enough. Those listed are the first in tie "
            "order, and where sizes vary the smallest, so their mean is no fair lot"
        )
    if by_user.any():
        yield (
            f"only some of the tied committees count for {_rules_in(cases, by_user)}, as the "
            "others' rows were dropped, or are in another group of by="
        )


def _different_cases(cases: Cases) -> Iterator[str]:
    """Give each rule's number of cases, unless every case has a result or a failure of each."""
    rules_in_case = np.bincount(cases.results["case"])
    if (with_all := int((rules_in_case == len(cases.rules)).sum())) < len(rules_in_case):
        each_rule = _rules_in(cases, np.ones(len(cases.results), bool))
        gap = (
            f"the rules were not all run on the same cases: the frame has {each_rule}, and all of "
            f"them in {with_all:,} of {len(rules_in_case):,}. If it was joined from compare(), "
            "rules are paired only where their committees have the same size; use study() "
            "instead, which also takes None for any size"
        )
        if set(cases.by) - {"election", "size", "sizes"}:
            gap += (
                ". A column in by= that describes the committee, such as 'members', also splits "
                "a case; group only by what describes the election"
            )
        yield gap


def _lost_sizes(cases: Cases) -> Iterator[str]:
    """Warn if several rows of variable size, which count as one tie, may be several cases."""
    if cases.has_lost_sizes and len(cases.results) < len(cases.rows):
        yield (
            "the frame has no column 'sizes', so all variable sizes of an election count as one "
            "case; keep that column"
        )


def _rules_in(cases: Cases, is_chosen: Flags) -> str:
    """Count the chosen results by rule, as in "'av' in 2 cases, 'cc' in 1 case"."""
    counts = np.bincount(cases.results["rule"][is_chosen], minlength=len(cases.rules)).tolist()
    return ", ".join(
        f"{rule!r} in {counted(number, 'case')}"
        for rule, number in zip(cases.rules, counts, strict=True)
        if number
    )
