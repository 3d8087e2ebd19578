"""Gets a committee from an entry of `rules`, with a file for each kind of entry."""
