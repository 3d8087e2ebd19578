"""Pickles values for another process, lambdas and a notebook's classes included."""

import io
import pickle
from collections.abc import Callable
from dataclasses import dataclass, field
from types import FunctionType, ModuleType
from typing import Generic, NamedTuple, TypeVar
from weakref import WeakSet

import cloudpickle

from sav_adapters import reduce_pref_voting_profile
from sav_plugins.workers.lots import GLOBAL, RandomGenerator
from sav_plugins.workers.reports import UnsentError, reason_for

_Value = TypeVar("_Value")
_Content = TypeVar("_Content", covariant=True)

# A call of a rule id needs code from these packages alone. Any other code may be the user's.
_LIBRARIES = {
    *("abcvoting", "cloudpickle", "numpy", "sav_adapters", "sav_plugins"),
    *("builtins", "collections", "copyreg", "fractions", "functools", "pathlib"),
}

# The classes of a script or notebook that this process has packed or loaded.
_known_classes: WeakSet[type] = WeakSet()


@dataclass(frozen=True)
class Unpacked(Generic[_Content]):
    """A parcel's value, and the random generators in it, in the order of their originals."""

    value: _Content
    generators: list[RandomGenerator]


@dataclass(frozen=True, repr=False)
class Parcel(Generic[_Content]):
    """A pickled value. Only `data` travels; the rest is for the process that packed it."""

    data: bytes
    has_user_code: bool = False
    generators: list[RandomGenerator] = field(default_factory=list)  # the originals

    def __reduce__(self) -> tuple[object, ...]:
        return Parcel, (self.data,)

    def open(self) -> _Content:
        """Return a copy of the value, or raise `UnsentError`."""
        return self.open_with_generators().value

    def open_with_generators(self) -> Unpacked[_Content]:
        """Return a copy of the value and its generators, or raise `UnsentError`."""
        unpickler = pickle.Unpickler(io.BytesIO(self.data))
        try:
            return Unpacked(value=unpickler.load(), generators=unpickler.load())
        except AttributeError as error:  # pickle has only named it, as it does a cached function
            advice = "if your script defines that, move it to a module that you import"
            raise UnsentError(f"{reason_for(error)}; {advice}") from None
        except (Exception, SystemExit) as error:  # loading imports modules, which may do anything
            raise UnsentError(reason_for(error)) from None


def pack(value: _Value) -> Parcel[_Value]:
    """Return the value as a parcel, or raise `UnsentError`."""
    file = io.BytesIO()
    pickler = _Pickler(file)
    try:
        pickler.dump(value)
        # The pickler remembers what it has written, so these are references into the value.
        pickler.dump(list(pickler.generators))
    except Exception as error:
        raise UnsentError(reason_for(error)) from None
    return Parcel(file.getvalue(), pickler.has_user_code, pickler.generators)


def copied(value: _Value) -> _Value:
    """Return a copy that later changes do not reach, or the value itself if it has no pickle."""
    try:
        return pack(value).open()
    except UnsentError:
        return value


def forget_classes() -> None:
    """Let the next copy of each of a script's classes replace the methods that it has here."""
    _known_classes.clear()


class _Pickler(cloudpickle.CloudPickler):  # type: ignore[misc]
    """Notes which random generators it meets, and whether it meets the user's code."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.has_user_code = False
        self.generators: list[RandomGenerator] = []

    def reducer_override(self, value: object) -> object:
        """Return how to rebuild a value, as `__reduce__` does. `NotImplemented` is "as usual"."""
        if isinstance(value, RandomGenerator):
            return self._reduce_generator(value)
        if isinstance(value, (type, FunctionType, ModuleType)):
            return self._reduce_code(value)
        return reduce_pref_voting_profile(value)

    def _reduce_generator(self, generator: RandomGenerator) -> object:
        """Name a global generator, and copy any other.

        After ``from random import sample``, a function holds the global generator. It must draw
        from that of the other process, whose state we manage, and not from a copy.
        """
        if generator in GLOBAL:
            return _global_generator, (GLOBAL.index(generator),)
        self.generators.append(generator)
        return NotImplemented

    def _reduce_code(self, code: type | FunctionType | ModuleType) -> object:
        """Leave it to cloudpickle, which names what can be imported, and copies the rest."""
        reduced = super().reducer_override(code)
        package = str(getattr(code, "__module__", None)).partition(".")[0]
        # cloudpickle copies code with all of pickle's six parts. With two, it merely names one of
        # Python's own types, such as that of ``set[int]``.
        is_copied = reduced is not NotImplemented and len(reduced) == 6
        if is_copied or package not in _LIBRARIES:
            self.has_user_code = True
        if is_copied and isinstance(code, type):
            _known_classes.add(code)
            # A class has no list or dict items. We replace the last part, which sets the state.
            make, arguments, attributes, _, _, fill = reduced
            return make, arguments, _ClassBody(attributes, fill), None, None, _fill_if_new
        return reduced


def _global_generator(position: int) -> RandomGenerator:
    return GLOBAL[position]


class _ClassBody(NamedTuple):
    """A copied class's methods and other attributes, and cloudpickle's function that sets them."""

    attributes: object
    fill: Callable[[type, object], object]


def _fill_if_new(cls: type, body: _ClassBody) -> None:
    """Fill in a class, unless this process has it already.

    When a script's class comes back in a result, cloudpickle finds the original. It would replace
    the methods with copies, which no longer see changes to the script's variables.
    """
    if cls not in _known_classes:
        _known_classes.add(cls)
        body.fill(cls, body.attributes)
