"""Pareto fronts of fleets: their bound, their exact points, and the planner's tracing of them."""
