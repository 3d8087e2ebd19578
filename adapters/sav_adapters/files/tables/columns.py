"""One column of a table, below its header."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sav_adapters.checks.marks import MARKS, plain
from sav_adapters.files.messages import quoted
from sav_adapters.files.numbers import decimal_sign, exact_number, is_number, with_point
from sav_adapters.files.tables.grid import Grid
from sav_adapters.files.tables.headers import Heading


@dataclass(eq=False)
class Column:
    """Answers by its different texts, which are few, and not cell by cell."""

    index: int
    heading: Heading
    body: Grid

    @property
    def header(self) -> str:
        """The header in full."""
        return self.heading.text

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

    def where(self, test: Callable[[str], object]) -> NDArray[np.bool_]:
        """Tell for each row whether its text passes a test."""
        passing = [code for code, text in self.texts.items() if test(text)]
        return np.isin(self.codes, passing) if passing else np.zeros(len(self.codes), bool)

    def error(self, row: int | np.intp, problem: object) -> ValueError:
        """Say where something is wrong."""
        return ValueError(f"line {self.body.lines[row]}, column {quoted(self.header)}: {problem}")

    def weights(self) -> list[int | Fraction]:
        """Read each row's cell as an exact weight."""
        try:
            sign = decimal_sign(self.texts.values(), self.body.separator)
        except ValueError as error:
            raise ValueError(f"column {quoted(self.header)}: {error}") from None
        weight_of = {}
        for code, text in self.texts.items():
            try:
                if not text.isdecimal():
                    if is_number(text) and not with_point(text, sign):
                        raise ValueError(f"{quoted(text)} has another decimal sign than {sign!r}")
                    text = with_point(text, sign) or text
                weight_of[code] = exact_number(text)
            except ValueError as error:
                raise self.error((self.codes == code).argmax(), error) from None
        return list(map(weight_of.__getitem__, self.codes.tolist()))
