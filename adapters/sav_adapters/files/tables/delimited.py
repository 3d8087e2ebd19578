"""Tables as text: finds what separates the cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from sav_adapters.files.decoding import lines_of, read_text
from sav_adapters.files.request import Request
from sav_adapters.files.tables.ballots import election_of
from sav_adapters.files.tables.grid import grid_of
from sav_adapters.incidence import Incidence
from sav_adapters.marks import MARKS, plain

MAX_MIB = 128
_ONE_COLUMN = "\x1f"
_END = "\x1e"


def read_delimited(request: Request) -> Incidence:
    """Read a .csv or .tsv file. Either may be separated by commas, semicolons or tabs."""
    text = read_text(request, MAX_MIB)
    if stated := re.match(r'"?sep=([^"\n])"?[,;\t ]*\n', text, re.IGNORECASE):
        separator, text = stated[1], text[stated.end() - 1 :]
    else:
        separator = _separator(text)
    return election_of(grid_of(_rows(text, separator), separator), request)


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    # Strict mode would refuse padding after a quote. An open quote swallows this last line.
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


def _separator(text: str) -> str:
    """Choose the separator under which most of the first rows have the same several fields."""
    samples = {separator: _first_rows(text, separator) for separator in "\t;,"}

    def fit(separator: str) -> tuple[int, int]:
        widths = Counter(len(row) for row in samples[separator] if len(row) > 1)
        return max(((rows, width) for width, rows in widths.items()), default=(0, 0))

    best = max(samples, key=fit)
    if fit(best) == (0, 0) or _is_one_column(samples[best]):
        return _ONE_COLUMN
    return best


def _first_rows(text: str, separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(ValueError):
        rows += islice((cells for _, cells in _rows(text, separator) if cells), 100)
    return rows


def _is_one_column(rows: list[list[str]]) -> bool:
    """Tell a header above lists of names, such as a;b, from a title above a table."""
    if len(rows[0]) > 1:
        return False
    said = [{plain(cell) for cell in row} - {""} for row in rows]
    widest = max(range(len(rows)), key=lambda index: len(rows[index]))
    others = set().union(*said[:widest], *said[widest + 1 :])
    return not others & MARKS and bool(said[widest] & others)
