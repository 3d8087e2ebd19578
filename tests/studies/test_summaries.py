import io
from itertools import product
from statistics import mean

import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

from definitions import score, winners
from elections import COUNTS, elections, incidence_of
from sav_plugins import agreement, study, summarize

RULES = ["av", "sav", "msav"]
FIGURES = ["cases", "low", "mean", "high", "truncated"]
CASES = st.lists(elections([COUNTS], 3, 4, 4), min_size=1, max_size=3)
EVEN = [{0, 1}, {0, 1}, {2}, {2}]


def by_brute_force(cases, rule, sizes, value):
    """Break the ties in every way, and average over the cases in each."""
    tied = [[value(e, k, w) for w in winners(rule, e, k)] for e in cases for k in sizes]
    averages = [mean(map(float, choice)) for choice in product(*tied)]
    return pytest.approx([len(tied), min(averages), mean(averages), max(averages), 0])


@settings(max_examples=25)
@given(CASES)
def test_summarize_equals_brute_force(cases):
    frame = study(
        map(incidence_of, cases), [1, 2], RULES, ties=9, measures={"least": lambda e, c: min(c)}
    )
    summary = summarize(frame.sample(frac=1, random_state=0), by="size")
    assert list(summary) == ["size", "rule", "measure", *FIGURES]
    values = {
        "sav": lambda e, k, w: score("sav", e, w),
        "wins_av": lambda e, k, w: w in winners("av", e, k),
        "least": lambda e, k, w: min(w),
    }
    summary = summary.set_index(["size", "rule", "measure"])
    for size, rule, (name, value) in product([1, 2], RULES, values.items()):
        assert summary.loc[size, rule, name].tolist() == by_brute_force(cases, rule, [size], value)


@settings(max_examples=25)
@given(CASES)
def test_agreement_equals_brute_force(cases):
    # Under other names, no column of the frame tells who wins.
    frame = study(map(incidence_of, cases), 2, [(rule.upper(), rule) for rule in RULES], ties=9)
    table = agreement(frame).set_index(["rule", "other", "measure"])
    assert list(table) == FIGURES
    for rule, other in product(RULES, RULES):
        values = {
            "wins": lambda e, k, w, other=other: w in winners(other, e, k),
            "distance": lambda e, k, w, other=other: min(len(w - v) for v in winners(other, e, k)),
        }
        for name, value in values.items():
            found = table.loc[rule.upper(), other.upper(), name].tolist()
            assert found == by_brute_force(cases, rule, [2], value)


def test_the_measures_are_the_numeric_columns():
    frame = study(
        [EVEN], 2, ["av"], ties=9, measures={"text": lambda *_: "a", "one": lambda *_: 1}
    )
    expected = "av sav csav msav covered jr ejr_plus wins_av wins_sav wins_csav wins_msav one"
    assert " ".join(summarize(frame)["measure"]) == expected
    saved = pd.read_csv(io.StringIO(frame.to_csv(index=False)))
    assert summarize(saved)[FIGURES].equals(summarize(frame)[FIGURES])
    with pytest.raises(TypeError, match="to_pickle"):
        agreement(saved)


def test_failures_are_left_out_and_cut_ties_are_counted():
    rules = ["av", ("short", lambda p, k: {2} if len(p) == 4 else 1 / 0)]
    frame = study([EVEN, [{0, 1}], 7], 2, rules, ties=2)
    covered = summarize(frame).query("measure == 'covered'")
    assert covered[FIGURES].to_numpy().tolist() == [[2, 0.75, 0.875, 1, 1], [1, 0.5, 0.5, 0.5, 0]]
    short = agreement(frame).query("rule == 'short' and other == 'av'")
    assert short[FIGURES].to_numpy().tolist() == [[1, 0, 0, 0, 1], [1, 0, 0, 0, 1]]


def test_a_winner_of_ours_wins_even_if_it_is_not_listed():
    frame = study([EVEN], 2, ["av", ("last", {1, 2})], ties=1)
    rows = agreement(frame).query("rule == 'last' and other == 'av'")
    assert rows[["mean", "truncated"]].to_numpy().tolist() == [[1, 1], [1, 1]]


def test_a_tie_of_more_than_one_block():
    frame = study([[range(14)]], 5, [("all", "av"), ("one", range(5))], ties=5_000)
    (row,) = (
        agreement(frame)
        .query("rule == 'all' and other == 'one' and measure == 'distance'")
        .itertuples()
    )
    assert (row.low, row.mean, row.high) == (0, pytest.approx(5 - 25 / 14), 5)


def test_by_takes_added_columns_and_tells_studies_apart():
    parts = [study([EVEN], 2, ["av"], ties=9).assign(culture=name) for name in ("b", None)]
    frame = pd.concat(parts)
    table = summarize(frame, ["culture", "size"]).query("measure == 'covered'")
    assert (table["culture"].fillna("none").tolist(), table["cases"].tolist()) == (
        ["b", "none"],
        [1, 1],
    )
    with pytest.raises(ValueError, match="several elections are named"):
        summarize(frame)


@pytest.mark.parametrize("summary", [summarize, agreement])
def test_bad_input_and_a_frame_without_ties(summary):
    frame = study([EVEN], 2, ["av"])
    with pytest.warns(UserWarning, match="depend on tie-breaking.*ties="):
        assert summary(pd.concat([frame, frame]))[["cases", "truncated"]].iloc[0].tolist() == [
            2,
            2,
        ]
    with pytest.raises(ValueError, match=r"by names 'sise' \(did you mean 'size'"):
        summary(frame, by="sise")
    for other in [frame], frame[["av"]]:
        with pytest.raises(TypeError, match="result of study"):
            summary(other)
    assert list(summary(study([7], 1, ties=1)))[-5:] == FIGURES
