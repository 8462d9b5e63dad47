"""Targets, the satellite and its rules, the Problem, results, and the checker."""
