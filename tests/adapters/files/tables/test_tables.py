import datetime
import io
import json
import re
import zipfile
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from elections import DATA, check_expected
from samples import CSV, NAMES, VOTERS, voters, workbook
from sav_adapters import read_election
from sav_adapters.files.tables import grid
from sav_plugins import elect

FOLDERS = [Path(__file__).with_name("samples"), DATA / "tables"]
CASES = {
    f"{case['file']} {case['options']}": (folder, case)
    for folder in reversed(FOLDERS)
    if (folder / "expected.json").exists()
    for case in json.loads((folder / "expected.json").read_text("utf-8"))
}
ROWS = [line.split(",") for line in CSV.splitlines()]
quiet = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::UnicodeWarning")
strict = pytest.mark.filterwarnings("error::UserWarning")


@quiet
@pytest.mark.parametrize("name", CASES)
def test_worked_cases(name):
    folder, case = CASES[name]
    if "refusal_names" in case:
        with pytest.raises(ValueError, match=case["file"]) as raised:
            read_election(folder / case["file"], **case["options"])
        assert all(word in str(raised.value) for word in case["refusal_names"])
    else:
        incidence = read_election(folder / case["file"], **case["options"])
        assert len(incidence.candidates) == case["candidates"]
        check_expected(elect("msav", incidence, case["size"]), case, lambda c: c)


def marked(yes, no):
    return re.sub("(?<=,)[01]", lambda m: yes if m[0] == "1" else no, CSV)


@strict
@pytest.mark.parametrize(
    "text",
    [
        *(CSV.replace(",", separator) for separator in (";", "\t", " , ")),
        *(marked(*marks) for marks in [("X", ""), ("TRUE", "False"), ("Yes", "no"), ("✔️", "")]),
        *(
            marked(*marks)
            for marks in [("1.0", "-1"), ('"1,0"', "0.00"), ("1.000e+00", "\u22121")]
        ),
        "sep=|\n" + CSV.replace(",", "|"),
        "Vote of 3 March\n" + CSV,
        "Vote, final\nExported,today\n,,,\n" + CSV,
        "Club,vote,2026\n\n" + CSV,
        ",,Vote,\n" + CSV.replace("\n", ",\n"),
        CSV.replace("\n", "\r\r\n") + ",,,\n , ,\n",
        re.sub("[^,\n]+", '"\\g<0>" ', CSV),
        *(CSV.replace("id", h) for h in ("", "Voter ID", "ballotId", "Unnamed: 0", "Timestamp")),
        re.sub("(?m)^\\w+,", "", CSV),
        re.sub("(?m),+$", "", marked("x", "")),
        CSV.replace("Café", "Cafe\u0301"),
    ],
)
def test_these_read_like_a_clean_file(read, text):
    for extension in "csv", "tsv":
        incidence = read(extension, text)
        assert (voters(incidence), incidence.candidates) == (VOTERS, NAMES)


@strict
@pytest.mark.parametrize(
    ("header", "labels"),
    [
        (",Mon,,Tue\nid,am,pm,am\n", ("Mon am", "Mon pm", "Tue am")),
        (",Mon,Tue,Wed\n,am,am,am\n", ("Mon am", "Tue am", "Wed am")),
        (",Mon,Unnamed: 2,Tue\n,am,pm,am\n", ("Mon am", "Mon pm", "Tue am")),
        ("id,Mon,,Tue\n,am,pm,am\n", ("Mon am", "Mon pm", "Tue am")),
        ("id,Day,Day,Day\n,1,2,3\n", ("Day 1", "Day 2", "Day 3")),
        ("Who,What,,\nid,a,b,c\n", ("a", "b", "c")),
        ("id,0,1,2\n", ("0", "1", "2")),
        ('id,"a, b","c;d",=1+1\n', ("a, b", "c;d", "=1+1")),
    ],
)
def test_headers(read, header, labels):
    incidence = read("csv", header + CSV.partition("\n")[2])
    assert (voters(incidence), incidence.candidates) == (VOTERS, labels)


