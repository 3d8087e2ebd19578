"""Ballots from cells that name the candidates, one or several to a cell."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sav_adapters.checks import check_candidate_count, plain
from sav_adapters.files.messages import listing
from sav_adapters.files.request import Request
from sav_adapters.files.rows import BallotArrays, Rows
from sav_adapters.files.tables.columns import Column, cells_of
from sav_adapters.files.tables.contests import NO_NAMES, Contest

_BRACKETS = r"\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\]"
_Names = dict[int, list[str]]  # those in each different cell, by its code


def split(text: str, separators: str) -> list[str]:
    """Cut a cell into names, but not within brackets."""
    pieces = re.findall(rf"(?:{_BRACKETS}|[^{separators}])+", text) if separators else [text]
    return [name for name in map(str.strip, pieces) if name.casefold() not in NO_NAMES]


def named_ballots(contest: Contest, request: Request, remarks: list[str]) -> BallotArrays:
    """Read each row's names. Without `candidates`, those that are named stand, sorted."""
    columns = contest.columns
    texts = {code: text for column in columns for code, text in column.texts.items()}
    cells = cells_of(columns)
    if labels := request.candidates:
        names = _searched(texts, labels, request, remarks)
    else:
        separator = separator_of(columns)
        names = {code: split(text, separator) for code, text in texts.items()}
        labels = tuple(sorted(set(chain.from_iterable(names.values()))))
        check_candidate_count(len(labels))
        if not labels:
            raise ValueError(f"{request.as_typed(ballot=request.ballot)} names only empty columns")
        settle = f"to settle it, list the candidates with {request.as_typed(candidates=[])}"
        if joined := listing(_inseparable(names, np.bincount(cells.ravel()), f"{separator} ")):
            remarks.append(
                f"these pieces only stand together, and may be one name: {joined}; {settle}"
            )
        if alike := listing(_spelt_alike(labels)):
            remarks.append(
                f"these count as different candidates, though spelt alike: {alike}; {settle}"
            )

    position_of = {label: position for position, label in enumerate(labels)}
    positions = {code: [position_of[name] for name in each] for code, each in names.items()}
    ballots = Rows()
    for codes in cells:
        approved = set().union(*map(positions.__getitem__, codes.tolist()))
        ballots.add(approved, len(approved))
    return *ballots.arrays(), labels


def separator_of(columns: list[Column]) -> str:
    """Choose the separator that leaves fewer different names, or none if a cell is one name."""
    texts = {text for column in columns for text in column.texts.values()} - {""}
    if not NO_NAMES.isdisjoint(map(str.casefold, texts)):  # only a slot is an undervote
        return ""
    counts = {
        separator: len({name for text in texts for name in split(text, separator)})
        for separator in ";,"
        if any(separator in text and split(text, separator) != [text] for text in texts)
    }
    best = min(counts, key=counts.__getitem__, default="")
    share_names = sum(len(column.values) for column in columns) > len({*map(plain, texts)})
    are_slots = share_names or not all(column.parts for column in columns if column.values)
    return "" if best and are_slots and counts[best] >= len(texts) else best


def _inseparable(names: _Names, uses: NDArray[Any], separator: str) -> list[str]:
    """Join the neighbours that several voters name, and none names apart."""
    alone, together = Counter[str](), Counter[tuple[str, str]]()
    for code, each in names.items():
        alone.update(dict.fromkeys(each, uses[code]))
        together.update(dict.fromkeys(pairwise(each), uses[code]))
    following = {
        a: b for (a, b), n in together.items() if alone[a] == alone[b] == n > 1 and a != b
    }
    joined = []
    for first in sorted(following.keys() - following.values()):
        run = [first]
        while run[-1] in following and following[run[-1]] not in run:
            run.append(following[run[-1]])
        joined.append(separator.join(run))
    return joined


def _spelt_alike(labels: Sequence[str]) -> list[str]:
    letters = [plain(label).strip(".,!'\"") for label in labels]
    spellings = Counter(letters)
    return [label for label, each in zip(labels, letters, strict=True) if spellings[each] > 1]


def _searched(
    texts: dict[int, str], labels: Sequence[str], request: Request, remarks: list[str]
) -> _Names:
    """Find the candidates in each cell, the longest first. Warn of all other text."""
    pieces_of = {label: split(label, ";,\n") for label in labels}
    known = {tuple(map(plain, pieces)): label for label, pieces in pieces_of.items()}
    known |= {tuple(pieces): label for label, pieces in pieces_of.items()}  # case may decide
    longest = max(map(len, known))
    names: _Names = {code: [] for code in texts}
    strange: dict[str, None] = {}
    for code, text in texts.items():
        pieces, rest = split(text, ";,\n"), []
        while pieces:
            for length in range(min(longest, len(pieces)), 0, -1):
                run = tuple(pieces[:length])
                if label := known.get(run) or known.get(tuple(map(plain, run))):
                    names[code].append(label)
                    break
            else:
                rest.append(pieces[0])
            del pieces[:length]
        strange |= {", ".join(rest) if names[code] else text: None} if rest else {}
    if not any(names.values()):
        option = request.as_typed(candidates=[])
        raise ValueError(f"no cell names one of {option}; the cells hold {listing(strange, 5)}")
    if strange:
        remarks.append(f"text that names no candidate is left out: {listing(strange, 5)}")
    return names
