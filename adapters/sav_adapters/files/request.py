"""A file to read, and the options to read it with."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from sav_adapters.checks.marks import APPROVING, plain
from sav_adapters.checks.warning import warn
from sav_adapters.profiles.adapter import check_top_ranks


class Request(NamedTuple):
    """The arguments of `read_election`, checked."""

    path: Path
    top_ranks: int
    weights: str | None
    ignore: tuple[str, ...]
    approve: tuple[str, ...]
    ballot: tuple[str, ...]

    @property
    def approving(self) -> frozenset[str]:
        """What a cell says if it approves: the values of `approve`, or else the usual marks."""
        return frozenset(map(plain, self.approve)) or APPROVING

    def warn(self, message: str, category: type[Warning] = UserWarning) -> None:
        """Warn about this file."""
        warn(f"{self.path}: {message}", category)


def request_of(
    path: str | os.PathLike[str],
    top_ranks: int = 1,
    *,
    weights: str | os.PathLike[str] | None = None,
    ignore: Iterable[str] = (),
    approve: Iterable[object] = (),
    ballot: Iterable[str] = (),
) -> Request:
    """Check all that can be checked without the file."""
    check_top_ranks(top_ranks)
    if not isinstance(weights, str | os.PathLike | None):
        raise TypeError(
            f"weights is a {type(weights).__name__}; give the header of a column, or the path "
            "of a .dat file"
        )
    lists = _texts("ignore", ignore), _texts("approve", approve), _texts("ballot", ballot)
    return Request(Path(path), top_ranks, None if weights is None else os.fspath(weights), *lists)


def _texts(option: str, given: Any) -> tuple[str, ...]:
    if isinstance(given, bytes | Mapping | None):
        raise TypeError(f"{option} is {given!r}; give a list of texts, or omit it")
    if isinstance(given, str) or not isinstance(given, Iterable):
        return (str(given),)
    texts = map(str, given)
    return tuple(sorted(texts) if isinstance(given, set | frozenset) else texts)
