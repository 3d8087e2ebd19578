import ctypes
import importlib
import multiprocessing
import os
import random
import signal
import subprocess
import sys
import tempfile
import threading
import warnings
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from abcvoting import abcrules

from elections import PARTING, incidence_of
from processes import Clock, busy_descendants, cat_of, hard_ballots, is_busy, is_running, wait_for
from sav_adapters import Adapter, register_adapter
from sav_adapters.profiles import dispatch
from sav_plugins import compare, study
from sav_plugins.workers import pool

pytestmark = pytest.mark.slow

posix = pytest.mark.skipif(os.name == "nt", reason="the test itself sends POSIX signals")


@pytest.mark.parametrize("solver", ["pulp-highs", "pulp-cbc"])
def test_a_slow_solver_is_ended_and_leaves_nothing(
    solver, tmp_path, tmp_path_factory, monkeypatch
):
    def stop_the_clock(name):
        if name == "seqcc":
            Clock(tmp_path_factory.mktemp("clock")).install(monkeypatch.setattr)

    monkeypatch.setattr(pool, "_clean", defaultdict(list))  # an idle one has its folder elsewhere
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    rule = abcrules.Rule("pav")
    rule.available_algorithms = [solver]
    slow, quick = compare(
        hard_ballots(), 15, [rule, "seqcc"], time_limit=2, progress=stop_the_clock
    ).rows
    assert (slow.error, len(quick.labels)) == ("no result within the time limit of 2 s", 15)
    assert busy_descendants() == []
    # All that is left is the empty folder of the idle worker, which has run the second rule.
    assert [each.is_dir() for each in tmp_path.rglob("*")] == [True]


def test_a_process_that_a_rule_started_is_ended_too(tmp_path, clock):
    def starts_one(profile, size):
        solver = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
        (tmp_path / "pid").write_text(str(solver.pid))
        clock.hang()

    (row,) = compare([[0]], 1, [("slow", starts_one)], time_limit=1.5).rows
    assert "time limit" in row.error
    assert wait_for(lambda: not is_running(int((tmp_path / "pid").read_text())))


def test_a_crash_costs_one_row():
    rules = [("crash", lambda p, k: os._exit(1)), "av"]
    crashed, standing = compare([[0]], 1, rules, time_limit=60).rows
    assert ("ended without a result" in crashed.error, standing.labels) == (True, (0,))


def test_a_limit_changes_no_row_warning_or_seeded_draw():
    def warns(profile, size):
        warnings.warn("look out", UserWarning, stacklevel=1)
        return {"a"}

    def rows(time_limit):
        random.seed(1)
        rules = [
            "pav",
            "monroe",
            ("w", warns),
            *((str(i), abcrules.Rule("rsd")) for i in range(5)),
        ]
        with pytest.warns(UserWarning, match="look out"):
            return compare(incidence_of(PARTING), 2, rules, time_limit=time_limit).rows

    assert rows(None) == rows(1e300)


@pytest.mark.parametrize("source", ["random", "np.random", "its own"])
def test_draws_go_on_as_they_do_in_place(source, clock):
    def committees(time_limit):
        random.seed(1)
        np.random.seed(1)  # noqa: NPY002
        own = np.random.default_rng(1)

        def draws(profile, size):
            return {{"random": random, "np.random": np.random}.get(source, own).choice(range(50))}

        def sleeps_once(profile, size):
            return clock.hang() if time_limit and len(profile) == 4 else {0}

        elections = [n * [range(50)] for n in range(1, 9)]
        rules = [("one", draws), ("slow", sleeps_once), ("two", lambda p, k: draws(p, k))]
        frame = study(elections, 1, rules, time_limit=time_limit)
        assert frame["error"].notna().sum() == bool(time_limit)
        found = frame.query("rule != 'slow'")["committee"].tolist()
        return found, random.random(), np.random.rand()  # noqa: NPY002

    expected = committees(None)
    assert len(set(expected[0])) > 8
    assert committees(1) == expected


def test_a_function_runs_on_a_main_thread():
    def sets_a_handler(profile, size):
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        return {0}

    assert compare([[0]], 1, [("f", sets_a_handler)], time_limit=60).rows[0].labels == (0,)


def test_an_entry_is_loaded_once_and_that_does_not_count(tmp_path, clock):
    def load():
        with open(tmp_path / "loads", "a") as log:
            log.write("x")
        for _ in range(10):
            clock.advance()
        return lambda profile, size: {0}

    class SlowToLoad:
        def __call__(self, profile, size):
            pytest.fail("it ran in place")

        def __reduce__(self):
            return load, ()

    frame = study(3 * [[[0, 1]]], [1, 2], [("f", SlowToLoad()), "seqpav"], time_limit=1)
    assert (frame["error"].notna().sum(), (tmp_path / "loads").read_text()) == (0, "x")


def test_an_entry_that_cannot_be_sent_runs_in_place():
    lock, here = threading.Lock(), os.getpid()

    def locks(profile, size):
        with lock:
            return {0}

    class Unloadable:
        def __call__(self, profile, size):
            return {0}

        def __reduce__(self):
            return importlib.import_module, ("no_such_module",)

    rules = [("locks", locks), ("apart", lambda p, k: {int(os.getpid() != here)})]
    with pytest.warns(UserWarning, match="locks runs with no time limit.*lock") as caught:
        rows = compare([[0, 1]], 1, rules, time_limit=60).rows
    assert ([row.labels for row in rows], len(caught)) == ([(0,), (1,)], 1)
    with pytest.warns(UserWarning, match="no time limit.*no_such_module"):
        assert compare([[0]], 1, [("f", Unloadable())], time_limit=60).rows[0].labels == (0,)
    for function in locks, Unloadable():
        with pytest.warns(UserWarning, match="ran in this process, not in 2"):
            assert study(3 * [[[0]]], 1, [("f", function)], jobs=2)["av"].tolist() == [1, 1, 1]


