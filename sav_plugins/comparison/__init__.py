"""Runs any rules side by side, and measures their committees."""

from sav_plugins.comparison.comparing import compare as compare
from sav_plugins.comparison.results import Comparison as Comparison
from sav_plugins.comparison.rows import (
    ComparisonRow as ComparisonRow,
    attributes_of as attributes_of,
)
from sav_plugins.comparison.studies import study as study
from sav_plugins.workers.errors import finished_before as finished_before
