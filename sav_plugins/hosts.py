"""Switches the rules on and off in abcvoting and pref_voting, the two hosts of this plugin."""

import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.util import find_spec

from sav_adapters import Adapter, registered_adapters, warn

_PLUGINS = {
    "abcvoting": "sav_plugins.abcvoting_rules.registration",
    "pref_voting": "sav_plugins.pref_voting_methods.registration",
}


def register(*hosts: str) -> None:
    """Add CSAV and MSAV to abcvoting and pref_voting, for this process. Twice does no harm.

    Parameters
    ----------
    *hosts : {"abcvoting", "pref_voting"}
        The libraries to add them to. By default, each that is installed; a pref_voting that
        cannot be imported is then left out, with a warning.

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
    plugins = []
    for host in hosts or filter(find_spec, _PLUGINS):
        try:
            plugins.append(import_module(_PLUGINS[host]))
        except Exception as error:
            if hosts or host == "abcvoting":
                raise
            warn(f"{host} is left out, as importing it fails: {type(error).__name__}: {error}")
    for plugin in plugins:
        plugin.register()


def unregister(*hosts: str) -> None:
    """Leave abcvoting and pref_voting exactly as they were before `register`.

    Parameters
    ----------
    *hosts : {"abcvoting", "pref_voting"}
        The libraries to remove the rules from. By default, both.
    """
    _check_names(hosts)
    for host in hosts or _PLUGINS:
        if plugin := sys.modules.get(_PLUGINS[host]):
            plugin.unregister()


def registrations() -> Callable[[], None]:
    """Return a function that registers in a worker just what is registered here."""
    loaded = {host: sys.modules.get(module) for host, module in _PLUGINS.items()}
    hosts = [host for host, plugin in loaded.items() if plugin and plugin.is_registered()]
    return partial(_restore, hosts, list(registered_adapters()))


def _restore(hosts: list[str], adapters: list[Adapter]) -> None:
    unregister()
    for host in hosts:
        register(host)
    registered_adapters()[:] = adapters


def _check_names(hosts: tuple[str, ...]) -> None:
    for host in hosts:
        if not isinstance(host, str) or host not in _PLUGINS:
            raise ValueError(f"unknown host {host!r}; the hosts are {', '.join(_PLUGINS)}")
