import io
from decimal import Decimal
from fractions import Fraction
from itertools import product
from statistics import mean

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st
from matplotlib import pyplot

from definitions import score, winners
from elections import COUNTS, elections, incidence_of
from sav_plugins import agreement, compare, plot_agreement, plot_distances, study, summarize

RULES = ["av", "sav", "msav"]
FIGURES = ["cases", "low", "mean", "high", "truncated", "missing"]
CASES = st.lists(elections([COUNTS], 3, 4, 4), min_size=1, max_size=3)
EVEN = [{0, 1}, {0, 1}, {2}, {2}]


def figures(table):
    return table[FIGURES].to_numpy().tolist()


def by_brute_force(cases, rule, sizes, value):
    """Break the ties in every way, and average over the cases in each."""
    tied = [[value(e, k, w) for w in winners(rule, e, k)] for e in cases for k in sizes]
    averages = [mean(map(float, choice)) for choice in product(*tied)]
    return pytest.approx([len(tied), min(averages), mean(averages), max(averages), 0, 0])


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
    saved = pd.read_csv(io.StringIO(frame.to_csv()))
    for with_index in saved, frame.reset_index():
        assert summarize(with_index).astype(object).equals(summarize(frame).astype(object))
    assert "index" in set(summarize(frame.assign(index=0.5))["measure"])
    with pytest.raises(TypeError, match="to_pickle"):
        agreement(saved)


def test_failures_are_left_out_and_cut_ties_are_counted():
    rules = ["av", ("short", lambda p, k: {2} if len(p) == 4 else 1 / 0)]
    frame = study([EVEN, [{0, 1}], 7], 2, rules, ties=2)
    with pytest.warns(UserWarning, match="incomplete"):
        covered = summarize(frame).query("measure == 'covered'")
    assert figures(covered) == [[2, 0.75, 0.875, 1, 1, 0], [1, 0.5, 0.5, 0.5, 0, 1]]
    with pytest.warns(UserWarning, match="incomplete"):
        short = agreement(frame).query("rule == 'short' and other == 'av'")
    assert figures(short) == 2 * [[1, 0, 0, 0, 1, 1]]


def test_a_winner_of_ours_wins_even_if_it_is_not_listed():
    frame = study([EVEN], 2, ["av", ("last", {1, 2})], ties=1)
    with pytest.warns(UserWarning, match="raise ties"):
        rows = agreement(frame).query("rule == 'last' and other == 'av'")
    assert figures(rows) == [[1, 1, 1, 1, 1, 0], [1, 0, 0, 0, 1, 0]]


@pytest.mark.filterwarnings("ignore:these figures")
@settings(max_examples=40)
@given(CASES, st.sampled_from(["av", "AV"]), st.data())
def test_the_range_holds_the_truth_however_short_the_list_is_cut(cases, name, data):
    committee = data.draw(st.sets(st.sampled_from(range(3)), min_size=1, max_size=2))
    frame = study(map(incidence_of, cases), 2, [(name, "av"), ("given", committee)], ties=1)
    rows = agreement(frame).query(f"rule == 'given' and other == '{name}'")
    wins = mean(committee in winners("av", each, 2) for each in cases)
    distance = mean(min(len(committee - w) for w in winners("av", each, 2)) for each in cases)
    for row, truth in zip(rows.itertuples(), [wins, distance], strict=True):
        assert row.low - 1e-9 <= truth <= row.high + 1e-9
        assert row.truncated or row.low == row.high


def test_an_unlisted_winner_is_no_loser_but_a_known_loser_is():
    rules = ["av", ("AV", "av"), ("last", {1, 2}), ("loser", {2, 3})]
    frame = study([EVEN], 2, rules, ties=1, candidates=range(4))
    with pytest.warns(UserWarning, match="'av' in 1 case, 'AV' in 1 case; raise ties"):
        table = agreement(frame).set_index(["rule", "other", "measure"])[["low", "high"]]
    assert table.loc["last", "AV", "wins"].tolist() == [0, 1]
    assert table.loc["last", "AV", "distance"].tolist() == [0, 1]
    assert table.loc["loser", "av", "wins"].tolist() == [0, 0]
    assert table.loc["loser", "av", "distance"].tolist() == [1, 2]


