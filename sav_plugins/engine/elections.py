"""Runs any of the rules on any profile."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain
from typing import Any
from weakref import WeakKeyDictionary

from sav_adapters import Incidence, to_incidence
from sav_plugins.engine.cuts import Cut, cuts_of
from sav_plugins.engine.outcome import Outcome, members_of
from sav_plugins.engine.rules import divisor_of
from sav_plugins.engine.scores import Scores, scores_by_size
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
    incidence = to_incidence(profile)
    cuts = _cuts(rule, incidence, size)
    best = [next(cuts)]
    for cut in cuts:
        if cut.score > best[0].score:
            best = [cut]
        elif cut.score == best[0].score:
            best.append(cut)
    return _outcome(rule, incidence, *best)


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
    incidence = to_incidence(profile)
    return {cut.size: _outcome(rule, incidence, cut) for cut in _cuts(rule, incidence, size)}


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
    incidence = to_incidence(profile)
    members = members_of(committee)
    if strangers := members.difference(incidence.candidates):
        raise ValueError(
            f"committee member {min(map(repr, strangers))} is not a candidate; give labels "
            f"such as {incidence.candidates[:3]}"
        )
    size = max(len(members), 1)
    (scores,) = _scores(rule, incidence, size)
    scored = zip(incidence.candidates, scores.numerators, strict=True)
    return scores.value(sum(score for label, score in scored if label in members), size)


def _scores(rule: str, incidence: Incidence, size: Size) -> Iterator[Scores]:
    divisor = divisor_of(rule)
    if len(incidence) == 0:
        raise ValueError("the profile has no voters; at least one with a weight above 0 is needed")
    sizes = allowed_sizes(size, len(incidence.candidates))
    if incidence not in _TALLIES:
        _TALLIES[incidence] = Tally(incidence)
    return scores_by_size(_TALLIES[incidence], divisor, sizes)


def _cuts(rule: str, incidence: Incidence, size: Size) -> Iterator[Cut]:
    return chain.from_iterable(map(cuts_of, _scores(rule, incidence, size)))


def _outcome(rule: str, incidence: Incidence, *cuts: Cut) -> Outcome:
    return Outcome(rule, incidence.candidates, incidence.names, _TALLIES[incidence], cuts)
