"""Ballots from a column of marks for each candidate."""

import re
from collections import Counter
from collections.abc import Iterator, Set
from statistics import median
from typing import NamedTuple

import numpy as np

from sav_adapters.checks import APPROVING, CROSSES, MARKS, TICKS, is_total, is_weight, plain
from sav_adapters.files.messages import listing, quoted
from sav_adapters.files.numbers import is_count
from sav_adapters.files.request import Request
from sav_adapters.files.rows import Ballots, RowArrays
from sav_adapters.files.tables.columns import Column, cells_of, values_in, without_density
from sav_adapters.files.tables.contests import Contest, approving_in, named_by, values_named
from sav_adapters.files.tables.grid import BLANK, Codes
from sav_adapters.files.tables.kinds import with_own_numbers
from sav_adapters.files.tables.outliers import doubts_on_outliers
from sav_adapters.files.tables.questions import are_several, doubts_on_groups, listing_of

_WAYS_TO_SAY_NO = 4  # in one column: no, maybe, unknown and n/a
_STRAY_ANSWERS = 4  # the different texts that a candidate may get beside the usual grades


class _Sorted(NamedTuple):
    """A contest's columns, by what they hold. Those in neither list hold text, and are left out.

    Here Alder holds votes, Birch is faulty, and Name is text::

        Name,Alder,Birch
        Ann,1,0
        Tom,0,l
    """

    votes: list[Column]  # every cell is a mark
    faulty: list[Column]  # seems meant for marks, but some cell is none
    # Whether `votes` makes an election. Blank columns alone do so only if the contest has no other
    # column, as the ballots may be in that one.
    has_votes: bool

    @property
    def marks(self) -> list[Column]:
        """Both kinds, in the table's order."""
        return sorted([*self.votes, *self.faulty], key=lambda column: column.index)


def marked_ballots(contest: Contest, request: Request, remarks: list[str]) -> Ballots:
    """Read the columns of marks, and leave out those of text."""
    columns = [column for column in contest.columns if column.parts]
    if request.candidates:
        columns = list(_labels(columns, request)) or columns
    known = _known_marks(columns, request)
    boxes = set() if request.approve else _boxes(columns)
    found = _sort(columns, known, boxes)

    # The question is chosen first, as a faulty cell may be in one that the user does not want.
    is_chosen = request.ballot or (request.candidates and found.has_votes)
    if columns and not is_chosen:
        others = [column for column in found.faulty if _holds_other_answers(column, known)]
        is_sheet = found.has_votes and not boxes and 2 * len(found.votes) >= len(columns) > 2
        has_numbers = [column.shape for column in others] == ["number"]
        if is_sheet and has_numbers and not are_several(columns, found.votes):
            raise ValueError(
                f"column {quoted(others[0].header)} holds numbers, and no marks; use one of these"
                f"\n  {request.ignoring([others[0].header])}  # leaves the column out"
                f"\n  {request.as_typed(weights=others[0].header)}  # counts a row that many times"
            )
        if others or are_several(columns, found.marks):
            raise listing_of(contest, request)
        remarks += doubts_on_groups(columns, found.marks, request)
    if found.faulty:
        raise _not_a_mark(found.faulty, found.votes, known, request)
    if not found.has_votes:
        raise ValueError(
            "no column holds a candidate's marks, such as 1 and 0, or x and blank; each candidate "
            "needs a column with a header"
        )

    votes = found.votes
    labels = _labels(votes, request)
    _check_labels(votes, labels, request)
    cells = cells_of(votes)
    approving = _approving(votes, cells, request, remarks)
    if any(_spells_out_no(column, approving) for column in votes if column not in boxes):
        _refuse_short_rows(votes, cells)

    approves = np.zeros(len(votes[0].body.texts), bool)  # for each code
    for column in votes:
        yes = column.values if column in boxes else approving
        approves[[code for code, text in column.texts.items() if plain(text) in yes]] = True
    approved = approves.take(cells)
    candidates = request.candidates or tuple(labels.values())
    position_of = {label: position for position, label in enumerate(candidates)}
    positions = np.array([position_of[labels[column]] for column in votes], np.int32)
    rows = RowArrays(
        lengths=approved.sum(axis=1, dtype=np.int64),
        entries=np.broadcast_to(positions, cells.shape)[approved],
    )

    remarks += _doubts_on_left_out(contest, votes, request)
    remarks += doubts_on_outliers(votes, approving, request)
    remarks += _doubts_on_scale(votes, request) if request.approve else ()
    return Ballots(candidates, rows)


