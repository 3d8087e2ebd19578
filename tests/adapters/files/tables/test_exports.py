"""Exports of forms and voting machines, and the advice that leads to reading them."""

import csv
import io
import json
import random
import re
import warnings
from contextlib import nullcontext, suppress
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest
from hypothesis import given, settings, strategies as st

from layouts import LAYOUTS, slots
from samples import workbook
from sav_adapters import read_election

FOLDER = Path(__file__).with_name("exports")
CASES = json.loads((FOLDER / "expected.json").read_text("utf-8"))
# For each file, the ballots that it holds, unless those need `candidates`.
RIGHT = {c["file"]: c for c in CASES[::-1] if "ballots" in c and "candidates" not in c["options"]}
NAMES = ["Lake", "Zoo", "Old mill", "Games (chess, go)", "Café", "Pond"]


def has_ballots(incidence, ballots):
    """Under several headers, a label need only contain the name."""
    names = sorted({name for ballot in ballots for name in ballot}, key=len, reverse=True)
    short = {c: next((n for n in names if n in c), c) for c in incidence.candidates}
    return [{short[c] for c in each} for each in incidence.ballots()] == list(map(set, ballots))


def offers(read):
    """Return the value of `ballot` in each line of the refusal, as Python reads it when pasted."""
    with pytest.raises(ValueError, match="choose a question with ballot=") as raised:
        read()
    return [eval(f"dict(\n{line}\n)")["ballot"] for line in str(raised.value).splitlines()[1:]]


def with_marks_named(read, **options):
    """Read, and if a cell is refused, name the word for yes that the refusal shows."""
    try:
        return read(**options)
    except ValueError as error:
        if "names no value" in str(error):  # another question, which lacks the given marks
            return None
        shown = re.search("is not a mark.*name those of (.*) that approve", str(error))
        if not shown:
            raise
    yes = re.findall("'(OK|YES|Yes|Y|✔)'", shown[1])
    return read(**options, approve=yes) if yes else None


def readings(read, **options):
    """Return the table's election, or else that of each line and of the candidates' lines."""
    with suppress(ValueError):
        return [with_marks_named(read, **options)]
    values = offers(partial(read, **options))
    if singles := [each for value in values for each in value if each.endswith(tuple(NAMES))]:
        values.append(singles)
    found = (with_marks_named(read, ballot=value, **options) for value in values)
    return [each for each in found if each is not None]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['file']} {case['options']}")
def test_worked_cases(case):
    if "refusal_names" in case:
        with pytest.raises(ValueError, match=case["file"]) as raised:
            read_election(FOLDER / case["file"], **case["options"])
        assert all(word in str(raised.value) for word in case["refusal_names"])
        return
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        incidence = read_election(FOLDER / case["file"], **case["options"])
    words = case.get("warning_names", case.get("doubt_names", ()))
    assert len(caught) == bool(words)
    assert all(word in str(caught[0].message) for word in words)
    assert "ballots" not in case or has_ballots(incidence, case["ballots"])
    assert len(incidence.candidates) == case.get("candidates", len(incidence.candidates))
    assert incidence.weights == tuple(map(Fraction, case.get("weights", [1] * len(incidence))))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", RIGHT)
