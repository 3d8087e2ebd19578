"""Our search for EJR and PJR, against abcvoting's checks."""

import random

import pytest
from abcvoting import properties
from hypothesis import given, settings, strategies as st

from definitions import Election
from elections import elections, incidence_of, profile_of
from sav_adapters import version_of
from sav_plugins import study, to_incidence
from sav_plugins.compared_rules import Voters
from sav_plugins.comparison.cohesive_groups import provides_ejr, provides_pjr


@pytest.mark.skipif(version_of("abcvoting") < (2, 7), reason="its own checks are the oracle")
def test_the_search_agrees_with_abcvotings():
    """Among many voters, here 30 copies of each, weights are added in another way."""
    rng, verdicts = random.Random(0), set()
    for _ in range(400):
        parties = [set(rng.sample(range(8), rng.randint(2, 5))) for _ in range(2)]
        ballots = [rng.choice(parties) ^ {rng.randrange(8)} for _ in range(rng.randint(2, 8))]
        election = Election([*range(8)], ballots, [1] * len(ballots))
        members = tuple(sorted(rng.sample(range(8), rng.randint(2, 5))))
        voters = Voters.of(incidence_of(election)).merged
        ours = [check(voters, members, len(members)) for check in (provides_ejr, provides_pjr)]
        assert ours == [
            check(profile_of(election), members, algorithm="brute-force")
            for check in (properties.check_EJR, properties.check_PJR)
        ]
        many = Voters(8, 30 * voters.ballots, 30 * voters.weights)
        assert ours == [
            check(many, members, len(members)) for check in (provides_ejr, provides_pjr)
        ]
        verdicts.add(tuple(ours))
    assert verdicts == {(True, True), (False, True), (False, False)}


@pytest.mark.filterwarnings("error")
def test_float_weights_are_judged_exactly():
    """The second voter weighs over two quotas and approves two candidates, but has one member."""
    election = to_incidence([{2, 5}, {2, 6}, {1}], weights=[1 / 3, 1, 1 / 3], candidates=range(7))
    frame = study([election], 4, [("given", {0, 1, 3, 6})], measures=["ejr", "pjr"])
    assert frame.loc[0, ["jr", "ejr", "pjr"]].tolist() == [True, False, False]


@pytest.mark.slow
def test_the_time_limit_ends_a_long_search():
    """Each voter lacks three of 60 outsiders, so too few share 14, but it takes long to see."""
    rng = random.Random(0)
    ballots = [rng.sample(range(60), 57) + rng.sample(range(60, 80), 13) for _ in range(400)]
    rules = [("given", range(60, 80))]
    with pytest.warns(UserWarning, match="'ejr' failed.*time limit of 0.5 s"):
        study([ballots], 20, rules, measures=["ejr"], time_limit=0.5)


@settings(max_examples=150)
@given(elections(), st.sampled_from([1, 45]), st.randoms())
def test_a_group_is_weighed_exactly(election, copies, rng):
    weights = copies * Voters.of(incidence_of(election)).weights
    groups = Voters(1, len(weights) * [(0,)], weights).groups
    chosen = rng.sample(range(len(weights)), rng.randint(0, len(weights)))
    group, weight = sum(2**voter for voter in chosen), sum(weights[voter] for voter in chosen)
    for least in weight - 1, weight, weight + 1, weight // 2, 2 * weight, sum(weights):
        assert groups.weighs_at_least(group, least) == (weight >= least)
