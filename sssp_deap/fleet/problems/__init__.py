"""The two kinds of problem: a `Fleet` on orbits, and an `Instance` with given windows."""
