"""What people write in a table of ballots: marks, and the headers of columns that hold none."""

import re
import unicodedata

APPROVING = frozenset(["1", "x", "yes", "true", *"\u00d7✓✔☑☒✅√🗸🗹"])
MARKS = APPROVING | {"", "0", "-1", "no", "false", "☐"}

_WHOLE = re.compile(r"\+?(-?\d+)(?:\.0*|,00?)?(?:e[+-]?0+)?")
_ID = re.compile(
    r"(?:.*[ _.-])?(?:id|uuid)|id[ _.-].*|time[ _-]?stamp|unnamed: \d+|"
    r"(?:voter|ballot|participant|respondent|response)(?:[ _.-]?(?:id|no\.?|nr\.?|number|name|#))?"
)
_TIME = re.compile(r"(?:.*[ _.-])?(?:date|time|datetime|timestamp|created|submitted|at)")
_TOTAL = re.compile(r"(?:grand |sub)?(?:totals?|sum)(?: votes)?:?")


def plain(text: str) -> str:
    """Reduce a cell to what it says: no case, padding or typography, and 1 for 1.0."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\ufe0f", "").replace("\u2212", "-")
    text = " ".join(text.casefold().split())
    return whole[1] if (whole := _WHOLE.fullmatch(text)) else text


def is_id(header: str) -> bool:
    """Tell whether a header is that of an id or a timestamp, whatever the column holds."""
    return bool(_ID.fullmatch(plain(header)) or re.search("[a-z]I[Dd]$", header))


def is_time(header: str) -> bool:
    """Tell whether a header is that of a time, unless the column holds marks."""
    return bool(_TIME.fullmatch(plain(header)))


def is_weight(header: str) -> bool:
    """Tell whether a header is that of the voters' weights."""
    return plain(header) in ("weight", "weights", "count", "counts", "stake", "stakes", "#")


def is_total(text: str) -> bool:
    """Tell whether a cell heads a row or a column of totals."""
    return bool(_TOTAL.fullmatch(plain(text)))
