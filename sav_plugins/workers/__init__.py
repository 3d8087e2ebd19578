"""Runs a function in another process, within a time limit. Knows no election."""

from sav_plugins.workers.capture import Caught as Caught, captured as captured
from sav_plugins.workers.errors import (
    RuleError as RuleError,
    UnsentError as UnsentError,
    reason_for as reason_for,
)
from sav_plugins.workers.pools import (
    Done as Done,
    Jobs as Jobs,
    on_executor as on_executor,
    on_processes as on_processes,
)
from sav_plugins.workers.processes import Shared as Shared, Workers as Workers, packed as packed
from sav_plugins.workers.serving import is_worker as is_worker
from sav_plugins.workers.time_limits import (
    checked_time_limit as checked_time_limit,
    run_apart as run_apart,
)
