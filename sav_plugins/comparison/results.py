"""The result of a comparison, as rows, as text and as a data frame."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from sav_plugins.engine import DIVISORS
from sav_plugins.text import WIDTH, column, display_names, printable, rounded, table


@dataclass(frozen=True)
class ComparisonRow:
    """One rule in a `Comparison`. Where it failed, only `rule` and `error` are set.

    Attributes
    ----------
    rule : str
        The rule's id.
    committee : tuple of str
        The members' names, in candidate order.
    labels : tuple
        Their labels, in the same order.
    count : int or None
        How many committees win, this one included; None for abcvoting's rules.
    av, sav, csav, msav : Fraction
        The committee's score under each of these rules.
    covered : Fraction
        The share of the voters, by weight, who approve at least one member.
    jr, ejr_plus : bool
        Whether the committee provides JR and EJR+.
    error : str or None
        Why the rule gave no committee.
    """

    rule: str
    committee: tuple[str, ...] | None = None
    labels: tuple[Any, ...] | None = None
    count: int | None = None
    av: Fraction | None = None
    sav: Fraction | None = None
    csav: Fraction | None = None
    msav: Fraction | None = None
    covered: Fraction | None = None
    jr: bool | None = None
    ejr_plus: bool | None = None
    error: str | None = None


@dataclass(frozen=True, repr=False)
class Comparison:
    """Several rules on one election, as `compare` returns them. It prints as a table.

    Attributes
    ----------
    rows : tuple of ComparisonRow
        One for each rule, in the order asked for.
    """

    rows: tuple[ComparisonRow, ...]
    _candidates: tuple[Any, ...]
    _names: tuple[str, ...]

    def to_dataframe(self) -> Any:
        """Return the rows as a data frame.

        Returns
        -------
        pandas.DataFrame
            A column for each attribute of `ComparisonRow`. Its values stay exact; use
            ``astype(float)`` on a column to plot it.
        """
        import pandas

        return pandas.DataFrame(list(map(vars, self.rows)), dtype=object)

    def __repr__(self) -> str:
        elected = [row for row in self.rows if row.error is None]
        failed = [(row.rule, f"failed: {row.error}") for row in self.rows if row.error]
        figures = [_figures(elected)] if elected else []
        if failed:
            figures.append(table([list(map(printable, row)) for row in failed], "<<"))
        return "\n\n".join(["\n".join(figures), *self._grids(elected)])

    def _grids(self, rows: list[ComparisonRow]) -> Iterator[str]:
        """Show who is elected by which rule: those the rules differ on, then the others."""
        names = display_names(self._candidates, self._names)
        members = {row.rule: set(row.labels or ()) for row in rows}
        seats = {label: sum(label in each for each in members.values()) for label in names}
        disputed = [label for label in names if 0 < seats[label] < len(rows)]
        agreed = [label for label in names if seats[label] == len(rows)]
        for rules in _side_by_side(list(members)):
            marks = {
                c: ["x" if c in members[r] else "." for r in rules] for c in disputed + agreed
            }
            above, below = ([[names[c], *marks[c]] for c in part] for part in (disputed, agreed))
            header = ["elected", *map(printable, rules)]
            yield table([*above, [], *below], "<" + "^" * len(rules), header)


def _figures(rows: list[ComparisonRow]) -> str:
    sizes = [len(row.labels or ()) for row in rows]
    columns = {
        "rule": [printable(row.rule) for row in rows],
        **({"size": column(sizes)} if len(set(sizes)) > 1 else {}),
        "winners": [rounded(row.count, 0) if row.count else "?" for row in rows],
        **{rule.upper(): column([getattr(row, rule) for row in rows]) for rule in DIVISORS},
        "covered": [f"{float(row.covered or 0):.1%}" for row in rows],
        "JR": ["yes" if row.jr else "no" for row in rows],
        "EJR+": ["yes" if row.ejr_plus else "no" for row in rows],
    }
    return table(zip(*columns.values(), strict=True), "<".ljust(len(columns), ">"), list(columns))


def _side_by_side(rules: list[str]) -> list[list[str]]:
    """Group the rules so that each group's columns leave 30 characters for the names."""
    groups: list[list[str]] = []
    for rule in rules:
        if not groups or len("  ".join([*groups[-1], rule])) > WIDTH - 32:
            groups.append([])
        groups[-1].append(rule)
    return groups
