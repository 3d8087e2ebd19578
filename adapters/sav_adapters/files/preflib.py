"""PrefLib files. preflibtools parses them line by line, so that no repeated line is lost."""

import re
from collections import Counter
from typing import Any

from sav_adapters.files.decoding import quoted
from sav_adapters.incidence import Incidence
from sav_adapters.preflib_instances import PreflibAdapter, alternatives

PREFLIB_TYPES = ("cat", "soc", "soi", "toc", "toi")

# preflibtools skips what it does not understand, and reads "1 2" as 12.
_GROUP = r"(?:\d+|\{(?:\d+(?:,\d+)*)?\})"
_BALLOT = re.compile(rf"\d+:(?:{_GROUP}(?:,{_GROUP})*)?")
_SPLIT_NUMBER = re.compile(r"\d\s+\d")

Groups = tuple[tuple[int, ...], ...]


def read_preflib(text: str, data_type: str, top_ranks: int) -> Incidence:
    """Read categorical or ordinal preferences."""
    from preflibtools.instances import CategoricalInstance, OrdinalInstance

    lines = dict(enumerate(map(str.strip, text.split("\n")), 1))
    instance = CategoricalInstance() if data_type == "cat" else OrdinalInstance()
    _read_header(instance, lines)
    candidates = set(alternatives(instance))
    categories = getattr(instance, "num_categories", 0)

    voters: Counter[Groups] = Counter()
    for number, line in lines.items():
        if not line or line.startswith("#"):
            continue
        try:
            groups, count = _read_ballot(instance, line)
            _check_ballot(groups, candidates, categories)
            # Only the last line can be cut, and then it has no line end.
            if number == len(lines) and _is_short(groups, data_type, categories, len(candidates)):
                raise ValueError("the file ends in the middle of a ballot")
        except ValueError as error:
            raise ValueError(f"line {number}: {error}") from None
        voters[groups] += count

    if instance.num_voters not in (None, voters.total()):
        raise ValueError(
            f"the header states {instance.num_voters} voters, but the ballots add up to "
            f"{voters.total()}; the file may be cut short or edited"
        )
    instance.multiplicity, instance.num_voters = voters, voters.total()
    return PreflibAdapter().convert(instance, top_ranks=top_ranks)


def _read_header(instance: Any, lines: dict[int, str]) -> None:
    if next(filter(None, lines.values())).isdigit():
        raise ValueError("this is PrefLib's old format, without '#' headers; get the current file")
    instance.num_voters = None
    for number, line in lines.items():
        if line.startswith("#"):
            key, _, value = line[1:].partition(":")
            try:
                instance.parse([f"# {' '.join(key.split())}: {value.strip()}"], header_only=True)
            except ValueError:
                raise ValueError(f"line {number}: {quoted(line)} needs a whole number") from None
    if instance.data_type and instance.data_type.lower() not in PREFLIB_TYPES:
        raise ValueError(
            f"the data type is {quoted(instance.data_type)}, not one of {', '.join(PREFLIB_TYPES)}"
        )
    if not instance.num_alternatives and not instance.alternatives_name:
        raise ValueError("the PrefLib header has no line like '# NUMBER ALTERNATIVES: 5'")


def _read_ballot(instance: Any, line: str) -> tuple[Groups, int]:
    compact = "".join(line.split())
    if _SPLIT_NUMBER.search(line) or not _BALLOT.fullmatch(compact):
        raise ValueError(f"{quoted(line)} is not a ballot line like '3: {{1,2}},3'")
    instance.parse([compact])
    groups, count = instance.multiplicity.popitem()
    return groups, count


def _check_ballot(groups: Groups, candidates: set[int], categories: int) -> None:
    if 0 < categories < len(groups):
        raise ValueError(f"the ballot has {len(groups)} categories, and the header {categories}")
    seen: set[int] = set()
    for group in groups:
        for candidate in group:
            if candidate not in candidates:
                raise ValueError(f"candidate {candidate} is not in the header")
            if candidate in seen:
                raise ValueError(f"candidate {candidate} stands in two places")
        seen.update(group)


def _is_short(groups: Groups, data_type: str, categories: int, num_cand: int) -> bool:
    if data_type in ("soc", "toc"):
        return sum(map(len, groups)) < num_cand
    return len(groups) < max(categories, 1)
