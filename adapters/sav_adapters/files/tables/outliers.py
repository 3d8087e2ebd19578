"""Warnings about a column, a mark or a row that is counted, though unlike its neighbours."""

import re
from collections import Counter
from collections.abc import Iterator, Set

import numpy as np

from sav_adapters.checks import APPROVING, CROSSES, MARKS, TICKS, abstentions, plain
from sav_adapters.files.messages import listing
from sav_adapters.files.request import Request
from sav_adapters.files.tables.columns import GRADES, Column, cells_of, values_in, without_density

_SAYS_NO = MARKS - APPROVING - {""}


def doubts_on_outliers(
    votes: list[Column], approving: Set[str], request: Request
) -> Iterator[str]:
    """Yield the warnings for these columns of marks, each of which counts as a candidate."""
    if not request.candidates:
        yield from _doubts_on_columns(votes, approving, request)
    if request.approve:  # without it, such rows are refused
        yield from _doubts_on_rows(votes, approving, request)
    else:
        yield from _doubts_on_crosses(votes, request)


def _doubts_on_columns(
    votes: list[Column], approving: Set[str], request: Request
) -> Iterator[str]:
    """Warn of columns that may be no candidates. Most are confirmed if `ballot` names them."""

    def unconfirmed(columns: list[Column]) -> list[str]:
        return [each.header for each in columns if each.header not in request.ballot]

    no_votes = abstentions([column.header for column in votes])
    blank = unconfirmed(_blank_beside_noes(votes, approving))
    unnumbered = unconfirmed(_beside_a_numbered_run(votes))
    outliers = {
        "they may say that no vote was cast": no_votes,
        "blank throughout, while the others also say no": blank,
        "headed unlike the numbered ones": unnumbered,
    }
    for reason, headers in outliers.items():
        if headers:
            yield (
                f"these columns count as candidates, though {reason}: {listing(headers)}. If they "
                f"are none, use {request.ignoring(headers)}; if they are, list all candidates "
                f"with {request.as_typed(candidates=[])}"
            )


def _blank_beside_noes(votes: list[Column], approving: Set[str]) -> list[Column]:
    """Return the wholly blank columns, if most of the others spell out a no.

    ::

        precinct,Alder,Birch
        ,1,0
        ,0,1
    """
    filled = [column for column in votes if column.values]
    # A ticked box holds one value, which approves even if it is not among the usual marks.
    saying_no = [
        column
        for column in filled
        if column.values - approving and (len(column.values) > 1 or column.values <= _SAYS_NO)
    ]
    if 2 * len(saying_no) <= len(filled):
        return []
    return [column for column in votes if not column.values]


def _beside_a_numbered_run(votes: list[Column]) -> list[Column]:
    """Return the columns without a number in their header, if others differ only in theirs.

    ::

        Status,Remade,Choice_1_1,Choice_2_1,Choice_3_1

    A run is three columns, or two with an underscore. People also number some of their candidates,
    as in "Route 1, Route 2, Route 3, Pool". So where the run's headers have spaces, only the
    columns before it are returned, as that is where an export puts its own.
    """
    stems = [re.sub(r"\d+", "0", column.header) for column in votes]
    runs = [stem for stem, times in Counter(stems).items() if times >= (2 if "_" in stem else 3)]
    if not runs:
        return []
    suspects = votes[: stems.index(runs[0])] if " " in runs[0] and "_" not in runs[0] else votes
    return [column for column in suspects if not re.search(r"\d", column.header)]


def _doubts_on_crosses(votes: list[Column], request: Request) -> Iterator[str]:
    """Warn of an X in a table that has its own yes and no. Some counties mask a ballot with it.

    ::

        Alder,Birch
        1,0
        X,X
    """
    values = values_in(votes)
    crosses, yeses = values & APPROVING & CROSSES, values & APPROVING - CROSSES
    # Beside ticks, crosses have a warning of their own.
    if crosses and yeses and values & _SAYS_NO and values.isdisjoint(TICKS):
        yield (
            f"{listing(sorted(crosses))} counts as an approval, like {listing(sorted(yeses))}. If "
            f"it hides a vote or means no, use {request.as_typed(approve=sorted(yeses))}; if it "
            f"approves, use {request.as_typed(approve=sorted(yeses | crosses))}"
        )


def _doubts_on_rows(votes: list[Column], approving: Set[str], request: Request) -> Iterator[str]:
    """Warn of rows that count as ballots only because `approve` lets every other value pass."""
    lines = votes[0].body.lines
    rows = _rows_of_amounts(votes, approving)
    if _starts_with_details(votes, approving) or rows == [0]:
        yield (
            f"line {lines[0]} counts as a ballot, though unlike those below; if it is part of the "
            f"header, give the number of the header's rows with {request.as_typed(header_rows=[])}"
            "; if it is something else, delete it"
        )
        rows = [row for row in rows if row != 0]
    if rows:
        more = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
        yield (
            f"in line {lines[rows[0]]}{more}, numbers stand where other rows have marks. Each row "
            "counts as one ballot; delete those that add up several. If the numbers' column is no "
            f"candidate, leave it out with {request.as_typed(ignore=[])}"
        )


def _starts_with_details(votes: list[Column], approving: Set[str]) -> bool:
    """Tell whether most cells of the first row are no answers, and come in no other row.

    ::

        Benches,Racks
        $4000,$2500
        1,0
        0,1
    """
    cells = cells_of(votes)
    first = [plain(votes[0].body.texts[code]) for code in cells[0].tolist()]
    filled = [without_density(value) for value in first if value]
    strange = [value for value in filled if value not in MARKS and value not in approving]
    # A voter who skips the question may have "N/A" in every column.
    is_one_word = len(set(strange)) == 1 and not re.search(r"\d", strange[0])
    if len(cells) < 3 or len(filled) < 2 or is_one_word or 2 * len(strange) <= len(filled):
        return False
    answers = _answers_after_first_row(votes)
    return 2 * sum(value not in answers for value in strange) > len(filled)


def _answers_after_first_row(votes: list[Column]) -> set[str]:
    """Return the values of all rows but the first, and every grade if they hold one.

    A few voters need not use every grade, so the 2 and the 3 here are answers like the others::

        Alder,Birch
        2,3
        5,4
        4,5
    """
    answers = {
        plain(text)
        for column in votes
        for code, text in column.texts.items()
        if code != column.codes[0] or (column.codes[1:] == code).any()
    }
    has_grades = not answers.isdisjoint(GRADES - MARKS)
    return answers | GRADES if has_grades else answers


def _rows_of_amounts(votes: list[Column], approving: Set[str]) -> list[int]:
    """Return the rows with a number above any grade, if some ballot is all marks.

    There are none if a number other than a mark approves, such as 100. The table then has a scale
    of its own, on which any number may be a grade::

        a row of amounts      a scale
        Alder,Birch           Alder,Birch
        1,0                   0,0
        17,1                  20,100
    """
    if any(value.isdecimal() for value in approving - MARKS):
        return []
    values = values_in(votes) - approving
    amounts = {value for value in values if value.isdecimal() and value not in GRADES}
    if not amounts:
        return []
    marks = (MARKS | {value for value in approving if not value.isdecimal()}) - {""}
    has_amount = np.zeros(len(votes[0].codes), bool)
    is_all_marks = np.ones(len(votes[0].codes), bool)
    for column in (each for each in votes if each.values):
        has_amount |= column.where(lambda text: plain(text) in amounts)
        is_all_marks &= column.where(lambda text: without_density(plain(text)) in marks)
    return np.flatnonzero(has_amount).tolist() if is_all_marks.any() else []
