"""Exact optima and fronts of one pass."""
