import inspect
import logging
import math
import re
from fractions import Fraction

import numpy as np
import pytest
from abcvoting import abcrules, fileio, properties
from abcvoting.misc import CandidateSet
from abcvoting.output import DEBUG, DETAILS, INFO, WARNING, output
from abcvoting.preferences import Profile
from hypothesis import assume, given, strategies as st

from definitions import Election, election, winners
from elections import HOST_WEIGHTS, PARTING, any_sizes, elections, fixed_sizes, profile_of
from sav_adapters import version_of
from sav_plugins import elect
from sav_plugins.abcvoting_rules import output as our_output, rules

pytestmark = pytest.mark.usefixtures("registered")
ours = pytest.mark.parametrize("rule", ["csav", "msav"])
# Past ten candidates the host's order, by text, is not the order by number.
# Before 2.18 its SAV divides in floats, unless the weights are fractions.
WEIGHTS = (
    [each.map(Fraction) for each in HOST_WEIGHTS]
    if version_of("abcvoting") < (2, 18)
    else HOST_WEIGHTS
)
host_elections = elections(WEIGHTS) | elections(WEIGHTS, 11, 12)
options = st.sampled_from(
    [{}, {"resolute": True}, *({"max_num_of_committees": most} for most in (1, 7, 10**30))]
)
TIED = profile_of(election("abcd", (Fraction(2), "a"), (Fraction(1), "b"), (Fraction(1), "c")))


@given(host_elections, options, st.data())
def test_csav_returns_the_very_list_of_av(election, options, data):
    profile, size = profile_of(election), data.draw(fixed_sizes(election))
    committees = abcrules.compute("csav", profile, size, **options)
    assert committees == abcrules.compute("av", profile, size, **options)
    assert {type(committee) for committee in committees} == {CandidateSet}


@given(host_elections, options)
def test_msav_equals_av_and_sav_at_the_ends(election, options):
    lengths = [len(ballot) for ballot in election.ballots if ballot]
    assume(lengths)
    profile = profile_of(election)
    for peer, size in ("av", min(lengths)), ("sav", max(lengths)):
        expected = abcrules.compute(peer, profile, size, **options)
        assert abcrules.compute("msav", profile, size, **options) == expected


@given(host_elections, options, st.data())
def test_msav_equals_reweighted_av(election, options, data):
    size = data.draw(fixed_sizes(election))
    reweighted = profile_of(election)
    for voter in reweighted:
        voter.weight = Fraction(voter.weight, min(len(voter.approved), size) or 1)
    expected = abcrules.compute("av", reweighted, size, **options)
    assert abcrules.compute("msav", profile_of(election), size, **options) == expected


@pytest.mark.parametrize("rule", ["av", "sav"])
@given(host_elections, st.data())
def test_our_av_and_sav_equal_the_hosts(rule, election, data):
    profile, size = profile_of(election), data.draw(fixed_sizes(election))
    outcome = elect(rule, profile, size)
    assert set(outcome.committees()) == set(map(frozenset, abcrules.compute(rule, profile, size)))
    assert [outcome.winner] == abcrules.compute(rule, profile, size, resolute=True)


@ours
@given(elections(), st.data())
def test_every_mode_equals_brute_force(rule, election, data):
    profile, size = profile_of(election), data.draw(any_sizes(election))
    expected = winners(rule, election, size)
    assert abcrules.compute(rule, profile, size) == expected
    assert abcrules.compute(rule, profile, size, resolute=True) == expected[:1]
    assert abcrules.compute(rule, profile, size, max_num_of_committees=2) == expected[:2]


def test_committees_are_by_size_and_then_in_the_hosts_order():
    profile = profile_of(election(range(12), (1, range(12))))
    expected = abcrules.compute("av", profile, 1) + abcrules.compute("av", profile, 2)
    assert abcrules.compute("csav", profile, range(1, 3)) == expected


