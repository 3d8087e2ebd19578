"""A study's frame as a summary, as JSON and as CSV."""

import math
import re
from collections import defaultdict
from fractions import Fraction
from pathlib import Path
from typing import Any

from sav_plugins.text import Table, counted, float_share, percent, printable

_SHARES = {"wins_msav": "wins MSAV", "covered": "covered", "jr": "JR", "ejr_plus": "EJR+"}
_MAX_CAUSES = 10


def study_text(frame: Any) -> str:
    """Give a row for each rule, why it first failed, and why files could not be read."""
    rows = [
        [
            printable(rule["rule"]),
            *(f"{rule[count]:,}" for count in ("cases", "failures")),
            *("-" if rule[share] is None else percent(rule[share]) for share in _SHARES),
        ]
        for rule in _summary(frame)
    ]
    failed = frame[frame["error"].notna()]
    first = failed.dropna(subset=["rule"]).drop_duplicates("rule")
    reasons = [
        [printable(row.rule), printable(f"{row.election}: {row.error}")]
        for row in first.itertuples()
    ]
    tables = [
        Table(rows, "<>>>>>>", ["rule", "cases", "failures", *_SHARES.values()]),
        Table(reasons, "<<", ["rule", "first failure"]),
    ]
    sections = [table.text() for table in tables if table.rows]
    if len(unread := failed[failed["rule"].isna()]):
        sections.append(_unread(unread))
    return "\n\n".join(sections)


def _unread(rows: Any) -> str:
    """Group the files by cause. The lines are not wrapped, so that their advice can be copied."""
    by_cause = defaultdict(list)
    for name, error in zip(rows["election"], rows["error"], strict=True):
        # The advice, numbers, and what stands at some line differ from file to file.
        cause = re.split("; | --", error.partition(f"{name}: ")[2] or error)[0]
        details = r"\d+|'.*?'" if re.search(r"\bline \d", cause) else r"\d+"
        by_cause[re.sub(details, "", cause)].append(error)
    groups = sorted(by_cause.values(), key=len, reverse=True)
    lines = [
        printable(errors[0] if len(errors) == 1 else f"{len(errors):,} files such as {errors[0]}")
        for errors in groups[:_MAX_CAUSES]
    ]
    if rest := sum(map(len, groups[_MAX_CAUSES:])):
        lines.append(f"{counted(rest, 'file')} for other causes")
    if len(lines) < len(rows):
        lines.append("--csv and --json list each file.")
    return "\n".join(["Could not read:", *lines])


def differ_in_cases(frame: Any) -> bool:
    """Tell whether failures leave the rules' shares to be taken over different cases."""
    failed = frame[frame["error"].notna() & frame["rule"].notna()]
    failures = failed.groupby(["election", "size"]).size()
    return bool((failures < frame["rule"].nunique()).any())


def study_json(frame: Any) -> dict[str, Any]:
    """Give the summary, and each row."""
    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    # JSON has no number for a score beyond the range of floats.
    plain = [{key: "inf" if v == math.inf else v for key, v in row.items()} for row in rows]
    return {"summary": _summary(frame), "rows": plain}


def write_csv(frame: Any, path: Path) -> None:
    """Save the frame, so that a spreadsheet takes no text for a formula."""
    texts = {name: frame[name] for name in ("election", "rule", "error")}
    for name in "committee", "labels":
        texts[name] = frame[name].map(lambda each: "; ".join(map(str, each)), na_action="ignore")
    safe = {name: column.map(_as_text, na_action="ignore") for name, column in texts.items()}
    # The line end decides what is quoted: this one covers both of its characters in a name.
    frame.assign(**safe).to_csv(
        path, index=False, errors="backslashreplace", lineterminator="\r\n"
    )


def is_study_csv(path: Path) -> bool:
    """Tell whether a file is one that `write_csv` wrote."""
    start = b"election,size,rule,committee,"
    with path.open("rb") as file:
        return file.read(len(start)) == start


def _as_text(text: str) -> str:
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _mean(shares: Any) -> float:
    """Average exactly, so that the result is 0 or 1 only if every share is."""
    return float_share(
        *(sum(map(Fraction, shares.astype(float)), Fraction(0)) / len(shares)).as_integer_ratio()
    )


def _summary(frame: Any) -> list[dict[str, Any]]:
    summary = []
    for rule, rows in frame.groupby("rule", sort=False):
        elected = rows[rows["error"].isna()]
        shares = {name: _mean(elected[name]) if len(elected) else None for name in _SHARES}
        summary.append(
            {"rule": rule, "cases": len(rows), "failures": len(rows) - len(elected), **shares}
        )
    return summary
