"""Keeps the copies of a random generator from repeating each other's draws."""

import hashlib
import pickle
import random
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np

GENERATORS = (random.Random, np.random.RandomState, np.random.Generator)
# The modules `random` and `numpy.random` draw from these.
GLOBAL = (vars(random)["_inst"], vars(np.random.mtrand)["_rand"])

_SPARE = random.SystemRandom()
_lock = threading.RLock()  # an executor's process may run several elections at once


class Lots:
    """In another process, the generators that the user's functions can draw from.

    `held` are those that came with the functions. `seeds` are the user's `global_seeds`.
    """

    def __init__(self, held: list[Any], seeds: list[bytes]) -> None:
        self.seeds, self._held = seeds, held
        self._own, self._num_modules = held, 0

    def reseed(self, key: object) -> None:
        """Give each generator the stream that follows from its state and the key."""
        own = self._generators()
        for generator, seed in zip(
            [*GLOBAL, *own], [*self.seeds, *map(_seed_of, own)], strict=True
        ):
            _reseed(generator, int(hashlib.sha256(seed + repr(key).encode()).hexdigest(), 16))

    @contextmanager
    def streams(self, key: object) -> Iterator[None]:
        """Reseed for one call, so that its draws do not depend on which calls ran here before."""
        with _lock, _other_threads_apart():
            generators = [*GLOBAL, *self._generators()]
            before = states_of(generators)
            self.reseed(key)
            try:
                yield
            finally:
                set_states(generators, before)

    def _generators(self) -> list[Any]:
        """Add those at the top level of modules, which each process imports for itself."""
        if len(sys.modules) != self._num_modules:
            self._num_modules, found, kinds = len(sys.modules), list(self._held), {*GENERATORS}
            for module in list(sys.modules.values()):
                # Looking into any other kind of module may make it load.
                values = list(vars(module).values()) if type(module) is ModuleType else []
                if not kinds.isdisjoint(map(type, values)):
                    found += (each for each in values if type(each) in kinds)
            self._own = [each for each in dict.fromkeys(found) if each not in GLOBAL]
        return self._own


@contextmanager
def _other_threads_apart() -> Iterator[None]:
    """Keep an executor's own threads off the stream. Dask's call `random.sample` at any time."""
    mine = threading.current_thread()
    if mine is threading.main_thread():  # a process that does nothing but our calls
        yield
        return

    def routed(name: str, *args: Any, **options: Any) -> Any:
        generator = GLOBAL[0] if threading.current_thread() is mine else _SPARE
        return getattr(generator, name)(*args, **options)

    usual = {name: getattr(random, name) for name in random.__all__ if hasattr(_SPARE, name)}
    vars(random).update({name: partial(routed, name) for name in usual})
    try:
        yield
    finally:
        vars(random).update(usual)


def global_seeds() -> list[bytes]:
    """Describe the states of `random` and `numpy.random`, without drawing from them."""
    return list(map(_seed_of, GLOBAL))


def states_of(generators: Any) -> list[Any]:
    """Return each generator's state."""
    return list(map(_state_of, generators))


def set_states(generators: Any, states: list[Any]) -> None:
    """Undo all draws since `states_of`."""
    for generator, state in zip(generators, states, strict=True):
        if isinstance(generator, random.Random):
            generator.setstate(state)
        elif isinstance(generator, np.random.RandomState):
            generator.set_state(state)
        else:
            generator.bit_generator.state = state


def _state_of(generator: Any) -> Any:
    if isinstance(generator, random.Random):
        return generator.getstate()
    if isinstance(generator, np.random.RandomState):
        return generator.get_state(legacy=False)
    return generator.bit_generator.state


def _seed_of(generator: Any) -> bytes:
    return pickle.dumps(_state_of(generator))


def _reseed(generator: Any, seed: int) -> None:
    if isinstance(generator, random.Random):
        generator.seed(seed)
    elif isinstance(generator, np.random.RandomState):
        kind = getattr(np.random, _state_of(generator)["bit_generator"])
        generator.set_state(_state_of(np.random.RandomState(kind(seed))))
    else:
        generator.bit_generator.__init__(seed)  # unlike a new state, this also reaches `spawn`
