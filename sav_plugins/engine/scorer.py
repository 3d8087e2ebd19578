"""Many questions about one election, as a comparison asks them."""

from collections.abc import Sequence
from fractions import Fraction

from sav_adapters import Incidence
from sav_plugins.engine.cuts import Cut, cuts_of
from sav_plugins.engine.elections import prepare
from sav_plugins.engine.rules import DIVISORS
from sav_plugins.engine.scores import Scores, scores_at


class Scorer:
    """Scores and ranks the candidates once for each rule at a size, whatever is asked of it."""

    def __init__(self, incidence: Incidence) -> None:
        _, self._tally = prepare("av", incidence)
        self._size, self._ranked = 0, dict[str, tuple[Scores, Cut]]()

    def approvals(self) -> list[int]:
        """Return the whole weight that approves each candidate."""
        return scores_at(self._tally, DIVISORS["av"], 1).numerators

    def cut(self, rule: str, size: int) -> Cut:
        """Return the winning committees of this size."""
        return self._at(size)[rule][1]

    def judge(self, members: Sequence[int]) -> tuple[dict[str, Fraction], tuple[str, ...]]:
        """Return a committee's score under each rule, and the rules under which it wins."""
        size, values, wins = len(members), {}, []
        for rule, (scores, cut) in self._at(size or 1).items():
            total = scores.total(members)
            is_best = size and total == scores.total(cut.ranking[:size])
            values[rule] = cut.score if is_best else scores.value(total, cut.size)
            if is_best:
                wins.append(rule)
        return values, tuple(wins)

    def _at(self, size: int) -> dict[str, tuple[Scores, Cut]]:
        if size != self._size:  # only one size is kept, as the candidates may be very many
            scored = {rule: scores_at(self._tally, each, size) for rule, each in DIVISORS.items()}
            self._ranked = {rule: (each, next(cuts_of(each, ()))) for rule, each in scored.items()}
            self._size = size
        return self._ranked
