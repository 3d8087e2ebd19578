"""One election: runs any rules side by side, measures their committees, and shows the table."""

from sav_plugins.comparison.comparing import (
    approval_options as approval_options,
    compare as compare,
)
from sav_plugins.comparison.measures import Judge as Judge
from sav_plugins.comparison.results import Comparison as Comparison
from sav_plugins.comparison.rows import (
    COLUMNS as COLUMNS,
    ComparisonRow as ComparisonRow,
    Measured as Measured,
    Record as Record,
    attributes_of as attributes_of,
    failure as failure,
    frame_of as frame_of,
)
