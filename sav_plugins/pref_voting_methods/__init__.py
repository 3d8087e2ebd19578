"""CSAV and MSAV as pref_voting methods. They need no registration."""

# Pickles of format 1 look for `_winners` here.
from sav_plugins.pref_voting_methods.methods import _winners as _winners, csav, msav
from sav_plugins.pref_voting_methods.presets import preset

__all__ = ["csav", "msav", "preset"]
