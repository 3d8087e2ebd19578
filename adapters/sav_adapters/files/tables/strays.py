"""Finds rows that are no ballots, such as totals, and formulas that have no result."""

import math
from collections import Counter
from collections.abc import Iterator, Set
from typing import NamedTuple

import numpy as np

from sav_adapters.checks import MARKS, is_total, is_voter, plain
from sav_adapters.files.messages import quoted
from sav_adapters.files.numbers import is_count
from sav_adapters.files.request import Request
from sav_adapters.files.rows import Ballots
from sav_adapters.files.tables.columns import Column
from sav_adapters.files.tables.contests import Contest, approving_in
from sav_adapters.files.tables.grid import BLANK, UNCALCULATED, Codes, Grid
from sav_adapters.files.tables.headers import likeness

_ROWS_PER_VOTER = 1.5  # at least, in a table with a row for each vote
_UNLIKELY = 8  # where so many repeats are expected, none come once in 3,000 tables


class _Label(NamedTuple):
    """A word such as "Total" in a row's first filled cell."""

    row: int
    column: Column
    text: str


def refuse_strays(
    columns: list[Column], contest: Contest, request: Request, remarks: list[str]
) -> None:
    """Refuse a formula without a result, a repeated header, and a row of totals.

    `columns` are those that `ignore` does not name.
    """
    if not contest.columns:
        return
    body = contest.columns[0].body
    if not body.separator:
        _refuse_uncalculated(columns, set(contest.others))
    if (row := _header_again([column for column in columns if column.parts])) is not None:
        raise ValueError(f"line {body.lines[row]}: the header stands here again; delete the row")

    if contest.holds_marks:
        approving = approving_in(contest.columns, request)
        for end in (-1, 0):
            if _holds_sums(contest.columns, end, approving):
                line = body.lines[end]
                raise ValueError(f"line {line} is a row of totals, and no ballot; delete it")

    # The word alone proves nothing, as a voter or a candidate may be called "Sum".
    labels = [each for each in _labels(columns, contest) if not _is_vote(each, contest, request)]
    for label in labels:
        if label.column in columns:
            raise _row_of_totals(label, contest, request)
    if labels:  # all are in ignored columns
        more = f", and so do {len(labels) - 1:,} more like it" if labels[1:] else ""
        remarks.append(
            f"line {body.lines[labels[0].row]} begins with {quoted(labels[0].text)} and counts as "
            f"a ballot{more}; delete it if it is a row of totals"
        )


def _labels(columns: list[Column], contest: Contest) -> Iterator[_Label]:
    """Yield the labels of totals: "Count" in the last row, and "Total" or the like in any."""
    body = columns[0].body
    if plain(text := body.texts[columns[0].codes[-1]]) == "count":
        yield _Label(len(body.cells) - 1, columns[0], text)
    if total_codes := [code for code, text in enumerate(body.texts) if _says_total(text)]:
        first_filled = (body.cells != BLANK).argmax(axis=1)
        firsts = body.cells[np.arange(len(body.cells)), first_filled]
        for row in np.flatnonzero(np.isin(firsts, total_codes)).tolist():
            yield _Label(row, contest.table[first_filled[row]], body.texts[firsts[row]])


def _may_be_vote(label: _Label, contest: Contest) -> bool:
    """Tell whether a label stands where a candidate's name would: in a slot, or in an echo."""
    return (not contest.holds_marks and label.column in contest.columns) or label.column.is_echo


def _is_vote(label: _Label, contest: Contest, request: Request) -> bool:
    """Tell whether a label is a vote for one of `candidates`."""
    return plain(label.text) in map(plain, request.candidates) and _may_be_vote(label, contest)


def _row_of_totals(label: _Label, contest: Contest, request: Request) -> ValueError:
    """Return the refusal of a row with this label, with the way to keep it if it is a ballot."""
    column = label.column
    if _may_be_vote(label, contest):
        way = f"that is a candidate, list them all with {request.as_typed(candidates=[])}"
    elif column.parts:
        way = f"its column names the voters, use {request.ignoring([column.header])}"
    else:
        way = f"its column names the voters, give it a header for {request.as_typed(ignore=[])}"
    return ValueError(
        f"line {column.body.lines[label.row]} is a row of totals, to judge by "
        f"{quoted(label.text)}; delete it, or if {way}"
    )


def _refuse_uncalculated(columns: list[Column], unread: set[Column]) -> None:
    """Refuse a formula without a result in any header, or in a cell that is to be read."""
    for column in columns:
        for text in *column.parts, *(() if column in unread else column.texts.values()):
            if text.startswith(UNCALCULATED):
                raise ValueError(
                    f"the formula in {text[1:]} has no stored result; open the workbook in a "
                    "spreadsheet program, recalculate it, and save it"
                )


def _header_again(columns: list[Column]) -> int | None:
    """Return the first row that repeats every header, as where two files were joined.

    Where ticked boxes repeat their headers, such a row is a ballot that approves everyone::

        a header again      a ballot
        Lake,Zoo            Lake,Zoo
        1,0                 Lake,
        Lake,Zoo            Lake,Zoo
    """
    again = np.ones(len(columns[0].codes), bool)
    for column in reversed(columns):  # the ids are at the left, and slow to search
        again &= column.where(column.parts.__contains__)
        if not again.any():
            return None
    is_ballot = all(column.is_echo or plain(column.own) in MARKS for column in columns)
    return None if is_ballot else int(again.argmax())


