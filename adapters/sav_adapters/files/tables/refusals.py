"""Why a table is ambiguous, with options that can be copied as they stand."""

from sav_adapters.checks.marks import APPROVING, MARKS, plain
from sav_adapters.files.messages import quoted
from sav_adapters.files.numbers import is_number
from sav_adapters.files.request import Request
from sav_adapters.files.tables.columns import Column


def ambiguous(
    column: Column, votes: list[Column], weights: Column | None, request: Request
) -> ValueError:
    """Name a column's first cell that is no mark, and each option that could settle it."""
    row = column.where(lambda text: plain(text) not in MARKS).argmax()
    text = column.texts[column.codes[row]]
    is_nearly_marks = len(column.values - MARKS) <= min(3, 3 * len(column.values & MARKS))
    ways = ["correct it"] if is_nearly_marks else []
    ways.append(f"use ignore={[*request.ignore, column.header]!r} to leave the column out")
    if not weights and all(map(is_number, column.texts.values())):
        ways.append(f"use weights={column.header!r} if it holds the weights")
    if not request.ballot and (is_nearly_marks or not votes):
        texts = {plain(t): t for each in [*votes, column] for t in each.texts.values()}
        approving = list(request.approve) or [texts[v] for v in sorted(APPROVING & texts.keys())]
        ways.append(f"name all values that approve, as approve={[*approving, text]!r}")
        if approving and not request.approve:
            ways[-1] += f" or approve={approving!r}"
    return column.error(row, f"{quoted(text)} is not a mark: {'; or '.join(ways)}")


def no_candidates(others: list[Column], request: Request) -> ValueError:
    """Say what the table could be, if none of its columns holds votes."""
    if request.ballot:
        return ValueError(f"ballot={list(request.ballot)!r} names only columns that are left out")
    problem = "no column holds a candidate's marks, such as 1 and 0, or x and blank"
    if not others:
        return ValueError(f"{problem}; each candidate needs a column with a header")
    headers = [column.header for column in others]
    return ValueError(
        f"{problem}. If cells name the candidates, use ballot={headers[:20]!r}, or those of these "
        "columns that do; if other values approve, name them with approve="
    )
