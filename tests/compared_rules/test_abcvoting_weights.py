import random
import warnings
from fractions import Fraction

import pytest
from abcvoting import abcrules
from hypothesis import given, settings, strategies as st

from elections import COUNTS, ROOT, elections, fixed_sizes, incidence_of, profile_of
from sav_plugins import Incidence, compare, read_election
from sav_plugins.compared_rules import abcvoting_weights
from sav_plugins.compared_rules.voters import Voters

SEQUENTIAL = [
    *("seqpav", "revseqpav", "seqcc", "seqphragmen", "maximin-support", "phragmen-enestroem"),
    *("equal-shares", "equal-shares-with-av-completion", "consensus-rule", "eph"),
]
SEARCHED = ["pav", "slav", "cc", "lexcc", "geom2", "adams"]


def committees(incidence, size, rules):
    rows = compare(incidence, size, rules).rows
    assert [row.error for row in rows] == [None] * len(rules)
    return [row.labels for row in rows]


@pytest.mark.filterwarnings("ignore:.*near tie")
@pytest.mark.parametrize(
    ("ballots", "weights"),
    [
        ([[3], [2, 3]], [0.2, 0.1]),
        ([[0], [1], [2, 3]], [10**12, 2 * 10**12, 9 * 10**12]),
        ([[0], [1], [2, 3]], [10**17 + 1, 2 * 10**17 + 3, 9 * 10**17 + 7]),
        ([[0], [1], [2, 3]], [10**400 + 1, 2 * 10**400 + 3, 9 * 10**400 + 7]),
        ([[0], [1], [2, 3]], [Fraction(1, 901), Fraction(1, 499), Fraction(1, 101)]),
    ],
)
def test_small_weights_and_large_stakes(ballots, weights):
    rules = ["seqphragmen", "equal-shares", "pav", "minimaxphragmen", "maximin-support"]
    rules = rules[: 4 if weights[0] > 10**300 else 5]  # maximin support scores in floats
    incidence = Incidence(ballots, range(4), weights)
    assert committees(incidence, 2, rules) == [(2, 3)] * len(rules)
    (adams,) = committees(incidence, 2, ["adams"])
    exact = abcrules.compute("adams", incidence.to_abcvoting(), 2, algorithm="brute-force")
    assert set(adams) in exact


@pytest.mark.slow
@settings(max_examples=12)
@given(elections([COUNTS], max_voters=5), st.sampled_from([Fraction(1, 70), 10**15]), st.data())
def test_no_row_depends_on_the_scale(election, scale, data):
    size = data.draw(fixed_sizes(election))
    rules = [*SEQUENTIAL, *SEARCHED, "minimaxav", "lexminimaxav", "minimaxphragmen"]
    scaled = election._replace(weights=[weight * scale for weight in election.weights])
    rows = (compare(incidence_of(each), size, rules).rows for each in (election, scaled))
    for plain, other in zip(*rows, strict=True):
        assert (plain.labels, plain.error) == (other.labels, other.error)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(6))
def test_stakes_without_a_common_factor(seed):
    rng = random.Random(seed)
    ballots = [rng.sample(range(6), rng.randint(1, 3)) for _ in range(8)]
    stakes = [
        10**15 + rng.randrange(4) if seed % 2 else 7 ** rng.randint(9, 20) + 1 for _ in ballots
    ]
    incidence = Incidence(ballots, range(6), stakes)
    algorithms = dict.fromkeys(SEARCHED, "brute-force")
    algorithms |= dict.fromkeys(["seqphragmen", "equal-shares", "eph"], "standard-fractions")
    for rule, committee in zip(algorithms, committees(incidence, 3, algorithms), strict=True):
        options = {"algorithm": algorithms[rule], "resolute": False}
        assert set(committee) in abcrules.compute(rule, incidence.to_abcvoting(), 3, **options)


def test_where_no_exact_search_is_quick_the_doubt_is_stated(monkeypatch):
    monkeypatch.setattr(abcvoting_weights, "MAX_SEARCH", 0)
    alike = Incidence([[0], [1], [2, 3]], range(4), [10**12 + 1, 2 * 10**12, 9 * 10**12])
    with pytest.warns(RuntimeWarning, match="pav computes in floats.*near tie"):
        assert committees(alike, 2, ["pav"]) == [(2, 3)]
    whale = Incidence([[0], [1], [2]], range(3), [1, 2, 10**17])
    pav, adams, advised = compare(whale, 2, ["pav", "adams", "seqpav"]).rows
    assert pav.labels == advised.labels == (1, 2)
    assert "would overlook a voter" in adams.error
    with pytest.warns(RuntimeWarning, match="leximaxphragmen ranks the loads .* by ballot"):
        assert committees(Incidence([[0], [1]], [0, 1], [1, 2]), 1, ["leximaxphragmen"]) == [(1,)]


@settings(max_examples=10)
@given(elections([COUNTS], max_voters=4), st.data())
def test_counts_are_expanded_for_rules_that_want_unit_weights(election, data):
    size = data.draw(st.integers(1, min(len(election.candidates), sum(election.weights))))
    voters = profile_of(election)
    voters.convert_to_unit_weights()
    rules = ["monroe", "greedy-monroe", "lexminimaxav"]
    for rule, found in zip(rules, committees(incidence_of(election), size, rules), strict=True):
        algorithm = "standard" if rule == "greedy-monroe" else "brute-force"
        assert set(found) in abcrules.compute(rule, voters, size, algorithm=algorithm)


