"""Finds a table's header: every row above the first ballot, but for a title."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sav_adapters.checks import MARKS, is_id, plain
from sav_adapters.files.numbers import is_number
from sav_adapters.files.request import Request
from sav_adapters.files.tables.columns import Column, matching
from sav_adapters.files.tables.grid import Grid

_FIRST_ROWS = 50
# What names no column: a blank, an export's keys in JSON, and pandas' word for a blank.
_is_for_machines = re.compile(r'|\{".*\}|Unnamed: \d+').fullmatch


def named_in(row: Sequence[str], patterns: Iterable[str]) -> set[int]:
    """Return the positions of the cells that one of the patterns names."""
    return {index for pattern in patterns for index in matching(pattern, zip(row))}


def columns_of(grid: Grid, request: Request) -> list[Column]:
    """Split a table into its columns, each with its header."""
    rows = [grid.row(index) for index in range(min(len(grid.cells), _FIRST_ROWS))]
    top = _below_titles(grid, rows, request)
    keys = (row for row in range(top, len(rows) - 1)[:3] if all(map(_is_for_machines, rows[row])))
    end = next(keys, top)
    while end + 2 < len(rows) and _continues_header(grid, rows[top : end + 1], end + 1, request):
        end += 1

    body, width = grid.below(end), int(grid.fields[top : end + 1].max())
    if grid.separator and (long := body.cells[:, width:].any(axis=1)).any():
        row = long.argmax()
        raise ValueError(
            f"line {body.lines[row]} has {body.fields[row]} fields, but the header in line "
            f"{grid.lines[end]} has {width}; put any cell that holds the separator in quotes"
        )
    if len(body.cells) == 0:
        raise ValueError("the file holds no ballots")
    return [Column(index, each, body) for index, each in enumerate(_parts(rows[top : end + 1]))]


def _parts(rows: list[list[str]]) -> list[tuple[str, ...]]:
    """Read each column's header from the top down. A merged cell has its text at the left."""
    headers: list[list[str]] = []
    for cells in zip(*rows, strict=True):
        first = next((row for row, text in enumerate(cells) if text), 0)
        headers.append([*(headers[-1] if headers else cells)[:first], *cells[first:]])
    return [tuple(text for text in each if not _is_for_machines(text)) for each in headers]


def _below_titles(grid: Grid, rows: list[list[str]], request: Request) -> int:
    """Pass over titles and details of the export: short rows that stop before the table's edge."""
    filled = [[index for index, text in enumerate(row) if text] for row in rows]
    left = min(own[0] for own in filled)

    def is_title(row: int) -> bool:
        own = filled[row]
        if not any(len(each) > len(own) and each[-1] > own[-1] for each in filled[row + 1 :]):
            return False
        above_a_gap = grid.lines[row + 1] > grid.lines[row] + 1
        return len(own) == 1 or own == [left, left + 1] or bool(above_a_gap)

    def is_ballot(row: int) -> bool:
        signs = _signs(grid, [rows[row - 1]], row, request)
        return signs.like > signs.unlike and MARKS.issuperset(signs.over_marks.values())

    top = next(row for row in range(len(rows)) if not is_title(row))
    if named := [row for row in range(top, -1, -1) if named_in(rows[row], request.ballot)]:
        return named[1] if len(named) > 1 and is_ballot(named[0]) else named[0]
    for row in range(top + 1, min(top + 3, len(rows) - 1)):  # a title may be as wide as the table
        found = named_in(rows[row], request.ballot)
        if found and all(each[i] != rows[row][i] for each in rows[row + 1 :] for i in found):
            return top if _continues_header(grid, rows[top:row], row, request) else row
    # A header is short, too, where a contest's further columns have none.
    may_head = top > 0 and (not grid.separator or grid.fields[top - 1] >= grid.fields[top])
    return top - 1 if may_head and top + 1 < len(rows) and is_ballot(top) else top


class _Signs(NamedTuple):
    """How a row compares with the ballots further down."""

    over_marks: dict[int, str]  # its texts above the columns of marks
    like: int  # its other cells that come again below, or have the shape of the ids or numbers
    unlike: int  # those that have another shape
    gaps: int  # its blanks in columns that every ballot fills
    lacks_id: bool  # whether one of those is a column of ids


def _signs(grid: Grid, header: list[list[str]], row: int, request: Request) -> _Signs:
    marks, sample = MARKS | request.approving, grid.below(row).sample(_FIRST_ROWS)
    below = [[plain(text) for text in sample.row(index)] for index in range(len(sample.cells))]
    above, contest = _joined(header), _contest(header, request)
    over_marks, verdicts, gaps = dict[int, str](), Counter[bool](), list[bool]()
    for index, (text, *column) in enumerate(zip(map(plain, grid.row(row)), *below, strict=True)):
        cells = [cell for cell in column if cell]
        if 2 * sum(cell in marks for cell in cells) > len(cells):
            over_marks |= {index: text} if text else {}
            continue
        if not text and all(column) and index not in contest:
            gaps.append(
                is_id(above[index]) or not above[index] or len({*column}) == len(column) > 2
            )
        if not text or {text} == {*cells}:  # a form repeats the header as a mark
            continue
        shapes = Counter(map(_shape, cells))
        usual = {shape for shape, count in shapes.items() if shape and 2 * count >= len(cells)}
        if text in marks or _pieces([text]) & _pieces(cells):
            verdicts[True] += 1
        elif usual and index not in contest:
            verdicts[_shape(text) in usual] += 1
        elif is_id(above[index]):
            verdicts[not is_id(text)] += 1
    return _Signs(over_marks, verdicts[True], verdicts[False], len(gaps), any(gaps))


def _joined(header: list[list[str]]) -> list[str]:
    return list(map(" ".join, _parts(header)))


def _contest(header: list[list[str]], request: Request) -> set[int]:
    return set().union(*(named_in(row, request.ballot) for row in header))


def _pieces(cells: list[str]) -> set[str]:
    return set(map(str.strip, re.split("[;,]", ",".join(cells)))) - {""}


def _shape(text: str) -> str:
    return "number" if is_number(text) else "with digits" if re.search(r"\d", text) else ""


def _continues_header(grid: Grid, header: list[list[str]], row: int, request: Request) -> bool:
    """Tell a further row of the header from the first ballot. In doubt it is a ballot."""
    over_marks, like, unlike, gaps, lacks_id = _signs(grid, header, row, request)
    above = _joined(header)
    said, marks = list(over_marks.values()), MARKS | request.approving
    if like > unlike or (said and marks.issuperset(said)):
        return False
    if said:
        if len({above[index] for index in over_marks} - {""}) < len(said):
            return True  # the rows above do not tell the candidates apart
        are_words = not any(text in marks or is_number(text) for text in said)
        return are_words and (unlike + gaps > like or len(set(said)) == len(said) > 1)
    cells, doubts = grid.row(row), unlike + lacks_id
    fills_contest = all(cells[index] for index in _contest(header, request))
    return doubts > like + 1 or (doubts > like == 0 and fills_contest)
