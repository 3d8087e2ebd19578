"""One column of a table, below its header."""

import fnmatch
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sav_adapters.checks import MARKS, is_id, is_time, plain
from sav_adapters.files.messages import quoted
from sav_adapters.files.numbers import is_number
from sav_adapters.files.tables.grid import Codes, Grid, trimmed
from sav_adapters.files.tables.literals import is_list

GRADES = frozenset(map(str, range(11)))
_WITH_DENSITY = re.compile(r"([01]) ?\([\d.,]+ ?%\)")


@dataclass(eq=False)
class Column:
    """A column's header and cells.

    Its properties look at each different text once, as these are far fewer than the cells.
    """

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
    def codes(self) -> Codes:
        """The code of each row's cell."""
        return self.body.cells[:, self.index]

    @cached_property
    def texts(self) -> dict[int, str]:
        """The different texts in the column, by their codes."""
        codes = np.sort(self.codes)
        different = codes[np.concatenate([[True], codes[1:] != codes[:-1]])]
        return {code: self.body.texts[code] for code in different.tolist()}

    @cached_property
    def values(self) -> set[str]:
        """The different texts but the blank, in plain form: "Yes" and "YES" are both "yes"."""
        return set(map(plain, self.texts.values())) - {""}

    @property
    def is_text(self) -> bool:
        """Whether it holds no mark, and mostly words."""
        numbers = sum(map(is_number, self.values))
        has_marks = not MARKS.isdisjoint(map(without_density, self.values))
        return not has_marks and 2 * numbers < len(self.values)

    @property
    def repeats_header(self) -> bool:
        """Whether a cell repeats the header, as forms write a ticked box."""
        return not self.values.isdisjoint({*map(plain, self.parts)} - MARKS)

    @property
    def is_echo(self) -> bool:
        """Whether every filled cell repeats the header, as "Lake" or a blank does below "Lake"."""
        return len(self.values) == 1 and self.repeats_header

    @cached_property
    def shape(self) -> str:
        """What `shape_of` says of all its filled cells, or "" if they differ or are marks."""
        first = "" if self.values <= MARKS else shape_of(min(self.values))
        return first if first and all(shape_of(each) == first for each in self.values) else ""

    @property
    def title(self) -> str:
        """The header's lowest part, or the one above it if that is just a form's "Response"."""
        return self.parts[-2] if self.parts[1:] and plain(self.own) == "response" else self.own

    @property
    def is_id(self) -> bool:
        """Whether it holds ids or the times of the answers, and so no votes.

        The header decides, but for two cases. "#" above numbers is a column of weights, and
        "Story time" above marks or grades is a candidate.
        """
        if self.title == "#":
            return 2 * sum(map(is_number, self.values)) < len(self.values)
        if is_time(self.title) and not is_id(self.title):
            is_dated = any(re.search(r"\d", each) and each not in GRADES for each in self.values)
            return is_dated and self.values.isdisjoint(MARKS) and not self.is_echo
        return is_id(self.title)

    @property
    def counts_rows(self) -> bool:
        """Whether it holds 1, 2, 3 and so on, down to the last row."""
        rows = enumerate(self.codes, 1)
        return len(self.codes) > 2 and all(self.body.texts[code] == str(n) for n, code in rows)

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
        """Return an error that names this column, and the row's line in the file."""
        return ValueError(f"line {self.body.lines[row]}, column {quoted(self.header)}: {problem}")


def values_in(columns: Iterable[Column]) -> set[str]:
    """Return the values that any of these columns holds."""
    return set().union(*(column.values for column in columns))


def cells_of(columns: Sequence[Column]) -> Codes:
    """Return the codes of these columns, with a row for each voter."""
    return columns[0].body.cells.take([column.index for column in columns], axis=1)


def without_density(value: str) -> str:
    """Return the mark of "1 (97%)", where a scanner adds how much of the oval is filled."""
    found = value.endswith("%)") and _WITH_DENSITY.fullmatch(value)
    return found[1] if found else value


def shape_of(value: str) -> str:
    """Return "date" (or time), "number", "list" as in "[2]", "code" as in "b-17", or else ""."""
    if is_list(value):
        return "list"
    if re.match(r"\d{1,4}([-/.])\d\d?\1\d|\d\d?:\d\d", value):
        return "date"
    if is_number(value):
        return "number"
    return "code" if re.fullmatch(r"\S*\d\S*", value) else ""


class Headers:
    """Finds columns by a header or a part of one, or else by a shell pattern."""

    def __init__(self, headers: Iterable[Sequence[str]]) -> None:
        self._places: dict[str, set[int]] = defaultdict(set)
        for index, parts in enumerate(headers):
            for text in (" ".join(parts), *parts) if any(parts) else ():
                self._places[unbroken(text)].add(index)

    def matching(self, pattern: str) -> set[int]:
        """Return the positions of the columns with this header, or else of those that fit it."""
        wanted = unbroken(trimmed([pattern])[0])
        if wanted in self._places:
            return self._places[wanted]
        fits = re.compile(fnmatch.translate(wanted), re.IGNORECASE).match
        return set().union(*map(self._places.__getitem__, filter(fits, self._places)))


def unbroken(header: str) -> str:
    """Write a header as one would type it, without line breaks."""
    return " ".join(header.split())
