"""Seeded profiles with skewed popularity, and the timer that the benchmarks share."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from abcvoting.preferences import Profile, Voter

PABULIB = Path(__file__).resolve().parents[2] / "shared" / "data" / "pabulib"


class Shape(NamedTuple):
    """The dimensions of a profile."""

    voters: int
    candidates: int
    longest: int
    size: int
    heaviest: int = 1
    lightest: int | None = None  # if given, the weights are log-uniform


SHAPES = {
    "tiny": Shape(10, 6, 4, 3),
    "small": Shape(100, 20, 8, 5),
    "medium": Shape(1_000, 50, 10, 10),
    "city": Shape(100_000, 200, 12, 20),
    "stake": Shape(20_000, 1_000, 16, 300, heaviest=10**13),
    "real stake": Shape(20_000, 1_000, 16, 300, heaviest=int(10**17.2), lightest=10**9),
    "wide": Shape(5_000, 1_000, 300, 100),
}


def skewed_profile(shape: Shape, seed: int = 0) -> Profile:
    """Draw ballots of uniform length, with the j-th most popular candidate's odds 1/j."""
    rng = np.random.default_rng(seed)
    odds = rng.permutation(1 / np.arange(1, shape.candidates + 1))
    odds /= odds.sum()
    profile = Profile(shape.candidates)
    for length in rng.integers(1, shape.longest + 1, shape.voters):
        approved = rng.choice(shape.candidates, length, replace=False, p=odds).tolist()
        if shape.lightest:
            weight = shape.lightest * (shape.heaviest / shape.lightest) ** rng.random()
        else:
            weight = rng.integers(1, shape.heaviest + 1)
        profile.add_voter(Voter(approved, int(weight)))
    return profile


def best_times(*calls: Callable[[], object], rounds: int = 5, turn: float = 0.1) -> list[float]:
    """Time each call at its best. They take turns, so that a busy machine slows all alike."""
    best = [float("inf")] * len(calls)
    for _ in range(rounds):
        for position, call in enumerate(calls):
            deadline = time.perf_counter() + turn
            while (start := time.perf_counter()) < deadline:
                call()
                best[position] = min(best[position], time.perf_counter() - start)
    return best
