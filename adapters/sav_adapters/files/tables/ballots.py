"""From a table to its election: first choose the contest, then read only its columns."""

from sav_adapters.checks import check_candidate_count, plain
from sav_adapters.files.messages import with_remark
from sav_adapters.files.request import ElectionFile, Request
from sav_adapters.files.tables.contests import contest_of, named_by
from sav_adapters.files.tables.grid import Grid
from sav_adapters.files.tables.headers import columns_of, headed_by, is_ballot, may_be_ballot
from sav_adapters.files.tables.marks import marked_ballots
from sav_adapters.files.tables.names import named_ballots
from sav_adapters.files.tables.strays import doubts_on_rows, refuse_strays
from sav_adapters.files.tables.weights import doubts_on_weights, weight_column, weights_of
from sav_adapters.incidence import from_arrays


def read_grid(grid: Grid, request: Request) -> ElectionFile:
    """Read a table with a row for each voter. No ballot becomes its header in silence."""
    check_candidate_count(grid.cells.shape[1])
    remarks: list[str] = []  # the steps add their warnings here
    top = headed_by(grid, 1) if request.header_rows is None else []
    says_id = any(column.is_id and not column.own[-1].isdigit() for column in top)
    is_guessed = request.header_rows is None and not says_id  # no ballot says "id" or "voter"
    try:
        columns = columns_of(grid, request, remarks)
        ignored = named_by("ignore", columns, request)
        free = [column for column in columns if column not in ignored]
        weights = weight_column(columns, ignored, request)
        contest = contest_of(columns, {*ignored, weights}, request)
        refuse_strays(free, contest, request, remarks)
        read = marked_ballots if contest.holds_marks else named_ballots
        ballots = read(contest, request, remarks)
    except ValueError as error:
        is_doubtful = is_guessed and (is_ballot(grid, 0) or may_be_ballot(top, request))
        raise with_remark(error, request.if_no_header if is_doubtful else "") from None
    stakes = weights_of(weights, request) if weights else None
    incidence = from_arrays(ballots.rows.lengths, ballots.rows.entries, ballots.candidates, stakes)

    if is_guessed:
        with_title = headed_by(grid, len(grid.cells) - len(columns[0].codes))
        chosen = [with_title[column.index] for column in contest.columns]
        if may_be_ballot(chosen, request, hold_names=not contest.holds_marks):
            remarks.append(request.if_no_header)
    remarks += doubts_on_weights(weights, contest, request)
    remarks += doubts_on_rows(columns, contest, ballots, request)
    for remark in remarks:  # only now, so that a refusal comes alone
        request.warn(remark)
    is_count = weights and plain(weights.own) in ("count", "counts", "#")
    is_whole = all(each.denominator == 1 for each in stakes or ())
    return ElectionFile(incidence, counts_voters=bool(is_count) and is_whole)
