"""Insert each request at its best place, in order of weight for the time that it takes."""

from typing import Any

import numpy as np

import sssp_deap as sssp


def greedy(problem: Any, toolbox: Any, warm_start: Any = (), turn_s: float = 15) -> None:
    """`turn_s` is a guess at the setup before an observation."""
    windows = problem.instance.arrays
    urgency = windows.weight / (windows.duration_s + turn_s)
    draft = sssp.Draft(problem, warm_start)
    draft.insert(windows.request[np.argsort(-urgency, kind="stable")])
    toolbox.evaluate(draft)