@pytest.mark.parametrize("summary", [summarize, agreement])
def test_one_warning_names_all_that_is_left_out(summary):
    rules = ["av", ("never", lambda p, k: 1 / 0)]
    with pytest.warns(UserWarning, match="measure 'broken' failed"):
        frame = study([EVEN, "mistyped.pb"], [1, 2], rules, ties=2, measures={"broken": int})
    with pytest.warns(UserWarning, match="incomplete") as caught:
        table = summary(frame)
    (text,) = (str(each.message) for each in caught)
    assert "'never' failed in 2 cases, first with: ZeroDivisionError" in text
    assert "1 election could not be read or run ('mistyped.pb')" in text
    assert "for 'av' in 2 cases; raise ties" in text
    assert ("'broken' lacks a value in 2 cases" in text) == (summary is summarize)
    empty = table[(table["rule"] == "never") | (table["measure"] == "broken")]
    assert len(empty) == (13 if summary is summarize else 4)
    assert (set(empty["cases"]), set(empty["missing"])) == ({0}, {2})
    assert empty[["low", "mean", "high"]].isna().all(axis=None)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("summary", [summarize, agreement])
def test_a_whole_study_gets_no_warning(summary):
    frame = study([EVEN, EVEN], 2, ["av", "seqpav", "greedy-monroe", ("given", {0})], ties=9)
    assert not summary(frame)[["truncated", "missing"]].any(axis=None)


@pytest.mark.parametrize("summary", [summarize, agreement])
@pytest.mark.parametrize(
    ("rule", "ties", "second"),
    [
        ("greedy-monroe", [9, 9], [{3}, {4}]),  # it has no count
        ("seqpav", [1, 1], [{3}, {4}, {5}]),  # both lists are cut
        ("seqpav", [1, 2], EVEN),
        ("av", [1, 1], [{2}, {3}, {4}]),  # the two rows are fewer than the count of each
        ("av", [9, None], [{3}, {4}]),
        (("f", lambda p, k: {0} if p == EVEN else 1 / 0), [9, 9], [{3}, {4}]),
    ],
)
def test_two_elections_of_one_name_are_never_pooled(summary, rule, ties, second):
    parts = [study([e], 2, [rule], ties=n) for e, n in zip([EVEN, second], ties, strict=True)]
    with pytest.raises(ValueError, match="several elections are named 0"):
        summary(pd.concat(parts))


def test_a_failed_row_pairs_no_rules_of_different_elections():
    rules = ["av", ("f", lambda p, k: {1} if {1} in p else 1 / 0)]
    frame = pd.concat([study([each], 1, rules) for each in ([{0}], [{1}])])
    with pytest.warns(UserWarning, match="'f' failed in 1 case"):
        rows = agreement(frame).query("rule == 'av' and other == 'f' and measure == 'wins'")
    assert figures(rows) == [[1, 1, 1, 1, 0, 1]]
    with pytest.raises(ValueError, match="paired wrongly"):
        agreement(frame[frame["error"].isna()])


@pytest.mark.parametrize("summary", [summarize, agreement])
def test_a_frame_that_is_only_partly_made_with_ties(summary):
    frame = pd.concat([study({"a": EVEN}, 2, ["av"], ties=9), study({"b": EVEN}, 2, ["av"])])
    with pytest.warns(UserWarning, match="depend on tie-breaking"):
        assert summary(frame)[["cases", "truncated"]].iloc[0].tolist() == [2, 1]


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
    with pytest.warns(UserWarning, match="could not be read"):
        assert list(summary(study([7], 1, ties=1)))[-6:] == FIGURES


def test_tied_committees_never_count_as_elections():
    frame = study([EVEN], 2, ["av"], ties=9)
    with pytest.raises(ValueError, match="lost its column 'truncated'"):
        summarize(frame.drop(columns="truncated"))
    with pytest.warns(UserWarning, match="another group of by=") as caught:
        summarize(frame, by="covered")
    assert "raise ties" not in str(caught[0].message)


def test_a_whole_list_counts_even_under_the_name_of_one_of_our_rules():
    frame = study([EVEN], 2, [("av", {0, 1}), ("x", {0, 2})], ties=9)
    rows = agreement(frame).query("rule == 'x' and other == 'av'")
    assert rows["mean"].tolist() == [0, 1]


def test_a_measure_in_decimals_is_summarized():
    frame = study([EVEN], 1, ["av"], ties=9, measures={"cost": lambda *_: Decimal("1.5")})
    assert summarize(frame).query("measure == 'cost'")["mean"].tolist() == [1.5]


@pytest.mark.parametrize("summary", [summarize, agreement, plot_agreement, plot_distances])
def test_frames_joined_from_compare_are_not_on_the_same_cases(summary):
    """At any size CSAV elects one candidate. MSAV elects all three, and then that one too."""
    frame = pd.concat(
        compare(ballots, None, ["csav", "msav"]).to_dataframe(exact=False).assign(election=name)
        for name, ballots in enumerate([[{0}, {0, 1}, {2}], [{0}, {0, 1}]])
    )
    counts = "'csav' in 2 cases, 'msav' in 2 cases, and all of them in 1 of 3"
    with pytest.warns(UserWarning, match=rf"same cases.*{counts}.*use study\(\)") as caught:
        summary(frame)
    assert len(caught) == 1
    pyplot.close("all")


