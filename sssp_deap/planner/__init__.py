"""The default algorithm for fleets: a portfolio of searches, beside a bound on the optimum.

Start with `planner.Planner`, the main loop. `portfolio` divides its time among the searches, which
are `annealing`, `auction`, `beam_search` and `milp_lns`. `run` goes from a problem to a checked
Plan, and `fronts/` uses the same searches for several objectives.
"""
