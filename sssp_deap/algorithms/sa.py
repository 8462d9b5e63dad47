"""Simulated annealing. A move takes out a few neighbours, forces a request in, and refills."""

import math
import random
from typing import Any

import numpy as np

import sssp_deap as sssp


def sa(
    problem: Any,
    toolbox: Any,
    warm_start: Any = (),
    hot: float = 0.08,
    cold: float = 0.02,
    time_price: float = 0.4,
) -> None:
    """Temperatures are shares of an observation's mean weight.

    Plans are compared by weight, less `time_price` of what their busy seconds earn on average.
    """
    windows = problem.instance.arrays
    urgency = np.zeros(len(problem.ids))
    np.maximum.at(urgency, windows.request, windows.weight / (windows.duration_s + 15))
    current = sssp.Draft(problem, warm_start)
    current.insert(np.argsort(-urgency))
    toolbox.evaluate(current)
    usual_weight = current.weight / max(len(current), 1)
    price = time_price * current.weight / max(current.busy_s, 1)
    while len(current):
        temperature = usual_weight * hot * (cold / hot) ** toolbox.spent()
        moved = neighbour(current, urgency)
        (weight,) = toolbox.evaluate(moved)
        gain = weight - current.weight - price * (moved.busy_s - current.busy_s)
        if gain >= temperature * math.log(1 - random.random()):
            current = moved


def neighbour(draft: sssp.Draft, urgency: np.ndarray) -> sssp.Draft:
    windows, moved = draft.instance.arrays, draft.copy()
    window = random.randrange(len(windows.request))
    nearby = moved.visits(window).request
    first = random.randrange(len(nearby) or 1)
    moved.remove(nearby[first : first + random.randint(1, 3)])
    waiting = moved.unserved(window)
    keys = urgency[waiting] * np.random.uniform(0.6, 1.4, len(waiting))
    keys[waiting == windows.request[window]] *= 2
    moved.insert(waiting[np.argsort(-keys)])
    return moved