def test_a_merged_frame_that_has_lost_its_column_of_ties_is_warned_of():
    frame = study([EVEN], 2, ["av", "sav"], ties=9)
    frame = frame.merge(pd.DataFrame({"election": [0], "culture": ["even"]}))
    frame.attrs.clear()  # as `merge` does in most versions of pandas
    with pytest.warns(UserWarning, match="in 3 rows.*keep the column 'truncated'") as caught:
        summarize(frame[["election", "size", "rule", "covered"]])
    assert "was made without ties" not in str(caught[0].message)
    with pytest.raises(ValueError, match="keep the column 'truncated'"):
        agreement(frame.drop(columns="truncated"))


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([Fraction(1, 3), Fraction(2, 3)], 0.5),
        ([Fraction(2**60, 3), Fraction(2**61, 3)], 2**59),
        ([1, Fraction(1, 2)], 0.75),
        ([10**30, 0.0], 5e29),
        ([Decimal("0.5"), np.float32(1.5)], 1),
        ([True, 3], 2),
        ([1e308, 15 * 10**307], 1.25e308),
    ],
)
def test_every_column_of_real_numbers_is_averaged(values, expected):
    measures = {"measured": lambda election, committee: values[min(committee)]}
    frame = study([[{0}], [{1}]], 1, ["av"], ties=9, measures=measures)
    table = summarize(frame.assign(added=pd.Series(values, dtype=object), z=[1j, Fraction(1)]))
    means = table.set_index("measure")["mean"]
    assert means[["measured", "added"]].tolist() == 2 * [pytest.approx(expected)]
    assert "z" not in means


@pytest.mark.parametrize("vast", [10**400, -Fraction(10**400, 3), Decimal("1e400")])
def test_a_measure_beyond_floats_costs_only_itself(vast):
    measures = {"nash": lambda election, committee: vast if 0 in committee else 1}
    frame = study([[{0}], [{1}]], 1, ["av"], ties=9, measures=measures)
    with pytest.warns(UserWarning, match="'nash' is not averaged.*logarithm"):
        table = summarize(frame).set_index("measure")
    assert table.loc["nash", ["cases", "missing"]].tolist() == [0, 2]
    assert table.loc["covered", ["cases", "mean"]].tolist() == [2, 1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("summary", [summarize, agreement])
@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame.set_index("election"),
        lambda frame: frame.set_index("election", drop=False),
        lambda frame: frame.set_index(["election", "size", "sizes", "rule"]),
        pd.DataFrame.convert_dtypes,
    ],
)
def test_an_index_or_other_dtypes_change_no_figure(summary, change):
    frame = study([EVEN, [{0}, {1, 2}]], [2, None, range(1, 3)], ["av", "msav"], ties=9)
    assert figures(summary(change(frame), "election")) == figures(summary(frame, "election"))


def test_a_frame_without_names_is_told_so():
    frame = study([EVEN, EVEN], 2, ["av"], ties=9).drop(columns="election")
    with pytest.raises(ValueError, match="no name in the column 'election'"):
        summarize(frame)


def test_a_loser_with_empty_seats_may_lie_within_an_unlisted_winner():
    """Only AV's first pair, 0 and 1, is listed. But 2 is in the two others."""
    frame = study([EVEN], 2, ["av", ("short", {2})], ties=1)
    with pytest.warns(UserWarning, match="raise ties"):
        rows = agreement(frame).query("rule == 'short' and other == 'av'")
    assert rows[["low", "high"]].to_numpy().tolist() == [[0, 0], [0, 1]]


def test_a_tie_that_is_measured_in_part_counts_as_truncated():
    measures = {"part": lambda election, committee: 1 if 0 in committee else None}
    with pytest.warns(UserWarning, match="'part' lacks a value in 1 case"):
        table = summarize(study([EVEN], 2, ["av"], ties=9, measures=measures))
    assert figures(table.query("measure == 'part'")) == [[1, 1, 1, 1, 1, 0]]


def test_two_cut_lists_with_different_counts_are_of_two_elections():
    parts = [study([[{0, 1, 2}]], 1, ["av"], ties=1), study([[{3, 4, 5, 6}]], 1, ["av"], ties=2)]
    with pytest.raises(ValueError, match="several elections are named 0"):
        summarize(pd.concat(parts))
