"""Copies for another process, lambdas and a notebook's classes included."""

import io
import pickle
from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any, NamedTuple
from weakref import WeakSet

import cloudpickle

from sav_adapters import is_instance
from sav_plugins.workers.lots import GENERATORS
from sav_plugins.workers.reports import UnsentError, reason_for

# What a call of rule ids is made of. Code from anywhere else may be the user's.
_LIBRARIES = {
    *("abcvoting", "cloudpickle", "numpy", "sav_adapters", "sav_plugins"),
    *("builtins", "collections", "copyreg", "fractions", "functools", "pathlib"),
}

# A script's classes that this process has sent or loaded. A copy that arrives leaves them alone.
known_classes: WeakSet[type] = WeakSet()


class Parcel(NamedTuple):
    """A pickled value, and whether any of it may be the user's code."""

    data: bytes
    has_user_code: bool


class _Pickler(cloudpickle.CloudPickler):  # type: ignore[misc]
    """Notes whose code it meets, and which random generators."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.has_user_code, self.generators = False, list[Any]()

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, GENERATORS):
            self.generators.append(value)
        elif isinstance(value, (type, FunctionType, ModuleType)):
            package = str(getattr(value, "__module__", None)).partition(".")[0]
            reduced = super().reducer_override(value)
            is_copied = reduced is not NotImplemented and package != "builtins"
            self.has_user_code |= is_copied or package not in _LIBRARIES
            if not (is_copied and isinstance(value, type)):
                return reduced
            known_classes.add(value)
            make, arguments, state, *_, fill = reduced
            return make, arguments, (fill, state), None, None, _fill_class
        elif is_instance(value, "pref_voting.util_grade_profile", "UtilGradeProfile"):
            # Its own way of pickling drops the order of the grades.
            return object.__new__, (type(value),), vars(value), None, None, _fill_object
        return NotImplemented


def _fill_class(cls: type, how: tuple[Callable[[type, Any], object], Any]) -> None:
    """Fill only a new class. cloudpickle would replace the methods of an original with copies."""
    if cls not in known_classes:
        known_classes.add(cls)
        fill, state = how
        fill(cls, state)


def _fill_object(empty: object, attributes: dict[str, Any]) -> None:
    vars(empty).update(attributes)


def pack(value: object, generators: list[Any] | None = None) -> Parcel:
    """Pickle a value. The generators that it holds are added to the list, if there is one."""
    pickler = _Pickler(file := io.BytesIO())
    try:
        pickler.dump(value)
        pickler.dump(tuple(pickler.generators))  # as references into the value
    except Exception as error:
        raise UnsentError(reason_for(error)) from None
    if generators is not None:
        generators += pickler.generators
    return Parcel(file.getvalue(), pickler.has_user_code)


def unpack(data: bytes, generators: list[Any] | None = None) -> Any:
    """Load what `pack` has made, with all that it imports."""
    unpickler = pickle.Unpickler(io.BytesIO(data))
    try:
        value = unpickler.load()
        if generators is not None:
            generators += unpickler.load()
    except (Exception, SystemExit) as error:
        raise UnsentError(reason_for(error)) from None
    return value


def copied(value: Any) -> Any:
    """Return a copy that later changes do not reach, or the value itself if it has no pickle."""
    try:
        return unpack(pack(value).data)
    except UnsentError:
        return value