def test_a_line_of_the_refusal_settles_a_worked_case(name):
    options = {k: v for k, v in RIGHT[name]["options"].items() if k != "ballot"}
    found = readings(partial(read_election, FOLDER / name), **options)
    assert sum(has_ballots(each, RIGHT[name]["ballots"]) for each in found) == 1


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("form-questions.csv", ["Age", "Rating", "Trips", "Member?"]),
        ("form-numbered.csv", ["Heure", "Round1", "Round2", "Round3", "Nickname"]),
        ("marks-beside-grades.csv", ["Station", "Vote for*", "Grade of*"]),
        (
            "form-round-brackets.csv",
            ["Which trips would you join[?]*", "Which days suit you best[?]*"],
        ),
        (
            "form-responses.csv",
            ["Are you a member?", "Which trips would you join?", "Please rank the trips.", "Age"],
        ),
        ("record-slots.csv", ["Precinct", "Mayor", "Council", "Question 1"]),
    ],
)
def test_every_question_is_listed_in_the_files_order(name, values):
    assert offers(partial(read_election, FOLDER / name)) == [[value] for value in values]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_odd_and_long_headers_can_be_pasted(read):
    long = "Which of the following would you join, if we were to offer them next year or later"
    headers = [
        "*",
        'It\'s "x"',
        "a\nb",
        "[a]",
        "-n",
        f"{long}?",
        f"{long} again?",
        "Same",
        "?",
        "Same",
    ]
    rows = [[f"{column}{letter}" for column in range(len(headers))] for letter in "ab"]
    table = partial(read, "csv", content_of([headers, *rows], "csv"))
    chosen = [{name[0] for name in table(ballot=value).candidates} for value in offers(table)]
    assert chosen == [*map(set, "0123456"), {"7", "9"}, {"8"}]


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    ("header", "verdict"),
    [
        ("Mon am,Mon pm,Tue am,Tue pm", "one"),
        ("2026-03-02 10h,2026-03-02 14h,2026-03-03 10h,2026-03-03 14h", "one"),
        ("lundi,,mardi,\n10:00,14:00,9:00,10:00", "one"),
        ("March 2026,,April 2026,\nMon 2,Tue 3,Wed 1,Thu 2", "one"),
        ("Tue 3rd May,,4 May 2026,\nearly,late,early,late", "one"),
        ("3. März,,4. März,\n9 Uhr,14 Uhr,9 Uhr,14 Uhr", "one"),
        ("New park north,New park south,Pool,Library", "one"),
        ("Ann Lee,Ann Ray,Tom Fry,Tom Oak", "warned"),
        ("Q1_1,Q1_2,Q2_1,Q2_2", "several"),
        ("Vote for A,Vote for B,Vote against A,Vote against B", "several"),
        ("Round 1 [A],Round 1 [B],Round 2 [A],Round 2 [B]", "several"),
        ("Can you? [Mon],Can you? [Tue],Will you? [Mon],Will you? [Tue]", "several"),
        ("Trips [A],Trips [B],Trips [C],Finished", "several"),
    ],
)
def test_marks_are_read_only_as_one_election(read, header, verdict):
    text = f"{header}\n1,0,0,1\n0,1,1,0\n1,1,0,0\n"
    if verdict == "several":
        assert len(offers(partial(read, "csv", text, approve=[1]))) == 2
        return
    with (
        pytest.warns(UserWarning, match="'Ann' and 'Tom'")
        if verdict == "warned"
        else nullcontext()
    ):
        assert len(read("csv", text).candidates) == 4


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Mayor 2026", "Council 2026"),
        ("1. Mayor", "2. Council"),
        ("1.1 Mayor", "1.2 Council"),
        ("Sun Valley mayor", "Sun Valley council"),
        ("3. März", "4. März"),
    ],
)
def test_headings_that_may_be_days_or_contests_are_pointed_out(read, first, second):
    text = f"{first},,{second},\nAlder,Birch,Cedar,Elm\n1,0,1,0\n0,1,0,1\n1,0,0,1\n"
    with pytest.warns(UserWarning, match=f"like days: '{first}', '{second}'.*ballot="):
        merged = read("csv", text)
    assert len(merged.candidates) == 4
    assert list(read("csv", text, ballot="*").ballots()) == list(merged.ballots())
    assert list(read("csv", text, ballot=first).ballots()) == [{"Alder"}, {"Birch"}, {"Alder"}]


def content_of(rows, extension):
    if extension == "xlsx":
        return workbook([[str(cell).lstrip("=") or None for cell in row] for row in rows])
    text = io.StringIO()
    csv.writer(text, delimiter="," if extension == "csv" else "\t").writerows(rows)
    return text.getvalue()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_a_line_of_the_refusal_settles_any_export(read, layout, seed):
    rng = random.Random(seed)
    names = [*NAMES, *["Alder, Jr. (101)"] * (layout is slots)]
    ballots = [rng.sample(names, rng.randint(1, 4)) for _ in range(rng.choice([20, 60]))]
    ballots = rng.choice([0, 0, 1, 300]) * [[]] + ballots  # those without this contest
    extension = rng.choice(["csv", "csv", "tsv", "xlsx"] if len(ballots) < 99 else ["csv"])
    content = content_of(layout(names, ballots, rng), extension)
    found = readings(partial(read, extension, content))
    assert any(has_ballots(each, ballots) and len(each.candidates) == len(names) for each in found)


@pytest.mark.parametrize(
    "table", ["id,IT,It,LAKE\n1,x,,x\n2,,x,\n", 'id,choice\n1,"IT, LAKE"\n2,It\n']
)
def test_case_tells_listed_candidates_apart_only_where_it_must(read, table):
    incidence = read("csv", table, ballot="*", candidates=["IT", "It", "Lake"])
    assert [set(voter.approved) for voter in incidence.to_abcvoting()] == [{0, 2}, {1}]


@pytest.mark.parametrize(
    ("cell", "names", "is_silent"),
    [
        ("C++ | C", {"C++", "C"}, True),
        ("C#", {"C"}, False),
        ("zoo;  tea ,cake", {"Zoo", "Tea, cake"}, True),
        ("Zoology and zoo", set(), False),
        ("1.0", {"1"}, True),
        ("-1, 2.1, 1.5", set(), False),
        ("रामा", set(), False),
    ],
)
def test_a_listed_name_counts_between_punctuation(read, cell, names, is_silent):
    candidates = ["C", "C++", "Zoo", "Tea, cake", "1", "राम"]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        incidence = read("csv", f'id,c\n1,"{cell}"\n2,C\n', ballot="c", candidates=candidates)
    assert (next(incidence.ballots()), not caught) == (names, is_silent)
