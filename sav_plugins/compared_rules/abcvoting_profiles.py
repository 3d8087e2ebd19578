"""An election's ballots as abcvoting profiles, with the weights that a rule needs."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from sav_adapters import Incidence, abcvoting_profile, rows_of
from sav_plugins.engine import with_whole_weights
from sav_plugins.text import brief
from sav_plugins.workers import RuleError

MAX_EXPANDED = 100_000


@dataclass
class Voters:
    """Ballots without labels, which are quick to send to a worker.

    `weights` are the smallest whole ones. Times `unit`, they are those that the user gave.
    """

    num_cand: int
    rows: Sequence[tuple[int, ...]]
    weights: Sequence[int]
    unit: Fraction = Fraction(1)

    @classmethod
    def of(cls, incidence: Incidence) -> "Voters":
        """Take an election's ballots."""
        arrays, scale, _ = with_whole_weights(incidence)
        factor = math.gcd(*(whole := arrays.weights.tolist()))
        weights, rows = [weight // factor for weight in whole], list(map(tuple, rows_of(arrays)))
        return cls(len(incidence.candidates), rows, weights, Fraction(factor, scale))

    def __reduce__(self) -> tuple[Any, ...]:
        return Voters, (self.num_cand, self.rows, self.weights, self.unit)

    @cached_property
    def total(self) -> int:
        """The sum of the weights."""
        return sum(self.weights)

    @property
    def is_weighted(self) -> bool:
        """Whether the weights differ from 1."""
        return self.total > len(self.rows)

    @cached_property
    def profile(self) -> Any:
        """The profile with these weights."""
        return abcvoting_profile(self.num_cand, self.rows, self.weights)

    def in_units_of(self, unit: Fraction) -> Any:
        """Return the profile with each weight divided by `unit`, as a float."""
        return abcvoting_profile(self.num_cand, self.rows, [float(w / unit) for w in self.weights])

    def approvals(self) -> list[int]:
        """Return the weight that approves each candidate."""
        totals = [0] * self.num_cand
        for row, weight in zip(self.rows, self.weights, strict=True):
            for candidate in row:
                totals[candidate] += weight
        return totals

    def merged(self) -> "Voters":
        """Add up the weights of equal ballots."""
        totals: Counter[tuple[int, ...]] = Counter()
        for row, weight in zip(self.rows, self.weights, strict=True):
            totals[row] += weight
        return Voters(self.num_cand, list(totals), list(totals.values()))

    def expanded(self, rule: str, *, as_given: bool) -> "Voters":
        """Repeat each ballot for each unit of its weight."""
        why, unit = f"{rule} needs unit weights, and", self.unit if as_given else 1
        if unit.denominator > 1:
            part = next(each for w in self.weights if (each := w * unit).denominator > 1)
            raise RuleError(f"{why} the weight {brief(part)} is no whole number of voters")
        if (voters := int(self.total * unit)) > max(MAX_EXPANDED, len(self.rows)):
            raise RuleError(
                f"{why} these stand for {brief(voters)} voters; the limit is {MAX_EXPANDED:,}"
            )
        pairs = zip(self.rows, self.weights, strict=True)
        rows = [row for row, weight in pairs for _ in range(int(weight * unit))]
        return Voters(self.num_cand, rows, [1] * voters)
