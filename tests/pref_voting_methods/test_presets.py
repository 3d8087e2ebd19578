import copy
import pickle

import pytest
from hypothesis import given, strategies as st
from pref_voting import analysis
from pref_voting.profiles import Profile
from pref_voting.scoring_methods import anti_plurality, plurality
from pref_voting.voting_method import VotingMethod

from analyses import analysed, every_analysis
from definitions import winners
from elections import COUNTS, PARTING, any_sizes, elections
from sav_plugins.pref_voting_methods import csav, msav, preset
from sources import grade_profile

RANKINGS = Profile([[0, 1, 2], [1, 2, 0], [2, 1, 0]], [3, 2, 2])


@pytest.mark.parametrize("method", [csav, msav], ids=str)
@given(elections([COUNTS]), st.data())
def test_a_preset_equals_brute_force(method, election, data):
    seats = data.draw(any_sizes(election))
    expected = winners(method.name.lower(), election, seats)
    elected = frozenset.union(*expected) if seats in (1, range(1, 2)) else expected[0]
    assert preset(method, num_seats=seats)(grade_profile(election)) == sorted(elected)


def test_display_choose_and_prob(capsys):
    method, profile = preset(msav, num_seats=2), grade_profile(PARTING)
    method.display(profile)
    assert capsys.readouterr().out == "MSAV(num_seats=2) winners are {b, e}\n"
    assert method.choose(profile) in ("b", "e")
    assert method.prob(profile) == {"a": 0, "b": 0.5, "c": 0, "d": 0, "e": 0.5}
    assert method(profile, ["a", "d"]) == ["a", "d"]


def test_it_is_a_method_that_claims_nothing():
    method = preset(preset(msav, top_ranks=2), num_seats=None)
    assert isinstance(method, VotingMethod)
    assert (method.name, msav.name) == ("MSAV(top_ranks=2, num_seats=None)", "MSAV")
    assert method.properties.satisfied() == method.properties.violated() == []
    assert msav.properties.satisfied()


@pytest.mark.slow
@pytest.mark.parametrize(
    "method", [preset(msav, top_ranks=2), preset(plurality, curr_cands=[0, 1])], ids=str
)
def test_it_pickles(method):
    loaded = pickle.loads(pickle.dumps(method))
    assert (loaded.name, loaded(RANKINGS)) == (method.name, [1])


def test_options_are_checked_and_stay_fixed():
    with pytest.raises(TypeError, match=r"'seats'.*num_seats"):
        preset(msav, seats=2)
    with pytest.raises(TypeError, match="expected a VotingMethod"):
        preset("msav", num_seats=2)
    assert preset(msav, num_seats=3)(RANKINGS, num_seats=3) == [0, 1, 2]
    with pytest.raises(ValueError, match=r"fixes num_seats=3.*called with 2"):
        preset(msav, num_seats=3)(RANKINGS, num_seats=2)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@every_analysis
def test_analysis_runs_with_the_options(function, use_parallel):
    # Approving two of three is anti-plurality. Three seats, fixed or best, go to everyone.
    methods = [
        *(anti_plurality, preset(msav, top_ranks=2)),
        *(preset(csav, num_seats=3), preset(msav, num_seats=range(2, 4), top_ranks=2)),
    ]
    names, table = analysed(function, use_parallel, methods, 60)
    assert names == [method.name for method in methods]
    assert table.iloc[0].equals(table.iloc[1])
    assert table.iloc[2].equals(table.iloc[3])


@pytest.mark.slow
def test_the_search_for_different_winners():
    methods = [anti_plurality, preset(msav, top_ranks=2)]
    search = analysis.find_profiles_with_different_winners
    assert search(methods, [3], [5], show_profiles=False, num_trials=20) == []


def test_it_makes_a_probabilistic_method():
    from pref_voting.probabilistic_methods import create_probabilistic_method

    method = preset(msav, top_ranks=2)
    for each in method, pickle.loads(pickle.dumps(method)), copy.deepcopy(method):
        assert create_probabilistic_method(each)(RANKINGS) == {0: 0, 1: 1, 2: 0}
