"""Constrained and Modified Satisfaction Approval Voting for abcvoting and pref_voting."""

from sav_adapters import Incidence, to_incidence
from sav_plugins.engine import elect, satisfaction, sweep
from sav_plugins.hosts import register, unregister
from sav_plugins.outcome import Outcome

__all__ = [
    "Incidence",
    "Outcome",
    "elect",
    "register",
    "satisfaction",
    "sweep",
    "to_incidence",
    "unregister",
]
