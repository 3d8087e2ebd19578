"""Tells whether the columns of a contest hold marks, or the names of candidates.

::

    marks: the headers name the candidates      names: the columns are slots to fill
    Alder,Birch,Cedar                           Choice 1,Choice 2
    1,0,1                                       Alder,Cedar
    0,1,0                                       Birch,

A slot may also hold a candidate's number, which can look like a mark.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Set

from sav_adapters.checks import CROSSES, MARKS, MISSING, ORDINAL, are_numbered, plain
from sav_adapters.files.messages import listing
from sav_adapters.files.numbers import is_count, is_number
from sav_adapters.files.request import Request
from sav_adapters.files.tables.columns import Column, cells_of, values_in, without_density
from sav_adapters.files.tables.grid import BLANK

NO_NAMES = frozenset(["", "undervote", "overvote"])
SAMPLE = 2_000  # rows that are enough to judge a table's layout by
# A few voters do name a candidate twice. With grades, most ballots repeat one.
_SLIPS, _SLIP_RATE = 2, 1 / 4
_NO_ANSWERS = NO_NAMES | MISSING
_MARKS_OR_CROSSES = MARKS | CROSSES  # any cross is a mark here, whether or not it approves


def holds_marks(columns: list[Column]) -> bool:
    """Tell whether these columns hold marks or grades, even with a few stray cells among them.

    Each step has a table that it decides, with "/" between the rows.
    """
    filled = [column for column in columns if column.values]
    if not filled:  # Alder,Birch / ,
        return False
    echoes = sum(column.is_echo for column in filled)
    if 2 * echoes >= len(filled):  # Lake,Zoo,Other / Lake,,Pond / Lake,Zoo,
        return True
    if echoes:
        # A few echoes may be chance, so the first column decides for all. It is the least likely
        # to be free text, which forms put last.
        # Marks: Lake,Zoo,Other / 1,Zoo,Pond      Names: Pick,Zoo,Other / Lake,Zoo,Pond
        return filled[0].values <= MARKS
    if len(filled) == 1 and _MARKS_OR_CROSSES.issuperset(map(without_density, filled[0].values)):
        return True  # Alder / 1 / 0
    if with_own_numbers(columns):
        return True  # Alder,Birch / 1, / ,2
    if len(filled) == 1 and not _headers_name_candidates(columns):
        return False  # Trips / Lake / Zoo
    rows = _sampled_rows(filled)
    if len(filled) > 1 and _repeat_like_marks(rows):
        return True  # Alder,Birch / 1,1 / 0,1
    # Marks: Alder,Birch / 1,0 / 17,8 / 6,25      Names: Pick 1,Pick 2 / Alder,Birch / Birch,
    return _headers_name_candidates(columns) and _are_marks_and_sums(rows, len(filled))


def with_own_numbers(columns: list[Column]) -> set[Column]:
    """Return the columns whose mark is their own number, if most columns are of this kind.

    SurveyMonkey's numeric export has them::

        Alder,Birch,Cedar
        1,,3
        ,2,3
    """
    numbered = _in_step(columns)
    if len(numbered) < 2 or "0" in numbered[0].values:
        return set()
    rest = [c for c in columns if c not in numbered and c.values and not c.is_text]
    if len(rest) >= len(numbered) or not values_in(rest).isdisjoint(values_in(numbered)):
        return set()
    has_blanks = any(BLANK in column.texts for column in numbered)
    # Slots are filled from the left, so they have no gaps.
    are_marks = have_gaps(numbered) or (has_blanks and _headers_name_candidates(numbered))
    return set(numbered) if are_marks else set()


def _in_step(columns: list[Column]) -> list[Column]:
    """Return the largest set of columns that hold one number each, and count up as 4, 5, 6 do."""
    by_offset: dict[int, list[Column]] = defaultdict(list)
    for column in columns:
        if column.parts and len(column.values) == 1 and is_count(min(column.values)):
            by_offset[int(min(column.values)) - column.index].append(column)
    return max(by_offset.values(), key=len, default=[])


def doubts_on_names(columns: list[Column], request: Request) -> Iterator[str]:
    """Yield a warning if cells that are read as names could as well be marks, grades or ids."""
    first, has_words = columns[0], any(each.is_text and not each.shape for each in columns)
    if has_words and first.shape in ("number", "code"):
        ways = f"{request.ignoring([first.own])} or {request.as_typed(weights=first.own)}"
        yield f"the cells of {first.own!r} count as candidates; for ids or counts, use {ways}"
    elif _may_be_marks(columns):
        texts = sorted({text for column in columns for text in column.texts.values()} - {""})
        yield (
            f"the cells are read as candidates, such as {listing(texts[:4])}. If that is right, "
            f"list them all with {request.as_typed(candidates=[])}; if the headers name the "
            f"candidates, give the values that approve with {request.as_typed(approve=[])}"
        )


def _may_be_marks(columns: list[Column]) -> bool:
    """Tell whether cells that `holds_marks` takes for names leave room for doubt.

    Below the names of candidates, they do if all are numbers, or if any is a mark::

        Alder,Birch      Alder,Birch
        3,5              1,0
        4,2              Redacted,
    """
    filled = [column for column in columns if column.values - NO_NAMES]
    names = values_in(filled) - NO_NAMES
    are_numbers = bool(names) and all(map(is_number, names))
    if len(columns) > 1 and _headers_name_candidates(columns):
        return are_numbers or not names.isdisjoint(_MARKS_OR_CROSSES) or _share_two_words(filled)
    if _share_two_words(filled) and not _are_filled_like_slots(columns):
        return True
    if are_numbers and _hold_one_number_each(columns):
        return True
    return _hold_stray_zero_and_one(filled)


def _share_two_words(columns: list[Column]) -> bool:
    """Tell whether most columns hold only the same one or two words, as for yes and no.

    ::

        Alder,Birch
        Y,N
        N,Y
    """
    uses = Counter(value for column in columns for value in column.values - NO_NAMES)
    shared = {value for value, times in uses.items() if times > 1}
    holding_no_other = sum(column.values - NO_NAMES <= shared for column in columns)
    return 0 < len(shared) <= 2 and 2 * holding_no_other >= len(columns)


def _are_filled_like_slots(columns: list[Column]) -> bool:
    """Tell whether each row is filled from the left, and says nothing twice. This one is not.

    ::

        Plan 1,Plan 2
        OK,(OK)
        ,OK
    """
    return not have_gaps(columns) and all(
        len({*row}) == len(row) for row in _sampled_rows(columns)
    )


def have_gaps(columns: list[Column]) -> bool:
    """Tell whether some row has a blank cell before a filled one."""
    is_blank = cells_of(columns) == BLANK
    return bool((is_blank[:, :-1] & ~is_blank[:, 1:]).any())


def _hold_one_number_each(columns: list[Column]) -> bool:
    """Tell whether the columns could be boxes whose mark is their own number.

    That may also be one box of a question, chosen without the others::

        Pick 1,Pick 2      id,Birch
        1,2                a,2
        1,                 b,
    """
    if len(columns) == 1:
        (box,) = columns
        return len(box.values) == 1 and BLANK in box.texts and not ORDINAL.search(box.header)
    return len(_in_step(columns)) == sum(bool(each.values - NO_NAMES) for each in columns) > 1


def _hold_stray_zero_and_one(columns: list[Column]) -> bool:
    """Tell whether both 0 and 1 occur, and do not look like two of the candidates' numbers.

    They stand beside a word or a far larger number, or a row has 0 twice::

        Alder      Alder      Pick 1,Pick 2,Pick 3
        1          1          4,0,0
        0          0          2,5,1
        *          17
    """
    names = values_in(columns) - NO_NAMES
    if not {"0", "1"} <= names:
        return False
    if not all(map(is_number, names)):  # "0;2" is a list of numbers, and no word
        return any(not re.search(r"\d", name) for name in names)
    return not _are_a_numbering(names) or any(row.count("0") > 1 for row in _sampled_rows(columns))


def _headers_name_candidates(columns: list[Column]) -> bool:
    """Tell headers such as "Alder" and "Birch" from those of slots, such as "1st" and "2nd".

    The header of a single column is a question, unless it stands below that of a contest.
    """
    if not all(column.parts for column in columns):
        return False
    if len(columns) == 1:
        return len(columns[0].parts) > 1 and not columns[0].title.endswith("?")
    return not are_numbered([column.header for column in columns])


def _sampled_rows(columns: list[Column]) -> list[list[str]]:
    """Return what the filled cells say, for a sample of the rows."""
    says = {
        code: without_density(plain(text))
        for column in columns
        for code, text in column.texts.items()
    }
    sample = columns[0].body.sample(SAMPLE)
    cells = sample.cells[:, [column.index for column in columns]].tolist()
    return [[says[code] for code in row if says[code] not in _NO_ANSWERS] for row in cells]


def _repeat_like_marks(rows: list[list[str]]) -> bool:
    """Tell whether the rows repeat their values. A ballot of names has each name only once.

    ::

        Alder,Birch,Cedar
        Good,Poor,Good
        Poor,Poor,Fair
    """
    counts = Counter(text for row in rows for text in row)
    marks = counts.keys() & _MARKS_OR_CROSSES
    repeats = sum(len(set(row)) < len(row) for row in rows)
    if len(counts) == 1:
        return True
    if 2 * sum(counts[mark] for mark in marks) > counts.total():  # but a candidate may be "1"
        return len(marks) > 1 or repeats > 0
    return repeats > _SLIPS and repeats > _SLIP_RATE * sum(len(row) > 1 for row in rows)


def _are_marks_and_sums(rows: list[list[str]], width: int) -> bool:
    """Tell whether some rows are ballots of marks, and the others hold sums.

    Counties publish sums in place of ballots that would give a voter away::

        Alder,Birch
        1,0
        17,8
    """
    counts = Counter(text for row in rows for text in row)
    has_ballots = any(len(row) == width and MARKS.issuperset(row) for row in rows)
    if not has_ballots or not all(map(is_count, counts)):
        return False
    if width > 2:  # a row of three marks repeats one, so it cannot name candidates 0 and 1
        return True
    others = [times for text, times in counts.items() if text not in MARKS]
    seldom_recur = 2 * len(others) > sum(others)  # unlike the numbers of candidates
    return seldom_recur and not _are_a_numbering(counts.keys())


def _are_a_numbering(numbers: Set[str]) -> bool:
    """Tell whether these are whole numbers, of which none is above twice their count."""
    return all(is_count(each) and int(each) <= 2 * len(numbers) for each in numbers)
