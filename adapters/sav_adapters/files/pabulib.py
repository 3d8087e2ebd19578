"""Pabulib files. pabutools gets the checked columns that matter here, and no costs."""

import csv
import io
from collections.abc import Iterator
from typing import NamedTuple

from sav_adapters.files.decoding import quoted
from sav_adapters.incidence import Incidence
from sav_adapters.labels import check_candidate_count
from sav_adapters.pabutools_profiles import PabutoolsAdapter

_SECTIONS = ("META", "PROJECTS", "VOTES")


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_pabulib(text: str) -> Incidence:
    """Read approval or choose-1 votes."""
    from pabutools.election.pabulib import parse_pabulib_from_string

    sections = _sections(text)
    meta = {cells[0].lower(): cells[1] for _, cells in sections["META"] if len(cells) > 1}
    if (vote_type := meta.get("vote_type")) is None:
        raise ValueError("META has no line like 'vote_type;approval', with ';' between fields")
    if vote_type.lower() not in ("approval", "choose-1"):
        raise ValueError(f"vote_type is {quoted(vote_type)}; only approval and choose-1 are read")
    names = _project_names(sections["PROJECTS"])
    _check_total(meta, "num_projects", len(names))
    votes = list(_votes(sections["VOTES"], names))
    _check_total(meta, "num_votes", len(votes))

    clean = io.StringIO()
    csv.writer(clean, delimiter=";").writerows(
        [
            *(["META"], ["key", "value"], ["vote_type", "approval"], ["budget", 0]),
            *(["PROJECTS"], ["project_id", "cost", "name"]),
            *([project, 0, name] for project, name in names.items()),
            *(["VOTES"], ["voter_id", "vote"]),
            *enumerate(votes),
        ]
    )
    instance, profile = parse_pabulib_from_string(clean.getvalue())
    return PabutoolsAdapter().convert(profile, instance=instance)


def _sections(text: str) -> dict[str, list[_Row]]:
    """Split the file into its tables, without blank rows and without spaces around cells."""
    sections: dict[str, list[_Row]] = {}
    rows = None
    reader = csv.reader(io.StringIO(text), delimiter=";", skipinitialspace=True)
    try:
        for raw in reader:
            cells = [" ".join(cell.strip().splitlines()) for cell in raw]
            if not any(cells):
                continue
            if cells[0].upper() in _SECTIONS and not any(cells[1:]):
                if cells[0].upper() in sections:
                    raise ValueError(f"line {reader.line_num}: a second {cells[0]} section")
                rows = sections[cells[0].upper()] = []
            elif rows is None:
                raise ValueError(f"line {reader.line_num}: expected META, not {quoted(cells[0])}")
            else:
                rows.append(_Row(reader.line_num, cells))
            check_candidate_count(len(sections.get("PROJECTS", ())) - 1)
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: {error}; is a quote left open?") from None
    for name in _SECTIONS:
        if not sections.get(name):
            raise ValueError(f"no {name} section: the file is cut short, or a quote is left open")
    return sections


def _records(rows: list[_Row], required: str) -> Iterator[tuple[int, dict[str, str]]]:
    header = [cell.lower() for cell in rows[0].cells]
    while not header[-1]:  # a spreadsheet pads every row to the widest
        header.pop()
    if header.count(required) != 1:
        raise ValueError(f"line {rows[0].line}: expected one column {required!r}, between ';'")
    for line, cells in rows[1:]:
        record = dict(zip(header, cells, strict=False))
        if required not in record or any(cells[len(header) :]):
            raise ValueError(f"line {line}: {len(cells)} fields, but {len(header)} columns")
        yield line, record


def _project_names(rows: list[_Row]) -> dict[str, str]:
    names = {}
    for line, record in _records(rows, "project_id"):
        project = record["project_id"]
        if project in names:
            raise ValueError(f"line {line}: project {quoted(project)} is listed twice")
        if project.upper() in ("", "NONE", *_SECTIONS):  # words that pabutools reserves
            raise ValueError(f"line {line}: {quoted(project)} cannot be a project id")
        names[project] = record.get("name", "")
    return names


def _votes(rows: list[_Row], projects: dict[str, str]) -> Iterator[str]:
    for line, record in _records(rows, "vote"):
        chosen = [project.strip() for project in record["vote"].split(",")]
        for project in chosen:
            if project and project not in projects:
                raise ValueError(f"line {line}: project {quoted(project)} is not under PROJECTS")
        yield ",".join(chosen)


def _check_total(meta: dict[str, str], key: str, found: int) -> None:
    if meta.get(key, str(found)) != str(found):
        raise ValueError(
            f"{key} is {quoted(meta[key])}, but the file has {found}; is it cut short?"
        )
