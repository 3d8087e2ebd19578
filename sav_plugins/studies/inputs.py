"""The elections and the sizes of a study: checked, named, and read with the options that fit."""

import os
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import starmap
from pathlib import Path
from typing import NamedTuple, TypeGuard, cast

from sav_adapters import FORMATS, Incidence, Label, Request, fits, is_instance, request_of, warn
from sav_plugins.compared_rules import Election
from sav_plugins.engine import allowed_sizes, is_fixed
from sav_plugins.workers import copied

# One size, a range to choose from, or None for any size.
SizeItem = int | range | None

_MAX_SPELT_OUT = 1_000  # sizes of a range with steps; it may be vast


def is_path(election: object) -> TypeGuard[str | os.PathLike[str]]:
    """Tell a file from a profile."""
    return isinstance(election, str | os.PathLike)


class Named(NamedTuple):
    """A path or a profile, and its name in the frame."""

    name: Hashable
    source: object


def named(elections: object) -> Iterator[Named]:
    """Return each election with its name: its key, its file's name, or else its position."""
    if isinstance(elections, Mapping):
        return starmap(Named, elections.items())
    if isinstance(elections, set | frozenset):
        raise TypeError("elections is a set, which has no order; give sorted(elections)")
    if is_path(elections) and os.path.isdir(elections):
        raise TypeError(
            f"elections is a folder; give its files, as sorted(Path({os.fspath(elections)!r})"
            ".glob('*.pb')) does for one format"
        )
    is_profile = isinstance(elections, Incidence) or is_instance(
        elections, "abcvoting.preferences", "Profile"
    )
    if is_profile or is_path(elections) or not isinstance(elections, Iterable):
        raise TypeError(f"elections is one {type(elections).__name__}; give a list, as [election]")
    return _by_position_or_file(elections)


def _by_position_or_file(elections: Iterable[object]) -> Iterator[Named]:
    """Yield profiles as they come. From the first file on, wait for the end of the list.

    A file goes by its name only if no other has that name, which takes all of them to know.
    """
    waiting: list[Named] = []
    is_lazy = not isinstance(elections, Sequence)
    try:
        for position, source in enumerate(elections):
            if waiting or is_path(source):
                # A generator may change a profile before its turn comes.
                waiting.append(Named(position, copied(source) if is_lazy else source))
            else:
                yield Named(position, source)
    except Exception:  # the user's generator has failed, but what it has given still counts
        yield from _with_files_named(waiting, is_lazy=is_lazy)
        raise
    yield from _with_files_named(waiting, is_lazy=is_lazy)


def _with_files_named(elections: list[Named], *, is_lazy: bool) -> Iterator[Named]:
    """Name each file by its name, or by its path where names repeat."""
    paths = [Path(each.source) for each in elections if is_path(each.source)]
    if is_lazy and len(set(paths)) < len(paths):
        warn("a path is given twice; files are read only once all their paths have been given")
    uses = Counter(path.name for path in paths)
    for election in elections:
        if is_path(source := election.source):
            name = Path(source).name
            yield Named(name if uses[name] == 1 else os.fspath(source), source)
        else:
            yield election


def opened(source: object, options: Mapping[str, object], request: Request) -> Election:
    """Read a file or a profile. Warn of the options that do not fit it, and leave those out.

    `options` are those of `to_incidence`, and `request` has those of `read_election`.
    """
    if is_path(source):
        return _opened_file(request._replace(path=Path(source)), options)
    fitting = {name: value for name, value in options.items() if fits(name, source)}
    if request.approve and is_instance(source, "preflibtools.instances", "CategoricalInstance"):
        fitting["approve"] = request.approve
    ignored = [name for name in dict.fromkeys([*options, *request.given]) if name not in fitting]
    _warn_of(ignored, f"this {type(source).__name__}")
    return Election(source, fitting)


