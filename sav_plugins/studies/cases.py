"""The elections and the sizes of a study: checked, named, and read with the options that fit."""

import os
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeGuard

from sav_adapters import FORMATS, Incidence, Request, fits, is_instance, request_of, warn
from sav_plugins.compared_rules import Election
from sav_plugins.engine import is_fixed
from sav_plugins.workers import copied


def is_path(election: object) -> TypeGuard[str | os.PathLike[str]]:
    """Tell a file from a profile."""
    return isinstance(election, str | os.PathLike)


def named(elections: Any) -> Iterator[tuple[Hashable, object]]:
    """Return each election with its name."""
    if isinstance(elections, Mapping):
        return iter(elections.items())
    if isinstance(elections, set | frozenset):
        raise TypeError("elections is a set, which has no order; give sorted(elections)")
    if is_path(elections) and os.path.isdir(elections):
        raise TypeError(
            f"elections is a folder; give its files, as sorted(Path({os.fspath(elections)!r})"
            ".glob('*.pb')) does for one format"
        )
    is_one = isinstance(elections, Incidence) or not isinstance(elections, Iterable)
    if is_one or is_path(elections) or is_instance(elections, "abcvoting.preferences", "Profile"):
        raise TypeError(f"elections is one {type(elections).__name__}; give a list, as [election]")
    return _by_position_or_file(elections)


def _by_position_or_file(elections: Iterable[Any]) -> Iterator[tuple[Hashable, object]]:
    """Pass profiles on one by one, up to the first file, whose name depends on all the others."""
    rest: list[tuple[int, Any]] = []
    is_lazy = not isinstance(elections, Sequence)
    try:
        for position, election in enumerate(elections):
            if not rest and not is_path(election):
                yield position, election
                continue
            # A generator may change it before its turn comes.
            rest.append((position, copied(election) if is_lazy else election))
    except Exception:
        yield from _by_file(rest, is_lazy=is_lazy)
        raise
    yield from _by_file(rest, is_lazy=is_lazy)


def _by_file(
    numbered: list[tuple[int, Any]], *, is_lazy: bool
) -> Iterator[tuple[Hashable, object]]:
    paths = [Path(each) for _, each in numbered if is_path(each)]
    if is_lazy and len(set(paths)) < len(paths):
        warn("a path is given twice; files are read only once all their paths have been given")
    uses = Counter(path.name for path in paths)
    for position, each in numbered:
        if is_path(each):
            yield Path(each).name if uses[Path(each).name] == 1 else os.fspath(each), each
        else:
            yield position, each


def opened(source: object, options: dict[str, Any], request: Request) -> Election:
    """Read one of a study's elections, with those of the options that fit it."""
    if is_path(source):
        request = request._replace(path=Path(source))
        form = FORMATS.get(request.path.suffix.lower())
        ignored = ["approve_from"] if "approve_from" in options else []
        if "candidates" in options and form and "candidates" in form.options:
            names = request_of("", candidates=options["candidates"]).candidates
            request = request._replace(candidates=names)
        elif "candidates" in options:
            ignored.append("candidates")
        _warn_of(ignored, "this file")
        try:
            return Election(request, {k: v for k, v in options.items() if k == "top_ranks"})
        except ValueError as error:  # a row has no room for a table's list of questions
            head, *questions = str(error).split("\n")
            raise ValueError(head + "; read it alone to list them" * bool(questions)) from None
    fitting = {name: value for name, value in options.items() if fits(name, source)}
    ignored = [name for name in dict.fromkeys([*options, *request.given]) if name not in fitting]
    _warn_of(ignored, f"this {type(source).__name__}")
    return Election(source, fitting)


def _warn_of(ignored: list[str], what: str) -> None:
    if ignored:
        warn(
            f"the options are for files and profiles that they fit; for {what}, these are "
            f"ignored: {', '.join(ignored)}"
        )


def checked_sizes(sizes: Any) -> Sequence[int]:
    """Return the sizes in their order, each once. A range stays one, as it may be vast."""
    if isinstance(sizes, range):
        checked: Sequence[int] = sizes
    else:
        several = isinstance(sizes, Iterable) and not isinstance(sizes, str | bytes)
        given = list(sizes) if several else [sizes]
        for size in given:
            if not is_fixed(size):
                raise TypeError(
                    f"size {size!r} is not an integer; a study runs fixed sizes, such as 4 or "
                    "range(2, 11)"
                )
        checked = list(dict.fromkeys(map(int, given)))
    if not checked:
        raise ValueError(f"sizes is empty ({sizes!r}); give sizes of 1 or more")
    if (least := min(checked[0], checked[-1]) if checked is sizes else min(checked)) < 1:
        raise ValueError(f"size {least} is below 1; give sizes of 1 or more")
    return checked


def count_of(sizes: Sequence[int]) -> int:
    """Count the sizes. `len` refuses a vast range."""
    return sizes.index(sizes[-1]) + 1


def up_to(sizes: Sequence[int], num_cand: int) -> list[int]:
    """Leave out the sizes that an election has too few candidates for."""
    if isinstance(sizes, range):
        return sorted(filter(sizes.__contains__, range(num_cand + 1)), reverse=sizes.step < 0)
    return [size for size in sizes if size <= num_cand]
