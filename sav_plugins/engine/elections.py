"""Runs any of the rules on any profile."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from itertools import accumulate
from weakref import WeakKeyDictionary

from sav_adapters import Incidence, Label, to_incidence
from sav_plugins.engine.cuts import Cut, SizeFilter, best_cuts, best_sizes, cuts_of
from sav_plugins.engine.outcome import Outcome
from sav_plugins.engine.rules import DIVISORS, check_rule
from sav_plugins.engine.scores import Scores, scores_at, scores_by_size
from sav_plugins.engine.sizes import Size, allowed_sizes
from sav_plugins.engine.tally import Tally

# An Incidence never changes, so its tally holds for as long as it lives.
_TALLIES: WeakKeyDictionary[Incidence, Tally] = WeakKeyDictionary()


def elect(rule: str, profile: object, size: Size, *, include: Iterable[Label] = ()) -> Outcome:
    """Find the committees with the best score.

    Parameters
    ----------
    rule : {"av", "sav", "csav", "msav"}
        The rule's id.
    profile : object
        An `Incidence`, or anything that `to_incidence` takes.
    size : int, range or None
        One committee size, the sizes to choose from, or None for any size.
    include : iterable, optional
        Labels of candidates who must be elected. Sizes too small for them drop out.

    Returns
    -------
    Outcome
        The best score, and all committees that reach it.

    Examples
    --------
    >>> ballots = 4 * [{"c", "d"}] + 4 * [{"b"}] + 3 * [{"a", "c"}] + 2 * [{"d"}]
    >>> elect("msav", ballots, 1)
    MSAV elects {c} with score 7
    >>> elect("msav", ballots, range(1, 3))
    MSAV elects {b, d} with score 8
    >>> elect("msav", ballots, 2, include={"a"})
    MSAV elects {a, b} with score 11/2, the first of 2 tied committees
    """
    incidence, tally = prepare(rule, profile)
    sizes, included = _choices(incidence, size, include)
    if len(sizes) == 1:
        best = tuple(cuts_of(scores_at(tally, DIVISORS[rule], sizes[0]), included))
    else:
        best = _best_of_several(rule, tally, sizes, included)
    return Outcome(rule, incidence.candidates, incidence.names, tally, best)


def sweep(
    rule: str, profile: object, size: Size = None, *, include: Iterable[Label] = ()
) -> dict[int, Outcome]:
    """Elect at each of several sizes, with one reading of the ballots.

    Parameters
    ----------
    rule : {"av", "sav", "csav", "msav"}
        The rule's id.
    profile : object
        An `Incidence`, or anything that `to_incidence` takes.
    size : int, range or None
        The sizes; all of them by default.
    include : iterable, optional
        Labels of candidates who must be elected. Sizes too small for them drop out.

    Returns
    -------
    dict
        Each size, ascending, with its `Outcome`.

    Examples
    --------
    >>> sweep("csav", [{"a", "b"}, {"b"}])
    {1: CSAV elects {b} with score 2, 2: CSAV elects {a, b} with score 3/2}
    """
    incidence, tally = prepare(rule, profile)
    sizes, included = _choices(incidence, size, include)
    return {
        cut.size: Outcome(rule, incidence.candidates, incidence.names, tally, (cut,))
        for cut in _cuts(rule, tally, sizes, included)
    }


def satisfaction(rule: str, profile: object, committee: Iterable[Label]) -> Fraction:
    """Score any committee.

    Parameters
    ----------
    rule : {"av", "sav", "csav", "msav"}
        The rule's id.
    profile : object
        An `Incidence`, or anything that `to_incidence` takes.
    committee : iterable
        Its members' labels. The empty committee scores 0.

    Returns
    -------
    Fraction
        The committee's exact score.

    Examples
    --------
    >>> satisfaction("sav", [{"a", "b", "c"}, {"b"}], {"a", "b"})
    Fraction(5, 3)
    """
    incidence, tally = prepare(rule, profile)
    members = incidence.indices(committee)
    size = max(len(members), 1)
    scores = scores_at(tally, DIVISORS[rule], size)
    return scores.value(scores.total(members), size)


def prepare(rule: str, profile: object) -> tuple[Incidence, Tally]:
    """Check the rule and the profile, and read the ballots unless that has been done."""
    check_rule(rule)
    incidence = to_incidence(profile)
    check_election(incidence)
    if incidence is not profile:  # nobody holds it, so nobody can ask again
        return incidence, Tally(incidence)
    return incidence, _TALLIES.get(incidence) or _TALLIES.setdefault(incidence, Tally(incidence))


def check_election(incidence: Incidence) -> None:
    """Refuse an election without voters or without candidates."""
    if len(incidence) == 0:
        raise ValueError("the profile has no voters; at least one with a weight above 0 is needed")
    if not incidence.candidates:
        raise ValueError("the profile has no candidates; at least one is needed")


def _choices(
    incidence: Incidence, size: Size, include: Iterable[Label]
) -> tuple[range, Collection[int]]:
    """Return the sizes to choose from, and the positions of those who must be elected."""
    sizes = allowed_sizes(size, len(incidence.candidates))
    if isinstance(include, tuple) and not include:
        return sizes, ()
    included = incidence.indices(include)
    if len(included) > sizes[-1]:
        raise ValueError(
            f"include has {len(included)} candidates, too many for committee size {size}; "
            "include fewer, or allow a larger size"
        )
    return sizes[bisect_left(sizes, len(included)) :], included


def _best_of_several(
    rule: str, tally: Tally, sizes: range, included: Collection[int]
) -> tuple[Cut, ...]:
    if rule == "msav" and (perfect := tuple(_perfect_cuts(tally, sizes, included))):
        return perfect
    return best_cuts(_cuts(rule, tally, sizes, included, best_sizes))


def _cuts(
    rule: str,
    tally: Tally,
    sizes: range,
    included: Collection[int],
    only: SizeFilter | None = None,
) -> Iterator[Cut]:
    for scores in scores_by_size(tally, DIVISORS[rule], sizes):
        yield from cuts_of(scores, included, only)


def _perfect_cuts(tally: Tally, sizes: range, included: Collection[int]) -> Iterator[Cut]:
    """Yield those of AV's cuts that reach MSAV's highest possible score, by fact 5 of the rules.

    MSAV scores at most Σ weight, and does so where every voter has min(|A|, k) members. No
    committee of size k has a higher AV score than such a one, Σ weight * min(|A|, k). So AV's
    one ranking finds them all, where MSAV's own would have to be made anew for each size.
    """
    approvals = tally.table.row_sums()
    weights = [total // length for total, length in zip(approvals, tally.lengths, strict=True)]
    approvals_up_to, weight_up_to = [0, *accumulate(approvals)], [0, *accumulate(weights)]
    weight = weight_up_to[-1]

    def perfect_sizes(av_scores: Scores, totals: list[int]) -> Iterator[int]:
        for size in av_scores.sizes:
            short = bisect_right(tally.lengths, size)
            if totals[size] == approvals_up_to[short] + size * (weight - weight_up_to[short]):
                yield size

    best = Fraction(weight, tally.scale)
    for cut in _cuts("av", tally, sizes, included, perfect_sizes):
        yield cut._replace(score=best)