def _boxes(columns: list[Column]) -> set[Column]:
    """Return the columns in which a filled cell approves: it repeats their header or number."""
    return {column for column in columns if column.is_echo} | with_own_numbers(columns)


def _sort(columns: list[Column], known: Set[str], boxes: Set[Column]) -> _Sorted:
    """Sort the columns by whether they hold only the `known` marks, some of them, or text."""
    votes = [column for column in columns if column.values <= known or column in boxes]
    read, has_echoes = set(votes), any(column.is_echo for column in votes)
    unread = [column for column in columns if column not in read]
    faulty = [c for c in unread if not c.is_text or (has_echoes and c.repeats_header)]
    is_every_column_read = bool(votes) and not unread
    has_votes = bool(values_in(votes)) or is_every_column_read
    if not has_votes and not faulty:  # the text may be marks that we do not know, such as "OK"
        faulty = unread
    return _Sorted(votes, faulty, has_votes)


def _holds_other_answers(column: Column, known: Set[str]) -> bool:
    """Tell whether most of its different values are no marks: 34, 51, 1, but not 1, 0, l."""
    values = set(map(without_density, column.values))
    strange = values - known - {*map(plain, column.parts)}
    return 2 * len(strange) > len(values)


def _spells_out_no(column: Column, approving: Set[str]) -> bool:
    """Tell whether a column has a text for no, such as 0, where others would leave a blank."""
    if column.is_echo:  # its one text is a tick, even if `approve` does not name it
        return False
    return bool(column.values - approving)


def _refuse_short_rows(votes: list[Column], cells: Codes) -> None:
    """Refuse a row that ends before the last candidate, if the whole rows have no blank.

    Spreadsheets may drop the blanks at a row's end. A table that spells out each no has none to
    drop, so its short row was cut::

        Alder,Birch,Cedar
        1,0,1
        0,1
    """
    body = votes[0].body
    short = body.fields <= votes[-1].index
    if body.separator and short.any() and (cells[~short] != BLANK).all():
        row = short.argmax()
        raise ValueError(
            f"line {body.lines[row]} ends after {body.fields[row]} fields, before column "
            f"{quoted(votes[-1].header)}; complete the row, or delete it if it is no ballot"
        )


def _not_a_mark(
    faulty: list[Column], votes: list[Column], known: Set[str], request: Request
) -> ValueError:
    """Return the refusal of the first cell that is no mark, with each way to settle it."""
    first_rows = {column: _first_strange_row(column, known) for column in faulty}
    column = min(faulty, key=first_rows.__getitem__)
    row = first_rows[column]
    values = listing(
        dict.fromkeys(text for each in [*faulty, *votes] for text in each.texts.values() if text)
    )
    cell = column.texts[column.codes[row]]
    ways = [
        "correct it",
        f"name those of {values} that approve, with {request.as_typed(approve=[])}",
    ]
    if patterns := _patterns_for_densities(values_in([*faulty, *votes])):
        ways[1] += f", which also takes patterns, as in {request.as_typed(approve=patterns)}"
    if is_count(plain(cell)):
        ways.insert(1, "delete the row if it adds up several ballots")
    if len(faulty) == 1 and values_in(votes):
        ways.append(f"use {request.ignoring([column.header])} to leave the column out")
    if request.ballot:
        ways.append(f"list the candidates that cells name, with {request.as_typed(candidates=[])}")
    if row == 0:
        ways.append(f"use {request.as_typed(header_rows=[])} if the row is part of the header")
    return column.error(row, f"{quoted(cell)} is not a mark: {'; or '.join(ways)}")


def _first_strange_row(column: Column, known: Set[str]) -> int:
    """Return the first row whose cell is no mark.

    In a box with a typo, such as "Lake", "Lake", "Lkae" below "Lake", that is the typo's row.
    """
    marks = {*known, *map(plain, column.parts if len(column.values) > 1 else ())}
    return int(column.where(lambda text: plain(text) not in marks).argmax())


