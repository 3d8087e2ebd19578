"""Decides what each column is, and refuses one that could be several things."""

from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

from sav_adapters.checks.marks import APPROVING, MARKS, is_id, is_time, is_total, is_weight, plain
from sav_adapters.files.messages import listing, quoted
from sav_adapters.files.request import Request
from sav_adapters.files.tables.columns import Column
from sav_adapters.files.tables.headers import matching
from sav_adapters.files.tables.refusals import ambiguous, no_candidates
from sav_adapters.files.tables.totals import refuse_totals


class Roles(NamedTuple):
    """The columns with the marks or the names, that with the weights, and what to warn of."""

    votes: list[Column]
    weights: Column | None
    remarks: list[str]


def roles_of(columns: list[Column], request: Request) -> Roles:
    """Sort the columns by the options, then by their headers, then by what they hold."""
    ignored = _named("ignore", request.ignore, columns)
    free = [column for column in columns if column not in ignored]
    weights = _weights(free, request)
    named = _named("ballot", request.ballot, columns)
    # A pattern such as * does not make ids the votes, but their very header does.
    rest = [c for c in free if c is not weights and (c.header in request.ballot or not _is_id(c))]
    sums = {c for c in rest if is_weight(c.heading.own) or is_total(c.heading.own)}
    rest = [column for column in rest if column not in sums]
    refuse_totals(free, rest, request.approving)
    votes = [c for c in rest if c in named] if request.ballot else _marked(rest, request)

    chosen = set(votes)
    others = [column for column in rest if column not in chosen]
    for column in others:
        if not column.is_text and not column.values <= MARKS:
            raise ambiguous(column, votes, weights, request)
    if not votes:
        raise no_candidates(others, request)

    remarks = []
    # An id or a column without a header is left out in silence, unless it looks like votes.
    unread = [c for c in free if c in sums or (_is_id(c) and _has_ticks(c))]
    if left_out := [
        c.header or f"number {c.index + 1}" for c in [*others, *unread] if c not in chosen
    ]:
        remarks.append(f"columns left out, as no candidates: {listing(left_out)}")
    if weights and request.weights is None:
        remarks.append(
            f"column {quoted(weights.header)} is read as the voters' weights; if it is not, use "
            f"ignore={[*request.ignore, weights.header]!r}"
        )
    if request.approve:
        remarks += _doubts_on_scale(votes, request)
    return Roles(votes, weights, remarks)


def _named(option: str, patterns: Iterable[str], columns: list[Column]) -> set[Column]:
    return {c for pattern in patterns for c in _find(pattern, columns, f"{option}={[pattern]!r}")}


def _find(pattern: str, columns: list[Column], as_given: str) -> list[Column]:
    if not (found := matching(pattern, (column.heading for column in columns))):
        headers = listing(column.header for column in columns if column.header)
        raise ValueError(f"{as_given} names no column; the headers are {headers}")
    return [columns[index] for index in found]


def _is_id(column: Column) -> bool:
    own = column.heading.own
    return (
        not own
        or is_id(own)
        or (is_time(own) and column.values.isdisjoint(MARKS) and bool(column.values))
    )


def _has_ticks(column: Column) -> bool:
    """Tell whether a column holds only marks, and is neither a group's id nor 0, 1 as an index."""
    if len(column.texts) > len(MARKS) or not column.values <= MARKS:
        return False
    could_be_ids = len(column.texts) == len(column.codes) or "group" in column.header.lower()
    return bool(column.values & (APPROVING - {"1"} if could_be_ids else APPROVING))


def _weights(columns: list[Column], request: Request) -> Column | None:
    if request.weights is None:
        found = [column for column in columns if is_weight(column.heading.own)]
    else:
        found = _find(request.weights, columns, f"weights={request.weights!r}")
    if not found:
        return None
    header = found[0].header
    if len(found) > 1:
        choose = f"name one, as weights={header!r}" if header != found[1].header else "rename one"
        raise ValueError(f"{listing(c.header for c in found)} could each be the weights; {choose}")
    if request.weights is None and header == "#" and len(codes := found[0].codes) > 3:
        cells = (found[0].texts[code] for code in codes)
        if all(text == str(row) for row, text in enumerate(cells, 1)):
            raise ValueError(
                f"column '#' counts up from 1: use ignore={[*request.ignore, '#']!r} if it "
                "numbers the rows, or weights='#'"
            )
    return found[0]


def _marked(columns: list[Column], request: Request) -> list[Column]:
    """Return the columns of marks. Any value beside one that `approve` names is a mark too."""
    known = set(MARKS)
    if request.approve:
        approving = request.approving
        if not (scales := [column.values for column in columns if column.values & approving]):
            values = listing(sorted(set().union(*(column.values for column in columns))))
            raise ValueError(
                f"approve={list(request.approve)!r} names no value; the table has {values}"
            )
        known.update(*scales)
        # A scale of numbers need not show all of its steps beside those that approve.
        top = max((float(value) for value in known - MARKS if value.isdecimal()), default=0)
        known.update(v for c in columns for v in c.values if v.isdecimal() and float(v) < top)
    return [column for column in columns if column.values <= known]


def _doubts_on_scale(votes: list[Column], request: Request) -> list[str]:
    seen = set().union(*(column.values for column in votes))
    remarks = [
        f"no cell holds {quoted(v)}, which is to approve"
        for v in request.approve
        if plain(v) not in seen
    ]
    usual = median(len(column.values) for column in votes)
    if odd := [column.header for column in votes if len(column.values) > 2 * usual + 3]:
        remarks.append(
            f"{listing(odd)} hold far more different values than the other candidates; if they "
            f"are none, use ignore={[*request.ignore, *odd]!r}"
        )
    return remarks
