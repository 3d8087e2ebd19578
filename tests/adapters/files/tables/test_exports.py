"""Exports of forms and voting machines, and the advice that leads to reading them."""

import ast
import csv
import io
import json
import random
import re
import warnings
from fractions import Fraction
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


def check_ballots(incidence, ballots):
    """Under several headers, a label need only contain the name."""
    names = {name for ballot in ballots for name in ballot}
    short = {c: next((n for n in names if n in c), c) for c in incidence.candidates}
    assert [{short[c] for c in each} for each in incidence.ballots()] == list(map(set, ballots))


def following_the_advice(read):
    """Read, and after a refusal read once more with what the message offers first."""
    try:
        return read()
    except ValueError as error:
        text = r"(?:'(?:[^'\\]|\\.)*'|\"[^\"]*\")"
        option = rf"\w+=(?:{text}|\[{text}(?:, {text})*\])"
        advice = ast.parse(f"f({re.search(f'{option}(?:, {option})*', str(error))[0]})")
    return read(**{k.arg: ast.literal_eval(k.value) for k in advice.body[0].value.keywords})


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
    assert len(caught) == ("warning_names" in case)
    assert all(word in str(caught[0].message) for word in case.get("warning_names", ()))
    if "ballots" in case:
        check_ballots(incidence, case["ballots"])
    assert len(incidence.candidates) == case.get("candidates", len(incidence.candidates))
    assert incidence.weights == tuple(map(Fraction, case.get("weights", [1] * len(incidence))))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", RIGHT)
def test_the_first_advice_settles_a_worked_case(name):
    incidence = following_the_advice(lambda **options: read_election(FOLDER / name, **options))
    check_ballots(incidence, RIGHT[name]["ballots"])
    assert list(map(str, incidence.weights)) == RIGHT[name].get("weights", ["1"] * len(incidence))


def content_of(rows, extension):
    if extension == "xlsx":
        return workbook([[str(cell).lstrip("=") or None for cell in row] for row in rows])
    text = io.StringIO()
    csv.writer(text, delimiter="," if extension == "csv" else "\t").writerows(rows)
    return text.getvalue()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_the_first_advice_settles_any_export(read, layout, seed):
    rng = random.Random(seed)
    names = [*NAMES, *["Alder, Jr. (101)"] * (layout is slots)]
    ballots = [rng.sample(names, rng.randint(1, 4)) for _ in range(rng.choice([20, 60]))]
    ballots = rng.choice([0, 0, 1, 300]) * [[]] + ballots  # those without this contest
    extension = rng.choice(["csv", "csv", "tsv", "xlsx"] if len(ballots) < 99 else ["csv"])
    content = content_of(layout(names, ballots, rng), extension)
    incidence = following_the_advice(lambda **options: read(extension, content, **options))
    check_ballots(incidence, ballots)
    assert len(incidence.candidates) == len(names)


@pytest.mark.parametrize(
    "table", ["id,IT,It,LAKE\n1,x,,x\n2,,x,\n", 'id,choice\n1,"IT, LAKE"\n2,It\n']
)
def test_case_tells_listed_candidates_apart_only_where_it_must(read, table):
    incidence = read("csv", table, ballot="*", candidates=["IT", "It", "Lake"])
    assert [set(voter.approved) for voter in incidence.to_abcvoting()] == [{0, 2}, {1}]
