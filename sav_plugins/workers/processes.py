"""One worker process, at both ends of its pipe. It ends with all that it has started."""

import math
import multiprocessing.util
import os
import shutil
import signal
import sys
import tempfile
import threading
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from typing import Any

from sav_plugins.workers.lots import Lots
from sav_plugins.workers.parcels import known_classes, pack, unpack
from sav_plugins.workers.reports import RuleError, UnsentError, reason_for

POLL = 0.1  # seconds; on Windows, Ctrl-C does not interrupt a wait
_IDLE_SECONDS = 300

_lock = threading.RLock()
_scratch: str | None = None  # in a worker, the folder for its solvers' files
_held: "Shared | None" = None


class Shared:
    """A value that another process loads once, and keeps until a different one arrives."""

    value: Any
    lots: Lots

    def __init__(
        self, value: object, setup: Callable[[], object] | None, seeds: list[bytes]
    ) -> None:
        self.generators: list[Any] = []
        self._parcels = pack(setup), pack(value, self.generators)
        self.has_user_code = any(each.has_user_code for each in self._parcels)
        self.key, self._home, self._seeds = uuid.uuid4(), os.getpid(), seeds
        self.sent_before = 0

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"generators": []}

    def load(self) -> "Shared":
        """Run the setup and unpickle the value, unless this process has done so."""
        global _held
        with _lock:
            if not _held or _held.key != self.key:
                if os.getpid() != self._home:
                    known_classes.clear()  # the user may have changed them since
                if setup := unpack(self._parcels[0].data):
                    setup()
                self.value = unpack(self._parcels[1].data, self.generators)
                self.lots, _held = Lots(self.generators, self._seeds), self
            return _held


class _SameFiles:
    """Imports the user's modules from the files that they came from, whatever the folder."""

    def __init__(self) -> None:
        specs = (getattr(each, "__spec__", None) for each in sys.modules.copy().values())
        self._files = {
            spec.name: spec.origin
            for spec in specs
            if isinstance(spec, ModuleSpec) and "." not in spec.name and spec.has_location
        }

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        file = self._files.get(name) or ""
        is_installed = file.startswith((sys.prefix, sys.base_prefix))
        return (
            None
            if is_installed or not os.path.isfile(file)
            else spec_from_file_location(name, file)
        )


class Worker:
    """A process that makes one call at a time."""

    def __init__(self) -> None:
        import loky

        context, scratch = loky.backend.get_context("loky"), tempfile.mkdtemp(dir=_scratch)
        self._pipe, theirs = context.Pipe()
        arguments = theirs, os.getpid(), _SameFiles(), tempfile.gettempdir(), scratch
        with _lock, theirs:
            here = multiprocessing.current_process()
            was_daemon, here.daemon = here.daemon, False  # or a Dask worker may start none
            try:
                self._process = context.Process(target=_serve, args=arguments)
                self._process.start()
            finally:
                here.daemon = was_daemon
        # Also at exit, where a child of `multiprocessing` would wait for the worker.
        self.end = multiprocessing.util.Finalize(self, _end, (self._process, scratch), {}, 99)
        self._holds: uuid.UUID | None = None
        self._used: float | None = None

    @property
    def is_ready(self) -> bool:
        """Whether it lives, and is not about to leave for want of calls."""
        idle = time.monotonic() - (self._used or 0)
        return bool(self._process.is_alive()) and idle < 0.9 * _IDLE_SECONDS

    def call(
        self, work: bytes, shared: Shared | None, seconds: float | None, stop: threading.Event
    ) -> bytes | BaseException:
        """Return the pickled result or the error of ``work(shared)``, timed once it is loaded."""
        news = shared if shared and shared.key != self._holds else None
        try:
            if self._used is None:
                self._receive(None, stop)
            self._pipe.send((os.getcwd(), news, work))
            reply = self._receive(None, stop)
            if news:
                self._holds = None if reply else news.key
                news.sent_before += not reply
            return reply or self._receive(seconds, stop)  # type: ignore[no-any-return]
        except (EOFError, ConnectionError):
            raise RuleError("its process ended without a result, perhaps out of memory") from None
        finally:
            self._used = time.monotonic()

    def _receive(self, seconds: float | None, stop: threading.Event) -> Any:
        deadline = time.monotonic() + (seconds or math.inf)
        while not stop.is_set():
            left, is_alive = deadline - time.monotonic(), self._process.is_alive()
            if self._pipe.poll(max(0, min(left, POLL))):
                return self._pipe.recv()
            if not is_alive:
                raise EOFError
            if left <= 0:
                raise RuleError(f"no result within the time limit of {seconds:g} s")
        raise KeyboardInterrupt


def is_worker() -> bool:
    """Tell whether this process is a worker, which its parent can end at any time."""
    return _scratch is not None


def _end(process: Any, scratch: str) -> None:
    from loky.backend.utils import kill_process_tree

    if process.is_alive():
        kill_process_tree(process)
    shutil.rmtree(scratch, ignore_errors=True)


def _serve(pipe: Any, parent: int, files: _SameFiles, tempdir: str, scratch: str) -> None:
    """Answer calls. None says that the worker has started, and then that a call has."""
    global _scratch
    _scratch, tempfile.tempdir = scratch, tempdir
    sys.meta_path.insert(0, files)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    os.environ.update(TMPDIR=scratch, TMP=scratch, TEMP=scratch)  # for PuLP's files
    threading.Thread(target=_end_with, args=[parent, scratch], daemon=True).start()
    with suppress(EOFError, ConnectionError):
        pipe.send(None)
        while pipe.poll(_IDLE_SECONDS):
            folder, news, data = pipe.recv()
            reply: bytes | BaseException
            try:
                os.chdir(folder)
                shared, work = news.load() if news else _held, unpack(data)
                pipe.send(None)
                reply = pack(work(shared)).data
            except (UnsentError, KeyboardInterrupt) as error:
                reply = error
            except (Exception, SystemExit) as error:
                reply = RuleError(reason_for(error))
            os.chdir(tempdir)  # Windows cannot delete a folder that a process is in
            print(end="", flush=True)
            pipe.send(reply)
    shutil.rmtree(scratch, ignore_errors=True)


def _end_with(pid: int, scratch: str) -> None:
    import psutil

    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(2 * POLL)
    for solver in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            solver.kill()
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(1)