def _patterns_for_densities(values: Set[str]) -> list[str]:
    """Return the values of `approve` that read marks such as "1 (97%)", if there are any."""
    ones = {value for value in values if without_density(value) == "1"}
    if ones <= {"1"}:
        return []
    return sorted({value if value == "1" else f"{value[:2]}*" for value in ones})


def _labels(columns: list[Column], request: Request) -> dict[Column, str]:
    """Return the candidate's name for each column.

    With `candidates`, it is the listed name that its header holds; other columns are left out.
    Otherwise it is the header. With `ballot`, that loses the parts that all columns share, so
    these are "Alder" and "Birch"::

        Council,Council
        Alder,Birch
    """
    if request.candidates:
        listed = {plain(name): name for name in request.candidates}
        listed |= {name: name for name in request.candidates}  # case may decide
        found = {c: [listed[text] for text in _fields(c) if text in listed] for c in columns}
        return {column: names[0] for column, names in found.items() if names}
    if request.ballot and len(columns) == 1:  # unopposed: the contest, a name, perhaps a party
        (only,) = columns
        return {only: " ".join(only.parts[1:]) if len(only.parts) > 2 else only.title}
    shared = set.intersection(*({*c.parts} for c in columns)) if request.ballot and columns else ()
    return {c: " ".join(part for part in c.parts if part not in shared) or c.own for c in columns}


def _fields(column: Column) -> list[str]:
    """Return a header, its parts, and the pieces in which forms put a name: "Which? [Lake]"."""
    pieces = re.split(r"\[|\]$|:| - ", column.own)
    fields = [column.header, *column.parts[::-1], *pieces[::-1], column.own.lstrip("#")]
    return [form for field in fields for form in (field.strip(), plain(field))]


def _check_labels(votes: list[Column], labels: dict[Column, str], request: Request) -> None:
    """Refuse the headers if they name no candidate, are a ballot themselves, or repeat a name."""
    if not labels:
        raise ValueError(
            f"{request.as_typed(candidates=[])} names none of the columns, which are "
            f"{listing(column.header for column in votes)}"
        )
    headers = {plain(column.own) for column in votes}
    are_marks = headers <= MARKS | approving_in(votes, request) and headers & values_in(votes)
    if are_marks and request.header_rows is None:
        raise ValueError(f"the headers are marks ({request.if_no_header})")
    ((label, times),) = Counter(labels.values()).most_common(1)
    if times > 1:
        raise ValueError(
            f"{times} columns have the header {quoted(label)}; give each candidate its own"
        )


def _known_marks(columns: list[Column], request: Request) -> set[str]:
    """Return all values that count as marks, whether or not they approve."""
    known = {*MARKS, *(CROSSES if any(column.values & TICKS for column in columns) else ())}
    if request.approve:
        approving = approving_in(columns, request)
        if not any(column.values & approving for column in columns):
            values = listing(sorted(values_in(columns)))
            approve = request.as_typed(approve=request.approve)
            raise ValueError(f"{approve} names no value; the table has {values}")
        known |= _scale_around(approving, columns)
    return known


def _scale_around(approving: Set[str], columns: list[Column]) -> set[str]:
    """Return the values that `approve` shows to be marks, whether or not they approve.

    There are four kinds. Each keeps Birch a candidate in its table, although nobody approves it::

        beside an approval    with a density     beside a "no"    a lower step
        Alder,Birch           Alder,Birch        Alder,Birch      Alder,Birch
        Good,Poor             1 (97%),0 (2%)     Yes,No           5,2
        Poor,Poor             1 (88%),0 (0%)     Yes,Maybe        4,3
    """
    values = values_in(columns)
    beside_approval = values_in(column for column in columns if column.values & approving)
    with_density = {value for value in values if without_density(value) in MARKS}
    beside_no = values_in(
        column
        for column in columns
        if "no" in column.values and len(column.values) <= _WAYS_TO_SAY_NO
    )
    scale = beside_approval | with_density | beside_no
    top = max((float(value) for value in scale - MARKS if value.isdecimal()), default=0)
    lower_steps = {value for value in values if value.isdecimal() and float(value) < top}
    return scale | lower_steps


