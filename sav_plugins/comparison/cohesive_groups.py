"""EJR and PJR, by an exact search for a cohesive group that a committee leaves short.

A quota is the total weight divided by the seats. A group is n-cohesive if it weighs n quotas,
and there are n candidates whom all of its voters approve. The search can take exponential time.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sav_plugins.compared_rules import Group, Groups, Members, Voters, group_of


def provides_ejr(voters: Voters, members: Members, seats: int) -> bool:
    """Tell whether each n-cohesive group has a voter who approves n members."""
    return not any(
        claim.has_cohesive_part(claim.short_of_members, range(voters.num_cand), claim.n)
        for claim in _claims(voters, members, seats)
    )


def provides_pjr(voters: Voters, members: Members, seats: int) -> bool:
    """Tell whether the voters of each n-cohesive group approve n members between them."""
    return not any(
        claim.has_neglected_part(claim.short_of_members, members, claim.n - 1)
        for claim in _claims(voters, members, seats)
    )


@dataclass
class _Claim:
    """The search for a group that deserves `n` seats."""

    groups: Groups
    n: int
    least_weight: int  # n quotas, rounded up
    short_of_members: Group  # all who approve fewer than n members; no others can complain

    def has_cohesive_part(self, group: Group, candidates: Sequence[int], needed: int) -> bool:
        """Tell whether n quotas of a group agree on `needed` of these candidates."""
        if needed <= 0:
            return True
        shared = 0  # the whole group approves these, so taking them loses no voter
        supporters: dict[int, Group] = {}
        for candidate in candidates:
            part = group & self.groups.approvers[candidate]
            if not self.groups.weighs_at_least(part, self.least_weight):
                continue
            if part == group:
                shared += 1
            else:
                supporters[candidate] = part
        if shared >= needed:
            return True
        choices, lacking = list(supporters), needed - shared
        return any(
            self.has_cohesive_part(supporters[choices[first]], choices[first + 1 :], lacking - 1)
            for first in range(len(choices) - lacking + 1)
        )

    def has_neglected_part(self, group: Group, members: Sequence[int], allowed: int) -> bool:
        """Tell whether an n-cohesive part of a group approves at most `allowed` of the members."""
        approvers = self.groups.approvers
        if not self.has_cohesive_part(group, range(len(approvers)), self.n):
            return False
        approved = [member for member in members if group & approvers[member]]
        if len(approved) <= allowed:
            return True
        # Such a part leaves unapproved at least one of the first `allowed` + 1 members. Try each
        # as the first such: drop its voters, and count the members before it as approved.
        return any(
            self.has_neglected_part(
                group & ~approvers[approved[counted]], approved[counted + 1 :], allowed - counted
            )
            for counted in range(allowed + 1)
        )


def _claims(voters: Voters, members: Members, seats: int) -> Iterator[_Claim]:
    """Yield a search for each n at which the voters with fewer than n members weigh n quotas."""
    elected = set(members)
    approved_members = np.array([len(elected.intersection(ballot)) for ballot in voters.ballots])
    for n in range(1, min(seats, max(map(len, voters.ballots))) + 1):
        short = group_of(approved_members < n)
        claim = _Claim(voters.groups, n, -(-n * voters.total // seats), short)
        if voters.groups.weighs_at_least(short, claim.least_weight):
            yield claim
