"""No ballot becomes the header in silence, and no comment changes an election."""

import csv
import io
import random
import warnings
from typing import NamedTuple

import pytest

from samples import workbook
from sav_plugins.cli import main

NAMES = [["Lake", "Zoo", "Old mill", "Farm", "Pond"], ["21", "22", "23", "24"], ["P1", "P2", "P3"]]
COMMENTS = [
    *("# Club vote, May 2026\n", "# Club vote\n", "#poll,May\n", "#a;b;c\n", "#a\tb\n"),
    *("# a, b, c, d\n", '# Poll\n#\n\n# She said, "vote; now\n', "#a,b,c,d,e\n"),
]
every_kind = pytest.mark.parametrize("kind", ["one column", "slots", "marks"])
every_separator = pytest.mark.parametrize("separator", ",;\t")


class Poll(NamedTuple):
    candidates: list
    ballots: list
    header: list
    rows: list

    @property
    def sure_way(self):
        return {"ballot": "*", "candidates": self.candidates}


def polls(kind):
    rng = random.Random(kind)
    for _ in range(60):
        names, most = rng.choice(NAMES), rng.randint(1, 3)
        ballots = [rng.sample(names, rng.randint(1, most)) for _ in range(rng.randint(3, 30))]
        if kind == "marks":
            yes, no = rng.choice([("1", "0"), ("x", ""), ("Yes", "No")])
            header, rows = names, [[yes if n in each else no for n in names] for each in ballots]
        elif kind == "slots":
            width, is_ragged = max(map(len, ballots)), rng.random() < 0.5
            header = ["First", "Second", "Third"][:width]
            rows = [each if is_ragged else each + [""] * (width - len(each)) for each in ballots]
        else:
            header, joined = ["votes"], rng.choice([", ", ";", "|"]).join
            rows = [[joined(each)] for each in ballots]
        yield Poll(names, list(map(set, ballots)), header, rows)


def text_of(rows, separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def attempt(read, *file, **options):
    """Return the ballots, or None after a refusal, and all that the user is told."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            ballots = list(read(*file, **options).ballots())
        except ValueError as error:
            return None, str(error)
    return ballots, " ".join(str(each.message) for each in caught)


def could_be_boxes(poll):
    """Each column has one name throughout, so the first row is also a form's header."""
    columns = range(max(map(len, poll.rows)))
    return all(len({row[i] for row in poll.rows if row[i:]} - {""}) == 1 for i in columns)


@every_kind
@every_separator
def test_no_ballot_becomes_the_header_in_silence(read, kind, separator):
    for poll in polls(kind):
        if kind == "marks" or not could_be_boxes(poll):
            options = {} if kind == "marks" else poll.sure_way
            _, told = attempt(read, "csv", text_of(poll.rows, separator), **options)
            assert "header_rows=0" in told, poll


@every_kind
@every_separator
def test_below_comments_no_ballot_is_lost_in_silence(read, kind, separator):
    for number, poll in enumerate(polls(kind)):
        text = COMMENTS[number % len(COMMENTS)] + text_of(poll.rows, separator)
        ballots, told = attempt(read, "csv", text, **{} if kind == "marks" else poll.sure_way)
        assert told or len(ballots) == len(poll.ballots) or could_be_boxes(poll), text


@every_kind
@pytest.mark.parametrize("form", [*",;\t", "xlsx"])
def test_without_a_header_every_row_is_a_ballot(read, kind, form):
    for number, poll in enumerate(polls(kind)):
        comments = ["", *COMMENTS][number % (len(COMMENTS) + 1)]
        if form == "xlsx":
            file = "xlsx", workbook([[line] for line in comments.splitlines()] + poll.rows)
        else:
            file = "csv", comments + text_of(poll.rows, form)
        if kind == "marks":
            column = {name: f"column {n}" for n, name in enumerate(poll.candidates, 1)}
            expected = [set(map(column.get, ballot)) for ballot in poll.ballots]
            assert attempt(read, *file, header_rows=0)[0] == expected, poll
        else:
            assert attempt(read, *file, header_rows=0, **poll.sure_way)[0] == poll.ballots, poll
            assert attempt(read, *file, header_rows=0, ballot="*")[0] == poll.ballots, poll


@every_kind
@every_separator
def test_no_comment_changes_an_election(read, kind, separator):
    for number, poll in enumerate(polls(kind)):
        text = text_of([poll.header, *poll.rows], separator)
        for options in poll.sure_way, {"ballot": poll.header}:
            for comments in "", COMMENTS[number % len(COMMENTS)]:
                ballots, _ = attempt(read, "csv", comments + text, **options)
                assert ballots == poll.ballots, (comments + text, options)


@pytest.mark.parametrize("kind", ["slots", "marks"])
@pytest.mark.parametrize("between", [",", ", "])
def test_numpys_header_loses_no_ballot(read, kind, between):
    for poll in polls(kind):
        text = f"# {between.join(poll.header)}\n{text_of(poll.rows, ',')}"
        ballots, _ = attempt(read, "csv", text, ballot="*")
        assert [{name.removeprefix("# ") for name in each} for each in ballots] == poll.ballots
        if kind == "slots":
            assert attempt(read, "csv", text, **poll.sure_way)[0] == poll.ballots, text


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Good,Poor\nPoor,Good\nGood,Good\n", {"approve": "Good"}),
        ("5,3\n3,5\n5,5\n", {"approve": 5}),
        ("Lake Zoo\nZoo\nFarm\n", {"ballot": "*", "candidates": ["Lake", "Zoo", "Farm"]}),
        ("Lake;Pond\nZoo|Lake\nFarm\n", {"ballot": "*"}),
        ("\"['a', 'b']\"\n['b']\n['a']\n", {"ballot": "*", "candidates": ["a", "b"]}),
        ("Our poll\n21,22,\n22,23,\n21,23,24\n", {"ballot": "*"}),
        ("['a', 'b']\n['b', 'a']\n['c']\n", {"ballot": "*"}),
        ("# Poll\n3,\n2,\n4,\n2,4\n2,\n", {"ballot": "*", "candidates": [2, 3, 4]}),
        ("Our poll\n1,0\n0,1\n1,1\n", {}),
    ],
)
def test_other_ballots_in_the_headers_place(read, text, options):
    assert "header_rows=0" in attempt(read, "csv", text, **options)[1]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (",0,1,2\n0,1,0,1\n1,0,1,1\n2,1,1,0\n", {}),
        ("Project\nProject A\nProject B\nProject A\n", {"ballot": "*"}),
        ("1,2\n2,3\n1,3\n", {"ballot": "*", "candidates": [1, 2, 3], "header_rows": 1}),
    ],
)
def test_headers_that_are_not_doubted(read, text, options):
    assert attempt(read, "csv", text, **options)[1] == ""


