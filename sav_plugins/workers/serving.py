"""What runs inside a worker process."""

import os
import pickle
import shutil
import signal
import tempfile
import threading
import time
from contextlib import suppress
from typing import Any

import cloudpickle

from sav_plugins.workers.errors import UnsentError, reason_for

# Shared data up to this size is pickled again after each call, to outlive a later time-out.
_SMALL = 100_000

held: dict[str, Any] = {}


def is_worker() -> bool:
    """Tell whether this process is a worker, which its parent can end at any time."""
    return bool(held)


def start(parent: int, tempdir: str, scratch: str, loaded: Any) -> None:
    """Leave Ctrl-C to the parent, and end when it does."""
    held.update(scratch=scratch, loaded=loaded)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tempfile.tempdir = tempdir
    os.environ.update(TMPDIR=scratch, TMP=scratch, TEMP=scratch)  # for PuLP's files
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()


def run(work: bytes, shared: tuple[bytes, bytes] | None) -> bytes:
    """Unpickle a call, with all that it imports; then tell the parent, and make the call."""
    try:
        if shared:
            setup, data = shared
            pickle.loads(setup)()
            held.update(shared=pickle.loads(data), size=len(data))
        call = pickle.loads(work)
    except (Exception, SystemExit) as error:
        raise UnsentError(reason_for(error)) from None
    held["loaded"].release()
    try:
        return bytes(cloudpickle.dumps(call(held.get("shared"))))
    finally:
        print(end="", flush=True)


def save() -> bytes | None:
    """Pickle the shared data as the calls have left it, if that is quick and possible."""
    with suppress(Exception):
        if held["size"] <= _SMALL:
            held["size"] = len(data := bytes(cloudpickle.dumps(held["shared"])))
            return data
    return None


def _end_with(pid: int) -> None:
    import psutil

    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    for solver in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            solver.kill()
    shutil.rmtree(held["scratch"], ignore_errors=True)
    os._exit(1)
