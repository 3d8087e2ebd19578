"""From a table to its election: first choose the contest, then read only its columns."""

from sav_adapters.checks import check_candidate_count, plain
from sav_adapters.files.request import ElectionFile, Request
from sav_adapters.files.tables.contests import contest_of, named_by
from sav_adapters.files.tables.grid import Grid
from sav_adapters.files.tables.headers import columns_of
from sav_adapters.files.tables.marks import marked_ballots
from sav_adapters.files.tables.names import named_ballots
from sav_adapters.files.tables.strays import doubts_on_rows, refuse_strays
from sav_adapters.files.tables.weights import doubts_on_weights, weight_column, weights_of
from sav_adapters.incidence import from_arrays


def read_grid(grid: Grid, request: Request) -> ElectionFile:
    """Read a table with a row for each voter."""
    check_candidate_count(grid.cells.shape[1])
    remarks: list[str] = []  # the steps add their warnings here
    columns = columns_of(grid, request, remarks)
    ignored = named_by("ignore", columns, request)
    free = [column for column in columns if column not in ignored]
    weights = weight_column(columns, ignored, request)
    contest = contest_of(columns, {*ignored, weights}, request)
    refuse_strays(free, contest, request, remarks)

    read = marked_ballots if contest.holds_marks else named_ballots
    ballots = read(contest, request, remarks)
    stakes = weights_of(weights, request) if weights else None
    incidence = from_arrays(ballots.rows.lengths, ballots.rows.entries, ballots.candidates, stakes)

    remarks += doubts_on_weights(weights, contest, request)
    remarks += doubts_on_rows(columns, contest, ballots, request)
    for remark in remarks:  # only now, so that a refusal comes alone
        request.warn(remark)
    is_count = weights and plain(weights.own) in ("count", "counts", "#")
    is_whole = all(each.denominator == 1 for each in stakes or ())
    return ElectionFile(incidence, counts_voters=bool(is_count) and is_whole)
