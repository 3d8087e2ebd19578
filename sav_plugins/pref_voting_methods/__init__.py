"""CSAV and MSAV as pref_voting methods. They need no registration."""

from sav_adapters import require_pref_voting

require_pref_voting()

# Pickles of format 1 look for `_winners` here.
from sav_plugins.pref_voting_methods.methods import (
    _winners as _winners,
    csav,
    msav,
    rule_id_of as rule_id_of,
)
from sav_plugins.pref_voting_methods.presets import preset, unwrapped as unwrapped

__all__ = ["csav", "msav", "preset"]
