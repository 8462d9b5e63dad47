"""Compiling or loading every kernel of a toolbox, so that the clock can leave that time out."""

import dataclasses

import numpy as np

from ..dispatch.forecast import forecast_of
from ..dispatch.rule import Rule, compiled
from ..dispatch.simulator import Living
from ..engine.kernels.repricing import blend, write_setups
from ..engine.tables.problem_data import tabulated
from ..fleet.problems.fleet import FleetProblem
from ..operators.encodings.permutation import Orders
from ..planner.warm_up import load_kernels
from ..plans.draft import Draft
from ..tcdga.individual import Individual


def load_all_kernels(problem: FleetProblem) -> None:
    """Those of the planner, which the operators share, and of drafts and decoders."""
    instance = problem.instance
    if "all kernels" in instance.memo:
        return
    load_kernels(tabulated(instance))
    _ = tabulated(instance).loose
    draft = Draft(problem)
    draft.remove([])
    draft.insert_at([], [])
    draft.best_insertion(0)
    for window in instance.spans.window[:1].tolist():
        draft.visits(window), draft.unserved(window), draft.free_starts(window)
    for appends in True, False:
        Orders(problem, appends=appends).evaluate(Individual([0] * len(instance.ids)))
    tables, nothing = tabulated(instance), np.zeros(0)
    write_setups(tables.safe, nothing.astype(np.int64), tables.spans.empty_plan(), nothing)
    blend(dataclasses.replace(tables.safe, span_count=0), np.zeros((0, 0)), nothing, nothing)
    instance.memo["all kernels"] = True


def load_episode_kernels(problem: FleetProblem) -> None:
    """Only a user's own function can need these."""
    instance = problem.instance
    if "episode kernels" in instance.memo:
        return
    living = Living(instance, forecast_of(problem, None, None))
    living.begin()
    living.step(None)
    living.moment["offers"] = 0  # so that the rule has no day to live
    living.follow(compiled(Rule("weight")))
    instance.memo["episode kernels"] = True
