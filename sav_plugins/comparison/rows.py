"""One rule's committee with its measures, as exact numbers."""

from dataclasses import dataclass, fields
from fractions import Fraction
from typing import NamedTuple

from sav_adapters import Label
from sav_plugins.engine import Ratio


@dataclass(frozen=True)
class ComparisonRow:
    """One rule in a `Comparison`. Where it failed, only `rule` and `error` are set.

    Attributes
    ----------
    rule : str
        The rule's id, or the entry's name.
    committee : tuple of str
        The members' names, in candidate order.
    labels : tuple
        Their labels, in the same order.
    count : int or None
        How many committees win, this one included; None where the rule does not tell.
    av, sav, csav, msav : Fraction
        The committee's score under each of these rules.
    covered : Fraction
        The share of the voters, by weight, who approve at least one member.
    jr, ejr_plus : bool
        Whether the committee provides JR and EJR+.
    error : str or None
        Why the rule gave no committee.
    wins_under : tuple of str
        Those of av, sav, csav and msav under which the committee wins at its own size. None in
        a row stored by version 0.1.
    """

    rule: str
    committee: tuple[str, ...] | None = None
    labels: tuple[Label, ...] | None = None
    count: int | None = None
    av: Fraction | None = None
    sav: Fraction | None = None
    csav: Fraction | None = None
    msav: Fraction | None = None
    covered: Fraction | None = None
    jr: bool | None = None
    ejr_plus: bool | None = None
    error: str | None = None
    wins_under: tuple[str, ...] | None = None


def attributes_of(row: ComparisonRow) -> dict[str, object]:
    """Return every attribute by name, also those that an older pickle did not store."""
    return {field.name: getattr(row, field.name) for field in fields(row)}


class Measured(NamedTuple):
    """What is known of a committee, whichever rule has elected it. `scores` follow `REPORTED`."""

    names: tuple[str, ...]
    labels: tuple[Label, ...]
    scores: list[Ratio]
    wins_under: tuple[str, ...] | None  # None in a row stored by version 0.1
    covered: Ratio
    jr: bool | None
    ejr_plus: bool | None

    def row(self, rule: str, count: int | None) -> ComparisonRow:
        """Return the row of a rule that elects this committee, as one of `count` that tie."""
        av, sav, csav, msav = (Fraction(*score) for score in self.scores)
        return ComparisonRow(
            rule=rule,
            committee=self.names,
            labels=self.labels,
            count=count,
            av=av,
            sav=sav,
            csav=csav,
            msav=msav,
            covered=Fraction(*self.covered),
            jr=self.jr,
            ejr_plus=self.ejr_plus,
            wins_under=self.wins_under,
        )
