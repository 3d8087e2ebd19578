import logging
from functools import partial

import pytest
from abcvoting import abcrules
from abcvoting.output import DETAILS, output

from elections import PARTING, incidence_of
from sav_plugins import compare, to_incidence
from sav_plugins.compared_rules import abcvoting_rules, abcvoting_weights


@pytest.mark.filterwarnings("ignore:.*within a gap")
@pytest.mark.parametrize("working", ["pulp-cbc", None])
@pytest.mark.parametrize("search", [[], ["branch-and-bound"]])
def test_a_quick_search_is_tried_and_then_other_solvers(monkeypatch, capsys, working, search):
    tried = []

    def compute_pav(profile, size, algorithm, resolute):
        tried.append(algorithm)
        output.info("solver chatter")
        if algorithm != working:
            raise RuntimeError(f"trouble\nnumber {len(tried)}")
        return [{0, 4}]

    monkeypatch.setattr(abcrules, "compute_pav", compute_pav)
    monkeypatch.setattr(output, "verbosity", DETAILS)
    monkeypatch.setattr(abcvoting_weights, "MAX_SEARCH", 50 if search else 49)  # 10 x 5 ballots
    (row,) = compare(incidence_of(PARTING), 2, ["pav"]).rows
    assert tried == ["gurobi", *search, "pulp-highs", "pulp-cbc"]
    assert (capsys.readouterr().out, output.verbosity) == ("", DETAILS)
    if working:
        assert row.committee == ("a", "e")
    else:
        assert row.error.startswith(f"gurobi: trouble number 1; {tried[1]}: trouble number 2")


@pytest.mark.slow
@pytest.mark.parametrize("time_limit", [None, 60])
def test_abcvotings_own_warnings_are_passed_on(time_limit):
    election = to_incidence([range(1, 12)], candidates=range(40))  # too many to search
    with pytest.warns(RuntimeWarning, match="abcvoting's geom10 warns: .* accuracy"):
        (row,) = compare(election, 11, ["geom10"], time_limit=time_limit).rows
    assert len(row.labels) == 11


@pytest.mark.slow
@pytest.mark.parametrize("time_limit", [None, 60])
@pytest.mark.parametrize("rule_id", ["av", "sav", "pav", "seqphragmen"])
@pytest.mark.parametrize(
    "function",
    [
        lambda profile, size: [{3, int(profile.total_weight() == 5)}],
        lambda profile, size, algorithm, resolute: [{3, int(resolute)}, {0, 4}],
        lambda profile, size, **options: [{3, int(options["resolute"])}],
    ],
)
def test_a_rule_with_another_function_runs_as_it_is(rule_id, function, time_limit):
    rule = abcrules.Rule(rule_id)
    rule.compute_fct = function
    halved = incidence_of(PARTING._replace(weights=[weight / 2 for weight in PARTING.weights]))
    (row,) = compare(halved, 2, [rule], time_limit=time_limit).rows
    assert (row.rule, row.labels, row.count) == (rule_id, ("b", "d"), None)


def test_a_rule_with_other_options_still_gets_weights_that_suit_it():
    rule = abcrules.Rule("equal-shares")
    rule.compute_fct = partial(rule.compute_fct, completion=None)
    election = to_incidence([[0], [1]], weights=[2e-20, 1e-20])
    assert compare(election, 2, [rule]).rows[0].labels == (0,)


def test_a_users_logger_still_gets_abcvotings_output(monkeypatch, caplog):
    monkeypatch.setattr(output, "logger", logger := logging.getLogger("mine"))
    with caplog.at_level(logging.INFO):
        compare(incidence_of(PARTING), 2, ["seqpav"])
    assert ("winning committee" in caplog.text, output.logger) == (True, logger)


def test_a_pulp_that_is_too_old_fails_only_its_solvers_and_is_named(monkeypatch):
    monkeypatch.delattr("pulp.LpProblem.add_variable")
    versions = {"abcvoting": (2, 19, 0), "pulp": (2, 9, 0)}
    monkeypatch.setattr(abcvoting_rules, "version_of", versions.get)
    rule = abcrules.Rule("minimaxphragmen")
    rule.available_algorithms = ["pulp-highs", "pulp-cbc"]
    failed, standing = compare(incidence_of(PARTING), 2, [rule, "pav"]).rows
    assert ("need PuLP 3.3.1 for this solver, not 2.9.0" in failed.error, standing.error) == (
        True,
        None,
    )


def test_a_solver_that_clashes_with_or_tools_is_named(monkeypatch):
    def compute_monroe(*_, **__):
        raise NameError("name 'cbclib' is not defined")

    monkeypatch.setattr(abcrules, "compute_monroe", compute_monroe)
    (row,) = compare([{0}, {1}], 1, ["monroe"]).rows
    assert 'pip install "ortools==9.11.4210"' in row.error
