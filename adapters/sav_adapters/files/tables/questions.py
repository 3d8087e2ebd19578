"""Groups a table's columns into questions. If there are several, the user must choose."""

import glob
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, islice
from typing import NamedTuple

from sav_adapters.checks import is_id, plain
from sav_adapters.files.messages import listing, quoted
from sav_adapters.files.request import OPTIONS, Request
from sav_adapters.files.tables.columns import Column, Headers, unbroken
from sav_adapters.files.tables.contests import Contest, chosen_by
from sav_adapters.files.tables.kinds import SAMPLE, holds_marks
from sav_adapters.files.tables.names import separator_of, split

# Headers that state their question. It is the one group that matches.
_STATED = re.compile(
    r"([^\[]+)\[.+\]$"  # Trips [Lake]
    r"|(.*\?)\s*[-(:]"  # Which trips? - Lake
    r"|[^:]*:([^:]*[^\W\d][^:]*):.+:",  # Choice 1:Council:Vote for 2:Alder
    re.DOTALL,
)
_WORD = re.compile(r"[\W_]*[^\W_]+[\W_]*")
_ONE_WORD = re.compile(r"[^\W\d_]+ ")  # a heading such as "Ann "
_WEEKDAY = "(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?"
_DAY = re.compile(
    r"\d+[-/.]\d"  # 2026-03-02, 2/3
    r"|\d+\.? \w+( \d+)?$"  # 3. März, 3 March 2026
    r"|\w+ 20\d\d$"  # March 2026
    r"|day \d"  # Day 1
    rf"|{_WEEKDAY}\b",  # Mon, Tuesday 3rd
    re.IGNORECASE,
)
_MONTH = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?"
    "|(nov|dec)(ember)?"
)
# The words that surely belong to a date. Any other may be a foreign month, or a contest's name.
_DATE_WORD = re.compile(f"{_WEEKDAY}|{_MONTH}|day|st|nd|rd|th|[ap]m", re.IGNORECASE)
_CLOCK = re.compile(
    r"\d\d?[:.]\d\d"  # 9:30, 14.00
    r"|\d\d?\s?(?:h|[ap]m|uhr)\b"  # 9h, 2 pm, 14 Uhr
    r"|\d\d?h\d"  # 9h30
    r"|\d\d?-\d"  # 9-12
    r"|[ap]m$",  # am
    re.IGNORECASE,
)
# Shell patterns that may choose a heading's columns. In them, "[[]" is a literal "[".
_PATTERNS = ("{}*", "{} *", "{}[[]*", "{} [[]*", "*:{}:*")
_CHOOSE = (
    "choose a question with {ballot}, or several that make one election; {ignore} leaves columns "
    "out, {weights} names the weights, and {approve} other marks"
)
_CELLS, _SHORT = 3, 24  # how many cells a line shows, and how much of each


class Question(NamedTuple):
    """A column, or neighbouring columns that share a heading."""

    columns: list[Column]
    heading: str = ""
    # Whether a row above or a form such as "Trips [Lake]" sets the heading apart. If not, the
    # headers only begin with the same words, which may be chance.
    is_stated: bool = False

    @property
    def may_be_day(self) -> bool:
        """Whether it is headed like a day of a schedule, as "3. März" is, but also "1. Mayor"."""
        return bool(_DAY.match(self.heading) or self._has_times) and "?" not in self.heading

    @property
    def is_day(self) -> bool:
        """Whether it surely is a day: it has times below it, or only the words of a date."""
        words = re.findall(r"[^\W\d_]+", self.heading)
        return self.may_be_day and (self._has_times or all(map(_DATE_WORD.fullmatch, words)))

    @property
    def _has_times(self) -> bool:
        """Whether each header goes on with a time, as "lundi 9h" and "lundi 14h" do."""
        tails = (each.header.removeprefix(self.heading).strip("[] ") for each in self.columns)
        return all(map(_CLOCK.match, tails))


def _questions(columns: list[Column]) -> Iterator[Question]:
    """Yield the questions that these columns make, in the file's order."""
    headings = {column: _stated_heading(column) for column in columns}
    for top, run in groupby(columns, lambda column: column.parts[0]):
        if len(below := [column for column in run if column.parts[1:]]) > 1:
            headings |= dict.fromkeys(below, top)
    for heading, run in groupby(columns, headings.__getitem__):
        members = list(run)
        if heading:
            yield Question(members, heading, is_stated=True)
        else:
            yield from _by_words(members, 1)


