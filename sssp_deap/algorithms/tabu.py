"""Tabu search over sampled moves. What a move removes may not come back for a while."""

import random
from collections.abc import Sequence
from itertools import count

import numpy as np
from deap import base

import sssp_deap as sssp


def tabu(
    problem: sssp.Fleet | sssp.Instance,
    toolbox: base.Toolbox,
    warm_start: sssp.Plan | Sequence[sssp.Observation] = (),
    sample: int = 30,
    tenure: int = 5,
    time_price: float = 0.4,
) -> None:
    """Each step takes the best of `sample` moves that change the plan, even if it is a loss.

    A second of imaging or turning costs `time_price` of what the first plan earns in one.
    """
    windows = problem.instance.arrays
    priority = np.zeros(len(problem.ids))
    np.maximum.at(priority, windows.request, windows.weight / (windows.duration_s + 15))
    current = sssp.Draft(problem, warm_start)
    current.insert(np.argsort(-priority))
    (best_weight,) = toolbox.evaluate(current)
    if not len(current):
        return
    price = time_price * current.weight / max(current.busy_s, 1)
    tabu_until = np.zeros(len(priority), int)
    for step in count(1):
        unserved = current.unserved()
        forbidden = unserved[tabu_until[unserved] > step].tolist()
        allowed = []
        for _ in range(sample):
            candidate, removed = neighbour(current, priority)
            (weight,) = toolbox.evaluate(candidate)
            differs = weight != current.weight or round(candidate.busy_s - current.busy_s, 6) != 0
            is_record = weight > best_weight  # The aspiration criterion: a record is never tabu.
            if is_record or (differs and not any(one in candidate for one in forbidden)):
                allowed.append((weight - price * candidate.busy_s, candidate, removed))
        if allowed:
            _, current, removed = max(allowed, key=lambda move: move[0])
            tabu_until[removed] = step + random.randint(1, 2 * tenure)
            best_weight = max(best_weight, current.weight)


def neighbour(draft: sssp.Draft, priority: np.ndarray) -> tuple[sssp.Draft, np.ndarray]:
    """Ruin and refill the plan around a random window. Returns it, and the removed requests."""
    candidate = draft.copy()
    window = random.randrange(len(draft.instance.arrays.request))
    nearby = candidate.visits(window).request
    first = random.randrange(len(nearby) or 1)
    removed = nearby[first : first + random.randint(1, 3)]
    candidate.remove(removed)
    waiting = candidate.unserved(window)
    keys = priority[waiting] * np.random.uniform(0.6, 1.4, len(waiting))
    candidate.insert(waiting[np.argsort(-keys)])
    return candidate, removed
