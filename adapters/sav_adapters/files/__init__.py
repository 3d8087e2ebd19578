"""Reads election files. Their own libraries parse them; these modules clean up and check."""

import os
from pathlib import Path
from typing import NamedTuple

from sav_adapters.adapter import check_top_ranks
from sav_adapters.files.abc_yaml import read_abc_yaml
from sav_adapters.files.decoding import read_text
from sav_adapters.files.pabulib import read_pabulib
from sav_adapters.files.preflib import PREFLIB_TYPES, read_preflib
from sav_adapters.incidence import Incidence


class ElectionFile(NamedTuple):
    """An election, its file's format, and the committee size if the file states one."""

    incidence: Incidence
    format: str
    size: int | None = None


def read_election(path: str | os.PathLike[str], top_ranks: int = 1) -> Incidence:
    """Read a PrefLib, Pabulib or abcvoting file.

    Parameters
    ----------
    path : str or path
        Ends in .cat, .soc, .soi, .toc, .toi, .pb or .abc.yaml. A .pb file's costs are ignored.
    top_ranks : int
        How many of a PrefLib ballot's first categories or ranks approve.

    Returns
    -------
    Incidence

    Raises
    ------
    ValueError
        If the file is damaged, holds other votes than these, or has more than 256 MiB or
        1,000,000 candidates. The message names the file and the cause.
    OSError
        If the file cannot be opened.

    Warns
    -----
    UnicodeWarning
        If the file is not Unicode, and is read as Windows-1252.
    """
    return read_file(Path(path), top_ranks).incidence


def read_file(path: Path, top_ranks: int) -> ElectionFile:
    """Read a file by its extension."""
    extension = path.suffix.lower().lstrip(".")
    try:
        if extension not in (*PREFLIB_TYPES, "pb", "yaml", "yml"):
            known = ", ".join(f".{each}" for each in PREFLIB_TYPES)
            raise ValueError(f"the name must end in {known}, .pb or .abc.yaml")
        check_top_ranks(top_ranks, ranked=extension in PREFLIB_TYPES)
        text = read_text(path)
        if extension in PREFLIB_TYPES:
            file = ElectionFile(read_preflib(text, extension, top_ranks), "preflib")
        elif extension == "pb":
            file = ElectionFile(read_pabulib(text), "pabulib")
        else:
            incidence, size = read_abc_yaml(text)
            file = ElectionFile(incidence, "abcvoting", size)
        if len(file.incidence) == 0:
            raise ValueError("the file holds no ballots")
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    return file
