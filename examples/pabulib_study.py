"""MSAV beside other rules on a folder of Pabulib files: ``python pabulib_study.py FOLDER``."""

import sys
from functools import lru_cache
from pathlib import Path

from sav_plugins import Incidence, agreement, elect, study, summarize


@lru_cache(1)
def lengths(election: Incidence) -> set[int]:
    """Return the lengths of the ballots that are not empty."""
    return set(map(len, election.ballots())) - {0}


def can_differ(election: Incidence, committee: frozenset[str], size: int) -> bool:
    """MSAV is SAV if no ballot is longer than the size, or if all have one length."""
    return len(lengths(election)) > 1 and max(lengths(election)) > size


def mean_rule(election: Incidence, size: None) -> set[str]:
    """Elect the projects with more votes than the mean."""
    votes = elect("av", election, 1).candidate_scores
    mean = sum(votes.values()) / len(votes)
    return {project for project in votes if votes[project] > mean}


def share_elected(election: Incidence, committee: frozenset[str]) -> float:
    """Return the share of all projects that a committee holds."""
    return len(committee) / len(election.candidates)


files = sorted(Path(sys.argv[1]).glob("*.pb"))

print("Beside AV and SAV, at sizes 1 to 15: where MSAV can differ from SAV, and in all cases")
measures = {"can differ": can_differ}
frame = study(files, range(1, 16), ["av", "sav", "msav"], ties=1_000, measures=measures)
print(frame.dropna(subset="rule")["election"].nunique(), "elections")
for cases in frame[frame["can differ"].fillna(False)], frame:
    print(agreement(cases).query("other == 'msav' and measure == 'wins'").to_string())
    print(summarize(cases).query("measure in ('jr', 'covered')").to_string())

print("At any size, beside the mean rule")
rules = ["csav", ("mean", mean_rule), "msav"]
frame = study(files, None, rules, ties=1_000, measures={"share elected": share_elected})
print(summarize(frame).query("measure in ('members', 'share elected', 'covered')").to_string())

print("Beside the proportional rules, at sizes 5 and 10")
rules = ["msav", "av", "sav", "seqpav", "seqphragmen", "equal-shares"]
frame = study(files, [5, 10], rules, ties=100, measures=["ejr"], time_limit=600, jobs=2)
print(frame.dropna(subset="rule")["election"].nunique(), "elections")
print(agreement(frame, by="size").query("other == 'msav' and measure == 'wins'").to_string())
print(summarize(frame, by="size").query("measure == 'ejr'").to_string())
