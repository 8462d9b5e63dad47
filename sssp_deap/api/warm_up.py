"""Compiling or loading every kernel of a toolbox, so that the clock can leave that time out."""

from dataclasses import replace

import numpy as np

from ..dispatch.forecast import forecast_of
from ..dispatch.rule import Rule, compile_rule
from ..dispatch.simulator import Simulator
from ..engine.kernels.repricing import scalarise, write_setups
from ..engine.tables.problem_data import problem_data
from ..fleet.problems.fleet import FleetProblem
from ..operators.encodings.permutation import OrderEncoding
from ..planner.warm_up import load_kernels
from ..plans.draft import Draft
from ..tcdga.individual import Individual


def load_all_kernels(problem: FleetProblem) -> None:
    """Load the kernels of the planner, which the operators share, and of drafts and decoders."""
    instance = problem.instance
    if "all kernels" in instance.memo:
        return
    tables = problem_data(instance)
    load_kernels(tables)
    _ = tables.for_bounds
    draft = Draft(problem)
    draft.remove([])
    draft.insert_at([], [])
    draft.best_insertion(0)
    for window in instance.spans.window[:1].tolist():
        draft.visits(window), draft.unserved(window), draft.free_starts(window)
    for appends in True, False:
        OrderEncoding(problem, appends=appends).evaluate(Individual([0] * len(instance.ids)))
    nothing = np.zeros(0)
    write_setups(tables.for_plans, nothing.astype(np.int64), tables.spans.empty_plan(), nothing)
    scalarise(replace(tables.for_plans, span_count=0), np.zeros((0, 0)), nothing, nothing)
    instance.memo["all kernels"] = True


def load_episode_kernels(problem: FleetProblem) -> None:
    """Only a user's own function can need these."""
    instance = problem.instance
    if "episode kernels" in instance.memo:
        return
    simulator = Simulator(instance, forecast_of(problem, None, None))
    simulator.begin()
    simulator.step(None)
    simulator.decision["candidate_count"] = 0  # so that the rule has nothing to decide
    simulator.follow(compile_rule(Rule("weight")))
    instance.memo["episode kernels"] = True
