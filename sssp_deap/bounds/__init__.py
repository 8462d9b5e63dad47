"""The upper bound, and the exact solvers of tiny instances."""
