"""Many questions about one election, as a comparison asks them."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from sav_adapters import Incidence
from sav_plugins.engine.cuts import Cut, cuts_of
from sav_plugins.engine.elections import elect, prepare
from sav_plugins.engine.outcome import Outcome
from sav_plugins.engine.rules import DIVISORS, REPORTED
from sav_plugins.engine.scores import Scores, scores_at


class Ratio(NamedTuple):
    """A fraction that is not reduced. Reducing each would take a fifth of a study's time."""

    numerator: int
    denominator: int


class Scored(NamedTuple):
    """A committee's score under each of the `REPORTED` rules, and those under which it wins."""

    scores: list[Ratio]
    wins_under: tuple[str, ...]


class Scorer:
    """Scores the candidates once for each rule at a size, whatever is asked of it.

    `approvals` has the whole weight that approves each candidate.
    """

    def __init__(self, incidence: Incidence) -> None:
        _, self._tally = prepare("av", incidence)
        self.approvals: list[int] = self._tally.table.total(slice(None)).tolist()
        self._incidence = incidence
        self._size = 0  # only one is kept, as the candidates may be very many
        self._divisors: dict[str, list[int]] = {}
        self._scores: dict[str, Scores] = {}
        self._best: dict[str, int] = {}
        self._outcomes: dict[tuple[str, range], Outcome] = {}

    def cut(self, rule: str, size: int) -> Cut:
        """Return the winning committees of this size."""
        self._score_at(size)
        _, numerators, denominator, _ = self._scores[rule]
        return next(cuts_of(Scores(range(size, size + 1), numerators, denominator), ()))

    def judge(self, members: Sequence[int]) -> Scored:
        """Score a committee, and hold it against the best of its own size."""
        self._score_at(len(members) or 1)
        ratios, wins = [], []
        for rule in REPORTED:
            scores = self._scores[rule]
            total = scores.total(members)
            ratios.append(Ratio(total, scores.denominator))
            if members and total == self._best[rule]:
                wins.append(rule)
        return Scored(ratios, tuple(wins))

    def outcome(self, rule: str, sizes: range) -> Outcome:
        """Return the winning committees among several sizes."""
        if (rule, sizes) not in self._outcomes:
            self._outcomes[rule, sizes] = elect(rule, self._incidence, sizes)
        return self._outcomes[rule, sizes]

    def wins_among(self, sizes: range, scored: Scored) -> tuple[str, ...]:
        """Return the rules under which no committee of any of these sizes has a higher score."""
        return tuple(
            rule
            for rule, score in zip(REPORTED, scored.scores, strict=True)
            if rule in scored.wins_under and Fraction(*score) == self.outcome(rule, sizes).score
        )

    def _score_at(self, size: int) -> None:
        if size == self._size:
            return
        for rule, divisor in DIVISORS.items():
            divisors = [divisor(length, size) for length in self._tally.lengths]
            if len(set(divisors)) == 1:  # as under AV and CSAV, whose scores are the approvals
                denominator = self._tally.scale * divisors[0]
                self._scores[rule] = Scores(range(size, size + 1), self.approvals, denominator)
            elif divisors != self._divisors.get(rule):  # SAV's hold for every size
                self._scores[rule] = scores_at(self._tally, divisor, size)
            self._divisors[rule] = divisors
            self._best[rule] = sum(sorted(self._scores[rule].numerators)[-size:])
        self._size = size