@ours
def test_parameters_and_attributes_are_those_of_sav(rule):
    def parameters(function):
        return [
            (p.name, p.kind, p.default) for p in inspect.signature(function).parameters.values()
        ]

    mine, sav = vars(abcrules.Rule(rule)), vars(abcrules.Rule("sav"))
    assert parameters(mine["compute_fct"]) == parameters(abcrules.compute_sav)
    assert mine.keys() == sav.keys()
    own = {key for key in sav if mine[key] != sav[key]}
    assert own == {"rule_id", "shortname", "longname", "compute_fct"}
    assert (mine["rule_id"], mine["shortname"]) == (rule, rule.upper())


@ours
@pytest.mark.parametrize(
    "arguments",
    [
        {"committeesize": 0},
        {"committeesize": 5},
        {"profile": Profile(4)},
        {"algorithm": "gurobi"},
        {"resolute": None},
        {"max_num_of_committees": 0},
        {"max_num_of_committees": 1.5},
        {"max_num_of_committees": 2, "resolute": True},
    ],
)
def test_exceptions_are_those_of_sav(rule, arguments):
    arguments = {"profile": TIED, "committeesize": 2, **arguments}
    with pytest.raises((ValueError, NotImplementedError)) as expected:
        abcrules.compute("sav", **arguments)
    with pytest.raises(expected.type) as raised:
        abcrules.compute(rule, **arguments)
    assert str(raised.value) == str(expected.value).replace("sav", rule)


@pytest.mark.parametrize(
    ("size", "error"),
    [(2.0, TypeError), (True, TypeError), (range(0), ValueError), (range(2, 10**12), ValueError)],
)
def test_a_bad_size_is_named(size, error):
    with pytest.raises(error, match=re.escape(str(size))):
        abcrules.compute("msav", TIED, size)


def test_a_nan_weight_and_a_foreign_profile_are_refused():
    with pytest.raises(ValueError, match="nan is not finite"):
        abcrules.compute("msav", profile_of(election("a", (float("nan"), "a"))), 1)
    with pytest.raises(TypeError, match="to_abcvoting"):
        abcrules.compute("msav", [{0}], 1)


def test_numpy_ballots_weights_and_sizes():
    profile = Profile(3)
    profile.add_voters([np.array([0, 2]), np.array([2], np.int8), np.array([1])])
    for voter in profile:
        voter.weight = np.int64(2**62)
    assert abcrules.compute("msav", profile, np.int64(1)) == [{2}]


@pytest.mark.parametrize(
    ("num_cand", "size", "count"),
    [(300, 150, "about 9.38e+88"), (1500, 2, "1,124,250"), (5000, 4999, "5,000")],
)
def test_a_huge_tie_is_refused_unless_bounded(num_cand, size, count):
    profile = profile_of(Election(list(range(num_cand)), [set()], [1]))
    assert elect("msav", profile, size).count == math.comb(num_cand, size)
    with pytest.raises(ValueError, match=f"{re.escape(count)} committees tie.*resolute=True"):
        abcrules.compute("msav", profile, size)
    assert len(abcrules.compute("msav", profile, size, max_num_of_committees=3)) == 3


@pytest.mark.parametrize(("limit", "value"), [("MAX_COMMITTEES", 2), ("MAX_SEATS", 4)])
def test_a_tie_at_the_limit_is_listed(monkeypatch, limit, value):
    monkeypatch.setattr(rules, limit, value)
    assert abcrules.compute("msav", TIED, 2) == [{0, 1}, {0, 2}]
    monkeypatch.setattr(rules, limit, value - 1)
    with pytest.raises(ValueError, match="2 committees tie"):
        abcrules.compute("msav", TIED, 2)


def layout(text):
    """Keep the lines of output, and all in them but words: names here are single letters."""
    prose = r"(?:(?:[A-Za-z]{2,}|\b[Aa]\b(?= [a-z]{2}))[ ,]*)+"
    return re.sub(r"-+", "-", re.sub(prose, "W", re.sub(r"size \d+ ", "", text)))


