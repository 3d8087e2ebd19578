"""Gets the winners of our rules, abcvoting's, pref_voting's and users' own.

`entries_of` turns what the user gives as `rules` into an `Entry` for each row. Asked about an
`Election`, an entry returns its `Winners`. Our rules are Approval Voting (AV), Satisfaction AV
(SAV), and Constrained and Modified SAV (CSAV, MSAV); their ids are the keys of `DIVISORS`.
"""

from sav_plugins.compared_rules.election import Election as Election
from sav_plugins.compared_rules.entries import (
    Committee as Committee,
    Entry as Entry,
    OwnRule as OwnRule,
)
from sav_plugins.compared_rules.groups import (
    Group as Group,
    Groups as Groups,
    group_of as group_of,
)
from sav_plugins.compared_rules.parsing import entries_of as entries_of
from sav_plugins.compared_rules.voters import Voters as Voters
from sav_plugins.compared_rules.winners import Members as Members, Winners as Winners
