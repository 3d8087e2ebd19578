"""Repeated voters, names between spaces, comments, and answers that are no votes."""

import random
import re
from itertools import combinations, product

import pytest

pytestmark = pytest.mark.filterwarnings("error")


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows), ""])


def answers(cells):
    return table("id,Pick", enumerate((f'"{cell}"' for cell in cells), 10))


@pytest.mark.parametrize("voter", ["Reviewer", "reviewer_id"])
@pytest.mark.parametrize("place", ["first", "last"])
def test_a_row_for_each_vote_is_found_among_other_columns_in_any_order(read, voter, place):
    rng = random.Random(0)
    rows = [[f"r{i}", paper, "yes"] for i in range(40) for paper in rng.sample("abcdefgh", 3)]
    rng.shuffle(rows)
    order = 1 if place == "first" else -1
    text = table(",".join([voter, "Paper", "Bid"][::order]), (row[::order] for row in rows))
    with pytest.warns(UserWarning, match=f"'{voter}' repeat: 120 rows have 40") as caught:
        read("csv", text, ballot="Paper")
    assert len(caught) == 1
    assert len(read("csv", text, ballot="Paper", ignore=voter)) == 120


@pytest.mark.parametrize("voters", [8, 20, 60, 400])
def test_a_poll_with_ages_and_towns_has_no_repeated_voters(read, voters):
    rng = random.Random(voters)
    for _ in range(20):
        rows = [
            [voter, rng.randint(18, 90), rng.choice(["North", "South"]), rng.choice("abcdef")]
            for voter in range(voters)
        ]
        assert len(read("csv", table("id,Age,Town,Pick", rows), ballot="Pick")) == voters


def test_listed_names_are_read_between_spaces(read):
    names = ["Old", "Old mill", "Mill pond", "Zoo", "Tea, cake"]
    cells = ["zoo Old  mill", "Old mill pond", "Tea, cake Zoo", "Old"]
    assert list(read("csv", answers(cells), ballot="Pick", candidates=names).ballots()) == [
        {"Zoo", "Old mill"},
        {"Old", "Mill pond"},
        {"Tea, cake", "Zoo"},
        {"Old"},
    ]
    with pytest.warns(UserWarning, match="left out of 'Zoo garden'"):
        found = read("csv", answers(["Zoo garden", "Zoo"]), ballot="Pick", candidates=names)
    assert list(found.ballots()) == [set(), {"Zoo"}]


@pytest.mark.parametrize(
    "cells",
    [
        ["lake", "zoo", "lake zoo"],
        ["1 2", "2 3", "1 3 4", "2 4"],
        list(map(" ".join, combinations(["lake", "zoo", "farm"], 2))),
    ],
)
def test_combinations_of_words_are_pointed_out(read, cells):
    with pytest.warns(UserWarning, match="may be several with spaces.*candidates="):
        read("csv", answers(cells), ballot="Pick")


@pytest.mark.parametrize(
    "cells",
    [
        list(map(" ".join, product(["Ann", "Tom", "Eve"], ["Lee", "Fry", "Oak"]))),
        ["Ann Lee", "Tom Lee", "Ann Fry", "Tom Fry", "Lee Fry"],
        ["Ann Lee", "Tom Lee", "Mary Ann Lee", "Tom Fry", "Ann Fry"],
        list(map(" ".join, product(["Mon", "Tue"], ["9", "10", "11"], ["am", "pm"]))),
        ["Agree", "Strongly agree", "Disagree", "Strongly disagree"],
        ["Ann Blank", "Tom Fry", "Blankets", "Mont Blanc"],
    ],
)
def test_names_of_several_words_are_not(read, cells):
    assert set(read("csv", answers(cells), ballot="Pick").candidates) == set(cells)


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    "comments",
    [
        "# By the clerk, the chair, and a guest\n",
        "# Poll\n#\n\n# a, b, c, d, e\n# f; g; h\n",
        '# She said, "vote\n#Poll, May\n',
        '"# Poll, May",,\n# a,b,\n#,,\n',
        200 * "# a, b\n",
    ],
    ids=range(5),
)
def test_comments_above_the_header_are_a_title(read, comments, separator):
    rows = "Voter,Alder,Birch\n1,1,0\n2,1,1\n3,0,1\n".replace(",", separator)
    if comments.startswith('"'):  # as a spreadsheet saves them
        comments = comments.replace(",", separator)
    expected = [{"Alder"}, {"Alder", "Birch"}, {"Birch"}]
    assert list(read("csv", comments + rows).ballots()) == expected
    line = comments.count("\n") + 5
    with pytest.raises(ValueError, match=f"line {line}, column 'Birch'"):
        read("csv", comments + rows + separator.join("41l"))


@pytest.mark.parametrize("comments", ["", "# Poll, May, final, checked\n"])
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("#,a,b\nx1,1,0\nx2,0,1\n", {}),
        ('"#","a","b"\nx1,1,0\nx2,0,1\n', {}),
        ("# id,a,b\n7,1,0\n8,0,1\n", {}),
        ("#Name,a,b\nAnn,good,poor\nTom,fair,good\n", {"approve": "good", "ignore": "#Name"}),
        ("#Name,a,b\n#1,1,0\nTom,0,1\n", {"ignore": "#Name"}),
        ("# Name,a,b\nAnn,Yes,Maybe\nTom,No,Yes\n", {"approve": "Yes", "ignore": "# Name"}),
        ("# Name,Pick\nAnn,a\nTom,b\n", {"ballot": "Pick"}),
    ],
)
def test_a_header_may_begin_with_the_sign(read, comments, text, options):
    assert list(read("csv", comments + text, **options).ballots()) == [{"a"}, {"b"}]


