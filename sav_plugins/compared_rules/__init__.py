"""Gets the winners of our rules, abcvoting's, pref_voting's and users' own."""

from sav_plugins.compared_rules.election import Election as Election
from sav_plugins.compared_rules.entries import (
    Committee as Committee,
    Entry as Entry,
    Members as Members,
    Winners as Winners,
    entries_of as entries_of,
)
