"""Weights as they are written in files, read exactly."""

import re
from collections.abc import Collection
from fractions import Fraction

from sav_adapters.files.messages import quoted

# A longer exponent would spell out a number that fills the memory.
_PLAIN = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,3})?")


def exact_number(text: str) -> int | Fraction:
    """Read a weight with a decimal point and no separators of thousands."""
    if text.isdecimal():
        return int(text)
    if not _PLAIN.fullmatch(text):
        problem = f"{quoted(text)} is not a number" if text else "the weight is missing"
        raise ValueError(f"{problem}; a weight is a number of 0 or more")
    if (number := Fraction(text)) < 0:
        raise ValueError(f"{quoted(text)} is negative; a weight is a number of 0 or more")
    return number


def is_count(text: str) -> bool:
    """Tell whether a text is a whole number, and short enough to be a count or a grade."""
    return text.isdecimal() and len(text) < 16


def with_point(text: str, decimal: str) -> str | None:
    """Rewrite a number that has this decimal sign for `exact_number`, or return None."""
    text = text.replace("\u2212", "-")
    thousands = r"[.\s']" if decimal == "," else r"[,\s']"
    if grouped := re.match(rf"[+-]?[1-9]\d{{0,2}}(?:{thousands}\d{{3}})+(?!\d)", text):
        text = re.sub(thousands, "", grouped[0]) + text[grouped.end() :]
    if decimal == ",":
        text = text.translate({ord(","): ".", ord("."): ","})
    return text if _PLAIN.fullmatch(text) else None


def is_number(text: str) -> bool:
    """Tell whether a cell is a number, with either decimal sign."""
    return bool(with_point(text, ".") or with_point(text, ","))


def decimal_sign(texts: Collection[str], separator: str) -> str:
    """Find a column's decimal sign. Refuse a 1,234 that could be read either way."""
    readings = {
        text: (with_point(text, "."), with_point(text, ","))
        for text in texts
        if not text.isdecimal()
    }
    points = any(point and not comma for point, comma in readings.values())
    commas = any(comma and not point for point, comma in readings.values())
    if points or commas:
        return "." if points else ","
    # Spreadsheets separate by semicolons where the comma is the decimal sign.
    usual = "," if separator == ";" else "."
    for text, (point, comma) in readings.items():
        if point != comma and usual not in text:
            whole = re.sub(r"\D", "", text)
            raise ValueError(
                f"{quoted(text)} may be {whole} or a fraction; write {whole}, or {text}0"
            )
    return usual
