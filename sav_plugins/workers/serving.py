"""What runs inside a worker: it answers requests, and ends when its parent does."""

import os
import shutil
import signal
import sys
import tempfile
import threading
import time
from contextlib import suppress
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from multiprocessing.connection import Connection
from typing import NamedTuple

from sav_plugins.workers.messages import Assignment, Failed, Ready, Returned, Started
from sav_plugins.workers.parcels import pack
from sav_plugins.workers.reports import RuleError, UnsentError, reason_for
from sav_plugins.workers.shared import Loaded, load

IDLE_SECONDS = 300  # a worker leaves after so long without an assignment
_WATCH_SECONDS = 0.2  # how often it looks whether its parent lives

_scratch: str | None = None  # set only in a worker


class SameFiles:
    """Lets a worker import the user's modules from the files that the parent got them from.

    The working folder or `sys.path` may have changed since, and lead to other files or to none.
    It is made in the parent, and put on the worker's `sys.meta_path`.
    """

    def __init__(self) -> None:
        specs = (getattr(each, "__spec__", None) for each in sys.modules.copy().values())
        self._files = {
            spec.name: spec.origin
            for spec in specs
            if isinstance(spec, ModuleSpec) and "." not in spec.name and spec.has_location
        }

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        """Return where one of the user's modules is, or None to let Python search as usual."""
        file = self._files.get(name) or ""
        is_installed = file.startswith((sys.prefix, sys.base_prefix))
        if is_installed or not os.path.isfile(file):
            return None
        return spec_from_file_location(name, file)


class Start(NamedTuple):
    """What a worker is told when it starts."""

    parent: int  # its process id
    files: SameFiles
    tempdir: str  # the parent's temporary folder, for files that the user's code means to keep
    scratch: str  # a folder for solvers' files, which is deleted with the worker


def scratch_folder() -> str | None:
    """Return the folder for this worker's solvers, or None if this process is no worker."""
    return _scratch


def is_worker() -> bool:
    """Tell whether this process is a worker, which its parent can end at any time."""
    return _scratch is not None


def serve(pipe: Connection, start: Start) -> None:
    """Answer requests, until the pipe closes or none has come for `IDLE_SECONDS`."""
    global _scratch
    _scratch = start.scratch
    tempfile.tempdir = start.tempdir
    os.environ.update(TMPDIR=start.scratch, TMP=start.scratch, TEMP=start.scratch)  # for PuLP
    sys.meta_path.insert(0, start.files)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_end_with_parent, args=[start], daemon=True).start()

    server = _Server(pipe)
    with suppress(EOFError, ConnectionError):
        pipe.send(Ready())
        while pipe.poll(IDLE_SECONDS):
            reply = server.reply_to(pipe.recv())
            os.chdir(start.tempdir)  # Windows cannot delete a folder that a process is in
            print(end="", flush=True)  # what the task has printed is lost if we are killed
            pipe.send(reply)
    shutil.rmtree(start.scratch, ignore_errors=True)


class _Server:
    """Runs tasks, and keeps the shared value from one to the next."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe = pipe
        self._loaded: Loaded[object] | None = None

    def reply_to(self, assignment: Assignment) -> Returned[object] | Failed:
        """Load the task, say that it has started, and return how it ended."""
        try:
            os.chdir(assignment.folder)
            if assignment.shared is not None:
                self._loaded = load(assignment.shared)
            task = assignment.task.open()
            self._pipe.send(Started())
            return Returned(pack(task(self._loaded)))
        except (UnsentError, KeyboardInterrupt) as error:
            return Failed(error)
        except (Exception, SystemExit) as error:  # the error itself may have no pickle
            return Failed(RuleError(reason_for(error)))


def _end_with_parent(start: Start) -> None:
    """Wait until the parent is gone, as when it is killed. Then end our solvers, and ourselves."""
    import psutil

    with suppress(psutil.Error):
        parent = psutil.Process(start.parent)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    for solver in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            solver.kill()
    shutil.rmtree(start.scratch, ignore_errors=True)
    os._exit(1)
