"""Optima and Pareto fronts by dynamic programming. Reads a Problem's tables only."""
