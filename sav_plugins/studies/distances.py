"""How far each committee of a study is from each rule's listed winners in the same case."""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sav_adapters import Label
from sav_plugins.studies.cases import Cases, Flags, Floats

# A case's committees are held against each other this many at a time, to bound the memory.
_BLOCK = 1024


class Nearest(NamedTuple):
    """Two tables, with a line for each row of the cases and a column for each rule."""

    # How many members are not in the rule's nearest listed winner. NaN if either side has none.
    distance: Floats
    is_listed: Flags  # whether the committee is itself one of the rule's listed winners


def nearest_winners(cases: Cases) -> Nearest:
    """Hold each committee against the committees of every rule in its case."""
    keys = cases.results.iloc[cases.result_of].reset_index(drop=True)
    keys = keys[~keys["failed"]].sort_values(["case", "rule"])
    rows = keys.index.to_numpy()
    case_of = keys["case"].to_numpy()
    rule_of = keys["rule"].to_numpy()
    committees = cases.column("labels").iloc[rows].tolist()
    if not all(isinstance(each, tuple) for each in committees):
        raise TypeError(
            "not every row has a committee in 'labels' or a reason in 'error'; keep both columns, "
            "and save the frame with to_pickle, as CSV turns committees into text"
        )

    shape = len(cases.rows), len(cases.rules)
    nearest = Nearest(np.full(shape, np.nan), np.zeros(shape, bool))
    starts_a_rule = (np.diff(case_of, prepend=-1) != 0) | (np.diff(rule_of, prepend=-1) != 0)
    case_starts = np.flatnonzero(np.diff(case_of, prepend=-1)).tolist()
    for start, end in pairwise([*case_starts, len(rows)]):
        members = _as_matrix(committees[start:end])
        sizes = members.sum(axis=1)
        (rule_starts,) = starts_a_rule[start:end].nonzero()
        rules, case_rows = rule_of[start:end][rule_starts], rows[start:end]
        for first in range(0, end - start, _BLOCK):
            block = slice(first, first + _BLOCK)
            # For each pair of committees, the members of the one that the other lacks.
            lacking = sizes[block, None] - members[block] @ members.T
            is_same = (lacking == 0) & (sizes[block, None] == sizes)
            cells = case_rows[block, None], rules
            nearest.distance[cells] = np.minimum.reduceat(lacking, rule_starts, axis=1)
            nearest.is_listed[cells] = np.logical_or.reduceat(is_same, rule_starts, axis=1)
    return nearest


def _as_matrix(committees: Sequence[Sequence[Label]]) -> NDArray[np.float32]:
    """Return a row for each committee, with 1 for its members. Floats multiply the fastest."""
    column_of = {label: column for column, label in enumerate(dict.fromkeys(chain(*committees)))}
    width = len(column_of)
    members = np.zeros((len(committees), width), np.float32)
    members.put(
        [row * width + column_of[c] for row, each in enumerate(committees) for c in each], 1
    )
    return members
