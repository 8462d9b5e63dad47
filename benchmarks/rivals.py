"""pymoo's GA and NSGA-II, with integer variables, a vectorised table look-up and constraints."""

import time

import moocore
import numpy as np
from common import Row, passes
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize

import sssp_deap as sssp

BUDGET, SEEDS = 30_000, range(3)


class Pass(Problem):
    """It also keeps every feasible point, since our NSGA-II is judged on all that it scored."""

    def __init__(self, problem, objectives):
        low, high = np.array(problem.windows).T
        super().__init__(
            n_var=len(low), n_obj=objectives, n_ieq_constr=len(low) - 1, xl=low, xu=high, vtype=int
        )
        self.table = np.concatenate(problem.tables.distance_km)
        self.offset = np.cumsum(high - low + 1) - high - 1
        self.duration = np.array([target.duration_s for target in problem.targets])
        self.seen = []

    def _evaluate(self, x, out):
        x = x.astype(int)
        values = np.c_[self.table[x + self.offset].sum(axis=1), x[:, -1] + self.duration[-1]]
        out["F"], out["G"] = values[:, : self.n_obj], (x + self.duration + 22)[:, :-1] - x[:, 1:]
        self.seen.append(out["F"][(out["G"] <= 0).all(axis=1)])


def pymoo_points(problem, kind, objectives, seed):
    rounded = {"vtype": float, "repair": RoundingRepair()}
    algorithm = kind(
        pop_size=100,
        sampling=IntegerRandomSampling(),
        crossover=SBX(**rounded),
        mutation=PM(**rounded),
    )
    model = Pass(problem, objectives)
    minimize(model, algorithm, ("n_eval", BUDGET), seed=seed)
    return np.vstack(model.seen)


def timed(function, *arguments, **keywords):
    began = time.perf_counter()
    return function(*arguments, **keywords), time.perf_counter() - began


def rows():
    single, multi = [], []
    for problem in passes()[:4]:
        for seed in SEEDS:
            same = {"seed": seed, "max_evaluations": BUDGET, "stall": None}
            result, ours_s = timed(sssp.solve, problem, "memetic", **same)
            points, theirs_s = timed(pymoo_points, problem, GA, 1, seed)
            single.append([result.gap, points.min() / result.optimum - 1, ours_s, theirs_s])
            front, ours_s = timed(sssp.pareto, problem, **same)
            points, theirs_s = timed(pymoo_points, problem, NSGA2, 2, seed)
            share = moocore.hypervolume(points, front.reference) / front.exact_hypervolume
            multi.append([front.gap, 1 - share, ours_s, theirs_s])
    for what, loss, table in (
        ("`memetic` against pymoo's GA", "gap", single),
        ("NSGA-II against pymoo's", "missing hypervolume", multi),
    ):
        ours, theirs, ours_s, theirs_s = np.mean(table, axis=0)
        measured = (
            f"mean {loss} {100 * ours:.3f} % against {100 * theirs:.3f} %; "
            f"{theirs_s / ours_s:.1f} times faster ({ours_s:.2f} s against {theirs_s:.2f} s)"
        )
        yield Row(what, measured)
