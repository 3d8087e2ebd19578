"""The adapter for abcvoting."""

import array
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sav_adapters.checks import check_candidate_count, is_instance
from sav_adapters.incidence import Incidence, from_arrays
from sav_adapters.profiles.adapter import Adapter

_BATCH = 256


class AbcvotingAdapter(Adapter):
    """Reads an abcvoting ``Profile``: each voter's approval set and weight.

    The candidates' labels are their indices. `to_incidence` uses this adapter by itself.

    Examples
    --------
    >>> from abcvoting.preferences import Profile
    >>> profile = Profile(3)
    >>> profile.add_voters([{0, 1}, {1}])
    >>> AbcvotingAdapter().convert(profile)
    <Incidence: 2 ballots, 3 candidates, 3 approvals>
    """

    def accepts(self, profile: object) -> bool:
        """Tell whether `profile` is an abcvoting profile.

        Parameters
        ----------
        profile : object

        Returns
        -------
        bool
        """
        return is_instance(profile, "abcvoting.preferences", "Profile")

    def convert(self, profile: Any) -> Incidence:
        """Copy the approval sets, weights and names.

        Parameters
        ----------
        profile : abcvoting.preferences.Profile

        Returns
        -------
        Incidence
        """
        num_cand = profile.num_cand
        check_candidate_count(num_cand)
        # abcvoting checks a ballot when it is added, but users may edit it afterwards.
        try:
            lengths, columns, weights = _read(profile)
        except (TypeError, OverflowError) as error:
            raise _stranger(profile) from error
        if len(columns) and columns.item(columns.argmax()) >= num_cand:
            raise _stranger(profile)
        candidates = tuple(range(num_cand))
        return from_arrays(lengths, columns, candidates, weights, profile.cand_names)


def _read(profile: Any) -> tuple[NDArray[np.int64], NDArray[np.uint32], list[Any]]:
    """Return the ballots' lengths, their members end to end, and their weights."""
    # Most of a call's time goes here, waiting for memory. So each voter is visited once, and
    # a batch is packed while it is still in the processor's cache.
    lengths, weights = [], []
    columns = array.array("I")
    for first in range(0, len(profile), _BATCH):
        members: list[int] = []
        for voter in profile[first : first + _BATCH]:
            approved = voter.approved
            members += approved
            lengths.append(len(approved))
            weights.append(voter.weight)
        columns.fromlist(members)
    return (
        np.frombuffer(array.array("Q", lengths), np.int64),
        np.frombuffer(columns, np.uintc),
        weights,
    )


def _stranger(profile: Any) -> ValueError:
    members = (member for voter in profile for member in voter.approved)
    last = profile.num_cand - 1
    found = next(c for c in members if not (isinstance(c, Integral) and 0 <= int(c) <= last))
    return ValueError(f"a voter approves {found!r}; the candidates are 0 to {last}")
