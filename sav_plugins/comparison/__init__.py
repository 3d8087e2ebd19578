"""Runs any rules side by side, and measures their committees."""

from sav_plugins.comparison.comparing import compare as compare
from sav_plugins.comparison.interrupts import finished_before as finished_before
from sav_plugins.comparison.options import approval_options as approval_options
from sav_plugins.comparison.results import Comparison as Comparison
from sav_plugins.comparison.rows import (
    ComparisonRow as ComparisonRow,
    attributes_of as attributes_of,
)
