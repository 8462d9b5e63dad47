"""The objectives of a fleet: the built-in ones, and the user's own sums and means."""
