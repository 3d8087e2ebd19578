import multiprocessing
import random
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

from sav_plugins import compare, study

pytestmark = pytest.mark.slow

ELECTIONS = 20 * [[[0]]]


def seeded_measures():
    random.seed(1)
    np.random.seed(1)  # noqa: NPY002
    rng, legacy, own = np.random.default_rng(1), np.random.RandomState(2), random.Random(3)
    return {
        "random": lambda *_: time.sleep(0.01) or random.random(),  # while Dask draws its own
        "numpy": lambda *_: np.random.rand(),  # noqa: NPY002
        "rng": lambda *_: rng.random(),
        "rng again": lambda *_: rng.random(),
        "spawned": lambda *_: rng.spawn(1)[0].random(),
        "legacy": lambda *_: legacy.rand(),
        "own": lambda *_: own.random(),
    }


def draws(measures, **options):
    frame = study(ELECTIONS, 1, ["av"], measures=measures, **options)
    return frame[list(measures)].to_numpy().ravel().tolist()


@pytest.fixture(scope="module")
def expected():
    return draws(seeded_measures(), jobs=2)


def test_no_draw_is_repeated_and_the_next_study_draws_anew(expected):
    measures = seeded_measures()
    first, second = draws(measures, jobs=3), draws(measures, jobs=2)
    assert first == expected
    assert len({*first, *second}) == 2 * len(ELECTIONS) * len(measures)


def test_a_limit_changes_no_stream(expected):
    assert draws(seeded_measures(), jobs=2, time_limit=60) == expected


@pytest.mark.parametrize("time_limit", [None, 60])
@pytest.mark.parametrize("where", ["spawned", "dask"])
def test_any_processes_give_the_same_frame(request, expected, where, time_limit):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as spawned:
        executor = request.getfixturevalue("dask") if where == "dask" else spawned
        for _ in range(2):
            assert draws(seeded_measures(), executor=executor, time_limit=time_limit) == expected


@pytest.mark.parametrize("time_limit", [None, 60])
def test_threads_repeat_no_draw(time_limit):
    with ThreadPoolExecutor(3) as threads:
        found = draws(seeded_measures(), executor=threads, time_limit=time_limit)
    assert len(set(found)) == len(found)


def test_rsd_draws_anew_in_each_election_and_follows_the_seed():
    def winners(jobs):
        random.seed(0)
        return study(20 * [[[c] for c in range(200)]], 3, ["rsd"], jobs=jobs)["labels"].tolist()

    assert len(set(found := winners(2))) == 20
    assert winners(3) == found


def test_after_a_time_out_the_functions_start_again_but_not_their_lots(clock):
    rng = np.random.default_rng(1)
    rules = [("slow", lambda profile, size: clock.hang() if len(profile) == 2 else {0}), "av"]
    elections = [n * [[0]] for n in (1, 1, 2, 1, 2, 1)]
    frame = study(elections, 1, rules, measures={"draw": lambda *_: rng.random()}, time_limit=0.5)
    assert (frame["error"].notna().sum(), frame["draw"].nunique()) == (2, 6)


def test_generated_elections_are_those_of_one_process():
    def frame(jobs):
        random.seed(0)
        elections = ([random.sample(range(50), 3)] for _ in range(9))
        return study(elections, 1, [("last", lambda profile, size: profile[0][-1:])], jobs=jobs)

    assert frame(2).equals(frame(1))


def test_each_comparison_with_a_limit_draws_as_it_would_in_place():
    def lots(time_limit):
        random.seed(1)
        np.random.seed(1)  # noqa: NPY002
        sample, choice = random.sample, np.random.choice  # as `from random import sample` has it
        rng, legacy, own = np.random.default_rng(1), np.random.RandomState(2), random.Random(3)
        rules = {
            "sample": lambda *_: sample(range(1000), 1),
            "choice": lambda *_: [choice(1000)],
            "rng": lambda *_: [rng.choice(1000)],
            "spawned": lambda *_: [rng.spawn(1)[0].choice(1000)],
            "legacy": lambda *_: [legacy.choice(1000)],
            "own": lambda *_: own.sample(range(1000), 1),
        }
        found = {name: [] for name in rules}
        for _ in range(3):
            for row in compare([range(1000)], 1, rules.items(), time_limit=time_limit).rows:
                found[row.rule] += row.labels
        return found

    in_place = lots(None)
    assert [len(set(each)) for each in in_place.values()] == 6 * [3]
    assert lots(60) == in_place


def test_a_function_of_random_draws_from_one_stream_however_it_was_imported():
    imported = random.random
    measures = {"both": lambda *_: imported() == random.random()}
    assert not any(draws(measures, jobs=2))


@pytest.mark.slow
def test_importing_needs_no_private_name_of_the_global_generators():
    script = """if True:
        import random, numpy.random
        expected = vars(random).pop("_inst"), vars(numpy.random.mtrand).pop("_rand")
        from sav_plugins.workers.lots import GLOBAL
        print(GLOBAL == expected)
    """
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True\n"