def _stated_heading(column: Column) -> str:
    """Return the question in a header such as "Which trips? - Lake", or "" if there is none."""
    found = _STATED.match(column.own)
    return next(filter(None, found.groups())) if found else ""


def _by_words(columns: list[Column], count: int) -> Iterator[Question]:
    """Group neighbours by their first `count` words, or by more if that leaves no column alone.

    These give the headings "Vote for " and "Vote against "::

        Vote for Alder,Vote for Birch,Vote against Alder,Vote against Birch
    """

    def start(column: Column, words: int) -> str:
        return "".join(_WORD.findall(column.parts[0])[:words])

    for heading, each in groupby(columns, lambda column: start(column, count)):
        run = list(each)
        longer = [len(list(same)) for _, same in groupby(run, lambda c: start(c, count + 1))]
        if min(longer) > 1 and start(run[0], count + 1) != heading:
            yield from _by_words(run, count + 1)
        elif len(run) > 1 and heading and _are_alike(run):
            yield Question(run, heading)
        else:
            yield from (Question([column]) for column in run)


def _are_alike(run: list[Column]) -> bool:
    """Tell whether columns that begin alike are one question's options or slots.

    ::

        slots              options                  two questions
        Pick 1,Pick 2      Vote Alder,Vote Birch    Your town,Your job
        Alder,Birch        1,0                      North,Baker
    """
    if any("?" in column.parts[0] or _holds_lists(column) for column in run):
        return False
    are_numbered = len({column.header.rstrip("0123456789") for column in run}) == 1
    are_options = all(_is_ticked(each) or not each.is_text for each in run)
    return are_numbered or are_options or holds_marks(run)


def _is_ticked(column: Column) -> bool:
    """Tell whether its one value is the end of its header, as in "Trips - Lake"."""
    is_one_word = len(column.values) == 1 and column.is_text
    return is_one_word and plain(column.own).endswith(min(column.values))


def are_several(columns: list[Column], marks: list[Column]) -> bool:
    """Tell whether `marks`, which are some of `columns`, are more than one election or none."""
    filled = [column for column in marks if column.values]
    is_mark = set(marks).__contains__
    texts = [column for column in columns if not is_mark(column)]
    groups = [group for group in _groups_of_marks(columns, marks) if not group.may_be_day]
    return (
        _are_questions(groups, len(filled))
        or _are_boxes_apart(filled, texts)
        or _is_ballot_in_text(filled, texts)
    )


def _are_questions(groups: list[Question], num_filled: int) -> bool:
    """Tell whether these groups divide the filled columns of marks into several questions."""
    # "Trips [Lake], Trips [Zoo], Finished": a stated question has only some of the marks.
    if any(group.is_stated and 0 < _count_filled(group) < num_filled for group in groups):
        return True
    # "Q1_1, Q1_2, Q2_1, Q2_2": two headings mean two questions. One like "Ann " does not count,
    # as it may be a first name.
    headings = _main_headings(groups, num_filled)
    return sum(not _ONE_WORD.fullmatch(heading) for heading in headings) > 1


def doubts_on_groups(
    columns: list[Column], marks: list[Column], request: Request
) -> Iterator[str]:
    """Yield warnings if marks that are read as one election fall into groups.

    A group's heading may name a question, or else be a first name or a day::

        Ann Lee,Ann Ray,Tom Fry,Tom Oak      Mayor 2026,,Council 2026,
                                             Alder,Birch,Cedar,Elm
    """
    num_filled = sum(bool(column.values) for column in marks)
    groups = _groups_of_marks(columns, marks)
    if headings := _main_headings([each for each in groups if not each.may_be_day], num_filled):
        starts = " and ".join(repr(heading.strip()) for heading in headings[:2])
        yield f"the columns that begin with {starts} are read as one election"
    if _are_questions(groups, num_filled):  # as they would be, were none taken for a day
        days = listing((each.heading.strip() for each in groups if each.may_be_day), 3)
        yield (
            f"all columns are read as one election, as these headings look like days: {days}. If "
            f"they are contests, choose one with {request.as_typed(ballot=[])}; if the columns "
            f"are one election, use {request.as_typed(ballot=['*'])}"
        )


