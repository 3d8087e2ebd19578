"""From a table to its election: first choose the contest, then read only its columns."""

from sav_adapters.checks import check_candidate_count
from sav_adapters.files.request import Request
from sav_adapters.files.tables.contests import contest_of, named_by
from sav_adapters.files.tables.grid import Grid
from sav_adapters.files.tables.headers import columns_of
from sav_adapters.files.tables.marks import marked_ballots
from sav_adapters.files.tables.names import named_ballots
from sav_adapters.files.tables.strays import doubts_on_rows, refuse_strays
from sav_adapters.files.tables.weights import doubts_on_weights, weight_column, weights_of
from sav_adapters.incidence import Incidence, from_arrays


def read_grid(grid: Grid, request: Request) -> Incidence:
    """Read a table with a row for each voter."""
    check_candidate_count(grid.cells.shape[1])
    columns = columns_of(grid, request)
    ignored = named_by("ignore", columns, request)
    free = [column for column in columns if column not in ignored]
    weights = weight_column(free, request)
    contest = contest_of(columns, {*ignored, weights}, request)
    refuse_strays(free, contest, request)

    remarks: list[str] = []
    read = marked_ballots if contest.holds_marks else named_ballots
    lengths, approved, labels = read(contest, request, remarks)
    stakes = weights_of(weights, request) if weights else None
    incidence = from_arrays(lengths, approved, labels, stakes)

    remarks += doubts_on_weights(weights, contest, request)
    remarks += doubts_on_rows(columns, contest, lengths, len(labels))
    for remark in remarks:  # only now, so that a refusal comes alone
        request.warn(remark)
    return incidence
