"""The DEAP operators for fleets and instances, where a plan chooses which requests to serve.

Initialization  initialization.py  init_greedy, init_front, init_cauchy, init_order
Crossover       crossover.py       cx_optimal, cx_instant
Mutation        mutation.py        mut_ruin, mut_replan, mut_cauchy
Selection       selection.py       sel_diverse, plan_distance
Local search    local_search.py    repair_plan, improve_plan, improve_order
Evaluation      encodings/         evaluate, decode and encode, for each kind of individual
Toolbox         toolbox.py         which of these `make_toolbox` registers

Most operators decode an individual, run the engine's `LocalSearch` on its plan, and assign the
result. The plan that comes out is feasible, whatever genes went in. The engine loads Numba, so it
is imported inside functions.
"""
