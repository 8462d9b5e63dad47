"""Greedy construction: insert each request at its best place, in order of weight per second."""

from collections.abc import Sequence

import numpy as np
from deap import base

import sssp_deap as sssp


def greedy(
    problem: sssp.Fleet | sssp.Instance,
    toolbox: base.Toolbox,
    warm_start: sssp.Plan | Sequence[sssp.Observation] = (),
    turn_s: float = 15,
) -> None:
    """`turn_s` is a guess at the setup time before an observation."""
    windows = problem.instance.arrays
    priority = windows.weight / (windows.duration_s + turn_s)
    draft = sssp.Draft(problem, warm_start)
    draft.insert(windows.request[np.argsort(-priority, kind="stable")])
    toolbox.evaluate(draft)
