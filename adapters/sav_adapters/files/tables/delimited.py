"""Tables as text: finds what separates the cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from sav_adapters.checks import MARKS, are_numbered, is_comment, plain
from sav_adapters.files.decoding import lines_of, read_text
from sav_adapters.files.request import ElectionFile, Request
from sav_adapters.files.tables.ballots import read_grid
from sav_adapters.files.tables.grid import Grid, NumberedRow, grid_of, trimmed
from sav_adapters.files.tables.headers import headed_by, is_ballot, may_be_ballot, named_in
from sav_adapters.files.tables.kinds import have_gaps, holds_marks
from sav_adapters.files.tables.literals import is_list

MAX_MIB = 128
_ONE_COLUMN = "\x1f"  # a separator that no text has, so that the rows stay whole
_END = "\x1e"  # a line of our own after the last
# A line that begins with #, unless that is a cell by itself and others follow. It may be quoted.
_COMMENT = re.compile(r"""\n*((?!"?#"? *[,;\t|][,;\t| ]*[^,;\t| \n])(?:#|"#[^"\n]*").*)\n""")


class _Fit(NamedTuple):
    """How well a separator splits the first rows. Greater is better, and the score comes first."""

    score: int  # the rows that it splits, plus those that get the most usual width
    width: int


def read_delimited(request: Request) -> ElectionFile:
    """Read a .csv or .tsv file. Either may be separated by commas, semicolons or tabs."""
    text = read_text(request, MAX_MIB)
    if stated := re.match(r'"?sep=([^"\n])"?[,;\t ]*\n', text, re.IGNORECASE):
        text = text[stated.end() - 1 :]
    text = _without_comments(text, stated[1] if stated else None, request)
    separator = stated[1] if stated else _separator(text, request)
    return read_grid(grid_of(_rows(text, separator), separator), request)


def _without_comments(text: str, separator: str | None, request: Request) -> str:
    """Empty the lines of comments above the header, whose commas and quotes mean nothing.

    The last lines that begin with # stay if they may be the header::

        comments              NumPy's header      a column of numbers
        # Poll, May           # Alder,Birch       #,Alder,Birch
        Voter,Alder,Birch     1,0                 7,1,0
    """
    starts, end = [], 0
    while line := _COMMENT.match(text, end):
        if request.header_rows == 0 and not is_comment(line[1], request.candidates):
            break
        starts.append(line.start(1))
        end = line.end()
    if not starts:
        return text
    separator = separator or _separator(text[end:], request)
    below = [row for row in _first_rows(text[end:], separator) if any(trimmed(row))]
    if not below:  # the voters' ids begin with # too
        return text

    def cells_from(start: int) -> list[str]:
        return trimmed(chain(*_first_rows(text[start:], separator, 1)))

    last, grid = cells_from(starts[-1]), grid_of(enumerate(below), separator)
    comment, first = text[starts[-1] : end], text[end:].lstrip("\n").partition("\n")[0]
    is_prose = any(f"{sign} " in comment and f"{sign} " not in first for sign in (separator, ","))
    if request.header_rows != 0 and _may_be_header(last, grid, request, is_prose=is_prose):
        end = starts.pop()
        while starts and len(cells_from(starts[-1])) == len(last) > 1:
            end = starts.pop()
    return "\n" * text.count("\n", 0, end) + text[end:]


def _may_be_header(cells: list[str], below: Grid, request: Request, *, is_prose: bool) -> bool:
    """Tell whether a line that begins with # may be the header, and warn if nothing shows it.

    `is_prose` says that it has a space after a separator, and the next row has none.
    """
    first, columns = below.row(0), headed_by(below, 1)
    is_named, is_first_named = (bool(named_in(row, request.ballot)) for row in (cells, first))
    if is_named != is_first_named:
        return is_named
    are_names = not request.approve and not holds_marks(columns)
    is_vote = may_be_ballot(columns, request, hold_names=are_names)
    if len(cells) < len(first):  # but NumPy has one header for lists of any length
        return len(cells) == 1 and are_names and is_vote
    if is_vote or are_numbered(cells) or not columns:
        return True
    lists_everyone = request.candidates and set(first).issuperset(request.candidates)
    is_like = is_ballot(below, 0) and not lists_everyone
    may_be_slots = any(column.is_echo for column in columns) and not have_gaps(columns)
    if first[1:] and not are_names and not may_be_slots:  # a header has no blank or text twice
        return is_like or len(set(first[1:]) - {"", *cells}) < len(first[1:])
    if are_names and (request.candidates or (are_numbered(first) and not is_like)):
        return False
    request.warn("the last line with # may be a comment or the header; delete the line, or its #")
    return is_like or not (is_prose and all(first[1:]))


def _rows(text: str, separator: str) -> Iterator[NumberedRow]:
    """Yield each row's cells, with the number of the line on which it starts."""
    # A quote that is left open shows by swallowing `_END`. The reader's strict mode would find it
    # too, but would also refuse a space after a closing quote.
    lines = chain(lines_of(text), ["\n", _END])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
    line = 1
    try:
        for cells in reader:
            if cells and cells[-1].endswith(_END):
                if cells == [_END] and next(reader, None) is None:
                    return
                raise csv.Error("the row has no end")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {line}: {error}; is a quote left open?") from None


def _separator(text: str, request: Request) -> str:
    """Choose the separator that splits the most of the first rows, and splits them most evenly."""
    samples = {separator: _first_rows(text, separator) for separator in "\t;,"}

    def fit(separator: str) -> _Fit:
        split = [row for row in samples[separator] if len(row) > 1]
        widths = Counter(map(len, split))
        # A row may end in a separator, and then also counts as one cell narrower.
        widths.update(len(row) - 1 for row in split if not row[-1].strip())
        fits = (_Fit(len(split) + rows, width) for width, rows in widths.items())
        return max(fits, default=_Fit(0, 0))

    best = max(samples, key=fit)
    if fit(best).score == 0 or _is_one_column(samples[best], request):
        return _ONE_COLUMN
    return best


def _first_rows(text: str, separator: str, most: int = 100) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(ValueError):
        rows += islice((list(cells) for _, cells in _rows(text, separator) if cells), most)
    return rows


def _is_one_column(rows: list[list[str]], request: Request) -> bool:
    """Tell whether the rows are one column of lists, although the separator splits some.

    Both of these start with a row of one cell::

        one column       a title above two columns
        Trips            Our poll
        Lake;Zoo         Lake;Zoo
        Zoo              1;0
    """
    first = next(index for index, row in enumerate(rows) if len(row) > 1)
    if first == 0 or request.header_rows == 0:  # there is no title
        return all(is_list(",".join(row)) for row in rows)
    named = [i for i, row in enumerate(rows) if named_in(trimmed(row), request.ballot)]
    if named and (len(named) < len(rows) or not all(map(all, rows))):  # "*" names every row
        return all(len(rows[index]) == 1 for index in named)
    # The cells of a header do not come again, as names do.
    said = [{plain(cell) for cell in row} - {""} for row in rows]
    others = set().union(*said[:first], *said[first + 1 :])
    are_ragged = all(map(all, rows)) and min(map(len, rows[first:])) == 1
    has_marks = not are_ragged and bool(others & (MARKS - {*request.candidates}))
    return bool(said[first] & others) and not has_marks
