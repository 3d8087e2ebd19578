"""Which of a PrefLib ballot's categories approve, in a file or in an instance of preflibtools."""

from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from typing import NamedTuple

from sav_adapters.checks import plain
from sav_adapters.profiles.adapter import top

_YES = frozenset(["yes", "approved", "agree"])
_NO = frozenset(["no", "disapproved", "not approved", "disagree"])


class Approval(NamedTuple):
    """The categories or ranks that approve."""

    places: Container[int]  # on a ballot, from 0
    description: str  # such as "the category 'Approved'"; empty if there is only a yes and a no
    doubt: str = ""  # a warning, if the categories' names speak against these places

    def approved(self, groups: Sequence[Collection[int]]) -> Collection[int]:
        """Return the candidates whom a ballot approves, given its categories or ranks."""
        if len(groups) == 1 and 0 in self.places:  # as most files have; a fifth quicker to read
            return groups[0]
        return set().union(*(each for place, each in enumerate(groups) if place in self.places))


def approving_categories(
    numbered: Mapping[int, str], stated: int, top_ranks: int, approve: Sequence[str], option: str
) -> Approval:
    """Return the categories that `approve` names, or else the best `top_ranks`.

    `numbered` and `stated` are the header's names and number of categories. `option` is how
    messages write `approve`.
    """
    names, count = _by_place(numbered, stated), max(stated, len(numbered))
    yeses = {place for place, name in names.items() if plain(name) in _YES}
    noes = {place for place, name in names.items() if plain(name) in _NO}
    places: Sequence[int]  # sliced below, as a vast `top_ranks` is too long for len()
    if approve:
        if top_ranks > 1:
            raise ValueError(f"top_ranks is {top_ranks}, but {option} is given too; omit one")
        places = _named(approve, names, option)
    elif yeses and noes and min(noes) < max(yeses):  # worst first, as in the polls of Pol.is
        places = range(count)[::-1][:top_ranks]
    else:
        places = range(min(top_ranks, count or top_ranks))

    chosen = [names[place] for place in names if place in places]
    if count <= 2 and list(places[:2]) == [0] and (0 in yeses or 0 not in names):
        description = ""
    elif places[len(chosen) :]:  # some have no name
        description = top(top_ranks, "category", "categories")
    else:
        description = f"the {'categories' if chosen[1:] else 'category'} {_listing(chosen)}"

    is_odd = any(yes not in places for yes in yeses) or any(no in places for no in noes)
    doubt = (
        f"of the categories {_listing(names.values())}, approvals are taken from "
        f"{description or 'the first'}; to choose, name those that approve with {option}"
    )
    return Approval(places, description, doubt if is_odd and not approve else "")


def _by_place(numbered: Mapping[int, str], stated: int) -> dict[int, str]:
    """Return the names by their places on a ballot. Some series count from 0, and most from 1."""
    numbers = sorted(numbered, key=int)  # preflibtools may hold them as text
    first = 0 if 0 in map(int, numbers) else 1
    places = range(len(numbers)) if len(numbers) >= stated else [int(n) - first for n in numbers]
    return {place: numbered[n] for place, n in zip(places, numbers, strict=True) if numbered[n]}


def _named(approve: Sequence[str], names: Mapping[int, str], option: str) -> list[int]:
    """Return the places of the categories with these names, or refuse a name that none has."""
    for wanted in approve:
        if plain(wanted) not in map(plain, names.values()):
            known = f"are {_listing(names.values())}" if names else "have no names"
            raise ValueError(f"{option} names {wanted!r}, but the categories {known}")
    return [place for place, name in names.items() if plain(name) in map(plain, approve)]


def _listing(names: Iterable[str]) -> str:
    return ", ".join(map(repr, names))