def _approving(
    votes: list[Column], cells: Codes, request: Request, remarks: list[str]
) -> frozenset[str]:
    """Return the marks that approve.

    An x approves, except in a table of nothing but ticks and crosses. Beside ticks and blanks, it
    approves with a warning::

        x means no        x approves
        Alder,Birch       Alder,Birch
        ✓,x               ✓,x
        x,✓               ,✓
    """
    values = values_in(votes)
    ticks, crosses = values & TICKS, values & CROSSES & APPROVING
    if request.approve or not (ticks and crosses):
        return approving_in(votes, request)
    if values <= TICKS | CROSSES and (cells[cells.any(axis=1)] != BLANK).all():
        return TICKS
    remarks.append(
        "crosses count as approvals, like ticks, as the table has other cells too; if only ticks "
        f"approve, use {request.as_typed(approve=sorted(ticks))}"
    )
    return APPROVING


def _doubts_on_left_out(contest: Contest, votes: list[Column], request: Request) -> Iterator[str]:
    """Yield a warning that names the filled columns that are not read, such as Name or Total."""
    read = set(votes)
    unread = [column for column in contest.columns if column not in read and column.values]
    sums = [c for c in contest.others if is_total(c.own) or (is_weight(c.own) and not c.is_id)]
    if not request.ballot:  # an id is left out in silence, unless it looks like votes
        unread += dict.fromkeys([*sums, *filter(_has_ticks, contest.others)])
    elif sums:  # those of other questions are no loss, nor are those that `candidates` omits
        named = () if request.candidates else named_by("ballot", contest.table, request)
        sums = [column for column in sums if column in named]
        unread += sums
    if unread:
        headers = (column.header or f"number {column.index + 1}" for column in unread)
        remark = f"columns left out, as no candidates: {listing(headers)}"
        if sums and not request.candidates:
            remark += (
                f"; if {quoted(sums[0].own)} is one, list them all with "
                f"{request.as_typed(candidates=[])}"
            )
        yield remark


def _has_ticks(column: Column) -> bool:
    """Tell whether a column that is headed like an id holds approvals, as x and a blank are.

    A 1 is no approval below "group-id", where Polis exports the number of a voter's opinion
    group. Nor is it where two rows are numbered 0 and 1::

        approvals           groups              numbered rows
        Voter ID,Alder      group-id,Alder      id,Alder
        x,1                 0,1                 0,1
        ,0                  1,0                 1,0
        x,0                 1,1
    """
    if len(column.texts) > len(MARKS) or not column.values <= MARKS:  # `values` is slow for ids
        return False
    could_be_ids = len(column.texts) == len(column.codes) or "group" in column.header.lower()
    return bool(column.values & (APPROVING - {"1"} if could_be_ids else APPROVING))


def _doubts_on_scale(votes: list[Column], request: Request) -> Iterator[str]:
    """Yield warnings if `approve` does not fit the table.

    One of its values may occur in no cell, or it may name only some densities of a mark. It may
    also make a candidate of a column such as Age, which has a 5 among many other values.
    """
    seen = values_in(votes)
    for value in request.approve:
        if seen.isdisjoint(values_named(value, seen)):
            yield f"no cell holds {quoted(value)}, which is to approve"
    approving = approving_in(votes, request)
    ones = {value for value in seen if without_density(value) == "1"}
    if ones & approving and ones - approving:
        yield (
            f"{listing(sorted(ones - approving), 3)} do not approve; to count every 1, whatever "
            f"its density, use {request.as_typed(approve=_patterns_for_densities(ones))}"
        )
    # A candidate may get twice the usual number of different grades, and a few stray answers.
    different = {column: len({*map(without_density, column.values)}) for column in votes}
    most = 2 * median(different.values()) + _STRAY_ANSWERS
    if odd := [column.header for column in votes if different[column] >= most]:
        yield (
            f"{listing(odd)} hold far more different values than the other candidates; if they "
            f"are none, use {request.ignoring(odd)}"
        )