@pytest.mark.slow
def test_monroe_on_a_preflib_file_and_past_the_limit():
    town = read_election(ROOT / "examples" / "town.cat")
    assert [len(each) for each in committees(town, 3, ["monroe", "rsd"])] == [3, 3]
    (row,) = compare(Incidence([[0], [1]], [0, 1], [100_000, 1]), 1, ["monroe"]).rows
    assert "100,001 voters; the limit is 100,000" in row.error


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_highs_is_installed_and_trusted_where_it_counts_few_whole_voters():
    rng = random.Random(0)
    ballots = [[rng.randrange(10, 40)] for _ in range(100)] + 300 * [[c] for c in range(10)]
    assert committees(Incidence(ballots, range(40)), 10, ["cc"]) == [tuple(range(10))]


def beyond_the_licence():
    rng = random.Random(2)
    return Incidence(
        [[0, *rng.sample(range(1, 8), rng.randint(2, 4))] for _ in range(1000)], range(8)
    )


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("incidence", "size"),
    [
        (beyond_the_licence(), 3),
        (Incidence(1000 * [{0, 1}] + 100 * [{0, 3}] + [{0, 2}], range(4)), 2),
        (Incidence([{0, 1}, {0, 2}, {0, 3}, {3}], range(4), [4000, 4001, 1, 1]), 3),
    ],
)
def test_where_the_usual_solver_fails_or_is_too_coarse_the_search_is_exact(incidence, size):
    rules = [*SEARCHED, "minimaxav"]
    for rule, found in zip(rules, committees(incidence, size, rules), strict=True):
        exact = abcrules.compute(rule, incidence.to_abcvoting(), size, algorithm="brute-force")
        assert set(found) in exact


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rule", "solver", "weights"),
    [("pav", "pulp-highs", [2, 1]), ("adams", "pulp-cbc", [2, 1]), ("adams", "gurobi", [3000, 1])],
)
def test_a_row_that_a_gap_may_have_decided_warns(monkeypatch, rule, solver, weights):
    monkeypatch.setattr(abcvoting_weights, "MAX_SEARCH", 0)
    entry = abcrules.Rule(rule)
    entry.available_algorithms = [solver]
    with pytest.warns(RuntimeWarning, match=f"{rule} ran on {solver}, which stops within a gap"):
        assert committees(Incidence([[0], [1]], range(3), weights), 1, [entry]) == [(0,)]


def test_greedy_monroe_counts_the_voters_as_given():
    """Three voters do not split into two equal groups, but six do."""
    ballots = [[0], [0, 2], [1, 2]]
    three, six = (Incidence(n * ballots, range(3)).to_abcvoting() for n in (1, 2))
    (expected,) = abcrules.compute("greedy-monroe", six, 2)
    assert [expected] != abcrules.compute("greedy-monroe", three, 2)
    (found,) = committees(Incidence(ballots, range(3), [2, 2, 2]), 2, ["greedy-monroe"])
    assert set(found) == expected


def test_maximin_support_warns_where_floats_cannot_hold_a_share_of_a_vote():
    """The total fits a float, but its thirds and halves do not."""
    election = Incidence([[0, 1, 2], [0], [3]], range(4), [2**53 - 9, 1, 2])
    with pytest.warns(RuntimeWarning, match="maximin-support computes in floats"):
        compare(election, 3, ["maximin-support"])


@pytest.mark.slow
def test_a_member_worth_less_than_gurobis_gap_is_searched_for_or_warned_of():
    """The first voter's 15th member adds 2**-14 to a score of 9,002."""
    election = Incidence([set(range(16)) - {9}, {10}], range(16), [1, 9000])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert committees(election, 15, ["geom2"]) == [tuple(sorted(set(range(16)) - {9}))]
    too_wide_to_search = Incidence(election.ballots(), range(40), election.weights)
    with pytest.warns(RuntimeWarning, match="geom2 ran on .*, which stops within a gap"):
        committees(too_wide_to_search, 15, ["geom2"])


@pytest.mark.slow
def test_steep_scores_are_exact_without_weights():
    rng = random.Random(1)
    for _ in range(40):
        ballots = [rng.sample(range(14), rng.choice([1, 2, 12, 13])) for _ in range(6)]
        election = Incidence(ballots, range(14))
        exact = abcrules.compute("geom5", election.to_abcvoting(), 12, algorithm="brute-force")
        assert set(committees(election, 12, ["geom5"])[0]) in exact


@pytest.mark.parametrize("rule", ["pav", "slav", "geom2"])
def test_an_ordinary_election_goes_to_gurobi_first_and_without_a_doubt(rule):
    entry = abcrules.Rule(rule)
    entry.available_algorithms = ["gurobi", "branch-and-bound"]
    voters = Voters.of(Incidence([range(8), [1], [2, 9]], range(10), [1, 3000, 6000]))
    first = next(abcvoting_weights.attempts(entry, voters, 8))
    assert (first.algorithm, first.doubts) == ("gurobi", ())
