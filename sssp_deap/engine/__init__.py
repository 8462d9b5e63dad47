"""The compiled search operations for fleets, which the planner and the DEAP operators share.

A plan here is an array with a start tick for each span (a window's range of allowed starts), or
NONE where the span is not used. A variable named `t` holds the arrays that the kernels read.

Start with `editor.PlanEditor`, which holds one plan and keeps it feasible. `crossover`,
`ruin_recreate` and `path_moves` change plans through it, and `local_search` offers them to the
operators. `tables/` turns an Instance into arrays, and `kernels/` has the Numba code.
"""