def test_a_whole_first_ballot_is_not_taken_for_the_header(read):
    text = "# Voter,Lake,Zoo\nAnn,Lake,Zoo\nTom,Lake,\nEve,,Zoo\n"
    assert len(read("csv", text, ballot=["Lake", "Zoo"], candidates=["Lake", "Zoo"])) == 3
    assert len(read("csv", "# first,second\nPark,Pool\nZoo,Farm\nZoo,Lake\n", ballot="*")) == 3


@pytest.mark.parametrize(
    ("form", "word"),
    [("{}", "Abstain"), ("AV_{}", "SPOILED"), ("Board [{}]", "Blank vote"), ("Vote {}", "blank")],
)
def test_no_vote_is_no_candidate_until_it_is_listed(read, form, word):
    names = [form.format(each) for each in ("Alder", "Birch", word)]
    marks = table(",".join(names), [[1, 0, 0], [1, 1, 0], [0, 0, 1]])
    with pytest.warns(UserWarning, match=f"no vote was cast.*ignore=.*{word}"):
        read("csv", marks)
    assert read("csv", marks, ignore=names[2]).candidates == tuple(names[:2])
    with pytest.warns(UserWarning, match=f"no vote was cast.*{word}.*candidates="):
        read("csv", answers(names), ballot="Pick")
    for text, ballot in (marks, ()), (answers(names), "Pick"):
        assert read("csv", text, ballot=ballot, candidates=names).candidates == tuple(names)


@pytest.mark.parametrize("word", ["NA", "NaN", "nan", "NULL"])
def test_a_missing_answer_counts_with_a_warning(read, word):
    text = answers(["Kim Na", word, "Kim Lee (NA)"])
    with pytest.warns(UserWarning, match=f"no vote was cast: '{word}'\\. .*candidates="):
        assert word in read("csv", text, ballot="Pick").candidates
    assert len(read("csv", text, ballot="Pick", candidates=["Kim Na", word, "Kim Lee (NA)"])) == 3


def test_a_sign_line_that_ballot_names_is_the_header(read):
    text = "# Name, Pick\nAnn,a\nTom,b\n"  # it is spaced like a sentence, and Ann is like nobody
    assert list(read("csv", text, ballot="Pick").ballots()) == [{"a"}, {"b"}]


def test_days_that_repeat_are_no_voters(read):
    rows = [[f"2026-03-0{day}", pick] for day in (1, 2) for pick in "ab"]
    assert len(read("csv", table("Day,Pick", rows), ballot="Pick")) == 4


def test_in_a_small_table_only_names_in_runs_are_taken_for_voters(read):
    rows = [["Ann", "a", "yes"], ["Ann", "b", "no"], ["Tom", "a", "no"], ["Tom", "c", "yes"]]
    with pytest.warns(UserWarning, match="'Who' repeat: 4 rows have 2"):
        read("csv", table("Who,Pick,Bid", rows), ballot="Pick")
    in_turns = [rows[0], rows[2], rows[1], rows[3]]
    assert len(read("csv", table("Who,Pick,Bid", in_turns), ballot="Pick")) == 4


@pytest.mark.parametrize("item", ["Park Library", "Park/Library", "Park, Library", "Park (old)"])
def test_an_item_of_a_list_is_one_name(read, item):
    text = answers([[item], [item, "PARK"], ["Library"]])
    with pytest.warns(UserWarning, match=f"left out of '{re.escape(item)}'$"):
        found = read("csv", text, ballot="Pick", candidates=["Park", "Library"])
    assert list(found.ballots()) == [set(), {"Park"}, {"Library"}]


@pytest.mark.parametrize("options", [{}, {"ballot": "*"}, {"approve": [1]}])
@pytest.mark.parametrize("voters", [3, 12])
def test_a_column_that_counts_the_rows_is_an_id(read, voters, options):
    rows = [[row, row % 2, 1] for row in range(1, voters + 1)]
    found = read("csv", table("Row,a,b", rows), **options)
    assert (found.candidates, len(found)) == (("a", "b"), voters)


def test_one_two_three_may_be_grades_choices_or_weights(read):
    rows = [[1, 3], [2, 1], [3, 2]]
    assert list(read("csv", table("a,b", rows), approve=[3]).ballots()) == [{"b"}, set(), {"a"}]
    picks = read("csv", table("Pick 1,Pick 2", rows), ballot="*")
    assert list(picks.ballots()) == [set(map(str, row)) for row in rows]
    with pytest.raises(ValueError, match="weights='Shares held'"):
        read("csv", table("Shares held,a,b", [[1, 1, 0], [2, 1, 1], [3, 1, 1]]))


def test_both_lines_settle_a_column_of_numbers_among_marks(read):
    text = table("Name,Flats,a,b", [["Ann", 7, "x", ""], ["Tom", 2, "", "x"], ["Eve", 5, "x", ""]])
    with pytest.raises(ValueError, match="'Flats' holds numbers") as raised:
        read("csv", text)
    offered = [eval(f"dict(\n{line}\n)") for line in str(raised.value).splitlines()[1:]]
    with pytest.warns(UserWarning, match="left out, as no candidates: 'Name'"):
        found = [read("csv", text, **options) for options in offered]
    assert [each.weights for each in found] == [(1, 1, 1), (7, 2, 5)]
    assert all(list(each.ballots()) == [{"a"}, {"b"}, {"a"}] for each in found)
