"""Finds the questions or contests in a table, to offer them where `ballot` chooses none."""

import re
from collections import Counter
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from sav_adapters.checks import APPROVING, CROSSES, MARKS, plain
from sav_adapters.files.numbers import is_number
from sav_adapters.files.tables.columns import Column, cells_of, matching, unbroken, values_in
from sav_adapters.files.tables.contests import NO_NAMES, SAMPLE, holds_marks
from sav_adapters.files.tables.names import separator_of, split

# Words that approve in some exports. They are only ever offered, and never assumed.
AFFIRMING = CROSSES | frozenset(
    ["y", "ok", "ja", "oui", "si", "sí", "checked", "selected", "approve", "for"]
)
# "Which trips? [Lake]", and "Choice 1:Council:Vote for 2:Alder".
_QUESTION = re.compile(r"([^\[]+)\[.+\]$|[^:]*:([^:]*[^\W\d][^:]*):.+:", re.DOTALL)
_DAY = re.compile(r"^\d|day\b|^(?:mon|tue|wed|thu|fri|sat|sun)\b", re.IGNORECASE)


class Question(NamedTuple):
    """Columns that belong together, and how many candidates a voter approves in them."""

    columns: list[Column]
    length: float
    holds_marks: bool

    @property
    def is_likely(self) -> bool:
        """Whether it is more than one word to a row, as a precinct's name is too."""
        has_undervotes = not NO_NAMES.isdisjoint(self.columns[0].values)
        return self.length > 1 or len(self.columns) > 1 or has_undervotes

    def among(self, columns: list[Column]) -> list[Column]:
        """Pick its columns out of the table's, as its own hold only a sample of the rows."""
        indices = {column.index for column in self.columns}
        return [column for column in columns if column.index in indices]


def questions_in(columns: list[Column]) -> tuple[list[Question], Question]:
    """Return the questions, likely and long ballots first; and the marks outside them."""
    sample, runs = columns[0].body.sample(SAMPLE), list[list[Column]]()
    for column in (replace(each, body=sample) for each in columns):
        if runs and _continues(runs[-1], column):
            runs[-1].append(column)
        elif column.parts:
            runs.append([column])

    found, groups, loose = [], [], list[Column]()
    for run in runs:
        values = values_in(run)
        if values and not holds_marks(run) and not _are_answers(values):
            if len(run) > 1 or not all(map(is_number, values)):  # an age is no question
                found.append(Question(run, _names_in_use(run), False))
        elif values and (run[0].is_echo or _group(run[0])) and len(run) > 1:
            groups.append(run)
        else:
            loose += [column for column in run if column.parts]
    if _are_one_election(groups):
        groups, loose = [], sorted(chain(loose, *groups), key=lambda column: column.index)
    found += [Question(run, _marks_in_use(run), True) for run in groups]
    candidates = [column for column in loose if column.values and not column.own.endswith("?")]
    length = _marks_in_use(candidates) if len(candidates) > 1 else 0
    found.sort(key=lambda each: (not each.is_likely, -each.length))
    return found, Question(loose, length, True)


def _are_answers(values: set[str]) -> bool:
    """Tell whether these are a yes or a no, and a few words such as "maybe"."""
    others = values - MARKS
    return (
        bool(values & (MARKS | AFFIRMING)) and len(others) < 5 and not any(map(is_number, others))
    )


def _group(column: Column) -> str:
    """Return the name of the question, if the header has one beside the candidate's."""
    if len(column.parts) > 1:
        return re.sub(r"(?<=\d_)\d+(_TEXT)?$", "", column.parts[0])
    found = _QUESTION.match(column.header)
    return found[1] or found[2] if found else ""


def _continues(run: list[Column], column: Column) -> bool:
    """Tell whether a column belongs to the same question as those to its left."""
    last = run[-1]
    if not column.parts:
        return column.index == last.index + 1
    if _group(last) or _group(column):
        return _group(last) == _group(column)
    if any(each.is_echo for each in (*run[-9:], column)):  # a box that nobody ticked is empty
        return all(each.is_echo or not each.values for each in (last, column))
    slot = re.fullmatch(r"(?!question)(.{3,}?)\d+", column.header, re.IGNORECASE)
    if slot and last.header.rstrip("0123456789") == slot[1]:  # choice 1, choice 2
        return True
    words = {value for value in column.values - MARKS - NO_NAMES if not is_number(value)}
    return any(words & each.values for each in run[-9:])


def _are_one_election(groups: list[list[Column]]) -> bool:
    """Tell days with their times, or a heading above the candidates, from several contests."""
    columns = list(chain.from_iterable(groups))
    if not columns or any(column.is_echo for column in columns):
        return False
    rows = max(len(column.parts) for column in columns)
    own = [column.own if rows > 1 else column.own.rpartition("[")[2] for column in columns]
    are_times = sum(bool(re.search(r"\d" if rows == 2 else r"^\d", each)) for each in own)
    repeat = rows <= 2 and 3 * len(set(own)) <= 2 * len(own)
    are_days = rows == 2 and all(_DAY.search(each[0].parts[0]) for each in groups)
    return 2 * are_times > len(own) or repeat or are_days or (rows == 2 and len(groups) == 1)


def _marks_in_use(columns: list[Column]) -> float:
    """Count the approvals on a ballot that has any, but for flags that all have, as "Finished"."""
    yes = APPROVING | AFFIRMING
    ticks = np.array([c.where(bool if c.is_echo else lambda t: plain(t) in yes) for c in columns])
    ticks = ticks[~ticks.all(axis=1)] if ticks.shape[1] > 9 else ticks
    return float(ticks.sum() / max(ticks.any(axis=0).sum(), 1))


def _names_in_use(columns: list[Column]) -> float:
    """Count a ballot's names that other ballots have too, which those in free text are not."""
    separator = separator_of(columns)
    cells = Counter(column.texts[code] for column in columns for code in column.codes.tolist())
    pieces = [name for text in cells for name in split(text, separator)]
    if len(pieces) == len({*pieces}):  # in lists, a name stands in different cells
        separator = ""
    uses: Counter[str] = Counter()
    for text, times in cells.items():
        uses.update(dict.fromkeys(split(text, separator), times))
    shared = sum(times for times in uses.values() if times > 1)
    voters = cells_of(columns).any(axis=1).sum()
    return (uses.total() if 2 * shared >= uses.total() else shared) / int(voters)


def option_for(question: Question, columns: list[Column]) -> list[str]:
    """Return the shortest value of `ballot` that chooses just this question's columns."""
    headed = [column for column in question.columns if column.parts]
    top = headed[0].parts[0]
    stem = _group(headed[0]) or top.rstrip("0123456789")
    for pattern in top, f"{stem}*", f"{stem}[[]*", f"*:{stem}:*":
        found = matching(pattern, (column.parts for column in columns))
        if [columns[index].index for index in found] == [column.index for column in headed]:
            return [unbroken(pattern)]
    return [unbroken(column.header) for column in headed]
