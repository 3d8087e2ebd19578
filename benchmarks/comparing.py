"""Print how many times faster a comparison is than the same work done with abcvoting."""

from functools import partial

from abcvoting import abcrules, properties
from abcvoting.preferences import Profile

import sav_plugins
from profiles import PABULIB, best_times


def by_the_host(profile: Profile, size: int) -> list[tuple[set[int], bool, bool]]:
    """Elect with AV and SAV, and check JR and EJR+ of each committee."""
    committees = (abcrules.compute(r, profile, size, resolute=True)[0] for r in ("av", "sav"))
    checks = properties.check_JR, properties.check_EJR_plus
    return [(each, *(check(profile, each) for check in checks)) for each in committees]


def one_comparison() -> None:
    """Compare our four rules on Warsaw, from the profile that the host starts from too."""
    profile = sav_plugins.read_election(PABULIB / "Poland_Warszawa_2026.pb").to_abcvoting()
    ours, host = partial(sav_plugins.compare, profile, 10), partial(by_the_host, profile, 10)
    assert [(set(row.labels), row.jr, row.ejr_plus) for row in ours().rows[:2]] == host()
    incidence = sav_plugins.to_incidence(profile)
    theirs, converted, again = best_times(host, ours, partial(sav_plugins.compare, incidence, 10))
    print(f"compare, Warsaw: {converted * 1000:.0f} ms, {theirs / converted:.0f} times faster")
    print(f"  from an Incidence: {again * 1000:.0f} ms, {theirs / again:.0f} times faster")


if __name__ == "__main__":
    one_comparison()
