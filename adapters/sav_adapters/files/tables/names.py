"""Ballots from cells that name the candidates, one or several to a cell."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from sav_adapters.checks import abstentions, check_candidate_count, plain
from sav_adapters.files.messages import listing, quoted
from sav_adapters.files.request import Request
from sav_adapters.files.rows import Ballots, Rows
from sav_adapters.files.tables.columns import Column, cells_of
from sav_adapters.files.tables.contests import Contest
from sav_adapters.files.tables.grid import BLANK, Codes
from sav_adapters.files.tables.kinds import NO_NAMES, SAMPLE, doubts_on_names
from sav_adapters.files.tables.literals import (
    MAX_LENGTH,
    is_list,
    is_too_large,
    items_of,
    resembles_list,
)
from sav_adapters.files.tables.searching import Names, normal_form, pattern_for, searched

SEPARATORS = ";,|┋"
_BRACKETS = r"\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\]"
_SETTLE = "to settle it, list the candidates with {}"


def split(text: str, separators: str) -> list[str]:
    """Cut a cell into names, but not within brackets."""
    pieces = re.findall(rf"(?:{_BRACKETS}|[^{separators}])+", text) if separators else [text]
    return [name for name in map(str.strip, pieces) if name.casefold() not in NO_NAMES]


def named_ballots(contest: Contest, request: Request, remarks: list[str]) -> Ballots:
    """Read the names in each row. Without `candidates`, the candidates are all names, sorted."""
    columns = contest.columns
    lists = {code: items for each in columns for code, items in _lists_in(each, request).items()}
    texts = {code: text for column in columns for code, text in column.texts.items()}
    cells = cells_of(columns)
    if labels := request.candidates:
        parts = {code: lists.get(code, [text]) for code, text in texts.items()}
        names = searched(parts, set(chain(*lists.values())), request, remarks)
    else:
        others = [column for column in columns if not lists.keys() >= column.texts.keys()]
        separator = separator_of(others)
        pieces = {
            code: split(text, separator) for code, text in texts.items() if code not in lists
        }
        names = pieces | {
            code: [item for item in items if item.casefold() not in NO_NAMES]
            for code, items in lists.items()
        }
        labels = tuple(sorted(set(chain.from_iterable(names.values()))))
        check_candidate_count(len(labels))
        if not labels:
            raise ValueError(f"{request.as_typed(ballot=request.ballot)} names only empty columns")
        remarks += doubts_on_names(others, request) if others else ()
        remarks += _doubts_on_splitting(pieces, texts, cells, separator, request)
        remarks += _doubts_on_labels(labels, request)
    remarks += _doubts_on_lists(lists)

    position_of = {label: position for position, label in enumerate(labels)}
    positions = {code: [position_of[name] for name in each] for code, each in names.items()}
    ballots = Rows()
    for codes in cells:
        approved = set().union(*map(positions.__getitem__, codes.tolist()))
        ballots.add(approved, len(approved))
    return Ballots(labels, ballots.arrays())


def _lists_in(column: Column, request: Request) -> Names:
    """Return the items in each cell if every filled one is a list, and otherwise nothing."""
    filled = {code: text for code, text in column.texts.items() if text}
    if not all(is_list(text) or is_too_large(text) for text in filled.values()):
        return {}
    if not set(request.candidates).isdisjoint(filled.values()):  # they are named like "[1]"
        return {}
    lists: Names = {BLANK: []}
    for code, text in filled.items():
        try:
            if is_list(text):
                lists[code] = items_of(text)
            elif not request.candidates:  # those are found in any text
                raise ValueError(
                    f"this list holds further lists, or has over {MAX_LENGTH:,} characters; give "
                    "each voter one list of names, or list the candidates with "
                    f"{request.as_typed(candidates=[])}"
                )
        except ValueError as error:
            raise column.error((column.codes == code).argmax(), error) from None
    return lists if filled else {}


def _doubts_on_lists(lists: Names) -> Iterator[str]:
    """Yield a warning if the lists may hold a mark or grade for each candidate.

    They are then all as long, and many repeat an item, as [1, 0, 1] does.
    """
    filled = [items for items in lists.values() if any(items)]
    repeating = [items for items in filled if len({*items} - {""}) < len(items) - items.count("")]
    if len(set(map(len, filled))) == 1 and 4 * len(repeating) > len(filled):
        yield (
            "the items of each list are read as candidates, but they repeat like marks; if they "
            "are, give each candidate a column"
        )


def separator_of(columns: list[Column]) -> str:
    """Return what separates the names within a cell, or "" if each cell is one name.

    It is the sign that leaves the fewest different names. Slots are not split unless that leaves
    fewer names than there are different cells. Nothing is split beside an "undervote" or an
    "overvote", as voting machines write those, and they put one name in each cell::

        split at ";"          slots                 an undervote
        Trips                 Council,              Mayor
        Lake;Tea, cake        Alder; Jr.,Birch      Alder; Jr.
        Tea, cake;Zoo         Birch,Alder; Jr.      undervote
    """
    texts = {text for column in columns for text in column.texts.values()} - {""}
    if not NO_NAMES.isdisjoint(map(str.casefold, texts)):
        return ""
    counts = {
        separator: len({name for text in texts for name in split(text, separator)})
        for separator in SEPARATORS
        if any(separator in text and split(text, separator) != [text] for text in texts)
    }
    best = min(counts, key=counts.__getitem__, default="")
    return "" if best and _are_slots(columns) and counts[best] >= len(texts) else best


def _are_slots(columns: list[Column]) -> bool:
    """Tell whether some text stands in several columns, or a filled column has no header."""
    columns_with = Counter(value for column in columns for value in column.values)
    share_a_text = any(count > 1 for count in columns_with.values())
    return share_a_text or any(column.values and not column.parts for column in columns)


def _doubts_on_splitting(
    names: Names, texts: Mapping[int, str], cells: Codes, separator: str, request: Request
) -> Iterator[str]:
    """Yield warnings if the cells may have been split into the wrong `names`."""
    settle = _SETTLE.format(request.as_typed(candidates=[]))
    if unread := [texts[code] for code in names if resembles_list(texts[code])]:
        faulty = (texts[code] for code in names if texts[code] and not is_list(texts[code]))
        yield (
            f"cells such as {quoted(unread[0])} are not read as lists, as these are none in "
            f"Python or JSON: {listing(faulty, 3)}; correct them or, {settle}"
        )
        return
    labels = sorted(set(chain.from_iterable(names.values())))
    if joined := listing(_inseparable(names, np.bincount(cells.ravel()), f"{separator} ")):
        yield f"these pieces only stand together, and may be one name: {joined}; {settle}"
    if nested := listing(_nested(labels), 5):
        yield f"these names contain others, as with another separator: {nested}; {settle}"
    if not separator and (lists := listing(_unsplit_lists(labels), 5)):
        yield f"these cells each count as one name, but may be lists: {lists}; {settle}"
    if combined := listing(_combinations(labels), 5):
        yield f"these each count as one name, but may be several with spaces: {combined}; {settle}"


def _doubts_on_labels(labels: Sequence[str], request: Request) -> Iterator[str]:
    """Yield warnings if some of the names may be no candidates of their own."""
    option = request.as_typed(candidates=[])
    if alike := listing(_spelt_alike(labels)):
        settle = _SETTLE.format(option)
        yield f"these count as different candidates, though spelt alike: {alike}; {settle}"
    if no_votes := listing(abstentions(labels)):
        yield (
            "these answers count as candidates, though they may say that no vote was cast: "
            f"{no_votes}. List the real candidates with {option}; any other answer is left out"
        )


def _combinations(labels: Sequence[str]) -> list[str]:
    """Return the names of several words, if they look like combinations of a few.

    Then each of a name's words is a name too, or else words recur often, and in changing places.
    In people's names they keep their place::

        combinations      people
        lake zoo          Ann Lee
        zoo farm          Tom Lee
        lake farm pond    Ann Fry
    """
    words_of = {label: plain(label).split() for label in labels}
    compound = [label for label, words in words_of.items() if len(words) > 1]
    alone = {words[0] for words in words_of.values() if len(words) == 1}
    if made_of_names := [label for label in compound if alone.issuperset(words_of[label])]:
        return made_of_names

    uses = Counter(word for words in words_of.values() for word in set(words))
    recurring = sum(times > 1 for times in uses.values())
    if uses.total() < 2 * len(uses) or 3 * recurring < 2 * len(uses):
        return []
    from_start, from_end = defaultdict(set), defaultdict(set)
    for words in map(words_of.__getitem__, compound):
        for place, word in enumerate(words):
            from_start[word].add(place)
            from_end[word].add(len(words) - place)
    moving = sum(len(from_start[word]) > 1 and len(from_end[word]) > 1 for word in uses)
    # A few words move among people's names too, as "Lee" may be a first name and a last.
    lengths_differ = len(set(map(len, words_of.values()))) > 1
    return compound if moving >= len(uses) / (4 if lengths_differ else 3) else []


def _unsplit_lists(labels: Sequence[str]) -> list[str]:
    """Return the names with a separator in them, if most share a piece with another of them.

    Among names such as "Lee, Ann", only a few do::

        lists          names
        Trips          Mayor
        Lake;Zoo       Lee; Ann
        Zoo;Farm       Fry; Tom
        undervote      undervote
    """
    pieces = {label: set(split(label, SEPARATORS)) for label in labels}
    compound = [label for label in labels if len(pieces[label]) > 1]
    uses = Counter(piece for label in compound for piece in pieces[label])
    num_sharing = sum(any(uses[piece] > 1 for piece in pieces[label]) for label in compound)
    return compound if 2 * num_sharing > len(compound) else []


def _inseparable(names: Names, uses: NDArray[np.integer], separator: str) -> list[str]:
    """Return the runs of pieces that several voters name together, and none names apart.

    `uses` counts the cells with each code. These two cells give "Tea, cake"::

        Tea, cake, Lake
        Zoo, Tea, cake
    """
    alone, together = Counter[str](), Counter[tuple[str, str]]()
    for code, each in names.items():
        alone.update(dict.fromkeys(each, uses[code]))
        together.update(dict.fromkeys(pairwise(each), uses[code]))
    following = {
        a: b for (a, b), n in together.items() if alone[a] == alone[b] == n > 1 and a != b
    }
    joined = []
    for first in sorted(following.keys() - following.values()):
        run = [first]
        while run[-1] in following and following[run[-1]] not in run:
            run.append(following[run[-1]])
        joined.append(separator.join(run))
    return joined


def _spelt_alike(labels: Sequence[str]) -> list[str]:
    """Return the names that differ only in case or outer punctuation, as "Zoo" and "zoo." do."""
    letters = [plain(label).strip(".,!'\"") for label in labels]
    spellings = Counter(letters)
    return [label for label, each in zip(labels, letters, strict=True) if spellings[each] > 1]


def _nested(labels: Sequence[str]) -> Iterator[str]:
    """Yield the names that may be lists, such as "Lake/Zoo" if "Lake" is a name too."""
    texts = {normal_form(label, ()): label for label in labels}
    # The shortest first, as the longest would be the name itself.
    search = pattern_for(sorted(texts, key=len)[:SAMPLE], texts).search
    for text, label in texts.items():
        if (found := search(text)) and re.search(r"\w", text.replace(found[1], "", 1)):
            yield label
