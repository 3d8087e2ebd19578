"""Numbers and names as text."""

import unicodedata
from collections import Counter
from collections.abc import Container, Mapping, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction

_ROUNDING = Context(prec=28, Emax=MAX_EMAX, Emin=MIN_EMIN)
# Controls, surrogates and line separators; and the marks that reorder the text after them.
_UNSAFE_CATEGORIES = {"Cc", "Cs", "Zl", "Zp"}
_UNSAFE_DIRECTIONS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def exact(number: int | Fraction) -> str:
    """Write a number in full, as "7" or "13/2". Plain `str` stops at 4,300 digits."""
    numerator = str(Decimal(number.numerator))
    return numerator if number.denominator == 1 else f"{numerator}/{Decimal(number.denominator)}"


def rounded(number: int | Fraction, decimals: int = 2) -> str:
    """Write a number of any magnitude in few characters."""
    value = _ROUNDING.divide(number.numerator, number.denominator)
    if number and not Fraction(1, 100) <= number < 10**8:
        return f"{value:.2e}"
    return f"{value:.{decimals if number < 10**5 else 0}f}"


def column(numbers: Sequence[int | Fraction]) -> list[str]:
    """Round numbers alike for a table, without decimals if all are whole."""
    decimals = 0 if all(number.denominator == 1 for number in numbers) else 2
    return [rounded(number, decimals) for number in numbers]


def brief(number: int | Fraction) -> str:
    """Write a number in full where that is short, and say so where it is rounded."""
    if number.denominator == 1 and number < 10**15:
        return f"{number.numerator:,}"
    if max(number.numerator, number.denominator) < 10**7:
        return exact(number)
    return f"about {rounded(number)}"


def printable(text: str) -> str:
    """Spell out the characters that would act on a terminal instead of showing."""
    if text.isprintable():
        return text
    return "".join(
        ascii(char)[1:-1]
        if unicodedata.category(char) in _UNSAFE_CATEGORIES
        or unicodedata.bidirectional(char) in _UNSAFE_DIRECTIONS
        else char
        for char in text
    )


def display_names(candidates: Sequence[object], names: Sequence[str]) -> dict[object, str]:
    """Map each label to a printable name, with the label added where names repeat."""
    uses = Counter(names)
    return {
        label: printable(name if uses[name] == 1 else f"{name} ({label})")
        for label, name in zip(candidates, names, strict=True)
    }


def listed(names: Mapping[object, str], members: Container[object]) -> str:
    """Join the members' names, in candidate order."""
    return ", ".join(name for label, name in names.items() if label in members)