@strict
@pytest.mark.parametrize(
    ("separator", "written", "weights"),
    [
        (",", ["0.1", "2e3"], ["1/10", "2000"]),
        (",", ['"0,125"', "1"], ["1/8", "1"]),
        (",", ['"1,234.5"', '"2,000"'], ["2469/2", "2000"]),
        (",", ["1.234", "9300000000000000001"], ["617/500", "9300000000000000001"]),
        (";", ["1,250", "2"], ["5/4", "2"]),
        (";", ["1.234,5", "2.000"], ["2469/2", "2000"]),
        ("\t", ["1\u00a0234,5", "0,01"], ["2469/2", "1/100"]),
    ],
)
def test_weights_are_exact(read, separator, written, weights):
    rows = [["a", "b", "Shares"], ["1", "0", written[0]], ["0", "1", written[1]]]
    incidence = read("csv", "\n".join(map(separator.join, rows)), weights="Shares")
    assert incidence.weights == tuple(map(Fraction, weights))


@pytest.mark.parametrize(
    ("text", "options", "warning", "labels"),
    [
        ("a,Count\n1,3\n", {}, "'Count' is read as the voters' weights", ("a",)),
        ("Name,a\nP1,1\nP2,0\n", {}, "left out.*'Name'", ("a",)),
        ("a,b,Total\n1,0,1\n0,1,1\n", {}, "left out.*'Total'", ("a", "b")),
        ("a,Voter ID\nx,\n,x\n", {}, "left out.*'Voter ID'", ("a",)),
        ("a,Voter ID\n1,0\n0,1\n1,1\n", {}, "left out.*'Voter ID'", ("a",)),
        ("a,,b\n1,1,0\n0,1,1\n", {}, "left out.*'number 2'", ("a", "b")),
        ("a,w,weight\n1,2,1\n", {"weights": "w"}, "left out.*'weight'", ("a",)),
        ("a,b\nja,nein\n", {"approve": ["ja", "jaa"]}, "no cell holds 'jaa'", ("a",)),
        ("id,c\n1,Park\n2,park\n", {"ballot": "c"}, "spelt alike", ("Park", "park")),
        ("id,c\n1,a\n2,a.\n", {"ballot": "C"}, "spelt alike", ("a", "a.")),
        ("a,b\n✓,x\n,✓\n", {}, "crosses count as approvals.*approve=..✓", ("a", "b")),
        ("a,b\nx,1\nyes,1\n,0\n", {}, "everyone or nobody", ("a", "b")),
        ("a,b\n0,0\n", {}, "no ballot approves anyone", ("a", "b")),
        ("Student,c\nAnn,a\nAnn,b\nBob,a\n", {"ballot": "c"}, "'Student' repeat", ("a", "b")),
        ("c,Shares\na,5\nb,7\n", {"ballot": "c"}, "weights='Shares'", ("a", "b")),
        (
            CSV,
            {"candidates": ["Pool", "Lake", "café"]},
            "left out.*'Park'",
            ("Pool", "Lake", "café"),
        ),
        ("n,a\nAnn,x\nBo,x\nCy,\nAnzahl,zwei\n", {"approve": "x"}, "line 5 counts as", ("a",)),
        (
            "c\na;b\nb\n合計 2\n",
            {"ballot": "c"},
            "line 4 counts as a ballot",
            ("a", "b", "合計 2"),
        ),
        (
            "Title\na,b\nx,no\n1,0\n0,1\n",
            {"header_rows": 2},
            "line 3 .* looks like a ballot",
            ("a x", "b no"),
        ),
        ("id,a\n1,x\n2,\nExported on 3 March,\n", {}, "line 4 counts as an empty ballot", ("a",)),
    ],
)
def test_nothing_is_left_out_in_silence(read, text, options, warning, labels):
    with pytest.warns(UserWarning, match=r"votes\.csv") as caught:
        assert read("csv", text, **options).candidates == labels
    assert any(re.search(f"votes.csv: .*{warning}", str(each.message)) for each in caught)
    assert {each.filename for each in caught} == {str(Path(__file__).parents[1] / "conftest.py")}


