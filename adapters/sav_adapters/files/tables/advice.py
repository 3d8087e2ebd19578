"""Refuses a table that could be read in several ways, and offers the likeliest way first."""

from collections.abc import Set
from operator import attrgetter

from sav_adapters.checks import APPROVING, MARKS, TICKS, plain
from sav_adapters.files.messages import listing, quoted
from sav_adapters.files.numbers import is_count, is_number
from sav_adapters.files.request import Request
from sav_adapters.files.tables.columns import Column
from sav_adapters.files.tables.contests import Contest
from sav_adapters.files.tables.questions import AFFIRMING, Question, option_for, questions_in

_MAX_OFFERS = 8


def refuse_if_unclear(
    contest: Contest, columns: list[Column], votes: list[Column], known: Set[str], request: Request
) -> None:
    """Refuse several questions, a cell that is no mark, and a table without marks."""
    read = set(votes)
    echoes = any(column.is_echo for column in votes)  # then such a column has a typo, and no text
    odd = [
        c for c in columns if c not in read and (not c.is_text or (echoes and c.repeats_header))
    ]
    has_votes = any(column.values for column in votes) or (bool(votes) and read == {*columns})
    if columns and not request.ballot and not (request.candidates and has_votes):
        table = sorted([*contest.columns, *contest.others], key=attrgetter("index"))
        open_to = {*columns, *(c for c in table if not c.parts)}
        questions, marks = questions_in([column for column in table if column in open_to])
        if request.approve and has_votes:  # the columns of grades are no lists of names
            questions = [question for question in questions if question.holds_marks]
        if _are_several(questions, marks, odd, has_votes=has_votes):
            raise _several(questions, marks, table, request)
        columns = marks.among(columns)
    if not odd and not has_votes:  # the marks may be words that we do not know
        odd = [column for column in columns if column.values]
    if odd:
        raise _not_a_mark(odd, votes, known, request)
    if not has_votes:
        raise ValueError(
            "no column holds a candidate's marks, such as 1 and 0, or x and blank; each candidate "
            "needs a column with a header"
        )


def _are_several(
    questions: list[Question], marks: Question, odd: list[Column], *, has_votes: bool
) -> bool:
    has_marks = any(column.values for column in marks.columns)
    if has_votes and not odd:
        # Text beside the marks is left out, unless it is the likelier ballot.
        groups = sum(question.holds_marks for question in questions)
        has_list = any(not each.holds_marks and each.length > 1 for each in questions)
        return groups + has_marks > 1 or (has_list and not groups and not marks.length)
    if not questions or not (has_marks or len(odd) > 1):  # columns of numbers may be grades
        return bool(questions)
    return questions[0].is_likely and questions[0].length > marks.length


def _several(
    questions: list[Question], marks: Question, table: list[Column], request: Request
) -> ValueError:
    likely = [each for each in questions if each.is_likely] or questions
    if marks.length:
        likely = sorted([*likely, marks], key=attrgetter("length"), reverse=True)
    ways = []
    for question in likely[:_MAX_OFFERS]:
        options = {"ballot": option_for(question, table)}
        columns = question.among(table)
        marked = [c for c in columns if not c.is_echo and (not c.is_text or c.values & AFFIRMING)]
        is_graded = question.holds_marks and any(column.values - MARKS for column in marked)
        if is_graded and not request.approve and (approve := _likely_approving(marked)):
            options["approve"] = approve
        ways.append(request.as_typed(**options))
    more = f", or one of {len(likely) - len(ways)} more" if len(likely) > len(ways) else ""
    return ValueError(f"choose the question or contest to read: use {', or '.join(ways)}{more}")


def _not_a_mark(
    odd: list[Column], votes: list[Column], known: Set[str], request: Request
) -> ValueError:
    """Name the first cell that is no mark, and the options that settle all such cells at once."""
    numbers = [c for c in odd if all(map(is_number, c.values)) and not _is_nearly_marks(c)]
    if not any(column.values for column in votes) and len(numbers) == len(odd):
        numbers = []  # they are all that there is, and so are grades
    marks = [column for column in odd if column not in numbers]
    column = (numbers or marks)[0]
    marks_here = {*known, *map(plain, column.parts if len(column.values) > 1 else ())}
    row = column.where(lambda text: plain(text) not in marks_here).argmax()
    text = column.texts[column.codes[row]]

    options: dict[str, str | list[str]] = {}
    likely = next((each for each in numbers if each.may_be_weights), None)
    if likely and request.weights is None:
        options["weights"] = likely.header
    if others := [each.header for each in numbers if each.header != options.get("weights")]:
        options["ignore"] = [*request.ignore, *others]
    approve = list(request.approve) or _likely_approving([*votes, *marks])
    if marks and approve and not request.approve:
        options["approve"] = approve

    is_once = sum(each.where(text.__eq__).sum() for each in odd) == 1
    ways = ["correct it"] if is_once and not numbers and _is_nearly_marks(column) else []
    ways += [f"use {request.as_typed(**options)}"] if options else []
    if numbers and "weights" not in options and request.weights is None:
        ways.append(f"use {request.as_typed(weights=column.header)} if it holds the weights")
    if not numbers and approve and text not in approve:
        ways.append(f"use {request.as_typed(approve=[*approve, text])} if that approves too")
    elif not numbers and not approve:
        values = listing(sorted({text for each in marks for text in each.texts.values() if text}))
        ways.append(f"name those of {values} that approve, with {request.as_typed(approve=[])}")
    if "ignore" not in options and votes:
        ways.append(f"use {request.ignoring([column.header])} to leave the column out")
    if request.ballot and not request.approve:
        ways.append(
            f"if cells name the candidates, list those with {request.as_typed(candidates=[])}"
        )
    return column.error(row, f"{quoted(text)} is not a mark: {'; or '.join(ways)}")


def _is_nearly_marks(column: Column) -> bool:
    return len(column.values - MARKS) <= min(3, 3 * len(column.values & MARKS))


def _likely_approving(columns: list[Column]) -> list[str]:
    """Offer the usual marks, or else a word for yes, the only value, or the highest grade."""
    texts = {plain(text): text for column in columns for text in column.texts.values() if text}
    grades = [value for value in texts if is_count(value)]
    if len(grades) == len(texts) and all(
        column.values - MARKS for column in columns if column.values
    ):
        return [max(grades, key=int)] if grades else []
    found = APPROVING & texts.keys() or AFFIRMING & texts.keys()
    if ticks := found & TICKS:
        found = ticks
    return [texts[value] for value in sorted(found or (texts if len(texts) == 1 else ()))]
