"""Turns other libraries' profiles, and election files, into one `Incidence` form."""

from sav_adapters.adapter import Adapter
from sav_adapters.dispatch import register_adapter, to_incidence
from sav_adapters.incidence import Incidence

__all__ = ["Adapter", "Incidence", "register_adapter", "to_incidence"]
