"""Print how many times faster a comparison is than the same work done with abcvoting."""

import os
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from abcvoting import abcrules, fileio, properties
from abcvoting.preferences import Profile

import sav_plugins
from profiles import PABULIB, SHAPES, Shape, best_times, skewed_profile

FILES = [
    "Poland_Warszawa_2026.pb",
    "Netherlands_Amsterdam_252.pb",
    "Poland_Warszawa_2021_Rembertow.pb",
    "Poland_Warszawa_2026_Brodno.pb",
]


def by_the_host(profile: Profile, size: int) -> list[tuple[set[int], bool, bool]]:
    """Elect with AV and SAV, and check JR and EJR+ of each committee."""
    committees = (abcrules.compute(r, profile, size, resolute=True)[0] for r in ("av", "sav"))
    checks = properties.check_JR, properties.check_EJR_plus
    return [(each, *(check(profile, each) for check in checks)) for each in committees]


def one_comparison() -> None:
    """Compare our four rules on Warsaw, from the profile that the host starts from too."""
    profile = sav_plugins.read_election(PABULIB / FILES[0]).to_abcvoting()
    ours, host = partial(sav_plugins.compare, profile, 10), partial(by_the_host, profile, 10)
    assert [(set(row.labels), row.jr, row.ejr_plus) for row in ours().rows[:2]] == host()
    incidence = sav_plugins.to_incidence(profile)
    theirs, converted, again = best_times(host, ours, partial(sav_plugins.compare, incidence, 10))
    print(f"compare, Warsaw: {converted * 1000:.0f} ms, {theirs / converted:.0f} times faster")
    print(f"  from an Incidence: {again * 1000:.0f} ms, {theirs / again:.0f} times faster")


def by_a_script(paths: list[Path], sizes: Sequence[int]) -> list[tuple[set[str], bool, bool]]:
    """Read each file with abcvoting, and run `by_the_host` at each size."""
    rows = []
    for path in paths:
        profile, _ = fileio.read_pabulib_file(str(path))
        for size in sizes:
            for committee, *checks in by_the_host(profile, size):
                rows.append(({profile.cand_names[c] for c in committee}, *checks))
    return rows


def from_the_file() -> None:
    """Read Warsaw and compare our four rules, all in one."""
    path = PABULIB / FILES[0]

    def ours() -> sav_plugins.Comparison:
        return sav_plugins.compare(sav_plugins.read_election(path), 10)

    host = partial(by_a_script, [path], [10])
    assert [(set(row.labels), row.jr, row.ejr_plus) for row in ours().rows[:2]] == host()
    read = partial(sav_plugins.read_election, path)
    theirs, seconds, reading = best_times(host, ours, read, rounds=3, turn=0.5)
    print(f"  from the file: {seconds * 1000:.0f} ms, {theirs / seconds:.0f} times faster")
    print(f"    reading alone: {reading * 1000:.0f} ms")


def whole_study() -> None:
    """Study four Pabulib files at sizes 1 to 10. The script takes a minute, so it runs once."""
    paths, sizes = [PABULIB / name for name in FILES], range(1, 11)
    ours = partial(sav_plugins.study, paths, sizes)
    start = time.perf_counter()
    expected = by_a_script(paths, sizes)
    theirs, (seconds,) = time.perf_counter() - start, best_times(ours)
    rows = ours().query("rule in ('av', 'sav')")
    assert list(zip(rows["jr"], rows["ejr_plus"], strict=True)) == [row[1:] for row in expected]
    print(f"study, four files: {seconds:.2f} s, {theirs / seconds:.0f} times faster")


def many_small_elections() -> None:
    """Study 1,000 small elections, where each row's cost counts, with one job and with two."""
    profiles = [skewed_profile(SHAPES["small"], seed) for seed in range(1_000)]
    one, two = (partial(sav_plugins.study, profiles, range(1, 11), jobs=jobs) for jobs in (1, 2))
    frame = one()
    assert frame.equals(two())
    alone, shared, host = best_times(
        one,
        two,
        lambda: [by_the_host(each, k) for each in profiles[:50] for k in range(1, 11)],
        rounds=3,
    )
    print(f"study, 1,000 small elections: {alone / len(frame) * 1e6:.0f} µs a row, ", end="")
    print(f"{20 * host / alone:.1f} times faster; two jobs are {alone / shared:.2f} times faster")


def two_jobs() -> None:
    """Study a rule of abcvoting's, on which the time goes into the rule itself."""
    profiles = [skewed_profile(SHAPES["medium"], seed) for seed in range(16)]
    study = partial(sav_plugins.study, profiles, range(4, 8), ["msav", "seqphragmen"])
    one, two = best_times(partial(study, jobs=1), partial(study, jobs=2), rounds=3)
    print(f"study with seqphragmen: {one:.1f} s; two jobs are {one / two:.2f} times faster")


def with_a_limit() -> None:
    """Study PAV with a time limit beside direct calls. A new worker starts in each round."""
    profiles = [skewed_profile(Shape(30, 8, 4, 3), seed) for seed in range(1_000)]

    def direct() -> list[set[int]]:
        return [abcrules.compute("pav", each, 3, resolute=True)[0] for each in profiles]

    def ours() -> list[set[int]]:
        os.environ["ROUND"] = str(time.time())  # no idle worker is reused with other settings
        frame = sav_plugins.study(profiles, 3, ["pav"], time_limit=30)
        return [set(map(int, committee)) for committee in frame["committee"]]

    assert ours() == direct()
    theirs, seconds = best_times(direct, ours, rounds=3)
    print(f"study of pav with a limit: {seconds:.1f} s, {seconds / theirs:.2f} times direct calls")


if __name__ == "__main__":
    with_a_limit()
    many_small_elections()
    two_jobs()
    one_comparison()
    from_the_file()
    whole_study()
