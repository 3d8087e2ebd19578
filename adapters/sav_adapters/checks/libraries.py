"""Other libraries: their objects, their versions, and the one that is optional."""

import re
import sys
from importlib.util import find_spec


def is_instance(profile: object, module: str, name: str) -> bool:
    """Test for a library's class without importing it: if it is not loaded, none can exist."""
    return isinstance(profile, getattr(sys.modules.get(module), name, ()))


def version_of(library: str) -> tuple[int, ...]:
    """Return the installed version, such as (2, 19, 2)."""
    from importlib.metadata import version

    return tuple(map(int, re.findall(r"\d+", version(library))[:3]))


def require_pref_voting() -> None:
    """Say how to get pref_voting if it is missing. A broken one raises its own error later."""
    if find_spec("pref_voting"):
        return
    if sys.version_info >= (3, 14):
        way = "which cannot be installed on Python 3.14 or later; use Python 3.10 to 3.13"
    else:
        way = 'so run pip install ".[prefvoting]" in the sav-plugins folder'
    raise ModuleNotFoundError(f"this needs pref_voting, {way}", name="pref_voting")
