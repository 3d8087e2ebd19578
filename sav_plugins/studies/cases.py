"""The elections and the sizes of a study, checked and named."""

import os
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeGuard

from sav_adapters import Incidence, is_instance
from sav_plugins.engine import is_fixed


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
    return _by_position_or_file(enumerate(elections))


def _by_position_or_file(numbered: Iterator[tuple[int, Any]]) -> Iterator[tuple[Hashable, object]]:
    # Profiles are passed on one by one. A file's name depends on those of all the others.
    for position, election in numbered:
        if not is_path(election):
            yield position, election
            continue
        rest = [(position, election), *numbered]
        uses = Counter(Path(each).name for _, each in rest if is_path(each))
        for position, each in rest:
            if is_path(each):
                yield Path(each).name if uses[Path(each).name] == 1 else os.fspath(each), each
            else:
                yield position, each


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
