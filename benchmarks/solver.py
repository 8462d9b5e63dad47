"""The planner against OR-Tools CP-SAT, on a crowded day with a constant setup."""

import numpy as np
from common import SEEDS, Row, listing
from ortools.sat.python import cp_model

import sssp_deap as sssp

SETUP_S, LIMIT_S = 15, 30


def cp_sat(instance, seed):
    """An optional interval for each window, which includes its setup. Returns weight and bound."""
    model, arrays = cp_model.CpModel(), instance.arrays
    used = [model.new_bool_var("") for _ in instance.windows]
    busy_s = arrays.duration_s + SETUP_S
    intervals = [
        model.new_optional_fixed_size_interval_var(model.new_int_var(first, last, ""), busy, on, "")
        for first, last, busy, on in zip(arrays.first_s, arrays.last_s, busy_s, used, strict=True)
    ]
    for number in np.unique(arrays.pass_number):  # redundant, but it helps the bound
        own = np.flatnonzero(arrays.pass_number == number)
        open_s = (arrays.last_s + busy_s)[own].max() - arrays.first_s[own].min()
        model.add(sum(busy_s[n] * used[n] for n in own) <= open_s)
    model.add_no_overlap(intervals)
    for request in np.unique(arrays.request):
        model.add_at_most_one(used[n] for n in np.flatnonzero(arrays.request == request))
    model.maximize(sum(int(weight) * on for weight, on in zip(arrays.weight, used, strict=True)))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.random_seed = LIMIT_S, seed
    solver.parameters.num_workers = 8  # its whole portfolio, on the same two cores
    solver.solve(model)
    return solver.objective_value, solver.best_objective_bound


def rows():
    instance = sssp.load("east-asia-crowded").replace(setup_s=SETUP_S).instance
    plans = [sssp.plan(instance, seed=seed, time_limit_s=LIMIT_S, workers=2) for seed in SEEDS]
    weights, bounds = zip(*(cp_sat(instance, seed) for seed in SEEDS), strict=True)
    yield Row("Our planner", f"{listing(plans, 'weight')}; bound {listing(plans, 'bound')}")
    theirs = (", ".join(f"{value:g}" for value in values) for values in (weights, bounds))
    yield Row("CP-SAT", "; bound ".join(theirs))
