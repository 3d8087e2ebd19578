"""Compares rules on many elections."""

from sav_plugins.studies.plans import Plan as Plan
from sav_plugins.studies.studies import study as study
