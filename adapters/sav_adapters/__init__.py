"""Turns other libraries' profiles, and election files, into one `Incidence` form."""

from sav_adapters.checks.committees import members_of as members_of, positions_of as positions_of
from sav_adapters.checks.libraries import is_instance as is_instance
from sav_adapters.checks.warning import warn as warn
from sav_adapters.files import (
    FORMATS as FORMATS,
    ElectionFile as ElectionFile,
    Request as Request,
    read_election,
    read_file as read_file,
    request_of as request_of,
)
from sav_adapters.incidence import Arrays as Arrays, Incidence, arrays_of as arrays_of
from sav_adapters.profiles.adapter import Adapter
from sav_adapters.profiles.dispatch import register_adapter, to_incidence

__all__ = ["Adapter", "Incidence", "read_election", "register_adapter", "to_incidence"]
