"""The measures that a user adds to a study: functions, and properties by name."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial

from sav_adapters import Incidence, Label, warn
from sav_plugins.compared_rules import Election
from sav_plugins.comparison import Measured, Seated, check_property, holds
from sav_plugins.workers import Calls, Code, raise_if_interrupted, reason_for

Measures = Mapping[str, Callable[..., object] | str] | Iterable[str]


class Measure:
    """A column's name, and the function or the property behind it."""

    def __init__(self, name: str, how: Callable[..., object] | str) -> None:
        self.name, self.how = name, how
        self._takes_size = isinstance(how, str) or _takes_size(how)

    @property
    def code(self) -> Code:
        """The function under its name, as a worker keeps it."""
        return Code(f"measure {self.name!r}", self.how)

    def value(
        self, election: Election, seated: Seated, measured: Measured, calls: Calls
    ) -> object:
        """Return a committee's value, or None and a warning if the measure fails.

        A committee that several rules elect is measured once.
        """
        size = seated.seats if self._takes_size else None

        def computed() -> object:
            try:
                if isinstance(self.how, str):
                    return holds(self.how, election, seated, measured, calls)
                work = partial(
                    _call, incidence=election.incidence, labels=measured.labels, size=size
                )
                return calls.run_with(self.code, work)
            except (Exception, SystemExit) as error:
                raise_if_interrupted(error)
                warn(f"measure {self.name!r} failed, so its cell is missing: {reason_for(error)}")
                return None

        return election.once((self.name, seated.members, size), computed)


def checked_measures(measures: object, taken: Iterable[str]) -> list[Measure]:
    """Return the measures, or refuse one whose name is `taken` or whose property is unknown."""
    if measures is None:
        return []
    advice = "give {name: function}, or a list of properties, such as ['ejr']"
    if isinstance(measures, str) or not isinstance(measures, Iterable):
        raise TypeError(f"measures is a {type(measures).__name__}; {advice}")
    if isinstance(measures, Mapping):
        how_by_name = dict(measures)
    else:
        names = list(measures)
        if strange := [each for each in names if not isinstance(each, str)]:
            raise TypeError(f"measures holds {strange[0]!r}; {advice}")
        if isinstance(measures, set | frozenset):
            names.sort()
        how_by_name = {name: name for name in names}
    checked = []
    for name, how in how_by_name.items():
        if not isinstance(name, str) or not (callable(how) or isinstance(how, str)):
            raise TypeError(f"measures holds {name!r}: {how!r}; {advice}")
        if name == how == "jr":  # every frame has it
            continue
        if isinstance(how, str):
            check_property(how)
        if name in taken:
            raise ValueError(f"the frame has a column {name!r} already; rename that measure")
        checked.append(Measure(name, how))
    return checked


def _takes_size(function: Callable[..., object]) -> bool:
    """Tell whether a function has a parameter `size` after the election and the committee."""
    if isinstance(function, partial) and "size" in function.keywords:  # the user has fixed it
        return False
    with suppress(TypeError, ValueError):  # it has no signature, or no room for the size
        signature = inspect.signature(function)
        signature.bind_partial(None, None, size=1)
        return "size" in signature.parameters
    return False


def _call(
    function: Callable[..., object],
    incidence: Incidence,
    labels: Iterable[Label],
    size: int | None,
) -> object:
    options = {} if size is None else {"size": size}
    return function(incidence, frozenset(labels), **options)
