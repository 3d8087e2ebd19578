"""Remarks for the reader, where a result could mislead."""

from argparse import Namespace
from collections.abc import Container, Iterable, Iterator, Sized

from sav_adapters import ElectionFile, Incidence, arrays_of, what_approves
from sav_plugins.engine import Size, elect

COSTS = "Costs and the budget are ignored: every project takes one seat."


def on_file(args: Namespace, file: ElectionFile) -> Iterator[str]:
    """Say what the file holds that the command leaves aside, or takes for granted."""
    if file.format == "pabulib":
        yield COSTS
    is_in_table = args.command == "compare" and not args.json
    if (approving := what_approves(file.incidence)) and not is_in_table:
        yield f"{approving} --top-ranks changes that."
    if "size" not in args and file.size is not None and args.command == "sweep":
        yield f"Size {file.size} is the file's own. To sweep over all sizes, add -k any."


def on_sizes(election: Incidence, size: Size, committees: Iterable[Sized]) -> Iterator[str]:
    """Explain a winner of any size that has a seat for everyone who got a vote."""
    if size is None:
        with_votes = sum(map(bool, elect("av", election, 1).candidate_scores.values()))
        if with_votes > 1 and with_votes in map(len, committees):
            yield (
                "With any size allowed, everyone who got a vote is elected: each voter then has "
                "all that they approve. The score seldom picks a size for you; in a range, too, "
                "one end nearly always wins. To choose one, look at `sav-plugins sweep`."
            )


def on_lengths(election: Incidence, rules: Container[str]) -> Iterator[str]:
    """Say so where MSAV cannot differ from AV."""
    lengths = arrays_of(election).lengths
    lengths = lengths[lengths > 0]
    if "msav" in rules and len(lengths) and lengths.min() == lengths.max():
        yield f"All ballots have length {lengths[0]}, so at each size MSAV elects what AV does."
