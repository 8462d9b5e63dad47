"""Sweeps, the run store, statistics and the report."""
