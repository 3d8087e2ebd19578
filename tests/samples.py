"""One election in each file format: 3 x {Café, Park}, 1 x {Pool}."""

import io
import os
from collections import Counter

import openpyxl

VOTERS = {(0, 1): 3, (2,): 1}
NAMES = ("Café", "Park", "Pool")
_NAMES = """\
# NUMBER ALTERNATIVES: 3
# NUMBER VOTERS: 4
# ALTERNATIVE NAME 1: Café
# ALTERNATIVE NAME 2: Park
# ALTERNATIVE NAME 3: Pool
"""
CAT = "# NUMBER CATEGORIES: 2\n" + _NAMES + "3: {1,2},3\n1: 3,{1,2}\n"
TOC = "# DATA TYPE: toc\n" + _NAMES + "3: {1,2},3\n1: 3,1,2\n"
TOI = "# DATA TYPE: toi\n" + _NAMES + "3: {1,2}\n1: 3,2\n"
# These two need top_ranks=2.
SOC = "# DATA TYPE: soc\n" + _NAMES + "3: 1,2,3\n1: 3,1,2\n"
SOI = "# DATA TYPE: soi\n" + _NAMES + "3: 2,1,3\n1: 3\n"
PB = """\
META
key;value
num_projects;3
num_votes;4
budget;1000
vote_type;approval
PROJECTS
project_id;cost;name
70;100;Café
9;200;Park
12;300;Pool
VOTES
voter_id;vote
1;70,9
2;9,70
3;70,9,70
4;12
"""
YAML = """\
description: Café
profile: [[0,1],[2]]
voter_weights: [3,1]
num_cand: 3
committeesize: 2
"""
CSV = """\
id,Café,Park,Pool
1,1,1,0
2,1,1,0
3,1,1,0
4,0,0,1
"""


def workbook(*sheets):
    """Return the bytes of a workbook. A sheet is a list of rows, or a dict of cells."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for number, content in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Sheet {number}")
        if isinstance(content, dict):
            for place, value in content.items():
                sheet[place] = value
        else:
            for row in content:
                sheet.append(row)
    book.save(file)
    return file.getvalue()


def not_found():
    """Return this system's words for a file that is missing."""
    try:
        os.stat("no such file")
    except OSError as error:
        return error.strerror


def voters(incidence):
    """Sum the weights by ballot, with the candidates as positions."""
    total = Counter()
    for ballot, weight in zip(incidence.ballots(), incidence.weights, strict=True):
        total[tuple(sorted(map(incidence.candidates.index, ballot)))] += weight
    return total
