"""One election, in the forms that the entries need."""

from collections.abc import Callable, Hashable, Mapping
from functools import cached_property
from typing import TypeVar, cast

from sav_adapters import Incidence, Request, convert_and_keep, read_file, to_incidence
from sav_plugins.compared_rules.voters import Voters
from sav_plugins.engine import Scorer, check_election

_Value = TypeVar("_Value")


class Election:
    """The user's own profile or file, and the approvals on which every row is measured.

    `source` is the profile, or the `Request` to read a file. `options` are those of `to_incidence`
    that decide the approvals, such as ``top_ranks``.
    """

    def __init__(self, source: object, options: Mapping[str, object]) -> None:
        self.options = dict(options)
        self._remembered: dict[Hashable, object] = {}
        self.source: object
        if isinstance(source, Request):
            self.source = source
            self.incidence = self.approvals(options)
        else:
            self.source, self.incidence = convert_and_keep(source, options)
        check_election(self.incidence)

    @property
    def profile(self) -> object:
        """What a user's function gets: the profile itself, or a file's `Incidence`."""
        return self.incidence if isinstance(self.source, Request) else self.source

    @cached_property
    def scorer(self) -> Scorer:
        """Our own rules on the approvals."""
        return Scorer(self.incidence)

    @cached_property
    def voters(self) -> Voters:
        """The approvals, for abcvoting's rules."""
        return Voters.of(self.incidence)

    def approvals(self, options: Mapping[str, object]) -> Incidence:
        """Return the approvals that the ballots give under these options."""
        if not isinstance(self.source, Request):
            return to_incidence(self.source, **options)
        if others := options.keys() - {"top_ranks"}:
            raise ValueError(f"{min(others)} is for pref_voting's profiles, and not for a file")
        top_ranks = cast(int, options.get("top_ranks", self.source.top_ranks))  # reading checks it
        return read_file(self.source._replace(top_ranks=top_ranks)).incidence

    def once(self, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        """Return ``compute()``, which is called only the first time that `key` is asked for."""
        if key not in self._remembered:
            self._remembered[key] = compute()
        return cast(_Value, self._remembered[key])

    def drop_profile(self) -> None:
        """Keep only the approvals, which are far quicker to send to a worker."""
        self.source = None
