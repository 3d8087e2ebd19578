"""Switches the rules on and off in the host libraries."""

import sys
from importlib import import_module
from importlib.util import find_spec

_PLUGINS = {
    "abcvoting": "sav_plugins.abcvoting_rules.registration",
    "pref_voting": "sav_plugins.pref_voting_methods.registration",
}


def register(*hosts: str) -> None:
    """Add CSAV and MSAV to the hosts, for this process. Doing it twice is harmless.

    Parameters
    ----------
    *hosts : {"abcvoting", "pref_voting"}
        With none named, each that is installed.

    Examples
    --------
    >>> from abcvoting.abcrules import Rule
    >>> register("abcvoting")
    >>> Rule("msav").shortname
    'MSAV'
    >>> unregister()
    """
    _check_names(hosts)
    # Import all first, so that a missing host leaves the other as it was.
    plugins = [import_module(_PLUGINS[host]) for host in hosts or filter(find_spec, _PLUGINS)]
    for plugin in plugins:
        plugin.register()


def unregister(*hosts: str) -> None:
    """Leave the hosts exactly as they were before `register`.

    Parameters
    ----------
    *hosts : {"abcvoting", "pref_voting"}
        With none named, all of them.
    """
    _check_names(hosts)
    for host in hosts or _PLUGINS:
        if plugin := sys.modules.get(_PLUGINS[host]):
            plugin.unregister()


def _check_names(hosts: tuple[str, ...]) -> None:
    for host in hosts:
        if not isinstance(host, str) or host not in _PLUGINS:
            raise ValueError(f"unknown host {host!r}; the hosts are {', '.join(_PLUGINS)}")