def test_a_sign_line_that_nothing_settles_gets_a_warning(read):
    _, told = attempt(read, "csv", "# Club vote\nvotes\nLake\nZoo\nLake\n", ballot="*")
    assert "may be a comment or the header" in told


@pytest.mark.parametrize(
    ("text", "options", "first"),
    [
        ("# Poll\n#3,#1\n#1\nOther\n", {}, {"#3", "#1"}),
        ("# Poll\n#park\nzoo\n", {"candidates": ["#park", "zoo"]}, {"#park"}),
        ("[1, 2]\n[2]\n[]\n", {}, {"1", "2"}),
    ],
)
def test_a_first_ballot_that_looks_like_something_else(read, text, options, first):
    assert attempt(read, "csv", text, header_rows=0, ballot="*", **options)[0][0] == first


def test_the_command_names_its_own_flag(tmp_path, capsys):
    (path := tmp_path / "votes.csv").write_text("1,0,1\n0,1,1\n")
    assert main(["elect", str(path), "-k", "1"]) == 2
    assert "--header-rows 0" in capsys.readouterr().err
    assert main(["elect", str(path), "-k", "1", "--header-rows", "0"]) == 0
    assert "Committee  column 3" in capsys.readouterr().out


@pytest.mark.parametrize("first", [["40", "7", "5"], ["v1", "v2", "v3"]])
def test_counts_or_ids_before_the_names_are_pointed_out(read, first):
    text = "{},Alder\n{},Birch,Cedar\n{},Birch\n".format(*first)
    _, told = attempt(read, "csv", text, header_rows=0, ballot="*")
    assert "ignore=['column 1'] or weights='column 1'" in told
    settled = attempt(read, "csv", text, header_rows=0, ballot="*", ignore=["column 1"])
    assert settled == ([{"Alder"}, {"Birch", "Cedar"}, {"Birch"}], "")


def test_the_sign_before_numpys_header_hides_no_candidate_and_no_weight(read):
    listed = attempt(read, "csv", "# a,b\n1,0\n1,1\n", ballot="*", candidates=["a", "b"])
    assert listed == ([{"a"}, {"a", "b"}], "")
    ballots, told = attempt(read, "csv", "# weight,a,b\n1,0,1\n1,1,0\n")
    assert (ballots, "read as the voters' weights" in told) == ([{"b"}, {"a"}], True)


def test_names_that_r_has_padded_are_no_marks(read):
    text = "V1,V2,V3\n" + 4 * "a,NA,NA\n" + "b,a,c\n"
    ballots, told = attempt(read, "csv", text, ballot="*")
    assert (ballots[-1], "no vote was cast: 'NA'" in told) == ({"a", "b", "c"}, True)
