"""Gets a committee from an entry of `rules`, with a file for each kind of entry."""

from sav_plugins.entries.committees import Committee as Committee
from sav_plugins.entries.election import Election as Election
from sav_plugins.entries.entry import Entry as Entry
from sav_plugins.entries.parsing import entries_of as entries_of
from sav_plugins.entries.runner import Runner as Runner
