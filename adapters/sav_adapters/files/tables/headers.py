"""Finds a table's header: below any title, and in one row or two."""

import fnmatch
import re
from collections.abc import Iterable, Set
from typing import NamedTuple

from sav_adapters.checks.marks import MARKS, is_id, plain
from sav_adapters.files.numbers import is_number
from sav_adapters.files.request import Request
from sav_adapters.files.tables.grid import Grid, trimmed

_FIRST_ROWS = 50


class Heading(NamedTuple):
    """A column's whole header, and its lowest part, without the name of a group above it."""

    text: str
    own: str


def matching(pattern: str, headings: Iterable[Heading]) -> list[int]:
    """Return the columns with this very header, or else all that fit it as a pattern."""
    (pattern,), named = trimmed([pattern]), [(i, h) for i, h in enumerate(headings) if h.text]
    exact = [index for index, heading in named if pattern in heading]
    fits = re.compile(fnmatch.translate(pattern), re.IGNORECASE).match
    return exact or [index for index, heading in named if any(map(fits, heading))]


def named_in(row: list[str], patterns: Iterable[str]) -> list[int]:
    """Return the positions of the cells that one of the patterns names."""
    headings = _single(row)
    return sorted({index for pattern in patterns for index in matching(pattern, headings)})


def split_header(grid: Grid, request: Request) -> tuple[list[Heading], Grid]:
    """Return each column's heading, and the rows below."""
    rows = [grid.row(index) for index in range(min(len(grid.cells), _FIRST_ROWS))]
    top = _header_row(grid, rows, request)
    upper, *below = rows[top:]
    if len(below) > 1 and _is_second_header(upper, below[0], below[1:], request):
        headings, top = _joined(upper, below[0]), top + 1
    else:
        headings = _single(upper)

    body, width = grid.below(top), int(grid.fields[top])
    if grid.separator and (long := body.cells[:, width:].any(axis=1)).any():
        row = long.argmax()
        raise ValueError(
            f"line {body.lines[row]} has {body.fields[row]} fields, but the header in line "
            f"{grid.lines[top]} has {width}; put any cell that holds the separator in quotes"
        )
    if len(body.cells) == 0:
        raise ValueError("the file holds no ballots")
    return headings, body


def _header_row(grid: Grid, rows: list[list[str]], request: Request) -> int:
    """Pass over titles and details of the export: short rows that stop before the table's edge."""
    filled = [[index for index, text in enumerate(row) if text] for row in rows]
    left = min(own[0] for own in filled)

    def is_title(row: int) -> bool:
        own = filled[row]
        if not any(len(each) > len(own) and each[-1] > own[-1] for each in filled[row + 1 :]):
            return False
        above_a_gap = grid.lines[row + 1] > grid.lines[row] + 1
        return len(own) == 1 or own == [left, left + 1] or bool(above_a_gap)

    top = next(row for row in range(len(rows)) if not is_title(row))
    nearest_first = [top, *range(top + 1, min(top + 3, len(rows))), *reversed(range(top))]
    return next((row for row in nearest_first if named_in(rows[row], request.ballot)), top)


def _is_second_header(
    upper: list[str], lower: list[str], body: list[list[str]], request: Request
) -> bool:
    """Tell a second header from a first ballot. In doubt it is a ballot, which gets checked."""
    marks = MARKS | request.approving
    columns = [[plain(text) for text in column] for column in zip(*body, strict=True)]
    if request.ballot:
        votes = named_in(upper, request.ballot)
    else:
        votes = [index for index, column in enumerate(columns) if _mostly(marks, column)]
    said = [plain(lower[index]) for index in votes]
    if not all(said) or marks.issuperset(said):
        return False
    new = all(text not in columns[index] for index, text in zip(votes, said, strict=True))
    has_no_id = any(all(column) and not text for text, column in zip(lower, columns, strict=True))
    if request.ballot:
        return new and has_no_id
    if len({upper[index] for index in votes} - {""}) < len(votes):  # one row does not name them
        return True
    if any(
        is_id(above) and text and not is_id(text) for above, text in zip(upper, lower, strict=True)
    ):
        return False
    are_words = not any(text in marks or is_number(text) for text in said)
    return new and are_words and (has_no_id or len(set(said)) == len(said) > 1)


def _mostly(marks: Set[str], column: list[str]) -> bool:
    return 2 * sum(text in marks for text in column if text) > sum(map(bool, column))


def _single(row: list[str]) -> list[Heading]:
    return [Heading(text, text) for text in row]


def _joined(upper: list[str], lower: list[str]) -> list[Heading]:
    headings, group = [], ""
    for above, below in zip(upper, lower, strict=True):
        group = above or (group if below else "")  # a merged cell has its text at the left
        headings.append(Heading(f"{group} {below}".strip(), below or group))
    return headings