@strict
@pytest.mark.parametrize(
    ("text", "options", "ballots"),
    [
        ("a,b,c\nja,nein,nein\nnein,JA,nein\n", {"approve": "ja"}, ["a", "b"]),
        ("a,b,c\n5,1,2\n3,4.0,2\n", {"approve": [4, 5]}, ["a", "b"]),
        ("a,b\nx,yes\nyes,x\n", {"approve": ["x"]}, ["a", "b"]),
        ("a,b[1],b2,c\n1,7,7,1\n", {"ignore": ["b[1]", "b?"]}, ["ac"]),
        ("a,b,w1,w2\n1,0,7,8\n", {"weights": "w*", "ignore": "w2"}, ["a"]),
        ("id,a,b,c\n1,1,0,7\n2,0,1,8\n", {"ballot": ["a", "b"]}, ["a", "b"]),
        ("#,a,b\nx1,a,\ny2,a,b\n", {}, ["a", "ab"]),
        ("id,0,1,2\n7,0,1,0\n8,0,0,0\n", {}, ["1", ""]),
        ("a,b\n✓,x\n,\nx,✓\n", {}, ["a", "b"]),
        ("a,b\n✔,❌\n,✔\n", {}, ["a", "b"]),
        ('Title\nQ,R\nQ,Which?\n"{""q"":1}","{""r"":2}"\nn,a\nn,b\n', {"ballot": "R"}, ["a", "b"]),
        ("id,c,Unnamed: 2\n1,a,b\n2,Undervote,b\n", {"ballot": "c"}, ["ab", "b"]),
        ("id,c,\n1,a,\n2,,\n3,a,b\n4,b,\n", {"ballot": "*"}, ["a", "", "ab", "b"]),
        ("id,c,,\n1,a,b,c\n2,b,,\n", {"ballot": "c"}, ["abc", "b"]),
        ('Name,c\n,"a, b"\nAnn,a\nBob,b\n', {"ballot": "c"}, ["ab", "a", "b"]),
        ("age,c,note\n?,a,total\n31,b,\n42,a,\n", {"ballot": "c"}, ["a", "b", "a"]),
        ('id,"Which\ntrips?"\n1,a\n', {"ballot": "Which trips?"}, ["a"]),
        ("Q [a],Q [b]\nYes,No\nNo,Yes\n", {"ballot": "Q*", "candidates": ["b", "a"]}, ["a", "b"]),
        ("c1,c2\n0,1\n1,\n0,\n", {"ballot": "c*", "candidates": [0, 1]}, ["01", "1", "0"]),
        ("Which?\na;b\nc\na;c\n", {"ballot": ["Which?"]}, ["ab", "c", "ac"]),
        ("id,Q\nn,Which?\n1,a\n2,a\n", {"ballot": "Q", "header_rows": 1}, [["Which?"], "a", "a"]),
        ("age,c\nunknown,a\n31,b\n42,a\n", {"ballot": "c"}, ["a", "b", "a"]),
        ("a,b at,c time\n5,2,4\n3,5,5\n", {"approve": [5]}, ["a", ["b at", "c time"]]),
        ("id,Which date\n1,a|b\n2,b\n", {"ballot": "*"}, ["ab", "b"]),
        ("Which?\na;b\nc;d\n", {"ballot": ["Which?"]}, ["ab", "cd"]),
        ("id\tc\n1\ta;b\t\n2\tb;c\n3\ta;c\t\n", {"ballot": ["c"]}, ["ab", "bc", "ac"]),
        ("Title\nid,Which?\n1,,\n2,a\n3,a\n", {"ballot": ["Which?"]}, ["", "a", "a"]),
        ("Which?\na, b\nb,c\n", {"ballot": ["Which?"]}, ["ab", "bc"]),
        ('id,Which?\n1,"a, b"\n2,\n', {"ballot": ["W*"]}, ["ab", ""]),
        ("Poll\n\nid,1st,2nd\n1,a,b\n2,b\n", {"ballot": ["*"]}, ["ab", "b"]),
        ("id,Pick,Pick\n,1st,2nd\n1,a,b\n2,b,\n", {"ballot": ["Pick*"]}, ["ab", "b"]),
    ],
)
def test_options(read, text, options, ballots):
    assert list(read("csv", text, **options).ballots()) == list(map(set, ballots))


