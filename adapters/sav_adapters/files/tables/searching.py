"""Finds the names that `candidates` lists in cells, whatever stands between them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Container, Iterable
from itertools import chain

from sav_adapters.checks import plain
from sav_adapters.files.messages import listing
from sav_adapters.files.request import Request
from sav_adapters.files.tables.kinds import NO_NAMES

Names = dict[int, list[str]]  # the names in each different cell, by the cell's code

_AROUND_NAMES = r"""[,|┋/.="'()\[\]{}-]"""  # any other sign may be part of a name, as in C++


def searched(parts: Names, items: Container[str], request: Request, remarks: list[str]) -> Names:
    """Return the listed candidates that each cell names, and add a warning of all other text.

    `parts` has each cell's text, or the items of its list. The longest name is tried first, so
    that "Tea, cake" is not taken for "Tea". But each of `items` must be one whole name.
    """
    by_case = {text for text, n in Counter(map(plain, request.candidates)).items() if n > 1}
    known = {normal_form(label, by_case): label for label in request.candidates}
    normal = {text: normal_form(text, by_case) for text in dict.fromkeys(chain(*parts.values()))}
    pattern = pattern_for(sorted(known, key=len, reverse=True), normal.values())
    most_words = max(name.count(" ") for name in known) + 1
    found, strange = {}, []
    for text, searchable in normal.items():
        is_cut = text not in items or searchable in known
        pieces = pattern.split(searchable) if is_cut else [searchable]
        found[text] = pieces[1::2]
        rest = re.split(_AROUND_NAMES, ",".join(pieces[::2]))
        if not NO_NAMES.issuperset(each.strip().casefold() for each in rest):
            if is_cut and (spaced := _between_spaces(searchable, known, most_words)):
                found[text] = spaced
            else:
                strange.append(text)
    if not any(found.values()):
        option = request.as_typed(candidates=[])
        held = listing(strange, 5) or "nothing"
        raise ValueError(f"no cell names one of {option}; the cells hold {held}")
    if strange:
        remarks.append(f"text that names no candidate is left out of {listing(strange, 5)}")
    return {
        code: [known[name] for text in texts for name in found[text]]
        for code, texts in parts.items()
    }


def _between_spaces(text: str, names: Container[str], most_words: int) -> list[str]:
    """Return the names that make up a whole text, as in "old mill zoo", or else none.

    Where several names fit, the longest counts that leaves a rest of names.
    """
    words = text.split(" ")
    # For each word from which on there are only names: where the first of them ends.
    end_of = {len(words): len(words)}
    for start in reversed(range(len(words))):
        for end in range(start + 1, start + most_words + 1):
            if end in end_of and " ".join(words[start:end]) in names:
                end_of[start] = end
    found, start = [], 0
    while start in end_of and start < len(words):
        found.append(" ".join(words[start : end_of[start]]))
        start = end_of[start]
    return found


def normal_form(text: str, by_case: Container[str]) -> str:
    """Write a cell or a name in plain form for searching: "Lake; ZOO" gives "lake,zoo".

    The names in `by_case` keep their case, as only that tells two candidates apart.
    """
    pieces = map(str.strip, re.split("[;,\n]", text))
    return ",".join(piece if plain(piece) in by_case else plain(piece) for piece in pieces)


def pattern_for(names: list[str], texts: Iterable[str]) -> re.Pattern[str]:
    """Return a pattern for any of the names, between punctuation or a cell's edges.

    "zoo" is found in "lake/zoo", but not in "zoo garden". "1" is not found in "-1" or "1.5".
    Only the punctuation that occurs in `texts` goes into the pattern.
    """
    signs = re.escape(
        "".join(c for c in set(",".join(["", "", *texts])) if unicodedata.category(c)[0] in "PS")
    )
    after_a_sign, before_a_sign = rf"(?:^|(?<=[{signs}]))", rf"(?= ?(?:[{signs}]|$))"
    no_number_before = r"(?!(?<=\d\.)\d|(?<=-)(?<!\w-)\d)"  # a decimal point, or a minus
    no_number_after = r"(?!(?<=\d)\.\d)"
    name = "|".join(map(re.escape, names))
    return re.compile(
        f"{after_a_sign}{no_number_before} ?({name}){before_a_sign}{no_number_after}"
    )