def _opened_file(request: Request, options: Mapping[str, object]) -> Election:
    form = FORMATS.get(request.path.suffix.lower())
    ignored = ["approve_from"] if "approve_from" in options else []
    if "candidates" in options and form and "candidates" in form.options:
        names = request_of("", candidates=cast(Iterable[Label], options["candidates"])).candidates
        request = request._replace(candidates=names)
    elif "candidates" in options:
        ignored.append("candidates")
    _warn_of(ignored, "this file")
    try:
        return Election(request, {k: v for k, v in options.items() if k == "top_ranks"})
    except ValueError as error:  # a row has no room for a table's list of questions
        head, *questions = str(error).split("\n")
        raise ValueError(head + ("; read it alone to list them" if questions else "")) from None


def _warn_of(ignored: list[str], what: str) -> None:
    if ignored:
        warn(
            f"the options are for files and profiles that they fit; for {what}, these are "
            f"ignored: {', '.join(ignored)}"
        )


class CaseSize(NamedTuple):
    """An item of a study's sizes, in one election."""

    size: SizeItem  # what a rule gets: a range is cut to the number of candidates
    allowed: range  # the sizes that this allows
    text: str  # what was asked for, as the column ``sizes`` has it

    @property
    def fixed(self) -> int | None:
        """The size, or None if a rule may choose it."""
        return self.size if isinstance(self.size, int) else None


def checked_sizes(sizes: object) -> Sequence[SizeItem]:
    """Return the items in their order, each once. A range of items stays one: it may be vast."""
    if isinstance(sizes, range):
        _check_bounds(sizes)
        return sizes
    is_one = isinstance(sizes, str | bytes) or not isinstance(sizes, Iterable)
    given = [sizes] if is_one else list(cast(Iterable[object], sizes))
    if not given:
        raise ValueError(f"sizes is empty ({sizes!r}); give sizes of 1 or more")
    return list(dict.fromkeys(map(_checked_item, given)))


def _checked_item(item: object) -> SizeItem:
    """Return None, an int, or an ascending range of several sizes."""
    if item is None:
        return None
    sizes = range(int(item), int(item) + 1) if is_fixed(item) else item
    if not isinstance(sizes, range):
        raise TypeError(
            f"size {item!r} is not an integer, a range or None; give 4, range(2, 6) for each of "
            "these sizes in turn, [range(2, 6)] for the best of them, or None for any size"
        )
    _check_bounds(sizes)
    if sizes[0] == sizes[-1]:
        return sizes[0]
    return sizes if sizes.step > 0 else sizes[::-1]


def _check_bounds(sizes: range) -> None:
    if not sizes:
        raise ValueError(f"sizes is empty ({sizes!r}); give sizes of 1 or more")
    if (least := min(sizes[0], sizes[-1])) < 1:
        raise ValueError(f"size {least} is below 1; give sizes of 1 or more")


def count_of(sizes: Sequence[SizeItem]) -> int:
    """Return the number of items. `len` would refuse a vast range."""
    return sizes.index(sizes[-1]) + 1


def are_fixed(sizes: Sequence[SizeItem]) -> bool:
    """Tell whether no item leaves the rules a choice of sizes."""
    return isinstance(sizes, range) or all(map(is_fixed, sizes))


def up_to(sizes: Sequence[SizeItem], num_cand: int) -> list[CaseSize]:
    """Return the items that an election has enough candidates for, in their order."""
    if isinstance(sizes, range):
        sizes = sorted(filter(sizes.__contains__, range(num_cand + 1)), reverse=sizes.step < 0)
    kept = []
    for item in sizes:
        if item is None:
            kept.append(CaseSize(None, allowed_sizes(None, num_cand), "any"))
        elif isinstance(item, range):
            if cut := range(item.start, min(item.stop, num_cand + 1), item.step):
                kept.append(CaseSize(cut, cut, _range_text(item)))
        elif item <= num_cand:
            kept.append(CaseSize(item, range(item, item + 1), str(item)))
    return kept


def _range_text(sizes: range) -> str:
    """Write "2-5", or "2,4,6" for a range with steps."""
    if sizes.step == 1:
        return f"{sizes[0]}-{sizes[-1]}"
    if sizes[_MAX_SPELT_OUT:]:
        return f"{sizes[0]},{sizes[1]},...,{sizes[-1]}"
    return ",".join(map(str, sizes))
