"""Gets a committee from an entry of `rules`, with a file for each kind of entry."""

from sav_plugins.compared_rules.committees import Committee as Committee
from sav_plugins.compared_rules.election import Election as Election
from sav_plugins.compared_rules.entry import Entry as Entry
from sav_plugins.compared_rules.parsing import entries_of as entries_of
from sav_plugins.compared_rules.runner import Runner as Runner
