"""Tabu search over sampled moves. What a move removes may not come back for a while."""

import random
from itertools import count
from typing import Any

import numpy as np

import sssp_deap as sssp


def tabu(
    problem: Any,
    toolbox: Any,
    warm_start: Any = (),
    sample: int = 30,
    tenure: int = 5,
    time_price: float = 0.4,
) -> None:
    """Each step takes the best of `sample` moves that change the plan, even if it is a loss.

    Plans are compared by weight, less `time_price` of what their busy seconds earn on average.
    """
    windows = problem.instance.arrays
    urgency = np.zeros(len(problem.ids))
    np.maximum.at(urgency, windows.request, windows.weight / (windows.duration_s + 15))
    current = sssp.Draft(problem, warm_start)
    current.insert(np.argsort(-urgency))
    (best_weight,) = toolbox.evaluate(current)
    price = time_price * current.weight / max(current.busy_s, 1)
    barred_until = np.zeros(len(urgency), int)
    for step in count(1) if len(current) else ():
        barred = current.unserved()
        barred = barred[barred_until[barred] > step].tolist()
        allowed = []
        for _ in range(sample):
            moved, removed = neighbour(current, urgency)
            (weight,) = toolbox.evaluate(moved)
            changed = (weight, round(moved.busy_s - current.busy_s, 6)) != (current.weight, 0)
            if weight > best_weight or changed and not any(one in moved for one in barred):
                allowed.append((weight - price * moved.busy_s, moved, removed))
        if allowed:
            _, current, removed = max(allowed, key=lambda move: move[0])
            barred_until[removed] = step + random.randint(1, 2 * tenure)
            best_weight = max(best_weight, current.weight)


def neighbour(draft: sssp.Draft, urgency: np.ndarray) -> tuple[sssp.Draft, np.ndarray]:
    """Take out a few neighbours, and refill. Returns the new plan, and what was taken out."""
    moved, window = draft.copy(), random.randrange(len(draft.instance.arrays.request))
    nearby = moved.visits(window).request
    first = random.randrange(len(nearby) or 1)
    removed = nearby[first : first + random.randint(1, 3)]
    moved.remove(removed)
    waiting = moved.unserved(window)
    keys = urgency[waiting] * np.random.uniform(0.6, 1.4, len(waiting))
    moved.insert(waiting[np.argsort(-keys)])
    return moved, removed
