"""A study's frame as a summary, as JSON and as CSV."""

import math
from pathlib import Path
from typing import Any

from sav_plugins.text import Table, printable

_SHARES = {"wins_msav": "wins MSAV", "covered": "covered", "jr": "JR", "ejr_plus": "EJR+"}


def study_text(frame: Any) -> str:
    """Give a row for each rule, why it first failed, and the files that could not be read."""
    rows = [
        [
            printable(rule["rule"]),
            *(f"{rule[count]:,}" for count in ("cases", "failures")),
            *("-" if rule[share] is None else f"{rule[share]:.1%}" for share in _SHARES),
        ]
        for rule in _summary(frame)
    ]
    tables = [Table(rows, "<>>>>>>", ["rule", "cases", "failures", *_SHARES.values()])]
    failed = frame[frame["error"].notna()]
    first = failed.dropna(subset=["rule"]).drop_duplicates("rule")
    reasons = (
        zip(first["rule"], first["election"] + ": " + first["error"], strict=True)
        if len(first)
        else ()
    )
    tables.append(
        Table([list(map(printable, each)) for each in reasons], "<<", ["rule", "first failure"])
    )
    unread = failed["error"][failed["rule"].isna()]
    sections = [table.text() for table in tables if table.rows]
    if len(unread):  # not wrapped, so that their advice can be copied
        sections.append("\n".join(["Could not read:", *map(printable, unread)]))
    return "\n\n".join(sections)


def study_json(frame: Any) -> dict[str, Any]:
    """Give the summary, and each row."""
    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    # JSON has no number for a score beyond the range of floats.
    plain = [{key: "inf" if v == math.inf else v for key, v in row.items()} for row in rows]
    return {"summary": _summary(frame), "rows": plain}


def write_csv(frame: Any, path: Path) -> None:
    """Save the frame, so that a spreadsheet takes no text for a formula."""
    texts = {name: frame[name] for name in ("election", "rule", "error")}
    texts["committee"] = frame["committee"].map("; ".join, na_action="ignore")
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


def _summary(frame: Any) -> list[dict[str, Any]]:
    summary = []
    for rule, rows in frame.groupby("rule", sort=False):
        elected = rows[rows["error"].isna()]
        shares = {name: float(elected[name].mean()) if len(elected) else None for name in _SHARES}
        summary.append(
            {"rule": rule, "cases": len(rows), "failures": len(rows) - len(elected), **shares}
        )
    return summary
