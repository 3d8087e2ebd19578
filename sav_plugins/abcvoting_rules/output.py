"""What a rule prints at abcvoting's verbosity levels, in the layout of its SAV."""

from collections.abc import Iterable, Iterator

from abcvoting import abcrules, misc
from abcvoting.output import DETAILS, INFO, output

from sav_plugins.engine import Outcome
from sav_plugins.text import exact


def report(
    rule: abcrules.Rule,
    algorithm: str,
    resolute: bool,
    outcome: Outcome,
    committees: list[misc.CandidateSet],
) -> None:
    """Print or log the result. Text that nobody would see is not built."""
    if not _is_seen(INFO):
        return
    output.info(misc.header(rule.longname), wrap=False)
    if resolute:
        output.info("Ties are broken to give one committee (resolute=True)\n")
    if _is_seen(DETAILS):
        output.details(f"Algorithm: {abcrules.ALGORITHM_NAMES[algorithm]}\n")
        for paragraph in _details(outcome):
            output.details(paragraph)
    output.info(misc.str_committees_with_header(committees, outcome.names, winning=True))


def _is_seen(level: int) -> bool:
    # abcvoting hands every message to its logger, whatever the verbosity.
    return bool(level >= output.verbosity or output.logger)


def _details(outcome: Outcome) -> Iterator[str]:
    def listed(candidates: Iterable[int]) -> str:
        return ", ".join(outcome.names[candidate] for candidate in sorted(candidates))

    scores, sizes = outcome.candidate_scores, outcome.sizes
    lines = "".join(f"{outcome.names[c]}: {exact(score)}\n" for c, score in scores.items())
    cutoff = exact(min(scores[member] for member in outcome.winner))
    yield (
        f"Scores of candidates:\n{lines}\n"
        f"A winning committee of size {sizes[0]} takes\nonly candidates with a score >= {cutoff}."
    )
    if outcome.certain:
        yield f"\nThese candidates have a seat in\nall winners:\n {listed(outcome.certain)}\n"
    if tied := outcome.possible - outcome.certain:
        fewest, most = (size - len(outcome.certain) for size in (sizes[0], sizes[-1]))
        seats = str(fewest) if fewest == most else f"{fewest} to {most}"
        yield (
            f"These candidates have a seat in\nsome winners only:\n {listed(tied)}\n"
            f"({seats} of them fill the seats\n that are still open.)\n"
        )
