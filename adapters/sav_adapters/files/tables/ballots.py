"""From a table's columns to its ballots."""

import re
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sav_adapters.checks.labels import check_candidate_count
from sav_adapters.checks.marks import MARKS, plain
from sav_adapters.files.messages import listing, quoted
from sav_adapters.files.request import Request
from sav_adapters.files.rows import Rows
from sav_adapters.files.tables.columns import Column
from sav_adapters.files.tables.grid import BLANK, Grid
from sav_adapters.files.tables.headers import split_header
from sav_adapters.files.tables.roles import roles_of
from sav_adapters.incidence import Incidence, from_arrays

_Ballots = tuple[NDArray[np.int64], NDArray[Any], tuple[str, ...]]


def election_of(grid: Grid, request: Request) -> Incidence:
    """Read a table with a row for each voter."""
    if request.ballot and request.approve:
        raise ValueError("approve= has no effect where ballot= names the candidates; omit it")
    check_candidate_count(grid.cells.shape[1])
    headings, body = split_header(grid, request)
    columns = [Column(index, heading, body) for index, heading in enumerate(headings)]
    votes, weights, remarks = roles_of(columns, request)
    ballots = _named(votes, body, request) if request.ballot else _marked(votes, body, request)
    incidence = from_arrays(*ballots, weights.weights() if weights else None)
    if _ends_in_footer(columns):
        remarks.append(f"line {body.lines[-1]} counts as an empty ballot; delete it if it is none")
    for remark in remarks:
        request.warn(remark)
    return incidence


def _ends_in_footer(columns: list[Column]) -> bool:
    """Tell whether the last row holds just one text, in words where the ids above have digits."""
    filled = [column for column in columns if column.codes[-1] != BLANK]
    if len(filled) != 1 or len(filled[0].texts) < max(3, len(filled[0].codes)):
        return False
    *ids, last = (filled[0].texts[code] for code in filled[0].codes)
    shapes = re.compile(r"\d+$").match, re.compile(r"\d").search
    return any(all(map(has_shape, ids)) and not has_shape(last) for has_shape in shapes)


def _marked(votes: list[Column], body: Grid, request: Request) -> _Ballots:
    approving = request.approving
    labels = tuple(column.header for column in votes)
    values = set().union(*(column.values for column in votes))
    said = [plain(column.heading.own) for column in votes]
    if (MARKS | approving).issuperset(said) and not values.isdisjoint(said):
        raise ValueError(
            f"the headers are marks, {listing(labels)}; add a row that names the candidates"
        )
    ((label, times),) = Counter(labels).most_common(1)
    if times > 1:
        raise ValueError(
            f"{times} columns have the header {quoted(label)}; give each candidate its own"
        )

    cells = body.cells.take([column.index for column in votes], axis=1)
    # Spreadsheets drop the blanks at a row's end. Where blanks are not in use, a cut did.
    short = body.fields <= votes[-1].index
    if body.separator and short.any() and values - approving and (cells[~short] != BLANK).all():
        row = short.argmax()
        raise ValueError(
            f"line {body.lines[row]} ends after {body.fields[row]} fields, before column "
            f"{quoted(labels[-1])}; complete the row, or delete it if it is no ballot"
        )

    approves = np.zeros(len(body.texts), bool)
    for column in votes:
        approves[[code for code, text in column.texts.items() if plain(text) in approving]] = True
    approved = approves.take(cells)
    positions = np.broadcast_to(np.arange(len(votes), dtype=np.int32), cells.shape)
    return approved.sum(axis=1, dtype=np.int64), positions[approved], labels


def _named(votes: list[Column], body: Grid, request: Request) -> _Ballots:
    filled = [column for column in votes if column.values]
    if filled and all(column.values <= MARKS for column in filled):
        raise ValueError(f"column {quoted(filled[0].header)} holds marks, not names; omit ballot=")
    headers = [column.where(column.heading.__contains__) for column in votes]
    if (repeated := np.logical_and.reduce(headers)).any():
        raise votes[0].error(repeated.argmax(), "the header stands here again; delete the row")

    texts = {code: text for column in votes for code, text in column.texts.items()}
    separator = ";" if any(";" in text for text in texts.values()) else ","
    named = {
        code: set(map(str.strip, text.split(separator))) - {""} for code, text in texts.items()
    }
    labels = tuple(sorted(set().union(*named.values())))
    check_candidate_count(len(labels))
    if not labels:
        raise ValueError(f"ballot={list(request.ballot)!r} names only empty columns")
    letters = [plain(label).strip(".,!'\"") for label in labels]
    spellings = Counter(letters)
    if alike := [
        label for label, each in zip(labels, letters, strict=True) if spellings[each] > 1
    ]:
        request.warn(
            f"these count as different candidates, though they are spelt alike: {listing(alike)}"
        )

    position_of = {label: position for position, label in enumerate(labels)}
    positions = {code: [position_of[name] for name in names] for code, names in named.items()}
    ballots = Rows()
    for codes in body.cells[:, [column.index for column in votes]]:
        approved = set().union(*map(positions.__getitem__, codes.tolist()))
        ballots.add(approved, len(approved))
    return *ballots.arrays(), labels
