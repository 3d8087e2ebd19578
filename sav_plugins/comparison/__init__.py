"""Runs any rules side by side, and measures their committees."""

from sav_plugins.comparison.comparing import compare as compare
from sav_plugins.comparison.results import Comparison as Comparison, ComparisonRow as ComparisonRow