@pytest.mark.parametrize("verbosity", [WARNING, INFO, DETAILS, DEBUG])
@pytest.mark.parametrize("resolute", [False, True])
@pytest.mark.parametrize("size", [2, 3])
def test_output_has_the_shape_of_savs(monkeypatch, capsys, verbosity, resolute, size):
    monkeypatch.setattr(output, "verbosity", verbosity)
    abcrules.compute("sav", TIED, size, resolute=resolute)
    expected = capsys.readouterr().out
    abcrules.compute("msav", TIED, size, resolute=resolute)
    printed = capsys.readouterr().out
    assert layout(printed) == layout(expected)
    assert ("(MSAV)" in printed) == (verbosity <= INFO)


def test_output_for_several_sizes(monkeypatch, capsys):
    monkeypatch.setattr(output, "verbosity", DETAILS)
    abcrules.compute("csav", profile_of(election("abc", (3, "ab"))), None)
    printed = capsys.readouterr().out
    assert " a, b\n(1 to 2 of them" in printed
    assert "3 winning committees:\n {a}\n {b}\n {a, b}\n" in printed


def test_output_is_built_only_for_a_reader(monkeypatch, caplog):
    monkeypatch.setattr(output, "logger", logging.getLogger("host"))
    with caplog.at_level(logging.DEBUG):
        abcrules.compute("msav", TIED, 2)
    assert "a: 2\nb: 1\nc: 1\nd: 0" in caplog.text
    monkeypatch.setattr(output, "logger", None)
    monkeypatch.setattr(our_output, "misc", None)
    assert len(abcrules.compute("msav", TIED, 2)) == 2


def test_an_expected_result_is_checked():
    assert abcrules.compute("msav", profile_of(PARTING), 2, result=[{1, 4}]) == [{1, 4}]
    with pytest.raises(ValueError, match="MSAV"):
        abcrules.compute("msav", profile_of(PARTING), 2, result=[{0, 4}])


@ours
@pytest.mark.parametrize("size", [2, None])
def test_yaml_round_trip(tmp_path, rule, size):
    path, profile = str(tmp_path / "election.abc.yaml"), profile_of(PARTING)
    result = abcrules.compute(rule, profile, size)
    fileio.write_abcvoting_instance_to_yaml_file(
        path, profile, size, [{"rule_id": rule, "result": result}]
    )
    (instance,) = fileio.read_abcvoting_yaml_file(path)[2]
    named = [{"abcde"[c] for c in committee} for committee in abcrules.compute(**instance)]
    assert named == winners(rule, PARTING, size)


def test_the_hosts_checks_take_our_committees():
    profile = Profile(3)
    profile.add_voters(3 * [{0, 1}] + [{1}] + 4 * [{2}])
    (committee,) = abcrules.compute("msav", profile, 2)
    assert properties.check_JR(profile, committee)
    assert properties.check_pareto_optimality(profile, committee, algorithm="brute-force")


def test_a_subclass_that_leaves_voters_out_is_read_as_sav_reads_it():
    class Awake(Profile):
        def __iter__(self):
            return (voter for voter in super().__iter__() if 0 not in voter.approved)

    profile = Awake(3)
    profile.add_voters(900 * [[0]] + 256 * [[1]] + 257 * [[2]])
    assert abcrules.compute("msav", profile, 1) == abcrules.compute("sav", profile, 1) == [{2}]


@pytest.mark.parametrize("kind", [np.array, list, tuple, frozenset])
def test_a_ballot_that_was_replaced(kind):
    profile = profile_of(election("abcd", (1, "a"), (2, "b"), (1, "d")))
    profile[1].approved = kind([2])
    assert abcrules.compute("msav", profile, 1) == abcrules.compute("sav", profile, 1) == [{2}]


@pytest.mark.parametrize("ballot", [iter([1]), None, np.array([0.5]), np.array([[1]])])
def test_a_replaced_ballot_that_is_no_set_of_candidates_is_refused(ballot):
    profile = profile_of(election("ab", (1, "a")))
    profile[0].approved = ballot
    with pytest.raises(ValueError, match="a voter approves"):
        abcrules.compute("msav", profile, 1)
