"""Measure how often MSAV agrees with AV, SAV and seq-PAV as the committee grows.

A rule agrees on a profile if its resolute committee is among MSAV's winners.
"""

import argparse
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from abcvoting import abcrules, generate
from matplotlib import pyplot
from rich.console import Console
from rich.progress import track

import sav_plugins

PEERS = ("av", "sav", "seqpav")


def trial(seed: int, voters: int, candidates: int) -> list[list[bool]]:
    """Draw one profile, and tell for each size whether each peer agrees."""
    generate.rng = np.random.default_rng(seed)
    profile = generate.random_resampling_profile(voters, candidates, p=0.25, phi=0.75)
    agreements = []
    for size in range(1, candidates):
        winners = abcrules.compute("msav", profile, size)
        committees = (abcrules.compute(peer, profile, size, resolute=True)[0] for peer in PEERS)
        agreements.append([committee in winners for committee in committees])
    return agreements


def main() -> None:
    """Run the trials in parallel, then print and plot the shares."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=300)
    parser.add_argument("--voters", type=int, default=50)
    parser.add_argument("--candidates", type=int, default=16)
    parser.add_argument("--plot", default="agreement.png")
    args = parser.parse_args()

    # A spawned worker starts afresh, so each has to register the rules.
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(None, spawn, sav_plugins.register, ("abcvoting",)) as pool:
        run = partial(trial, voters=args.voters, candidates=args.candidates)
        results = pool.map(run, range(args.trials))
        bar = track(results, "profiles", total=args.trials, console=Console(stderr=True))
        shares = np.mean(list(bar), axis=0)

    sizes = range(1, args.candidates)
    print("size", *PEERS, sep="\t")
    for size, row in zip(sizes, shares, strict=True):
        print(size, *(f"{share:.0%}" for share in row), sep="\t")
    pyplot.plot(sizes, 100 * shares, marker="o", label=[abcrules.Rule(p).shortname for p in PEERS])
    pyplot.gca().set(xlabel="committee size", ylabel="agreement with MSAV (%)", ylim=(0, 105))
    pyplot.legend()
    pyplot.savefig(args.plot)


if __name__ == "__main__":
    main()
