from fractions import Fraction

import pytest
from abcvoting import abcrules, properties
from abcvoting.output import DETAILS, output
from hypothesis import given, settings, strategies as st

from definitions import RULES, election, score, winners
from elections import COUNTS, PARTING, elections, fixed_sizes, incidence_of, profile_of
from sav_plugins import Incidence, compare


@settings(max_examples=40)
@given(elections([COUNTS]), st.data())
def test_rows_follow_the_definitions_and_the_host(election, data):
    profile, size = profile_of(election), data.draw(fixed_sizes(election))
    rows = compare(profile, size, [*RULES, "seqpav"]).rows
    assert [row.rule for row in rows] == [*RULES, "seqpav"]
    for row in rows:
        committee = set(row.labels)
        if row.rule in RULES:
            expected = winners(row.rule, election, size)
            assert (committee, row.count) == (expected[0], len(expected))
        else:
            assert ([committee], row.count) == (abcrules.compute(row.rule, profile, size), None)
        assert [getattr(row, r) for r in RULES] == [score(r, election, committee) for r in RULES]
        covered = sum(voter.weight for voter in profile if voter.approved & committee)
        assert row.covered == Fraction(covered, profile.total_weight())
        assert row.jr == properties.check_JR(profile, committee)
        assert row.ejr_plus == properties.check_EJR_plus(profile, committee)


@pytest.mark.parametrize("unit", [1, 0.1, Fraction(1, 7), 10**400])
def test_jr_and_ejr_plus_with_any_weights(unit):
    example = election("abcdefgh", (unit, "abc"), (unit, "abc"), (unit, "def"), (unit, "def"))
    (row,) = compare(incidence_of(example), 4, ["av"]).rows
    assert (row.committee, row.jr, row.ejr_plus) == (("a", "b", "c", "d"), True, False)
    (row,) = compare(incidence_of(example), 3, ["av"]).rows
    assert (row.covered, row.jr) == (Fraction(1, 2), False)


def test_a_failing_rule_leaves_the_others_standing():
    comparison = compare(incidence_of(PARTING), 2, ["monroe", "msav"])
    failed, standing = comparison.rows
    assert "unit weights" in failed.error
    assert (failed.committee, standing.committee, standing.error) == (None, ("b", "e"), None)
    assert "monroe  failed: Monroe" in str(comparison)


def test_a_rule_may_leave_seats_empty():
    comparison = compare([{"a"}, {"b"}, {"c"}], 2, ["equal-shares-without-completion"])
    (row,) = comparison.rows
    assert (row.committee, row.msav, row.covered, row.jr, row.error) == ((), 0, 0, True, None)
    assert "0.0%" in str(comparison)


def test_a_host_rule_needs_a_fixed_size():
    host, ours = compare(incidence_of(PARTING), range(1, 3), ["pav", "msav"]).rows
    assert "fixed committee size" in host.error
    assert set(ours.labels) == winners("msav", PARTING, range(1, 3))[0]
    assert str(compare(incidence_of(PARTING), None, ["pav"])).startswith("pav  failed")


@pytest.mark.parametrize("working", ["pulp-cbc", None])
def test_other_solvers_are_tried_but_no_exhaustive_search(monkeypatch, capsys, working):
    tried = []

    def compute_pav(profile, size, algorithm, resolute):
        tried.append(algorithm)
        print("solver chatter")
        if algorithm != working:
            raise RuntimeError(f"trouble\nnumber {len(tried)}")
        return [{0, 4}]

    monkeypatch.setattr(abcrules, "compute_pav", compute_pav)
    monkeypatch.setattr(output, "verbosity", DETAILS)
    (row,) = compare(incidence_of(PARTING), 2, ["pav"]).rows
    assert tried == ["gurobi", "pulp-highs", "pulp-cbc"]
    assert capsys.readouterr().out == ""
    if working:
        assert row.committee == ("a", "e")
    else:
        assert row.error.startswith("gurobi: trouble number 1; pulp-highs: trouble number 2")


def test_progress_and_no_registration():
    seen = []
    compare(incidence_of(PARTING), 2, iter(["msav", "seqcc", "msav"]), progress=seen.append)
    assert seen == ["msav", "seqcc"]
    assert "msav" not in abcrules.MAIN_RULE_IDS


@pytest.mark.parametrize(
    ("size", "rules", "error", "message"),
    [
        (2, ["av", "pva"], ValueError, "unknown rule 'pva'.*pav"),
        (2, "pav", TypeError, r"\['pav'\]"),
        (2, [], ValueError, "at least one"),
        (9, ["pav"], ValueError, "size 9"),
    ],
)
def test_bad_arguments_stop_before_any_rule_runs(size, rules, error, message):
    with pytest.raises(error, match=message):
        compare(incidence_of(PARTING), size, rules, progress=pytest.fail)


def test_the_data_frame_is_exact():
    frame = compare(incidence_of(PARTING), 2, ["csav", "sav", "monroe"]).to_dataframe()
    frame = frame.set_index("rule")
    assert frame.loc["csav", "committee"] == ("b", "c")
    assert repr(frame.loc["sav", "sav"]) == "Fraction(21, 4)"
    assert frame["count"].tolist() == [1, 1, None]


def test_the_table_shows_differences_first_and_fits_80_columns():
    names = ["Same", "Same", "公園" * 60, "d", "e"]
    incidence = Incidence(PARTING.ballots, "abcde", [w * 10**9 for w in PARTING.weights], names)
    rules = ["av", "sav", "msav", "seqpav", "revseqpav", "equal-shares-with-av-completion"]
    lines = str(compare(incidence, 3, rules)).splitlines()
    assert max(len(line) + line.count("公") + line.count("園") for line in lines) <= 80
    assert "".join(lines).count("公") == 2 * 60
    grid = str(compare(incidence_of(PARTING), 2, ["csav", "msav"])).split("\n\n")[1]
    rows = [line.split() for line in grid.splitlines() if not line.startswith("-")]
    assert rows[1:] == [["c", "x", "."], ["e", ".", "x"], ["b", "x", "x"]]
