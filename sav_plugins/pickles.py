"""Lets pickle find the classes of format 1 under the module names that it stored."""

import sys

from sav_plugins.comparison import results
from sav_plugins.engine import cuts, outcome, tally

sys.modules.update(
    {
        "sav_plugins.comparison_table": results,
        "sav_plugins.cuts": cuts,
        "sav_plugins.outcome": outcome,
        "sav_plugins.tally": tally,
    }
)