REFUSED = [
    (CSV.replace("2,1,1", "2,1,l"), {}, "line 3, column 'Park': 'l' is not a mark: correct it"),
    (CSV.replace("1,1,1,0", "1,1,11,0"), {}, "line 2, column 'Park': '11'"),
    ("id,a,b\nP1,maybe,perhaps\nP2,1,0\nP3,0,1\n", {}, "line 2, column 'a': 'maybe'"),
    ("a\n11\n1\n0\n", {}, "line 2, column 'a': '11'"),
    (CSV + "Total,3,3,1\n", {}, "line 6 is a row of totals"),
    (CSV + ",3,3,1\n", {}, "line 6 is a row of totals"),
    (CSV + ",3,3,1\n", {"approve": [1]}, "line 6 is a row of totals"),
    (CSV.replace("Pool\n", "Pool\n,3,3,1\n"), {}, "line 2 is a row of totals"),
    ("id,a,b\n1,1,0\n2,0,1\nSum:,1,1\n", {}, "line 4 is a row of totals"),
    (CSV.replace("Park", "Pool "), {}, "2 columns have the header 'Pool'"),
    (CSV.partition("\n")[2], {"ballot": ["1", "0"]}, "headers are marks|not a mark"),
    ("1,0\n0,1\n1,1\n", {}, "the headers are marks"),
    (CSV[:-3], {}, "line 5 ends after 3 fields"),
    (CSV.replace("3,1,1,0", "3,1,1,0,1"), {}, "line 4 has 5 fields, but the header .* has 4"),
    (CSV.replace("3,1", '"3,1'), {}, "line 4: .*quote left open"),
    ("id,a\n", {}, "no ballots"),
    ("Title\nid,a\n", {"ballot": "*"}, "no ballots"),
    (",,\n,,\n", {}, "the table is empty"),
    ("id,weight\n1,2\n", {}, "no column holds a candidate's marks"),
    ("a,weight\n1,\n1,2\n", {}, "line 2, column 'weight': the weight is missing"),
    ("a,weight\n1,2\n1,-1\n", {}, "line 3, column 'weight': '-1' is negative"),
    ("a,weight\n1,nan\n", {}, "'nan' is not a number"),
    ("a,weight\n1,1e999999999\n", {}, "is not a number"),
    ('a,weight\n1,"1,234"\n', {}, "'1,234' may be 1234 or a fraction"),
    ("a;weight\n1;1.234\n", {}, "'1.234' may be 1234 or a fraction"),
    ("a;weight\n1;1.5\n1;2,5\n", {}, "line 3.*another decimal sign"),
    ("a,weight,stake\n1,2,3\n", {}, "could each be the weights.*weights='weight'"),
    ("#,a\n1,1\n2,0\n3,1\n4,1\n", {}, r"ignore=\['#'\].*weights='#'"),
    (CSV, {"ignore": ["Lake"]}, "names no column; the headers are 'id', 'Café'"),
    (CSV, {"weights": "w"}, "weights='w' names no column"),
    ("a,w\n1,2\n", {"weights": "w", "ignore": "w"}, r"weights='w' .* ignore=\['w'\] leaves out"),
    (CSV, {"ballot": ["z*"]}, "names no column"),
    (CSV.replace("2,1,1", "2,1,11"), {"ballot": ["P*"]}, "column 'Park': '11' is not a mark"),
    (CSV + "id,Café,Park,Pool\n", {}, "line 6: the header stands here again"),
    ("id,a,b\n1,a,\n2,,b\nid,a,b\n", {}, "line 4: the header stands here again"),
    ("Name,a,b\nAnn,OK,\nBob,OK,OK\nCount,2,1\n", {}, "line 4 is a row of totals"),
    ("id,a,b\n1,a,b\n2,a.,\n", {"ballot": ["a", "b"]}, "line 3, column 'a': 'a.' is not a mark"),
    (CSV, {"candidates": ["Lake"]}, "candidates= names none of the columns"),
    ("id,c\n1,a\n", {"ballot": "c", "candidates": ["z"]}, "no cell names .* hold 'a'"),
    (CSV, {"approve": ["yes"]}, "names no value"),
    (CSV, {"top_ranks": 2}, "no ranks"),
    ("id,c\n1,a\nid,c\n", {"ballot": ["c"]}, "line 3.*the header stands here again"),
]


@pytest.mark.parametrize(("text", "options", "cause"), REFUSED, ids=[c for *_, c in REFUSED])
def test_an_ambiguous_table_gets_one_line(read, text, options, cause):
    with pytest.raises(ValueError, match=rf"votes\.csv: .*({cause})") as raised:
        read("csv", text, **options)
    assert "\n" not in str(raised.value)


