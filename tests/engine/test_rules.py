import subprocess
import sys

import pytest
from abcvoting.abcrules import MAIN_RULE_IDS
from matplotlib import pyplot

from definitions import RULES
from elections import ROOT
from sav_plugins import compare, elect, plot_agreement, satisfaction, study, sweep
from sav_plugins.cli import main
from sav_plugins.engine import DIVISORS, LONG_NAMES

BALLOTS = [{"a"}, {"a", "b"}]
THEIRS = [rule for rule in MAIN_RULE_IDS if rule not in RULES]
CALLS = [(elect, 1), (sweep, None), (satisfaction, {"a"})]


@pytest.mark.parametrize(("function", "last"), CALLS)
def test_abcvotings_rules_are_not_taken_for_slips(function, last):
    for rule in [*THEIRS, "PAV", "pva", "rsd", "rule-x", "geom3", "revseqslav"]:
        with pytest.raises(ValueError, match=f"'{rule}'.*compare.*abcvoting") as raised:
            function(rule, BALLOTS, last)
        assert "did you mean" not in str(raised.value)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("msva", "msav"), ("MSAV", "msav"), ("c-sav", "csav"), ("sva", "sav"), ("avv", "av")],
)
def test_a_slip_gets_the_id_that_was_meant(typed, meant):
    with pytest.raises(ValueError, match=f"did you mean '{meant}'"):
        elect(typed, BALLOTS, 1)


@pytest.mark.slow
def test_our_own_ids_do_not_load_abcvoting():
    script = """if True:
        import sys, sav_plugins
        sav_plugins.elect("msav", [{"a"}], 1)
        print("abcvoting" in sys.modules)
    """
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_a_further_rule_changes_no_column_and_no_default(monkeypatch, capsys):
    """It divides by at most 2. At any size it elects everyone, which is one of MSAV's three."""
    town = ["compare", str(ROOT / "examples" / "town.cat"), "-k", "2"]
    ballots = [set("abc"), set("abd"), set("a")]
    before, stored = study([ballots], [1, None]), compare(ballots, 2)
    printed = repr(stored), main(town), capsys.readouterr().out
    monkeypatch.setitem(DIVISORS, "capped", lambda length, size: min(length, size, 2))
    monkeypatch.setitem(LONG_NAMES, "capped", "Capped SAV")

    assert study([ballots], [1, None]).equals(before)
    assert (repr(stored), main(town), capsys.readouterr().out) == printed
    assert compare(ballots, 2, ["capped"]).rows[0].labels == ("a", "b")
    frame = study([ballots], [2, None], ["capped", "msav"], ties=9)
    assert list(frame) == [*before, "truncated"]
    assert frame.query("rule == 'capped'")["labels"].tolist() == [("a", "b"), tuple("abcd")]
    figure = plot_agreement(frame, "capped")
    pyplot.close(figure)
    assert figure.axes[0].lines[0].get_ydata().tolist() == [1, pytest.approx(1 / 3)]
