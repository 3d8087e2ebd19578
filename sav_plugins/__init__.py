"""Constrained and Modified Satisfaction Approval Voting for abcvoting and pref_voting."""

from sav_adapters import Incidence, read_election, to_incidence
from sav_plugins.comparison import compare
from sav_plugins.comparison_table import Comparison, ComparisonRow
from sav_plugins.engine import elect, satisfaction, sweep
from sav_plugins.hosts import register, unregister
from sav_plugins.outcome import Outcome
from sav_plugins.plots import plot_sweep

__all__ = [
    "Comparison",
    "ComparisonRow",
    "Incidence",
    "Outcome",
    "compare",
    "elect",
    "plot_sweep",
    "read_election",
    "register",
    "satisfaction",
    "sweep",
    "to_incidence",
    "unregister",
]
