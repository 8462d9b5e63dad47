"""The entry points: choose a search, run it, and check what it found."""
