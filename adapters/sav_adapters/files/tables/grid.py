"""A table's cells as codes, so that each different text is stored and judged once."""

import array
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sav_adapters.files.rows import Rows

MAX_CELLS = 100_000_000
BLANK = 0


class Grid(NamedTuple):
    """The rows that are not wholly empty. A cell is the position of its trimmed text in `texts`.

    `lines` and `fields` give each row's number in the file, and how many cells it had there.
    `separator` is empty for a workbook, whose rows have no ends.
    """

    texts: list[str]
    cells: NDArray[Any]
    lines: NDArray[Any]
    fields: NDArray[Any]
    separator: str

    def row(self, index: int) -> list[str]:
        """Return one row's texts."""
        return [self.texts[code] for code in self.cells[index].tolist()]

    def below(self, index: int) -> "Grid":
        """Return the rows after this one."""
        rest = slice(index + 1, None)
        return self._replace(
            cells=self.cells[rest], lines=self.lines[rest], fields=self.fields[rest]
        )


def trimmed(text: str) -> str:
    """Drop the padding, and write accents one way."""
    return unicodedata.normalize("NFC", text.strip())


def grid_of(numbered_rows: Iterable[tuple[int, Sequence[str]]], separator: str) -> Grid:
    """Gather rows of any lengths."""
    code_of: defaultdict[str, int] = defaultdict(count().__next__)
    rows, lines, width = Rows(), array.array("I"), 0
    for line, texts in numbered_rows:
        if any(texts):
            rows.add(map(code_of.__getitem__, texts))
            lines.append(line)
            width = max(width, len(texts))
            if len(lines) * width > MAX_CELLS:
                raise ValueError(f"line {line}: the table spans more than {MAX_CELLS:,} cells")

    final_code_of: defaultdict[str, int] = defaultdict(count(1).__next__, {"": BLANK})
    final_codes = np.fromiter(map(final_code_of.__getitem__, map(trimmed, code_of)), np.uint32)
    fields, codes = rows.arrays()
    cells = np.full((len(fields), width), BLANK, np.uint32)
    cells[np.arange(width) < fields[:, None]] = final_codes[codes]
    filled = cells.any(axis=1)
    if not filled.any():
        raise ValueError("the table is empty")
    return Grid(
        list(final_code_of), cells[filled], np.asarray(lines)[filled], fields[filled], separator
    )
