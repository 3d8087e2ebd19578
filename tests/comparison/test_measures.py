import math
from fractions import Fraction

import pytest
from abcvoting import properties
from hypothesis import given, settings, strategies as st

from definitions import Election, as_fraction, election
from elections import DATA, elections, fixed_sizes, incidence_of, needs_data, profile_of
from sav_plugins import compare, read_election


def measured(election, committee, seats):
    (row,) = compare(incidence_of(election), seats, [("given", lambda p, k: committee)]).rows
    return row.covered, row.jr, row.ejr_plus


def by_the_host(election, committee, seats):
    # Its checks fail to print a share of fractional weights.
    weights = list(map(as_fraction, election.weights))
    scale = math.lcm(*(weight.denominator for weight in weights))
    profile = profile_of(election._replace(weights=[int(weight * scale) for weight in weights]))
    total = profile.total_weight()
    covered = Fraction(sum(voter.weight for voter in profile if voter.approved & committee), total)
    checks = properties.check_JR, properties.check_EJR_plus
    return covered, *(check(profile, committee, Fraction(total, seats)) for check in checks)


@settings(max_examples=300)
@given(elections(max_candidates=8), st.data())
def test_any_committee_is_measured_as_the_host_does(election, data):
    seats = data.draw(fixed_sizes(election))
    committee = data.draw(st.sets(st.sampled_from(election.candidates), max_size=seats))
    assert measured(election, committee, seats) == by_the_host(election, committee, seats)


@pytest.mark.parametrize("num_cand", [6, 2000])
@pytest.mark.parametrize("unit", [1, 2**60, 10**30])
@pytest.mark.parametrize("excess", [-1, 0, 1])
def test_a_group_at_the_quota(num_cand, unit, excess):
    """Half of the weight approves 0 and 1, and so deserves one of two seats, or two of four."""
    halves = election(range(num_cand), (4 * unit + excess, [0, 1]), (3 * unit, [2]), (unit, []))
    for committee, seats in ({2, 3}, 2), ({0, 2, 3, 4}, 4):
        result = measured(halves, committee, seats)
        assert result == by_the_host(halves, committee, seats)
        assert result[1:] == (excess < 0 or seats == 4, excess < 0)


@needs_data
@pytest.mark.parametrize("size", [1, 4, 9])
def test_a_real_election(size):
    real = read_election(DATA / "pabulib" / "Poland_Warszawa_2021_Rembertow.pb")
    ballots = list(map(real.indices, real.ballots()))
    plain = Election([*range(len(real.candidates))], ballots, real.weights)
    for committee in set(range(size)), real.indices(compare(real, size).rows[0].labels):
        assert measured(plain, committee, size) == by_the_host(plain, committee, size)
