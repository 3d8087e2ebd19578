"""Print how many times faster the rules are than their peers, each measured in this run."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import chain

import numpy as np
from abcvoting import abcrules
from abcvoting.preferences import Profile, Voter
from pref_voting.grade_methods import approval
from pref_voting.grade_profiles import GradeProfile
from pref_voting.profiles import Profile as RankedProfile
from pref_voting.scoring_methods import plurality

import sav_plugins
from profiles import PABULIB, SHAPES, Shape, best_times, skewed_profile
from sav_plugins.pref_voting_methods import csav, msav

FILES = {"Warsaw": "Poland_Warszawa_2026.pb", "Amsterdam": "Netherlands_Amsterdam_252.pb"}


def elections() -> Iterator[tuple[str, Profile, int]]:
    """Yield each profile with its name and committee size."""
    for name, shape in SHAPES.items():
        yield name, skewed_profile(shape), shape.size
    for name, file in FILES.items():
        if (PABULIB / file).exists():
            yield name, sav_plugins.read_election(PABULIB / file).to_abcvoting(), 10


def check(profile: Profile, size: int) -> None:
    """Hold everything that is timed against abcvoting's AV, reweighted for MSAV."""
    compute = partial(abcrules.compute, committeesize=size, resolute=True)
    assert compute("csav", profile) == compute("av", profile)
    reweighted = Profile(profile.num_cand)
    for voter in profile:
        divisor = min(len(voter.approved), size) or 1
        reweighted.add_voter(Voter(voter.approved, Fraction(voter.weight, divisor)))
    (committee,) = compute("av", reweighted)
    assert compute("msav", profile) == [committee]
    outcome = sav_plugins.sweep("msav", profile)[size]
    assert outcome.winner == committee
    assert outcome.score == sum(v.weight * len(v.approved & committee) for v in reweighted)


def ratios(profile: Profile, size: int) -> str:
    """Time whole calls, conversion included, and return the cells of one row."""
    incidence = sav_plugins.to_incidence(profile)
    ballots = [voter.approved for voter in profile]
    compute = partial(abcrules.compute, profile=profile, committeesize=size, resolute=True)
    sav, msav, av, csav, sweep, again, bare = best_times(
        *(partial(compute, rule_id) for rule_id in ("sav", "msav", "av", "csav")),
        lambda: [outcome.score for outcome in sav_plugins.sweep("msav", profile).values()],
        lambda: sav_plugins.elect("msav", incidence, size).winner,
        lambda: np.fromiter(chain.from_iterable(ballots), np.int64),
    )
    return (
        f"{msav * 1000:.2f} | {sav / msav:.1f} | {av / csav:.1f} | {sav / sweep:.1f} | "
        f"{sav / again:,.0f} | {msav / bare:.2f}"
    )


def small_profiles() -> None:
    """Time MSAV on many small profiles, since abcvoting's time varies from one to the next."""
    print()
    for name in "tiny", "small":
        shape, found = SHAPES[name], []
        for seed in range(20):
            profile = skewed_profile(shape, seed)
            compute = partial(abcrules.compute, profile=profile, committeesize=shape.size)
            calls = (partial(compute, rule_id, resolute=True) for rule_id in ("sav", "msav"))
            sav, msav = best_times(*calls, rounds=50, turn=0.01)
            found.append(sav / msav)
        print(f"{name}, 20 seeds: msav is {min(found):.1f} to {max(found):.1f} times faster")


def beside_approval() -> None:
    """Time CSAV beside pref_voting's approval, with every candidate graded."""
    voters = skewed_profile(Shape(5_000, 50, 10, 1))
    grades = [{c: int(c in voter.approved) for c in voters.candidates} for voter in voters]
    profile = GradeProfile(grades, [0, 1])
    assert csav(profile) == approval(profile)
    host, ours = best_times(partial(approval, profile), partial(csav, profile))
    print(f"\npref_voting, 5,000 x 50: csav is {host / ours:.1f} times faster than approval")


def beside_plurality() -> None:
    """Time MSAV beside pref_voting's plurality, on complete rankings."""
    for voters, candidates in (20_001, 20), (1_001, 10):
        orders = np.tile(np.arange(candidates), (voters, 1))
        profile = RankedProfile(np.random.default_rng(0).permuted(orders, axis=1).tolist())
        assert msav(profile) == plurality(profile)
        theirs, ours = best_times(partial(plurality, profile), partial(msav, profile))
        print(f"{voters:,} x {candidates}: msav is {theirs / ours:.2f} times as fast as plurality")


if __name__ == "__main__":
    sav_plugins.register("abcvoting")
    print("| profile | ms | msav | csav | sweep | again | bare pass |")
    print("| --- |" + 6 * " ---: |")
    for name, profile, size in elections():
        check(profile, size)
        print(f"| {name} | {ratios(profile, size)} |", flush=True)
    small_profiles()
    beside_approval()
    beside_plurality()