def _groups_of_marks(columns: list[Column], marks: list[Column]) -> list[Question]:
    """Return the questions with several columns of marks, each with only those columns.

    Those that surely are days of a schedule are left out, as all their times make one election.
    """
    is_mark = set(marks).__contains__
    groups = (
        question._replace(columns=list(filter(is_mark, question.columns)))
        for question in _questions(columns)
        if not question.is_day
    )
    return [group for group in groups if len(group.columns) > 1]


def _count_filled(question: Question) -> int:
    return sum(bool(column.values) for column in question.columns)


def _main_headings(groups: list[Question], num_filled: int) -> list[str]:
    """Return the groups' headings, if there are several and they hold most columns of marks.

    A few candidates among many may well begin alike.
    """
    hold_most = 2 * sum(map(_count_filled, groups)) > num_filled
    return [group.heading for group in groups] if len(groups) > 1 and hold_most else []


def _are_boxes_apart(filled: list[Column], texts: list[Column]) -> bool:
    """Tell whether a form's boxes have text between them, or other kinds of marks beside them.

    The boxes of one question adjoin, and are all of one kind::

        Lake,Zoo,Comment,Bus,Bike      Lake,Zoo,Member
        Lake,,fine,,Bike               Lake,Zoo,yes
    """
    if sum(column.is_echo for column in filled) < 2:
        return False
    span = range(filled[0].index, filled[-1].index)
    return any(c.index in span for c in texts) or not all(c.is_echo for c in filled)


def _is_ballot_in_text(filled: list[Column], texts: list[Column]) -> bool:
    """Tell whether the columns of text hold options or lists, so that a yes or no is no ballot.

    ::

        Trips - Lake,Trips - Zoo,Member      Trips,Member?
        Lake,,yes                            Lake;Zoo,yes
        Lake,Zoo,no                          Lake,no
    """
    if sum(map(_is_ticked, texts)) > 1:
        return True
    has_few_candidates = sum(not column.own.endswith("?") for column in filled) < 2
    return has_few_candidates and any(map(_holds_lists, texts))


def _holds_lists(column: Column) -> bool:
    """Tell whether a name recurs in different cells, as in "Lake;Zoo" and "Lake".

    In free text it seldom does.
    """
    sample = replace(column, body=column.body.sample(SAMPLE))
    separator = separator_of([sample])
    names = [name for text in sample.values for name in split(text, separator)]
    return len(set(names)) < len(names)


def listing_of(contest: Contest, request: Request) -> ValueError:
    """Return the refusal that lists the questions, each on a line that can be pasted.

    ::

        ballot=['Trips']  # 1 column: 'Lake, Zoo', 'Lake', 'Farm'
    """
    free = {column.index: column for column in [*contest.columns, *contest.others]}
    # A question such as "Which date" may look like the time at which a voter answered.
    open_to = {*contest.columns, *(c for c in contest.others if c.is_id and not is_id(c.title))}
    headers = Headers(column.parts for column in contest.table)
    lines = [_CHOOSE.format(**{name: request.as_typed(**{name: []}) for name in OPTIONS})]
    for question in _questions([each for each in contest.table if each in open_to and each.parts]):
        values = _values_for(question, headers)
        named = set().union(*map(headers.matching, values))
        chosen = chosen_by(named, values, free, request.candidates)
        answers = (column for column in chosen if not column.counts_rows)
        cells = dict.fromkeys(text for each in answers for text in each.texts.values() if text)
        if examples := ", ".join(quoted(each, _SHORT) for each in islice(cells, _CELLS)):
            header = unbroken(chosen[0].own)
            first = header if len(header) <= _SHORT else f"...{header[3 - _SHORT :]}"
            count = "1 column" if len(chosen) == 1 else f"{len(chosen):,} columns from {first!r}"
            lines.append(f"  {request.as_typed(ballot=values)}  # {count}: {examples}")
    return ValueError("\n".join(dict.fromkeys(lines)))


def _values_for(question: Question, headers: Headers) -> list[str]:
    """Return the shortest value of `ballot` that chooses just these columns."""
    first, wanted = question.columns[0], {column.index for column in question.columns}
    heading, ways = unbroken(question.heading or first.parts[0]), [first.parts[0], first.header]
    if len(wanted) > 1 or len(heading) > 2 * _SHORT:
        ways.append(f"{glob.escape(heading[: 2 * _SHORT])}*")
        ways += (form.format(glob.escape(heading)) for form in _PATTERNS)
    fitting = [way for way in map(unbroken, ways) if headers.matching(way) == wanted]
    return sorted(fitting, key=len)[:1] or [unbroken(each.header) for each in question.columns]
