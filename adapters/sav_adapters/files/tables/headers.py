"""Finds a table's header: every row above the first ballot, but for a title."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sav_adapters.checks import MARKS, any_made_of, is_comment, plain
from sav_adapters.files.request import Request
from sav_adapters.files.tables.columns import Column, Headers, shape_of, values_in, without_density
from sav_adapters.files.tables.grid import Grid
from sav_adapters.files.tables.names import SEPARATORS

_FIRST_ROWS = 50  # more than any export has above its ballots
_SAMPLE = 200  # rows that are enough to show what a column holds
_is_blank = re.compile(r"|Unnamed: \d+").fullmatch  # the second is pandas' word for it
# What names no column: a blank, or an export's keys in JSON.
_is_for_machines = re.compile(r'|\{"[^"]*" *:.*\}|Unnamed: \d+').fullmatch


class Likeness(NamedTuple):
    """A row's filled cells by their columns: those that are like other rows', and the rest."""

    like: dict[Column, str]
    unlike: dict[Column, str]


class Heading(NamedTuple):
    """What stands above a column in the header's rows so far."""

    parts: tuple[str, ...]
    is_shared: bool  # whether another column has the same, as below a merged cell


def named_in(row: Sequence[str], patterns: Iterable[str]) -> set[int]:
    """Return the positions of the cells that one of the patterns names."""
    return set().union(*map(Headers(zip(row)).matching, patterns))


def columns_of(grid: Grid, request: Request, remarks: list[str]) -> list[Column]:
    """Split a table into its columns, each with its header."""
    if request.header_rows == 0:
        while len(grid.cells) > 1 and is_comment(grid.row(0)[0], request.candidates):
            grid = grid.below(0)
        return [Column(i, (f"column {i + 1}",), grid) for i in range(grid.cells.shape[1])]
    first = range(min(len(grid.cells), _FIRST_ROWS + (request.header_rows or 0)))
    rows = list(map(grid.row, first))
    top = _header_start(grid, rows, request)
    if request.header_rows:
        end = min(top + request.header_rows, len(rows)) - 1
        if top < end < len(rows) - 1 and is_ballot(grid, end):
            remarks.append(
                f"line {grid.lines[end]} is read as a row of the header, but looks like a ballot; "
                f"{request.as_typed(header_rows=[])} counts from line {grid.lines[top]}"
            )
    else:
        end = _header_end(grid, rows, top)

    body, width = grid.below(end), int(grid.fields[top : end + 1].max())
    if grid.separator and (long := body.cells[:, width:].any(axis=1)).any():
        row = long.argmax()
        raise ValueError(
            f"line {body.lines[row]} has {body.fields[row]} fields, but the header in line "
            f"{grid.lines[end]} has {width}; put any cell that holds the separator in quotes"
        )
    if len(body.cells) == 0:
        raise ValueError(f"the file holds no ballots ({request.if_no_header})")
    return [Column(index, each, body) for index, each in enumerate(_parts(rows[top : end + 1]))]


def headed_by(grid: Grid, rows: int) -> list[Column]:
    """Return a sample of the columns, with so many rows for a header, if any row is left."""
    below = grid.below(rows - 1).sample(10 * _SAMPLE)
    above = zip(*map(grid.row, range(rows)), strict=True)
    return [Column(index, parts, below) for index, parts in enumerate(above) if len(below.cells)]


def may_be_ballot(columns: list[Column], request: Request, *, hold_names: bool = False) -> bool:
    """Tell whether the header has names or marks like those below it. A box's does not count."""
    said = ((column, plain(part)) for column in columns for part in column.parts)
    cells = {t for c, t in said if hold_names or c.values - {t} or (t in MARKS and not c.values)}
    below, listed = _pieces(values_in(columns)), set(map(plain, request.candidates))
    if hold_names or (not request.approve and below & listed - MARKS):
        names, has_list = below | listed, "list" in map(shape_of, cells)
        return has_list or bool(_pieces(cells) & names) or any_made_of(cells, names)
    numbers = cells & {plain(column.own) for column in columns if not column.is_text} - {""}
    shared = _pieces(cells) & (below - MARKS | set(map(plain, request.approve)))
    return not all(map(str.isdecimal, shared)) or (bool(numbers) and numbers <= below | MARKS)


