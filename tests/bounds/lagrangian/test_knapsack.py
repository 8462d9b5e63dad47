"""The fractional knapsack, against a linear program."""

import numpy as np
import pytest
from scipy import optimize

import sssp_deap as sssp
from sssp_deap.bounds.lagrangian.knapsack import open_time_s, solve_knapsack
from sssp_deap.engine.tables.problem_data import problem_data

pytestmark = pytest.mark.xdist_group("bound")
W = sssp.Window


@pytest.mark.parametrize("room", [0, 3.5, 14, 1000])
def test_the_knapsack_equals_its_linear_program(room):
    rng = np.random.default_rng(0)
    weights, uses = rng.uniform(1, 9, 6), rng.uniform(1, 9, 12)
    windows = [W("s", f"r{n // 2}", 20 * n, 20 * n + 9, 5, weights[n // 2]) for n in range(12)]
    once_each = np.repeat(np.eye(6), 2, axis=1)
    best = optimize.linprog(-weights.repeat(2), np.vstack([uses, once_each]), [room, *[1] * 6])
    found = solve_knapsack(problem_data(sssp.Instance(windows)), uses, room)
    assert found.worth == pytest.approx(-best.fun, abs=1e-9)
    if room:
        assert found.price == pytest.approx(-best.ineqlin.marginals[0])


def test_open_time_counts_an_overlap_once_for_each_satellite():
    windows = [W("A", "a", 0, 10, 5), W("A", "b", 4, 20, 5), W("A", "c", 50, 60, 5)]
    windows.append(W("B", "a", 0, 10, 5))
    tables = problem_data(sssp.Instance(windows, sssp.ConstantSetup(2)))
    assert open_time_s(tables) == (20 + 2) + (10 + 2) + (10 + 2)
