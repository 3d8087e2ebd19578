"""Adds the methods to pref_voting's registry, in memory only."""

import warnings

from pref_voting.voting_methods_registry import voting_methods

from sav_plugins.pref_voting_methods.methods import csav, msav


def register() -> None:
    """Enter each method under its name, unless that is taken."""
    for method in csav, msav:
        if method.name not in voting_methods.methods:
            voting_methods.register(
                method,
                name=method.name,
                method_type="Scoring Rule",
                file_location="sav_plugins/pref_voting_methods/methods.py",
                election_types=method.input_types,
                properties=method.properties,
            )
        elif voting_methods.methods[method.name]["method"] is not method:
            warnings.warn(f"pref_voting has its own {method.name!r}, which stays", stacklevel=3)


def unregister() -> None:
    """Undo `register`."""
    for name in _entered():
        del voting_methods.methods[name]


def is_registered() -> bool:
    """Tell whether `register` is in effect."""
    return bool(_entered())


def _entered() -> list[str]:
    known = voting_methods.methods
    return [each.name for each in (csav, msav) if known.get(each.name, {}).get("method") is each]
