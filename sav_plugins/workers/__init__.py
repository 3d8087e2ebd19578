"""Runs a function in another process, within a time limit. Knows no election.

`Workers` is the way in. The other names are for reporting what a call has done.
"""

from sav_plugins.workers.calls import Workers as Workers
from sav_plugins.workers.reports import (
    Caught as Caught,
    RuleError as RuleError,
    captured as captured,
    reason_for as reason_for,
    warn_again as warn_again,
)
