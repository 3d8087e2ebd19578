"""What was read, in a few figures that make a misread file plain at a glance."""

from fractions import Fraction
from typing import Any, NamedTuple

from sav_adapters import Incidence, arrays_of
from sav_plugins.text import brief, counted, exact


class Figures(NamedTuple):
    """The shortest and longest ballot are among those that are not empty."""

    ballots: int
    empty: int
    candidates: int
    shortest: int
    longest: int
    weighted: bool
    total_weight: int | Fraction


def figures_of(election: Incidence) -> Figures:
    """Count an election's ballots."""
    lengths, _, weights = arrays_of(election)
    cast = lengths[lengths > 0]
    span = (int(cast.min()), int(cast.max())) if len(cast) else (0, 0)
    weighted = bool((weights != 1).any())
    total = sum(election.weights) if weighted else len(election)
    counts = len(election), len(election) - len(cast), len(election.candidates)
    return Figures(*counts, *span, weighted, total)


def figures_text(figures: Figures) -> str:
    """Put the figures into one line."""
    lengths = " to ".join(map(str, sorted({figures.shortest, figures.longest})))
    weights = f"total weight {brief(figures.total_weight)}" if figures.weighted else "no weights"
    return (
        f"{counted(figures.ballots, 'ballot')} ({figures.empty:,} empty), "
        f"{counted(figures.candidates, 'candidate')}, ballot length {lengths}, {weights}"
    )


def figures_json(figures: Figures) -> dict[str, Any]:
    """Give the figures by name, with the total weight as an exact string."""
    return figures._asdict() | {"total_weight": exact(figures.total_weight)}
