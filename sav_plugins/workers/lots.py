"""Keeps the copies of a random generator from repeating each other's draws.

A copy starts from the state of its original, so two copies would draw the same lots. There are two
remedies:

- Calls that follow each other *take turns*. Each takes along the `Progress` of the caller's
  generators, and brings the new one back. The draws are then the same as without a worker.
- Calls that run in parallel cannot wait for each other. Each gets a *stream* of its own: the
  generators are seeded from their states and the call's `StreamKey`.

There are three kinds of generator. The two *global* ones are behind `random` and `numpy.random`.
*Held* ones are pickled with the user's code. Those *in modules* are made anew by each import.
"""

import hashlib
import pickle
import random
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from operator import attrgetter
from types import ModuleType
from typing import NamedTuple

import numpy as np

RandomGenerator = random.Random | np.random.RandomState | np.random.Generator
_KINDS = {random.Random, np.random.RandomState, np.random.Generator}

# The functions of the modules `random` and `numpy.random` are methods of these two.
GLOBAL: tuple[RandomGenerator, ...] = tuple(
    map(attrgetter("__self__"), [random.getstate, np.random.get_state])
)

_SPARE = random.SystemRandom()
_lock = threading.RLock()  # the threads of an executor's process share its generators


class StreamKey(NamedTuple):
    """Which of a parallel study's calls this is. It is the same wherever the item runs."""

    item: int
    call: int


class Progress(NamedTuple):
    """How far a generator has got."""

    state: bytes
    num_spawned: int  # how many generators its `spawn` has made, which its state leaves out


class Lots:
    """The generators that the user's code can draw from, in a process that has a copy of it.

    `held` are the generators that were pickled with the code. `seeds` are the states of `GLOBAL`
    in the user's process. `earlier_workers` counts those that had this code before this one.
    """

    def __init__(
        self, held: list[RandomGenerator], seeds: list[bytes], earlier_workers: int
    ) -> None:
        self.seeds = seeds
        self._held = held
        self._earlier_workers = earlier_workers
        self._has_had_a_turn = False
        self._found_in_modules: list[RandomGenerator] = []
        self._num_modules_searched = 0

    def take_turn(self, callers: list[Progress]) -> None:
        """Go on from where the caller's generators are: first `GLOBAL`, then the held ones."""
        if self._earlier_workers and not self._has_had_a_turn:
            # After a time-out, the modules were imported anew, and would repeat their draws.
            for generator in self._in_modules():
                _reseed(generator, state_of(generator), self._earlier_workers)
        self._has_had_a_turn = True
        for generator, progress in zip([*GLOBAL, *self._held], callers, strict=True):
            move_to(generator, progress)

    def progress(self) -> list[Progress]:
        """Return where the caller's generators must go on from, after a turn."""
        return [progress_of(each) for each in (*GLOBAL, *self._held)]

    @contextmanager
    def streams(self, key: StreamKey) -> Iterator[None]:
        """Reseed all generators for one call, and restore them after it.

        So the call's draws do not depend on which calls this process has made before.
        """
        with _lock, _other_threads_kept_off():
            others = [*self._held, *self._in_modules()]
            restorers = [_restorer(each) for each in (*GLOBAL, *others)]
            seeds = [*self.seeds, *states_of(others)]
            for generator, seed in zip([*GLOBAL, *others], seeds, strict=True):
                _reseed(generator, seed, tuple(key))
            try:
                yield
            finally:
                for restore in restorers:
                    restore()

    def _in_modules(self) -> list[RandomGenerator]:
        """Return the other generators: those at the top of modules that this process imports."""
        if len(sys.modules) != self._num_modules_searched:  # the search is too slow for each call
            self._num_modules_searched = len(sys.modules)
            known = {*GLOBAL, *self._held}
            found = dict.fromkeys(_at_top_of_modules())
            self._found_in_modules = [each for each in found if each not in known]
        return self._found_in_modules


def _at_top_of_modules() -> list[RandomGenerator]:
    found: list[RandomGenerator] = []
    for module in list(sys.modules.values()):
        if type(module) is ModuleType:  # looking into a lazy module would make it load
            values = list(vars(module).values())
            if not _KINDS.isdisjoint(map(type, values)):  # a quick test, which most modules fail
                found += (each for each in values if type(each) in _KINDS)
    return found


@contextmanager
def _other_threads_kept_off() -> Iterator[None]:
    """Let only this thread draw from the module `random`, and the others from a spare generator.

    Dask's own threads call `random.sample` at any time, which would shift a call's stream.
    """
    mine = threading.current_thread()
    if mine is threading.main_thread():  # a process that does nothing but our calls
        yield
        return

    def draw(name: str, /, *args: object, **options: object) -> object:
        generator = GLOBAL[0] if threading.current_thread() is mine else _SPARE
        return getattr(generator, name)(*args, **options)

    usual = {name: getattr(random, name) for name in random.__all__ if hasattr(_SPARE, name)}
    vars(random).update({name: partial(draw, name) for name in usual})
    try:
        yield
    finally:
        vars(random).update(usual)


def state_of(generator: RandomGenerator) -> bytes:
    """Return a generator's state, pickled, so that it can be compared and hashed."""
    if isinstance(generator, random.Random):
        return pickle.dumps(generator.getstate())
    if isinstance(generator, np.random.RandomState):
        return pickle.dumps(generator.get_state(legacy=False))
    return pickle.dumps(generator.bit_generator.state)


def states_of(generators: Iterable[RandomGenerator]) -> list[bytes]:
    """Return each generator's state, without drawing from it."""
    return [state_of(each) for each in generators]


def progress_of(generator: RandomGenerator) -> Progress:
    """Return how far a generator has got, without drawing from it."""
    return Progress(state_of(generator), _num_spawned(generator))


def move_to(generator: RandomGenerator, progress: Progress) -> None:
    """Make a generator go on from where its copy, or its original, has got."""
    state = pickle.loads(progress.state)
    if isinstance(generator, random.Random):
        generator.setstate(state)
    elif isinstance(generator, np.random.RandomState):
        generator.set_state(state)
    else:
        generator.bit_generator.state = state
        if (behind := progress.num_spawned - _num_spawned(generator)) > 0:
            generator.bit_generator.spawn(behind)  # numpy has no other way to set the count


def _num_spawned(generator: RandomGenerator) -> int:
    if not isinstance(generator, np.random.Generator):
        return 0
    seeds = getattr(generator.bit_generator, "seed_seq", None)  # numpy 1.24 has none
    return seeds.n_children_spawned if isinstance(seeds, np.random.SeedSequence) else 0


def _restorer(generator: RandomGenerator) -> Callable[[], None]:
    """Return a function that undoes all later draws. It pickles nothing, which saves 0.1 ms."""
    if isinstance(generator, random.Random):
        return partial(generator.setstate, generator.getstate())
    if isinstance(generator, np.random.RandomState):
        return partial(generator.set_state, generator.get_state(legacy=False))
    return partial(setattr, generator.bit_generator, "state", generator.bit_generator.state)


def _reseed(generator: RandomGenerator, state: bytes, key: object) -> None:
    """Give a generator the stream that follows from a state and a key."""
    seed = int(hashlib.sha256(state + repr(key).encode()).hexdigest(), 16)
    if isinstance(generator, random.Random):
        generator.seed(seed)
    elif isinstance(generator, np.random.RandomState):
        kind = getattr(np.random, generator.get_state(legacy=False)["bit_generator"])
        generator.set_state(kind(seed).state)
    else:
        # Unlike a new state, this also changes the generators that its `spawn` makes.
        type(generator.bit_generator).__init__(generator.bit_generator, seed)
