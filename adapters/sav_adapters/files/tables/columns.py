"""One column of a table, below its header."""

import fnmatch
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sav_adapters.checks import MARKS, is_id, is_time, plain
from sav_adapters.files.messages import quoted
from sav_adapters.files.numbers import is_number
from sav_adapters.files.tables.grid import Grid, trimmed


@dataclass(eq=False)
class Column:
    """Answers by its different texts, which are few, and not cell by cell."""

    index: int
    parts: tuple[str, ...]  # its header's cells from the top down, without blanks
    body: Grid

    @property
    def header(self) -> str:
        """The header in full."""
        return " ".join(self.parts)

    @property
    def own(self) -> str:
        """The header's lowest part, without the group above it."""
        return self.parts[-1] if self.parts else ""

    @property
    def codes(self) -> NDArray[Any]:
        """Each row's cell."""
        return self.body.cells[:, self.index]

    @cached_property
    def texts(self) -> dict[int, str]:
        """The different cells, by their codes."""
        codes = np.sort(self.codes)
        different = codes[np.concatenate([[True], codes[1:] != codes[:-1]])]
        return {code: self.body.texts[code] for code in different.tolist()}

    @cached_property
    def values(self) -> set[str]:
        """What the filled cells say."""
        return set(map(plain, self.texts.values())) - {""}

    @property
    def is_text(self) -> bool:
        """Whether it holds no mark, and mostly words."""
        numbers = sum(map(is_number, self.values))
        return self.values.isdisjoint(MARKS) and 2 * numbers < len(self.values)

    @property
    def repeats_header(self) -> bool:
        """Whether a cell repeats the header, as forms write a ticked box."""
        return not self.values.isdisjoint({*map(plain, self.parts)} - MARKS)

    @property
    def is_echo(self) -> bool:
        """Whether all its filled cells do."""
        return len(self.values) == 1 and self.repeats_header

    @property
    def is_id(self) -> bool:
        """Whether it is headed as an id or a time."""
        if self.own == "#":
            return 2 * sum(map(is_number, self.values)) < len(self.values)
        if is_time(self.own) and not is_id(self.own):
            return bool(self.values) and self.values.isdisjoint(MARKS) and not self.is_echo
        return is_id(self.own)

    @property
    def may_be_weights(self) -> bool:
        """Whether it holds numbers under a header such as "Shares held"."""
        hint = re.search(r"weight|power|\bshares|stake|balance|tokens", self.own, re.IGNORECASE)
        return bool(hint and self.values) and all(map(is_number, self.values))

    def where(self, test: Callable[[str], object]) -> NDArray[np.bool_]:
        """Tell for each row whether its text passes a test."""
        passing = [code for code, text in self.texts.items() if test(text)]
        return np.isin(self.codes, passing) if passing else np.zeros(len(self.codes), bool)

    def error(self, row: int | np.intp, problem: object) -> ValueError:
        """Say where something is wrong."""
        return ValueError(f"line {self.body.lines[row]}, column {quoted(self.header)}: {problem}")


def values_in(columns: Iterable[Column]) -> set[str]:
    """Return the values that any of these columns holds."""
    return set().union(*(column.values for column in columns))


def cells_of(columns: Sequence[Column]) -> NDArray[Any]:
    """Return the codes of these columns, with a row for each voter."""
    return columns[0].body.cells.take([column.index for column in columns], axis=1)


def matching(pattern: str, headers: Iterable[Sequence[str]]) -> list[int]:
    """Return where this very header or part of one stands, or else all that fit the pattern."""
    pattern = unbroken(trimmed([pattern])[0])
    named = [(i, [*map(unbroken, [" ".join(h), *h])]) for i, h in enumerate(headers) if any(h)]
    exact = [index for index, texts in named if pattern in texts]
    fits = re.compile(fnmatch.translate(pattern), re.IGNORECASE).match
    return exact or [index for index, texts in named if any(map(fits, texts))]


def unbroken(header: str) -> str:
    """Write a header as one would type it, without line breaks."""
    return " ".join(header.split())
