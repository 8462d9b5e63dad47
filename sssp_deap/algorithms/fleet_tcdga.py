"""The paper's TCDGA, carried over to choosing among requests.

Each start is drawn from a Cauchy distribution about the middle of its window, which its neighbours
have trimmed. What no longer fits is skipped. Crossover cuts two plans at one instant.
"""

import random
from collections.abc import Sequence

import numpy as np
from deap import base

import sssp_deap as sssp


def tcdga(
    problem: sssp.Fleet | sssp.Instance,
    toolbox: base.Toolbox,
    warm_start: sssp.Plan | Sequence[sssp.Observation] = (),
    population: int = 10,
    spread: float = 0.1,
    seam_s: float = 100,
) -> None:
    """`spread` is the distribution's scale as a share of the window: 100 is as good as uniform.

    Observations within up to `seam_s` of a cut are drawn again, so that the halves can join.
    """
    every_window = np.arange(len(problem.instance.arrays.request))
    parents = [sssp.Draft(problem, warm_start, early=False)]
    parents += [sssp.Draft(problem, early=False) for _ in range(population - 1)]
    for draft in parents:
        draw_starts(draft, every_window, spread)
        toolbox.evaluate(draft)
    if not len(every_window):
        return
    while True:
        children = []
        for _ in range(population):
            first, second = random.sample(parents, 2)
            children.append(crossover(first, second, spread, seam_s))
            toolbox.evaluate(children[-1])
        parents = sorted(children + parents, key=lambda draft: -draft.weight)[:population]


def draw_starts(draft: sssp.Draft, offered: np.ndarray, spread: float) -> None:
    """Draw starts for unserved requests in the offered windows, by noisy weight per second."""
    windows = draft.instance.arrays
    priority = windows.weight[offered] / (windows.duration_s[offered] + 15)
    is_unserved = np.isin(windows.request[offered], draft.unserved())
    order = np.argsort(-priority * np.random.uniform(0.6, 1.4, len(offered)))
    draft.draw(offered[order[is_unserved[order]]], spread)


def crossover(first: sssp.Draft, second: sssp.Draft, spread: float, seam_s: float) -> sssp.Draft:
    """Join what the first does before a random instant to what the second does after it."""
    windows = first.instance.arrays
    window = random.randrange(len(windows.request))
    cut_s = random.uniform(windows.first_s[window], windows.last_s[window])
    begin_s, end_s = cut_s - random.uniform(0, seam_s), cut_s + random.uniform(0, seam_s)
    child = first.copy()
    child.splice(second, begin_s, end_s)
    at_seam = (windows.first_s <= end_s) & (windows.last_s >= begin_s)
    was_served = np.isin(windows.request, np.r_[first.visits().request, second.visits().request])
    draw_starts(child, np.flatnonzero(at_seam | was_served), spread)
    return child
