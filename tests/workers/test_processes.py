"""Whole programs, since what counts is which processes they start and leave."""

import importlib
import os
import signal
import subprocess
import sys
import textwrap

import psutil
import pytest

from processes import is_running, wait_for

# As on Windows: there is no fork, and a new process inherits nothing. No script has a main guard.
PRELUDE = """\
import multiprocessing, os, psutil, sav_plugins
from sav_plugins import compare, study
multiprocessing.set_start_method("spawn")
for name in "fork", "killpg", "setpgid":
    vars(os).pop(name, None)

def pid(**options):
    def fails(profile, size):
        raise ValueError(os.getpid())
    return int(compare([[0]], 1, [("pid", fails)], **options).rows[0].error)
"""


@pytest.fixture
def run(tmp_path):
    def run(script, prelude=PRELUDE):
        (tmp_path / "script.py").write_text(prelude + textwrap.dedent(script))
        command = [sys.executable, "-B", "script.py"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=200)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.split()

    return run


def test_a_worker_starts_only_when_needed_is_reused_and_ends_with_the_program(run):
    children, first, second, here = run("""
        compare([[0]], 1, ["msav", ("given", {0})], time_limit=5)
        study([[[0]]], 1, ["pav", "seqpav", ("f", lambda p, k: {0})])
        print(len(psutil.Process().children()), pid(time_limit=5), pid(time_limit=5), pid())
    """)
    assert (children, first, first != here) == ("0", second, True)
    assert not is_running(int(first))


@pytest.mark.parametrize("options", ["jobs=2", "time_limit=60", "jobs=2, time_limit=60"])
def test_a_scripts_own_classes_and_registrations_reach_the_worker(run, options):
    printed = run(f"""
        from collections import namedtuple
        from abcvoting import abcrules
        from sav_adapters import Adapter, Incidence, register_adapter

        Name = namedtuple("Name", "first last")
        a, b = Name("a", "A"), Name("b", "B")

        class Poll:
            ballots = [[a, b], [b]]

        class PollAdapter(Adapter):
            def accepts(self, profile):
                return isinstance(profile, Poll)

            def convert(self, profile):
                return Incidence(profile.ballots, [a, b])

        def by_id(poll, size):
            election = sav_plugins.to_incidence(poll)
            return election.labels(abcrules.compute("msav", election.to_abcvoting(), size)[0])

        register_adapter(PollAdapter())
        for step in sav_plugins.register, sav_plugins.unregister:
            step("abcvoting")
            frame = study([Poll(), Poll.ballots], 1, ["pav", ("by id", by_id)], {options})
            print(*frame["av"])
    """)
    assert printed == ["2.0", "2.0", "2.0", "2.0", "2.0", "nan", "2.0", "nan"]


def test_a_worker_knows_pref_votings_registry(run):
    importlib.import_module("pref_voting")
    printed = run("""
        def is_known(profile, size):
            from pref_voting.voting_methods_registry import voting_methods
            return {int("MSAV" in voting_methods.methods)}

        sav_plugins.register("pref_voting")
        print(*compare([[0, 1]], 1, [("f", is_known)], time_limit=60).rows[0].labels)
    """)
    assert printed == ["1"]


def test_no_worker_is_reused_with_old_code_or_in_an_old_folder(run):
    printed = run("""
        import importlib, pathlib
        def show(function):
            print(*compare([range(20)], 1, [("f", function)], time_limit=60).rows[0].labels)

        for winner in 1, 12:
            pathlib.Path("mine.py").write_text(f"def rule(profile, size): return [{winner}]")
            importlib.invalidate_caches()
            show(importlib.reload(importlib.import_module("mine")).rule)
        os.mkdir("empty")
        os.chdir("empty")
        show(lambda profile, size: [len(os.listdir())])
    """)
    assert printed == ["1", "12", "0"]


def test_an_idle_worker_that_was_killed_costs_no_row(run):
    first, second = run("""
        print(first := pid(time_limit=5))
        psutil.Process(first).kill()
        while psutil.pid_exists(first):
            pass
        print(pid(time_limit=5))
    """)
    assert first != second


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("pool", ["multiprocessing.Pool", "futures.ProcessPoolExecutor"])
def test_a_forked_pool_starts_its_own_workers(run, pool):
    script = f"""
        import multiprocessing, sav_plugins, warnings
        from concurrent import futures

        def winner(label):
            return sav_plugins.compare([[label]], 1, ["seqpav"], time_limit=60).rows[0].labels[0]

        warnings.simplefilter("ignore", DeprecationWarning)
        multiprocessing.set_start_method("fork")
        print(winner(1))
        pool = {pool}(1)
        print(*pool.map(winner, [2, 3]))
        pool.shutdown() if hasattr(pool, "shutdown") else (pool.close(), pool.join())
    """
    assert run(script, prelude="") == ["1", "2", "3"]


@pytest.mark.skipif(os.name == "nt", reason="the test itself sends POSIX signals")
@pytest.mark.parametrize("where", ["jobs=2", "executor=ThreadPoolExecutor(2)"])
@pytest.mark.usefixtures("hears_ctrl_c")
def test_ctrl_c_ends_workers_within_workers_and_on_threads(where):
    script = f"""
        import time
        from concurrent.futures import ThreadPoolExecutor

        def sleeps(profile, size):
            print(flush=True)
            time.sleep(600)

        try:
            study(4 * [[[0]]], 1, [("f", sleeps)], time_limit=600, {where})
        except KeyboardInterrupt:
            print("stopped")
    """
    command = [sys.executable, "-c", PRELUDE + textwrap.dedent(script)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as process:
        try:
            assert [process.stdout.readline(), process.stdout.readline()] == ["\n", "\n"]
            started = psutil.Process(process.pid).children(recursive=True)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60) == ("stopped\n", "")
        finally:
            process.kill()
    assert wait_for(lambda: not any(is_running(each.pid) for each in started))
