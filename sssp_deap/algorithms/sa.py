"""Simulated annealing. A move removes a few consecutive observations, and refills the gap."""

import math
import random
from collections.abc import Sequence

import numpy as np
from deap import base

import sssp_deap as sssp


def sa(
    problem: sssp.Fleet | sssp.Instance,
    toolbox: base.Toolbox,
    warm_start: sssp.Plan | Sequence[sssp.Observation] = (),
    hot: float = 0.08,
    cold: float = 0.02,
    time_price: float = 0.4,
) -> None:
    """Temperatures are shares of an observation's mean weight.

    A second of imaging or turning costs `time_price` of what the first plan earns in one.
    """
    windows = problem.instance.arrays
    priority = np.zeros(len(problem.ids))
    np.maximum.at(priority, windows.request, windows.weight / (windows.duration_s + 15))
    current = sssp.Draft(problem, warm_start)
    current.insert(np.argsort(-priority))
    toolbox.evaluate(current)
    mean_weight = current.weight / max(len(current), 1)
    price = time_price * current.weight / max(current.busy_s, 1)
    while len(current):
        temperature = mean_weight * hot * (cold / hot) ** toolbox.spent()
        candidate = neighbour(current, priority)
        (weight,) = toolbox.evaluate(candidate)
        gain = weight - current.weight - price * (candidate.busy_s - current.busy_s)
        if gain >= temperature * math.log(1 - random.random()):
            current = candidate


def neighbour(draft: sssp.Draft, priority: np.ndarray) -> sssp.Draft:
    """Ruin and refill the plan around a random window, whose own request counts double."""
    windows = draft.instance.arrays
    candidate = draft.copy()
    window = random.randrange(len(windows.request))
    nearby = candidate.visits(window).request
    first = random.randrange(len(nearby) or 1)
    candidate.remove(nearby[first : first + random.randint(1, 3)])
    waiting = candidate.unserved(window)
    keys = priority[waiting] * np.random.uniform(0.6, 1.4, len(waiting))
    keys[waiting == windows.request[window]] *= 2
    candidate.insert(waiting[np.argsort(-keys)])
    return candidate
