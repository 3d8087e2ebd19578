"""Many elections: `study`, and the summaries of its frame."""

from sav_plugins.studies.studies import Study as Study, study as study
from sav_plugins.studies.summaries import (
    Cases as Cases,
    agreement as agreement,
    summarize as summarize,
)