@quiet
@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("a,b,n's,m\n1,0,7,8\n0,1,9,6\n", {"ignore": ["n's", "m"]}, {(0,): 1, (1,): 1}),
        ("a,b,Shares held\n1,0,7\n0,1,9\n", {"weights": "Shares held"}, {(0,): 7, (1,): 9}),
        ("a,b\nYes,No\nMaybe,Yes\n", {"approve": ["Yes"]}, {(0,): 1, (1,): 1}),
        ("Name,a,b\nAnn,5,2\nBob,3,5\n", {"approve": ["5"]}, {(0,): 1, (1,): 1}),
        ("a,b\nYes,N/A\nN/A,Yes\n", {"approve": ["Yes"]}, {(0,): 1, (1,): 1}),
        ("a,b\n✗,\n,✗\n", {"approve": ["✗"]}, {(0,): 1, (1,): 1}),
        (
            "id,choice 1,choice 2\n1,a,b\n2,c,\n",
            {"ballot": ["choice*"]},
            {(0, 1): 1, (2,): 1},
        ),
        ("id,First,Second\n1,a,b\n2,b,\n", {"ballot": ["First", "Second"]}, {(0, 1): 1, (1,): 1}),
        ("Which?\na;b\nb\n", {"ballot": ["Which?"]}, {(0, 1): 1, (1,): 1}),
    ],
)
def test_a_refusal_shows_the_option_and_the_values_that_settle_it(read, text, options, expected):
    ((option, values),) = options.items()
    with pytest.raises(ValueError, match=f"{option}=") as raised:
        read("csv", text)
    assert all(
        repr(each) in str(raised.value) for each in ([values] if option == "weights" else values)
    )
    assert voters(read("csv", text, **options)) == expected


@pytest.mark.parametrize(
    ("rows", "error"), [(-1, ValueError), (1.0, TypeError), (True, TypeError)]
)
def test_header_rows_is_a_number(read, rows, error):
    with pytest.raises(error, match=f"header_rows is {rows}"):
        read("csv", CSV, header_rows=rows)


def test_a_table_that_spans_too_much(read, monkeypatch):
    monkeypatch.setattr(grid, "MAX_CELLS", 19)
    with pytest.raises(ValueError, match="line 5: the table spans more than 19 cells"):
        read("csv", CSV)


