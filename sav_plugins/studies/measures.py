"""The measures that a user adds to a study, each a function of an election and a committee."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from sav_adapters import Incidence, warn
from sav_plugins.workers import Workers, reason_for

Measures = Mapping[str, Callable[[Incidence, frozenset[Any]], object]]


def checked_measures(measures: Any, taken: Iterable[str]) -> Measures:
    """Return a copy, after checking that each has a free name and a function."""
    if measures is None:
        return {}
    if not isinstance(measures, Mapping):
        raise TypeError(f"measures is a {type(measures).__name__}; give {{name: function}}")
    for name, function in measures.items():
        if not isinstance(name, str) or not callable(function):
            raise TypeError(
                f"measures holds {name!r}: {function!r}; give a name and a "
                "function(election, committee)"
            )
        if name in taken:
            raise ValueError(f"the frame has a column {name!r} already; rename that measure")
    return dict(measures)


def measured(
    measures: Measures, incidence: Incidence, labels: tuple[Any, ...], workers: Workers
) -> tuple[object, ...]:
    """Return each measure's value for a committee, or None where it fails."""
    values = []
    for name, function in measures.items():
        try:
            values.append(workers.call(f"measure {name!r}", _apply, function, incidence, labels))
        except (Exception, SystemExit) as error:
            warn(f"measure {name!r} failed, so its cell is missing: {reason_for(error)}")
            values.append(None)
    return tuple(values)


def _apply(function: Callable[..., object], incidence: Incidence, labels: Any) -> object:
    return function(incidence, frozenset(labels))
