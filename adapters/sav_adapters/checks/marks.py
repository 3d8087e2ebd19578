"""What people write in a table of ballots: marks, and the headers of columns that hold none."""

import re
import unicodedata
from collections.abc import Iterable, Sequence, Set
from itertools import takewhile

TICKS = frozenset("✓✔☑✅√🗸🗹")
CROSSES = frozenset("x\u00d7☒✗✘✕✖❌❎")
APPROVING = TICKS | {"1", "x", "yes", "true", "\u00d7", "☒"}
MARKS = APPROVING | {"", "0", "-1", "no", "false", "☐"}
ORDINAL = re.compile(
    r"\d+(?:st|nd|rd|th)?|first|second|third|(?:four|fif|six|seven|eigh|nin|ten)th", re.IGNORECASE
)

_WHOLE = re.compile(r"\+?(-?\d+)(?:\.0*|,00?)?(?:e[+-]?0+)?")
_ID = re.compile(
    r"(?:.*[ _.#-])?(?:id|uuid)|id[ _.-].*|time[ _-]?stamp|unnamed: \d+|n[or]\.|"
    r"(?:voter|ballot|participant|respondent|response)(?:[ _.-]?(?:id|no\.?|nr\.?|number|name|#))?"
)
_VOTER = re.compile(
    r"id|uuid|#|(?:your )?e-?mail(?:[ _-]add?resse?)?|user[ _.-]?name|login|student[ _]id|"
    r"(?:voter|ballot|participant|respondent|response|user|member)"
    r"(?:[ _.-]?(?:id|no\.?|nr\.?|number|#))?"
)
_WEIGHT = re.compile(r"(?:# ?)?(?:weights?|counts?|stakes?|voting[ _-]?power)|#")
_TIME = re.compile(r"(?:.*[ _.-])?(?:date|time|datetime|timestamp|created|submitted|at)")
_TOTAL = re.compile(r"(?:grand |sub)?(?:totals?|sum)(?: votes)?:?")
_ABSTENTION = re.compile(
    r"(?:i )?abstain(?:ed|s)?(?: from .*)?|abstentions?|(?:vote|bulletin)s? (?:blanc|nul)s?|"
    r"(?:blanc?ks?|spoil(?:ed|t)|invalid)(?: or \w+)?(?: (?:vote|ballot|paper)s?)?"
)
MISSING = frozenset(["na", "nan", "null"])  # as R, NumPy and databases write a missing answer


def plain(text: str) -> str:
    """Reduce a cell to what it says: no case, padding or typography, and 1 for 1.0."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\ufe0f", "").replace("\u2212", "-")
    text = " ".join(text.casefold().split())
    if text.startswith('="'):  # as exports write it, so that Excel keeps it as it is
        text = text[2:].removesuffix('"')
    return whole[1] if (whole := _WHOLE.fullmatch(text)) else text


def is_id(header: str) -> bool:
    """Tell whether a header is that of an id or a timestamp, whatever the column holds."""
    return bool(_ID.fullmatch(plain(header)) or re.search("[a-z]I[Dd]$", header))


def is_voter(header: str) -> bool:
    """Tell whether a header is that of an id which no two voters share."""
    return bool(_VOTER.fullmatch(plain(header)))


def is_time(header: str) -> bool:
    """Tell whether a header is that of a time, unless the column holds marks."""
    return bool(_TIME.fullmatch(plain(header)))


def is_weight(header: str) -> bool:
    """Tell whether a header is that of the voters' weights."""
    return bool(_WEIGHT.fullmatch(plain(header)))


def is_total(text: str) -> bool:
    """Tell whether a cell heads a row or a column of totals."""
    return bool(_TOTAL.fullmatch(plain(text)))


def are_numbered(headers: list[str]) -> bool:
    """Tell whether there are several headers, which differ only in their numbers."""
    return len({ORDINAL.sub("", header).strip("# ._") for header in headers}) == 1 < len(headers)


def is_comment(text: str, candidates: tuple[str, ...]) -> bool:
    """Tell whether a line begins with #, and not with a number or a candidate such as "#3"."""
    return bool(re.match(r'"?#(?!\d)', text)) and not text.lstrip('"').startswith(candidates)


def any_made_of(texts: Iterable[str], names: Set[str]) -> bool:
    """Tell whether some text holds one of these names, and only words that the names have."""
    known = set(re.findall(r"\w+", " ".join(names)))
    familiar = (text for text in texts if known.issuperset(re.findall(r"\w+", text)))
    return any(name in text for text in familiar for name in names)


def abstentions(names: Sequence[str]) -> list[str]:
    """Return the names that stand for a blank or spoiled ballot, an abstention or no answer.

    "AV_BLANK" and "Board [Abstain]" do, and so does "Vote Blank" beside "Vote Alder". "Ann Blank"
    does not.
    """
    words = [plain(name).split() for name in names]
    shared = len(list(takewhile(lambda each: len(set(each)) == 1, zip(*words, strict=False))))

    def is_abstention(own: list[str]) -> bool:
        if " ".join(own) in MISSING:
            return True
        text = " ".join(own[shared:] or own)
        fields = re.split(r"[_:/.()\[\]]| - ", text)
        return any(_ABSTENTION.fullmatch(field.strip(" *-")) for field in fields)

    return [name for name, own in zip(names, words, strict=True) if is_abstention(own)]