@pytest.mark.parametrize("where", ["here", "jobs", "threads", "processes"])
def test_what_has_no_limit_is_named_once_before_the_first_election(where):
    lock, before_the_first = threading.Lock(), []
    rules = [("locks", lambda p, k: {int(lock.locked())}), ("free", lambda p, k: {0})]
    measures = {"locked": lambda *_: lock.locked()}

    def without_limit():
        return [str(w.message).split(" runs")[0] for w in caught if "no time" in str(w.message)]

    def elections():
        before_the_first.extend(without_limit())
        yield from 3 * [[[0]]]

    spawn = multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(2) as threads, ProcessPoolExecutor(1, spawn) as processes:
        executor = {"threads": threads, "processes": processes}.get(where)
        options = {"jobs": 2 if where == "jobs" else 1, "executor": executor, "time_limit": 60}
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            frame = study(elections(), 1, rules, measures=measures, **options)
    assert before_the_first == without_limit() == ["locks", "measure 'locked'"]
    assert frame["labels"].tolist() == 6 * [(0,)]


def test_an_adapter_that_cannot_be_sent_costs_the_functions_their_limit(monkeypatch):
    class Locked(Adapter):
        lock = threading.Lock()
        convert = None

        def accepts(self, profile):
            return False

    monkeypatch.setattr(dispatch, "_ADAPTERS", list(dispatch._ADAPTERS))
    register_adapter(Locked())
    with pytest.warns(UserWarning, match="^f runs with no time limit.*lock") as caught:
        frame = study(2 * [[[0]]], 1, [("f", lambda p, k: {0})], time_limit=60)
    assert (frame["labels"].tolist(), len(caught)) == (2 * [(0,)], 1)


def test_a_function_whose_loading_ends_the_worker_costs_no_rule_id_its_row():
    class Deadly:
        __call__ = pytest.fail

        def __reduce__(self):
            return os._exit, (1,)

    frame = study([[[0]]], 1, [("f", Deadly()), "seqpav"], time_limit=60)
    assert ("ended without a result" in frame["error"][0], frame["labels"][1]) == (True, (0,))


@pytest.mark.parametrize(
    ("limit", "error"),
    [
        *[(limit, ValueError) for limit in (0, -1, float("nan"), float("inf"))],
        *[(limit, TypeError) for limit in ("5", True)],
    ],
)
def test_a_bad_limit_is_refused_first(limit, error):
    with pytest.raises(error, match=f"time_limit is {limit!r}"):
        compare([[0]], 1, ["pav"], progress=pytest.fail, time_limit=limit)


@posix
@pytest.mark.usefixtures("hears_ctrl_c")
def test_ctrl_c_in_gurobi_starts_no_other_solver():
    """The signal comes from a callback, so surely while Gurobi runs."""
    script = """if True:
        import os, random, signal, gurobipy, sav_plugins

        class Interrupted(gurobipy.Model):
            def optimize(self):
                unsent = [signal.SIGINT]  # a second one would kill the process
                super().optimize(lambda *_: unsent and os.kill(os.getpid(), unsent.pop()))

        gurobipy.Model, rng = Interrupted, random.Random(0)
        ballots = [rng.sample(range(10), 3) for _ in range(24)]
        sav_plugins.compare(ballots, 5, ["minimaxphragmen", "av"], progress=print)
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    started = [line for line in done.stdout.splitlines() if line in ("minimaxphragmen", "av")]
    assert started == ["minimaxphragmen"]
    assert done.stderr.splitlines()[-1] == "KeyboardInterrupt"


@posix
@pytest.mark.usefixtures("hears_ctrl_c")
def test_solvers_on_threads_leave_ctrl_c_alone(monkeypatch):
    def compute_pav(profile, size, algorithm, resolute):
        """Take the signal below Python, as Gurobi does. Two at once fail to hand it back."""
        ctypes.CDLL(None).signal(signal.SIGINT, ctypes.c_void_p(signal.SIG_IGN))
        return [{0}]

    monkeypatch.setattr(abcrules, "compute_pav", compute_pav)
    with ThreadPoolExecutor(2) as threads:
        frame = study([[[0]]], 1, ["pav"], executor=threads)
    assert frame["committee"].tolist() == [("0",)]
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


def test_gurobis_report_of_ctrl_c_is_not_a_failure(monkeypatch):
    def compute_pav(profile, size, algorithm, resolute):
        assert algorithm == "gurobi"
        raise RuntimeError("Gurobi returned an unexpected status code: 11\nWarning")

    monkeypatch.setattr(abcrules, "compute_pav", compute_pav)
    with pytest.raises(KeyboardInterrupt):
        compare([[0]], 1, ["pav"])


@posix
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
@pytest.mark.usefixtures("hears_ctrl_c")
def test_a_stopped_command_leaves_no_solver_and_prints_what_is_finished(tmp_path, stop):
    (tmp_path / "hard.cat").write_text(cat_of(hard_ballots()))
    command = [sys.executable, "-m", "sav_plugins", "compare", "hard.cat", "-k", "15"]
    command += ["--rules", "msav", "pav", "sav"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        try:
            children = psutil.Process(process.pid).children
            (solver,) = wait_for(lambda: [c for c in children() if is_busy(c, 3)])
            process.send_signal(getattr(signal, stop))
            out, _ = process.communicate(timeout=60)
        finally:
            process.kill()
    assert wait_for(lambda: not is_running(solver.pid))
    if stop == "SIGINT":
        figures = out.split("\n\n")[0].splitlines()
        assert (process.returncode, [line.split()[0] for line in figures[2:]]) == (130, ["msav"])
