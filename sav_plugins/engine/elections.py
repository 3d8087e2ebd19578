"""Runs any of the rules on any profile."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any
from weakref import WeakKeyDictionary

from sav_adapters import Incidence, to_incidence
from sav_plugins.engine.cuts import Cut, best_cuts, cuts_of
from sav_plugins.engine.outcome import Outcome, members_of
from sav_plugins.engine.perfect import perfect_cuts
from sav_plugins.engine.rules import DIVISORS, check_rule
from sav_plugins.engine.scores import scores_at, scores_by_size
from sav_plugins.engine.sizes import Size, allowed_sizes
from sav_plugins.engine.tally import Tally

# An Incidence never changes, so its tally holds for as long as it lives.
_TALLIES: WeakKeyDictionary[Incidence, Tally] = WeakKeyDictionary()


def elect(rule: str, profile: object, size: Size) -> Outcome:
    """Find the committees with the best score.

    Parameters
    ----------
    rule : {"av", "sav", "csav", "msav"}
        The rule's id.
    profile : object
        An `Incidence`, or anything that `to_incidence` takes.
    size : int, range or None
        One committee size, the sizes to choose from, or None for any size.

    Returns
    -------
    Outcome

    Examples
    --------
    >>> ballots = 4 * [{"c", "d"}] + 4 * [{"b"}] + 3 * [{"a", "c"}] + 2 * [{"d"}]
    >>> elect("msav", ballots, 1)
    MSAV elects {c} with score 7
    >>> elect("msav", ballots, range(1, 3))
    MSAV elects {b, d} with score 8
    """
    incidence, tally, sizes = _prepare(rule, profile, size)
    if len(sizes) == 1:
        best = tuple(cuts_of(scores_at(tally, DIVISORS[rule], sizes[0])))
    else:
        perfect = perfect_cuts(tally, _cuts("av", tally, sizes)) if rule == "msav" else ()
        best = tuple(perfect) or best_cuts(_cuts(rule, tally, sizes))
    return Outcome(rule, incidence.candidates, incidence.names, tally, best)


def sweep(rule: str, profile: object, size: Size = None) -> dict[int, Outcome]:
    """Elect at each of several sizes, with one reading of the ballots.

    Parameters
    ----------
    rule : {"av", "sav", "csav", "msav"}
        The rule's id.
    profile : object
        An `Incidence`, or anything that `to_incidence` takes.
    size : int, range or None
        The sizes; all of them by default.

    Returns
    -------
    dict
        Each size, ascending, with its `Outcome`.

    Examples
    --------
    >>> sweep("csav", [{"a", "b"}, {"b"}])
    {1: CSAV elects {b} with score 2, 2: CSAV elects {a, b} with score 3/2}
    """
    incidence, tally, sizes = _prepare(rule, profile, size)
    return {
        cut.size: Outcome(rule, incidence.candidates, incidence.names, tally, (cut,))
        for cut in _cuts(rule, tally, sizes)
    }


def satisfaction(rule: str, profile: object, committee: Iterable[Any]) -> Fraction:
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

    Examples
    --------
    >>> satisfaction("sav", [{"a", "b", "c"}, {"b"}], {"a", "b"})
    Fraction(5, 3)
    """
    incidence, tally, _ = _prepare(rule, profile, None)
    members = members_of(committee)
    if strangers := members.difference(incidence.candidates):
        raise ValueError(
            f"committee member {min(map(repr, strangers))} is not a candidate; give labels "
            f"such as {incidence.candidates[:3]}"
        )
    size = max(len(members), 1)
    scores = scores_at(tally, DIVISORS[rule], size)
    scored = zip(incidence.candidates, scores.numerators, strict=True)
    return scores.value(sum(score for label, score in scored if label in members), size)


def _prepare(rule: str, profile: object, size: Size) -> tuple[Incidence, Tally, range]:
    """Check the arguments, and read the ballots unless that has been done."""
    check_rule(rule)
    incidence = to_incidence(profile)
    if len(incidence) == 0:
        raise ValueError("the profile has no voters; at least one with a weight above 0 is needed")
    sizes = allowed_sizes(size, len(incidence.candidates))
    if incidence is not profile:  # nobody holds it, so nobody can ask again
        return incidence, Tally(incidence), sizes
    if incidence not in _TALLIES:
        _TALLIES[incidence] = Tally(incidence)
    return incidence, _TALLIES[incidence], sizes


def _cuts(rule: str, tally: Tally, sizes: range) -> Iterator[Cut]:
    for scores in scores_by_size(tally, DIVISORS[rule], sizes):
        yield from cuts_of(scores)
