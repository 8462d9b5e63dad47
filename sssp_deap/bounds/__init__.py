"""Upper bounds on the weight of any plan for a fleet, from which a plan's gap is stated.

Start with `lagrangian/relaxation.py`, the Lagrangian relaxation that gives most bounds. Then read
`bounder.py`, which chooses among it, the MILP in `milp/` for small instances, and the dynamic
programming in `subset_dp.py` for tiny ones. A model here may overrate a plan, but must never
underrate or exclude one. A span is a window's range of allowed starts.
"""