def _parts(rows: list[list[str]]) -> list[tuple[str, ...]]:
    """Return the parts of each column's header, from the top down.

    A merged cell has its text at the left, so blanks at the top continue the column before.
    This gives ("Mon", "am"), ("Mon", "pm") and ("Tue", "am")::

        Mon,,Tue
        am,pm,am
    """
    headers: list[list[str]] = []
    for cells in zip(*rows, strict=True):
        first = next((row for row, text in enumerate(cells) if not _is_blank(text)), 0)
        headers.append([*(headers[-1] if headers else cells)[:first], *cells[first:]])
    return [tuple(text for text in each if not _is_for_machines(text)) for each in headers]


def _header_start(grid: Grid, rows: list[list[str]], request: Request) -> int:
    """Return the position of the header's first row among `rows`, the table's first rows.

    That is the first row that does not look like a title, unless `ballot` or the ballots
    themselves show otherwise.
    """
    top = _count_titles(grid, rows)
    if (named := _named_down_to(top, grid, rows, request)) is not None:
        return named
    if (named := _named_below(top, rows, request)) is not None:
        # The rows above it are the columns' groups, or else a title as wide as the table:
        #     groups                 a wide title
        #     Who,Mayor,Mayor        Poll,May,Draft
        #     Name,Alder,Birch       Name,Town,Trips
        #     Ann,x,                 Ann,Ely,Lake
        are_groups = _continues_header(grid, rows[top:named], named)
        return top if are_groups else named
    return top - 1 if _is_below_short_header(top, grid) else top


def _named_down_to(top: int, grid: Grid, rows: list[list[str]], request: Request) -> int | None:
    """Return the row that `ballot` names among the titles and `top`, the row below them, if any.

    Of several it is the lowest that is no ballot, or else the highest. For "Trips*" these give the
    first row, the second, and the first::

        only one is named      the lowest      the lower one is a ballot
        Trips,,                Trips in May    Trips,
        Lake,Zoo,Farm          id,Trips        Trips abroad,Zoo
        Zoo,Lake,              1,Lake          Zoo,Trips abroad
    """
    named = [row for row in range(top + 1) if named_in(rows[row], request.ballot)]
    if not named:
        return None
    highest, *lower = named
    return next((row for row in reversed(lower) if not is_ballot(grid, row)), highest)


def _named_below(top: int, rows: list[list[str]], request: Request) -> int | None:
    """Return the first of the two rows below `top` in which `ballot` names a header, if any.

    A cell that comes again further down its column is a voter's answer, and no header.
    """
    for row in range(top + 1, min(top + 3, len(rows) - 1)):
        found = named_in(rows[row], request.ballot)
        comes_again = any(each[i] == rows[row][i] for each in rows[row + 1 :] for i in found)
        if found and not comes_again:
            return row
    return None


def _is_below_short_header(top: int, grid: Grid) -> bool:
    """Tell whether `top` is a ballot already, so that the last "title" above it is the header.

    A header has a field for every column, even if the last are blank. A line with fewer fields is
    a title all the same. A workbook's rows have no ends, so there this cannot be checked::

        a short header      a title above plans 1 to 3
        id,Council,         Grades,May
        1,Alder,Birch       1,2,3
        2,Birch,Cedar       5,4,2
    """
    spans_the_table = not grid.separator or grid.fields[top - 1] >= grid.fields[top]
    return top > 0 and bool(spans_the_table) and is_ballot(grid, top)


def _count_titles(grid: Grid, rows: list[list[str]]) -> int:
    """Count the rows at the top that look like a title, or like details of the export.

    Such a row is shorter than a later one. It has one cell, or two at the left, or an empty line
    below it. Here there are two::

        Town election
        Exported,2026-03-02
        id,Alder,Birch
    """
    filled = [[index for index, text in enumerate(row) if text] for row in rows]
    left = min(own[0] for own in filled)

    def is_title(row: int) -> bool:
        own = filled[row]
        if not any(len(each) > len(own) and each[-1] > own[-1] for each in filled[row + 1 :]):
            return False
        above_a_gap = grid.lines[row + 1] > grid.lines[row] + 1
        return len(own) == 1 or own == [left, left + 1] or bool(above_a_gap)

    return next(row for row in range(len(rows)) if not is_title(row))


def _header_end(grid: Grid, rows: list[list[str]], top: int) -> int:
    """Return the position of the last row of the header that starts at `top`.

    It reaches at least to a row of keys among its first three, as Qualtrics writes it::

        Q1
        Which trips?
        {"ImportId":"QID1"}
    """
    near = range(top, len(rows) - 1)[:3]
    end = next((row for row in near if all(map(_is_for_machines, rows[row]))), top)
    while end + 2 < len(rows) and _continues_header(grid, rows[top : end + 1], end + 1):
        end += 1
    return end


