"""abcvoting's rules that compare loads, against exact loads on near ties."""

import random
import warnings
from fractions import Fraction
from itertools import combinations

import pytest
from abcvoting import abcrules

from definitions import Election
from elections import incidence_of
from sav_plugins import study


def largest_load(election, committee):
    """The voters of some of the members must bear all of those, and that is the only limit."""
    voters = list(zip(election.ballots, election.weights, strict=True))
    parts = (set(part) for n in range(len(committee)) for part in combinations(committee, n + 1))
    return max(Fraction(len(part), sum(w for b, w in voters if b & part)) for part in parts)


def lightest(election, committees):
    loads = {committee: largest_load(election, committee) for committee in committees}
    return {committee for committee, load in loads.items() if load == min(loads.values())}


def minimax_winners(election, size):
    return lightest(election, map(frozenset, combinations(election.candidates, size)))


def maximin_winners(election, size):
    """The support is 1 over the largest load. Each round adds a candidate who keeps it high."""
    committees = {frozenset()}
    for _ in range(size):
        grown = ([w | {c} for c in election.candidates if c not in w] for w in committees)
        committees = set().union(*(lightest(election, each) for each in grown))
    return committees


def found_and_doubts(profile, size, rule):
    if rule not in abcrules.MAIN_RULE_IDS:
        pytest.skip("this abcvoting lacks the rule")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        frame = study([profile], size, [rule], ties=20)
    if (error := frame["error"][0]) and any(w in error.lower() for w in ("licen", "cannot load")):
        pytest.skip(error)
    doubts = [str(each.message) for each in caught if "near tie" in str(each.message)]
    return set(map(frozenset, frame["labels"])), doubts


def near_tie(rng, weight):
    ballots = [{c} for c in range(4)] + [set(rng.sample(range(4), 2)) for _ in range(2)]
    weights = [weight * rng.randint(1, 2) + rng.randrange(3) for _ in ballots]
    return Election([*range(4)], ballots, weights)


@pytest.mark.slow
@pytest.mark.parametrize("votes", [(4_000, 4_001), (100_000, 100_900)])
@pytest.mark.parametrize("rule", ["minimaxphragmen", "maximin-support", "seqphragmen"])
def test_the_candidate_with_fewer_votes_is_no_tied_winner(rule, votes):
    found, doubts = found_and_doubts(votes[0] * [{0}] + votes[1] * [{1}], 1, rule)
    assert found == {frozenset({1})}
    assert all("within a gap" in doubt for doubt in doubts)


@pytest.mark.parametrize("weight", [50, 900, 4_000, 10**5, 10**7, 10**12])
@pytest.mark.parametrize(
    ("rule", "exact"), [("minimaxphragmen", minimax_winners), ("maximin-support", maximin_winners)]
)
def test_a_near_tie_is_right_or_warned_of(rule, exact, weight):
    rng = random.Random(weight)
    for size in 1, 2, 3, 2:
        election = near_tie(rng, weight)
        found, doubts = found_and_doubts(incidence_of(election), size, rule)
        if weight <= 4_000:  # the loads are far enough apart for any tolerance
            assert all("within a gap" in doubt for doubt in doubts)
        assert doubts or found == exact(election, size)


@pytest.mark.parametrize("weight", [4_000, 10**5, 10**8])
def test_leximax_has_the_least_largest_load_or_is_warned_of(weight):
    election = Election([0, 1, 2], [{0}, {1}, {2}], [weight, weight + 1, weight + 2])
    found, doubts = found_and_doubts(incidence_of(election), 2, "leximaxphragmen")
    assert found == {frozenset({1, 2})} or (doubts and weight > 4_000)


def test_loads_that_no_scale_keeps_apart_are_warned_of():
    election = Election([0, 1], [{0}, {1}], [4 * 10**6, 4 * 10**6 + 1])
    _, doubts = found_and_doubts(incidence_of(election), 1, "minimaxphragmen")
    assert "may take two loads for equal" in doubts[0]
