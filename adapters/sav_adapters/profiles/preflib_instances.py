"""The adapter for preflibtools."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Protocol

from sav_adapters.checks import check_candidate_count, checked_texts, is_instance, warn
from sav_adapters.incidence import Incidence, approving
from sav_adapters.profiles.adapter import Adapter, check_top_ranks, top
from sav_adapters.profiles.preflib_categories import Approval, approving_categories

RANKED_TYPES = ("soc", "soi", "toc", "toi")


class PreflibHeader(Protocol):
    """What a PrefLib file states about itself, as preflibtools or our own reader holds it."""

    data_type: str
    modification_type: str
    relates_to: str
    related_files: str
    num_alternatives: int
    num_voters: int | None
    alternatives_name: dict[int, str]


class PreflibInstance(PreflibHeader, Protocol):
    """The header, and how many voters cast each ballot: a tuple of its categories or ranks."""

    multiplicity: Mapping[tuple[tuple[int, ...], ...], int]


class PreflibAdapter(Adapter):
    """Reads categorical and ordinal instances. Multiplicities become weights."""

    def accepts(self, profile: object) -> bool:
        """Accept any PrefLib instance."""
        return is_instance(profile, "preflibtools.instances", "PrefLibInstance")

    def convert(
        self, profile: PreflibInstance, *, top_ranks: int = 1, approve: Iterable[object] = ()
    ) -> Incidence:
        """Approve the categories that `approve` names, or else the best `top_ranks`."""
        if not hasattr(profile, "multiplicity"):
            raise TypeError(
                f"a {type(profile).__name__} holds no ballots: pass a CategoricalInstance or an "
                "OrdinalInstance"
            )
        check_top_ranks(top_ranks)
        approval = approval_in(profile, top_ranks, checked_texts("approve", approve))
        counts = list(profile.multiplicity.values())
        if profile.num_voters not in (0, sum(counts)):
            raise ValueError(
                f"the instance states {profile.num_voters} voters, but its ballots have "
                f"{sum(counts)}. If its file repeats a ballot line, preflibtools keeps that only "
                "with get_parsed_instance(path, autocorrect=True). read_election always does, and "
                "also tells if the file is cut short"
            )
        named = set(chain.from_iterable(chain.from_iterable(profile.multiplicity)))
        candidates = alternatives(profile, from_zero=0 in named)
        check_stated(profile, candidates, len(named))
        reaches_last = any(len(groups) <= top_ranks for groups in profile.multiplicity)
        for doubt in doubts(profile, approval, reaches_last):
            warn(doubt)
        ballots = list(map(approval.approved, profile.multiplicity))
        names = [profile.alternatives_name.get(number) or number for number in candidates]
        incidence = Incidence(ballots, candidates, counts, names)
        return approving(approval.description, incidence)


def alternatives(header: PreflibHeader, *, from_zero: bool = False) -> list[int]:
    """Return the alternatives' numbers, ascending. The nameless count from 1, or from 0."""
    numbers, stated = set(header.alternatives_name), header.num_alternatives
    check_candidate_count(stated)
    if len(numbers) < stated:
        first = 0 if from_zero or 0 in numbers else 1
        numbers.update(range(first, first + stated))
    return sorted(numbers)


def approval_in(
    header: PreflibHeader, top_ranks: int, approve: Sequence[str], option: str = "approve="
) -> Approval:
    """Return the categories or ranks that approve. `option` is how messages write `approve`."""
    if hasattr(header, "num_categories") and header.data_type not in RANKED_TYPES:
        names = getattr(header, "categories_name", {})
        return approving_categories(names, header.num_categories, top_ranks, approve, option)
    if approve:
        raise TypeError("approve names categories, and rankings have none; use top_ranks")
    return Approval(range(top_ranks), top(top_ranks, "rank", "ranks"))


def check_stated(header: PreflibHeader, candidates: list[int], on_ballots: int) -> None:
    """Hold the names against the stated number. pref_voting states only those on the ballots."""
    stated = header.num_alternatives
    all_named = len(header.alternatives_name) == len(candidates)
    if stated not in (0, len(candidates)) and not (all_named and on_ballots <= stated):
        raise ValueError(f"{stated} alternatives are stated, but the names give {len(candidates)}")


def doubts(
    header: PreflibHeader,
    approval: Approval,
    reaches_last_group: bool,
    as_typed: Callable[..., str] = "weights={weights!r}".format,
) -> Iterator[str]:
    """Say where the header shows that the ballots are not all that they seem."""
    if approval.doubt:
        yield approval.doubt
    stakes = _files_in(header.related_files, ".dat")
    if stakes and header.data_type == "cat":  # beside rankings, a .dat file holds other things
        yield (
            f"heads are counted, each voter once, though {stakes[0]} may hold the voters' stakes; "
            f"to use those, read the file with {as_typed(weights=stakes[0])}"
        )
    is_derived = header.modification_type.lower() in ("imbued", "induced")
    originals = _files_in(header.relates_to, ".cat")
    if is_derived and originals and header.data_type in RANKED_TYPES:
        yield (
            "these rankings were made from categories. Empty categories are dropped, so a voter "
            "who approved nobody approves their next category here, and voters who grade all "
            f"alike may be missing; read {originals[0]} instead"
        )
    elif is_derived and header.data_type == "toc" and reaches_last_group:
        yield (
            "the ranks that approve reach a ballot's last, to which PrefLib added all whom the "
            f"voter left unranked; read {header.relates_to or 'the original .toi file'} instead"
        )


def _files_in(listed: str, extension: str) -> list[str]:
    """Return the files of one kind that a line of the header lists."""
    return [name for name in map(str.strip, listed.split(",")) if name.lower().endswith(extension)]