def _says_total(text: str) -> bool:
    """Tell whether a text is "Total", "Grand total", "Sum" or the like."""
    return text[:1] in "GSTgst" and is_total(text)  # the first letter rules out most ids quickly


def _holds_sums(columns: list[Column], row: int, approving: Set[str]) -> bool:
    """Tell whether a row counts each column's approvals, or adds up each column's numbers.

    It must hold a number that no other row has, so that it cannot be a ballot of grades::

        Alder,Birch
        1,0
        1,1
        2,1
    """
    cells = {column: plain(column.texts[column.codes[row]]) for column in columns}
    numbers = {column: int(text) for column, text in cells.items() if is_count(text)}
    if len(numbers) < 2 or MARKS.issuperset(map(str, numbers.values())):
        return False
    scale, counts, sums = set(MARKS), {}, {}
    for column in numbers:
        others = Counter[str]()
        for code, times in Counter(np.delete(column.codes, row).tolist()).items():
            others[plain(column.texts[code])] += times
        scale.update(others)
        counts[column] = sum(times for value, times in others.items() if value in approving)
        sums[column] = sum(int(value) * n for value, n in others.items() if is_count(value))
    is_off_scale = not scale.issuperset(map(str, numbers.values()))
    return len(columns[0].codes) > 2 and is_off_scale and numbers in (counts, sums)


def doubts_on_rows(
    columns: list[Column], contest: Contest, ballots: Ballots, request: Request
) -> Iterator[str]:
    """Yield warnings if voters' ids repeat, no ballot prefers anyone, or the last row is odd."""
    lengths, num_cand = ballots.rows.lengths, len(ballots.candidates)
    are_single_votes = not contest.holds_marks and len(contest.columns) == lengths.max() == 1
    for column in contest.others:
        # Yes and no below "Member" are answers, and no ids. Counting the texts first is only a
        # shortcut, as `values` is slow for a column of ids.
        is_answer = len(column.texts) < len(MARKS) and column.values <= MARKS
        if (is_voter(column.title) and not is_answer) or (
            are_single_votes and _pairs_up(column, contest)
        ):
            ids = column.codes[column.codes != BLANK]
            if (voters := len(column.texts) - (BLANK in column.texts)) < len(ids):
                ignore = request.ignoring([column.header])
                yield (
                    f"ids in column {quoted(column.header)} repeat: {len(ids):,} rows have "
                    f"{voters:,}. Each row counts as a voter, so first join each voter's rows, or "
                    "keep only their last"
                    + (f". If these are no voters, use {ignore}" if column.parts else "")
                )
    if not lengths.any():
        yield "no ballot approves anyone"
    elif np.count_nonzero(lengths) > 1 and lengths[lengths > 0].min() == num_cand > 1:
        yield "every ballot approves everyone or nobody, so all candidates tie"
    if _ends_in_footer(columns[0].body):
        line, kind = columns[0].body.lines[-1], "a" if lengths[-1] else "an empty"
        yield f"line {line} counts as {kind} ballot, unlike those above; delete it if it is none"


def _pairs_up(column: Column, contest: Contest) -> bool:
    """Tell whether a column may name the voters, in a table with a row for each of their votes.

    It then never has one name twice beside the same vote::

        Person,Project,Bid
        Ann,Lake,yes
        Ann,Zoo,maybe
        Tom,Lake,yes

    A poll's column of ages may be so by chance. So in a table of more than two columns, the names
    must repeat often, and either stand in runs in its first column, or repeat far fewer votes
    than chance would.
    """
    votes, num_rows = contest.columns[0].codes, len(column.codes)
    if num_rows < 3 or len(column.texts) == num_rows or column.shape == "date":
        return False
    repeats = _equal_pairs(column.codes.astype(np.int64) * len(column.body.texts) + votes)
    if len(contest.others) == 1 and not column.is_id and not repeats:
        return True
    if num_rows < _ROWS_PER_VOTER * len(column.texts) or BLANK in column.texts:
        return False
    by_chance = _equal_pairs(column.codes) * _equal_pairs(votes) / math.comb(num_rows, 2)
    is_first = column is next((each for each in contest.others if each.parts), None)
    are_in_runs = np.count_nonzero(np.diff(column.codes)) < len(column.texts)
    return by_chance > _UNLIKELY * (repeats + 1) or bool(is_first and are_in_runs and not repeats)


def _equal_pairs(codes: Codes) -> int:
    """Count the pairs of rows that have the same code."""
    _, times = np.unique(codes, return_counts=True)
    return int((times * (times - 1) // 2).sum())


def _ends_in_footer(body: Grid) -> bool:
    """Tell whether no cell of the last row is like those above it, of which there are several.

    ::

        Ann,OK,
        Tom,OK,OK
        Yes:Maybe,2:0,1:0
    """
    last = body.cells[-1]
    if len(body.cells) < 3 or ((body.cells[:-1] == last) & (last != BLANK)).any():
        return False
    return not likeness(body.row(-1), body.rows(slice(-1))).like
