"""Elections for the tests: generated ones, and the real ones beside the checkout."""

import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from abcvoting.preferences import Profile, Voter
from hypothesis import strategies as st

from definitions import Election, election
from sav_plugins import to_incidence

ROOT = Path(__file__).parent.parent
DATA = ROOT.parent / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="no real elections in ../shared/data")
_RESULTS = DATA / "expected.json"
EXPECTED = json.loads(_RESULTS.read_text("utf-8")) if _RESULTS.exists() else {}

# At two seats CSAV, SAV and MSAV each elect another committee.
PARTING = election("abcde", (3, "abc"), (1, "a"), (2, "e"), (3, "bcde"), (1, "ab"))


def near(value):
    return st.integers(value - 2, value + 2)


COUNTS = st.integers(1, 3)
FRACTIONS = st.builds(Fraction, st.integers(1, 6), st.integers(1, 6))
HOST_WEIGHTS = [st.just(1), COUNTS, FRACTIONS, near(2**63) | COUNTS]
ALL_WEIGHTS = [
    *HOST_WEIGHTS,
    st.sampled_from([0.1, 0.2, 0.3, 0.5, 1.0, 1e-320, 1e300]),
    st.sampled_from([Decimal("0.1"), 0.2, Fraction(3, 10), 1]),
    near(2**53) | COUNTS,
    # Each fits in int64, but their sums or their multiples may not.
    near(2**62) | near(2**61) | near(2**60),
    near(2**59) | near(2**57),
    near(10**400) | COUNTS,
]


@st.composite
def elections(draw, weights=ALL_WEIGHTS, min_candidates=1, max_candidates=6, max_voters=8):
    candidates = list(range(draw(st.integers(min_candidates, max_candidates))))
    ballots = draw(st.lists(st.sets(st.sampled_from(candidates)), min_size=1, max_size=max_voters))
    weight = draw(st.sampled_from(weights))
    return Election(candidates, ballots, [draw(weight) for _ in ballots])


def fixed_sizes(election):
    return st.integers(1, len(election.candidates))


@st.composite
def size_ranges(draw, election):
    low, high = sorted([draw(fixed_sizes(election)), draw(fixed_sizes(election))])
    return range(low, high + 1)[:: draw(st.sampled_from([1, 1, 2, -1]))]


def any_sizes(election):
    return fixed_sizes(election) | size_ranges(election) | st.none()


def incidence_of(election):
    return to_incidence(election.ballots, weights=election.weights, candidates=election.candidates)


def profile_of(election):
    """Build an abcvoting profile, without the package's help."""
    profile = Profile(len(election.candidates), list(map(str, election.candidates)))
    for ballot, weight in zip(election.ballots, election.weights, strict=True):
        profile.add_voter(Voter([election.candidates.index(c) for c in ballot], weight))
    return profile


def check_expected(outcome, expected, label):
    """Hold an outcome against an entry of expected.json; `label` names a candidate as it does."""
    assert outcome.score == Fraction(expected["score"])
    assert {label(c) for c in outcome.certain} == set(expected["certain"])
    assert {label(c) for c in outcome.possible - outcome.certain} == set(expected["tied"])
