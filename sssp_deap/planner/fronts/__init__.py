"""Pareto fronts of fleets: their upper bound, their exact points, and the planner's search."""