def _continues_header(grid: Grid, header: list[list[str]], row: int) -> bool:
    """Tell whether the row below `header` is part of it. In doubt it is the first ballot."""
    below = grid.below(row)
    cells = likeness(grid.row(row), below)
    headings = _headings_below(header)
    if _has_id_or_time(cells, headings):
        return False
    if _is_above_voters_names(grid.row(row), cells, headings, below):
        return True
    return _names_columns(cells, headings)


def _headings_below(header: list[list[str]]) -> list[Heading]:
    """Return what stands above each cell of the next row, once merged cells are spread out."""
    # `_parts` spreads a merged cell only over columns with some text, so each gets one for now.
    filler = ["filler"] * len(header[0])
    above = [parts[:-1] for parts in _parts([*header, filler])]
    times = Counter(above)
    return [Heading(parts, is_shared=times[parts] > 1) for parts in above]


def _has_id_or_time(cells: Likeness, headings: list[Heading]) -> bool:
    """Tell whether a row has an id or a time like those below, in a column with its own header.

    That makes the second row a ballot, although no other voter chose its trips::

        id,Trips,,
        7,Lake,Zoo,Farm
        8,Pond,,
    """
    return any(
        column.shape and headings[column.index].parts and not headings[column.index].is_shared
        for column in cells.like
    )


def _is_above_voters_names(
    row: list[str], cells: Likeness, headings: list[Heading], below: Grid
) -> bool:
    """Tell whether the first column is blank down to this row, and filled in all rows below.

    The voters' names then show where the ballots begin, unless a cell of the row is like theirs::

        ,March,April
        ,Mon 2,Wed 1
        Ann,x,
        Tom,x,x
    """
    is_blank_so_far = not headings[0].parts and not row[0]
    return is_blank_so_far and not cells.like and bool(below.cells[:, 0].all())


def _names_columns(cells: Likeness, headings: list[Heading]) -> bool:
    """Tell whether a row has more cells that name their column than cells like those below.

    A cell names its column if it stands below a shared heading, or is a word above dates or
    numbers::

        id,Which trips?,       StartDate,Q1
        ,Lake,Zoo              Start Date,Which trips?
        1,x,                   2026-03-02,Lake
    """
    num_names = sum(
        headings[column.index].is_shared or _is_word_above_numbers(text, column)
        for column, text in cells.unlike.items()
    )
    return num_names > len(cells.like)


def is_ballot(grid: Grid, row: int) -> bool:
    """Tell whether a row is like those below it, in most cells or in an id or a time."""
    if row + 1 == len(grid.cells):
        return False
    cells = likeness(grid.row(row), grid.below(row))
    if any(_is_word_above_numbers(text, column) for column, text in cells.unlike.items()):
        return False
    return len(cells.like) > len(cells.unlike) or any(column.shape for column in cells.like)


def _is_word_above_numbers(text: str, column: Column) -> bool:
    return column.shape in ("date", "number") and any(map(str.isalpha, text))


def likeness(row: list[str], others: Grid) -> Likeness:
    """Compare each filled cell of a row with the same column in other rows.

    A cell is like them if it is a mark, has their shape, or holds a name that they hold too. In
    the first row here, only "Trips" is unlike::

        7,yes,Lake,Trips
        8,no,Zoo;Lake,Farm
    """
    sample = others.sample(_SAMPLE)
    columns = [Column(index, (), sample) for index in range(len(row))]
    cells = Likeness(like={}, unlike={})
    for column, text in ((c, plain(text)) for c, text in zip(columns, row, strict=True) if text):
        # A text that is the column's only value may be its header, which ticked boxes repeat.
        may_be_header = column.values == {text}
        # The neighbours count too, as a name may stand in any of a contest's slots.
        near = columns[max(column.index - 1, 0) : column.index + 2]
        seen = values_in(each for each in near if not (each is column and may_be_header))
        is_seen = not _pieces([text]).isdisjoint(_pieces(seen))
        is_shaped = not may_be_header and shape_of(text) == column.shape != ""
        is_like = without_density(text) in MARKS or is_seen or is_shaped
        (cells.like if is_like else cells.unlike)[column] = text
    return cells


def _pieces(texts: Iterable[str]) -> set[str]:
    """Return all that stands between separators, such as "lake" and "zoo" for "lake; zoo"."""
    return set(map(str.strip, re.split(f"[{SEPARATORS}]", ",".join(texts)))) - {""}
