"""The lines of a PrefLib file that start with '#'."""

import re
from dataclasses import dataclass, field

from sav_adapters.checks import check_candidate_count
from sav_adapters.files.decoding import lines_of
from sav_adapters.files.messages import quoted
from sav_adapters.files.preflib.old_format import refuse_old_format
from sav_adapters.profiles import RANKED_TYPES

PREFLIB_TYPES = ("cat", *RANKED_TYPES)

_COUNTS = {
    "NUMBER ALTERNATIVES": "num_alternatives",
    "NUMBER VOTERS": "num_voters",
    "NUMBER CATEGORIES": "num_categories",
}
_TEXTS = ("DATA TYPE", "MODIFICATION TYPE", "RELATES TO", "RELATED FILES")


@dataclass
class Header:
    """What a file states about itself, under the names that preflibtools' instances use."""

    data_type: str = ""
    modification_type: str = ""
    relates_to: str = ""
    related_files: str = ""
    num_alternatives: int = 0
    num_voters: int | None = None
    num_categories: int = 0
    alternatives_name: dict[int, str] = field(default_factory=dict)
    categories_name: dict[int, str] = field(default_factory=dict)


def read_header(text: str) -> Header:
    """Read the header, wherever its lines stand."""
    refuse_old_format(text)
    header = Header()
    last_line_end = text.find("\n", text.rfind("#")) + 1 or len(text)
    for number, line in enumerate(map(str.strip, lines_of(text[:last_line_end])), 1):
        if not line.startswith("#"):
            continue
        key, _, value = line[1:].partition(":")
        key, value = " ".join(key.upper().split()), value.strip()
        if key in _COUNTS:
            if not value.isdecimal():
                raise ValueError(f"line {number}: {quoted(line)} needs a whole number")
            setattr(header, _COUNTS[key], int(value))
        elif key in _TEXTS:
            setattr(header, key.lower().replace(" ", "_"), value)
        elif name := re.fullmatch(r"ALTERNATIVE NAME (\d+)", key):
            header.alternatives_name[int(name[1])] = value
            check_candidate_count(len(header.alternatives_name))
        elif name := re.fullmatch(r"CATEGORY NAME (\d+)", key):
            header.categories_name[int(name[1])] = value
    if header.data_type and header.data_type.lower() not in PREFLIB_TYPES:
        raise ValueError(
            f"the data type is {quoted(header.data_type)}, not one of {', '.join(PREFLIB_TYPES)}"
        )
    if not header.num_alternatives and not header.alternatives_name:
        raise ValueError("the PrefLib header has no line like '# NUMBER ALTERNATIVES: 5'")
    return header