def edited(book, old, new):
    """Replace bytes in a workbook's first sheet."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as source, zipfile.ZipFile(file, "w", 8) as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, re.sub(old, new, content) if "sheet1" in name else content)
    return file.getvalue()


@strict
@pytest.mark.parametrize("mark", [str, int, float, lambda cell: cell == "1"])
def test_a_workbook(read, mark):
    rows = [
        [],
        [None, "Title"],
        [None, *ROWS[0]],
        *([None, r[0], *map(mark, r[1:])] for r in ROWS[1:]),
    ]
    book = edited(workbook(rows, []), rb'<dimension ref="[^"]*"', b'<dimension ref="A1:B2"')
    checks = b'<extLst><ext uri="{CCE6A557-97BC-4B89-ADB6-D9C93CAAB3DF}"/></extLst></worksheet>'
    incidence = read("xlsx", edited(book, b"</worksheet>", checks))  # as with a drop-down list
    assert (voters(incidence), incidence.candidates) == (VOTERS, NAMES)


def test_dates_and_numbers_in_a_workbook(read):
    day = datetime.datetime(2026, 3, 2)
    rows = [[day, day.replace(hour=10), 7.0, "w"], [1, None, 1, 0.1], [0, 1, 0, 1.234]]
    incidence = read("xlsx", workbook(rows), weights="w")
    assert incidence.candidates == ("2026-03-02", "2026-03-02 10:00", "7")
    assert voters(incidence) == {(0, 2): Fraction("0.1"), (1,): Fraction("1.234")}


def test_other_sheets_are_named(read):
    with pytest.warns(UserWarning, match="only the first sheet, 'Sheet 1', .* not 'Sheet 3'"):
        assert voters(read("xlsx", workbook(ROWS, [], [["note"]]))) == VOTERS
    with pytest.raises(ValueError, match=r"only the first sheet.* not 'Sheet 2'"):
        read("xlsx", workbook([["note"]], ROWS))


def test_empty_sheets_are_passed_over(read):
    with pytest.warns(UserWarning, match="first sheet with data, 'Sheet 3', .* not 'Sheet 4'$"):
        assert voters(read("xlsx", workbook([], [[" "]], ROWS, [["note"]]))) == VOTERS
    with pytest.raises(ValueError, match="formula in B2 has no stored result"):
        read("xlsx", workbook([], [["a", "b"], [0, "=2-1"], [1, 0]]))
    with pytest.raises(ValueError, match="the table is empty"):
        read("xlsx", workbook([], []))


def test_a_formula_counts_by_its_stored_result(read):
    book = workbook([["a", "b"], [0, "=2-1"], [1, 0]])
    with pytest.raises(ValueError, match="formula in B2 has no stored result"):
        read("xlsx", book)
    assert voters(read("xlsx", edited(book, rb"<v ?/>|<v></v>", b"<v>1</v>"))) == {
        (0,): 1,
        (1,): 1,
    }
    with pytest.raises(ValueError, match="line 2, column 'b': '#N/A'"):
        read("xlsx", workbook([["a", "b"], [0, "#N/A"], [1, 0]]))


def written_by_xlsxwriter(rows, results=()):
    file, results = io.BytesIO(), iter(results)
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                stored = [None, next(results, 0)] if str(cell).startswith("=") else []
                sheet.write(row, column, cell, *stored)
    return file.getvalue()


def test_formulas_that_were_never_calculated(read):
    rows = [["a", "b"], ["=1-1", "=2-1"], [1, 0]]
    for table in rows, [["a", "weight"], [1, "=2+1"]]:
        with pytest.raises(ValueError, match=r"formula in [AB]2 has no stored result"):
            read("xlsx", written_by_xlsxwriter(table))
    with pytest.warns(UserWarning, match="may be out of date"):
        assert voters(read("xlsx", written_by_xlsxwriter(rows, [0, 1]))) == {(0,): 1, (1,): 1}
    unread = written_by_xlsxwriter([["a", "b", "Total"], [1, 0, "=A2+B2"]])
    with pytest.warns(UserWarning, match="left out.*'Total'"):
        assert voters(read("xlsx", unread)) == {(0,): 1}


def test_a_line_break_in_a_name(read):
    book = written_by_xlsxwriter([["New\r\npark", "Pool\r"], [1, 0]])
    assert read("xlsx", book).candidates == ("New\npark", "Pool")


def test_hidden_sheets_are_passed_over_but_hidden_rows_and_columns_are_read(read):
    book, file = openpyxl.load_workbook(io.BytesIO(workbook([["a"], [1]], ROWS))), io.BytesIO()
    lookup, votes = book.worksheets
    lookup.sheet_state, book.active = "hidden", 1
    votes.row_dimensions[3].hidden = votes.column_dimensions["C"].hidden = True
    book.save(file)
    with pytest.warns(UserWarning, match="'Sheet 2', is read, and not 'Sheet 1'"):
        assert voters(read("xlsx", file.getvalue())) == VOTERS


@pytest.mark.parametrize("extension", ["xls", "ods", "numbers"])
def test_other_spreadsheets_are_to_be_saved_again(read, extension):
    with pytest.raises(ValueError, match=r"save the sheet as \.xlsx or CSV"):
        read(extension, b"\xd0\xcf")


@pytest.mark.slow
def test_a_small_workbook_that_is_huge_inside(read):
    book = workbook(ROWS)
    with pytest.raises(ValueError, match=r"unpacks to .* limit of 128 MiB"):
        read("xlsx", edited(book, b"</sheetData>", b" " * 2**27 + b"</sheetData>"))
    with pytest.raises(ValueError, match="spans more than"):
        read("xlsx", edited(book, b'<row r="5"', b'<row r="999999999999"'))
    far = workbook({"A1": "a", "B1": "b", "A2": 1, "XFD1048576": "stray"})
    assert next(read("xlsx", far).ballots()) == {"a"}
    with pytest.raises(ValueError, match=r"no \.xlsx workbook"):
        read("xlsx", CSV)
