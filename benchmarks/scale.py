"""Print how time and memory grow with voters, candidates and the weights' denominators."""

import tracemalloc
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np
from abcvoting import abcrules
from scipy import sparse

from profiles import Shape, best_times, skewed_profile
from sav_plugins import elect


def peak_mib(call: Callable[[], object]) -> float:
    """Return the most memory that a call holds at once, beyond what exists before it."""
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def matrix_of(lengths: np.ndarray, num_cand: int) -> sparse.csr_array:
    """Draw ballots of about these lengths, in the most compact form: one byte for a mark."""
    rng = np.random.default_rng(0)
    starts = np.concatenate([[0], lengths.cumsum()]).astype(np.int32)
    columns = (num_cand * rng.random(starts[-1]) ** 2).astype(np.int32)
    matrix = sparse.csr_array(
        (np.ones(starts[-1], bool), columns, starts), (len(lengths), num_cand)
    )
    matrix.sum_duplicates()
    return matrix


def checked(matrix: sparse.csr_array, size: int) -> Callable[[], object]:
    """Return the call to time, after holding its answer against SciPy's, in floats."""
    scores = 1 / np.diff(matrix.indptr).clip(1, size) @ matrix
    call = partial(elect, "msav", matrix, size)
    assert np.isclose(float(call().score), np.sort(scores)[-size:].sum(), rtol=1e-9)
    return call


def many_voters() -> None:
    """Compare ten million voters with one million."""
    lengths = np.random.default_rng(0).integers(1, 12, 10**7)
    small, large = matrix_of(lengths[: 10**6], 1_000), matrix_of(lengths, 1_000)
    call = checked(large, 20)
    one, ten = best_times(checked(small, 20), call)
    held = (large.data.nbytes + large.indices.nbytes + large.indptr.nbytes) / 2**20
    print(f"10 million voters: {ten:.2f} s, {ten / one:.1f} times as long as 1 million")
    print(f"  extra memory: {peak_mib(call) / held:.2f} times the matrix's {held:.0f} MiB")


def many_candidates() -> None:
    """Settle every one of 1,000 ballot lengths among 200,000 candidates."""
    rng = np.random.default_rng(0)
    ballots = [rng.choice(200_000, length, replace=False) for length in range(1, 1_001)]
    voters = np.repeat(range(1_000), range(1, 1_001))
    cells = np.ones(len(voters), bool), (voters, np.concatenate(ballots))
    call = checked(sparse.csr_array(cells, (1_000, 200_000)), 1_000)
    (seconds,) = best_times(call)
    print(f"200,000 candidates, 1,000 lengths: {seconds:.2f} s, {peak_mib(call):.0f} MiB")


def many_denominators() -> None:
    """Weigh 5,000 voters 1/1 to 1/5000, beside the host's SAV."""
    profile = skewed_profile(Shape(5_000, 50, 10, 10))
    for position, voter in enumerate(profile, 1):
        voter.weight = Fraction(1, position)
    host = partial(abcrules.compute, "sav", profile, 10, resolute=True)
    ours = partial(elect, "msav", profile, 10)
    assert [ours().winner] == host()  # no ballot is longer than the committee
    host_time, our_time = best_times(host, ours)
    print(f"weights 1/1 to 1/5000: {host_time / our_time:.1f} times faster than sav")
    print(f"  extra memory: {peak_mib(ours):.0f} MiB")


def any_size() -> None:
    """Allow MSAV any size on long ballots, beside one small size, conversion included."""
    rng = np.random.default_rng(0)
    ballots = [
        rng.choice(10_000, n, replace=False).tolist() for n in rng.integers(1, 3_001, 2_000)
    ]
    assert elect("msav", ballots, None).score == len(ballots)  # fact 5
    one, every = best_times(*(partial(elect, "msav", ballots, size) for size in (10, None)))
    print(f"any size, 2,000 long ballots: {every:.2f} s, {every / one:.2f} times one size")


if __name__ == "__main__":
    many_voters()
    many_candidates()
    many_denominators()
    any_size()
