"""The paper's TCDGA, carried over to choosing among requests.

Starts are drawn from a Cauchy law about closest approach, over windows that their neighbours have
trimmed. What no longer fits is skipped. Crossover cuts two plans at one instant.
"""

import random
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import sssp_deap as sssp


def tcdga(
    problem: Any,
    toolbox: Any,
    warm_start: Any = (),
    population: int = 10,
    spread: float = 0.1,
    seam_s: float = 100,
) -> None:
    """`spread` is the law's scale as a share of the window: 100 is as good as uniform.

    Observations within up to `seam_s` of a cut are drawn again, so that the halves can join.
    """
    windows = problem.instance.arrays
    draw = partial(draw_starts, windows, spread)
    parents = [sssp.Draft(problem, warm_start, early=False)]
    parents += [sssp.Draft(problem, early=False) for _ in range(population - 1)]
    for draft in parents:
        draw(draft, np.arange(len(windows.request)))
        toolbox.evaluate(draft)
    while len(windows.request):
        children = []
        for _ in range(population):
            first, second = random.sample(parents, 2)
            children.append(crossed(first, second, seam_s, draw))
            toolbox.evaluate(children[-1])
        parents = sorted(children + parents, key=lambda draft: -draft.weight)[:population]


def draw_starts(windows: Any, spread: float, draft: sssp.Draft, offered: np.ndarray) -> None:
    """Draw in each of these windows, in order of blurred weight for the time taken."""
    urgency = windows.weight[offered] / (windows.duration_s[offered] + 15)
    waiting = np.isin(windows.request[offered], draft.unserved())
    order = np.argsort(-urgency * np.random.uniform(0.6, 1.4, len(offered)))
    draft.draw(offered[order[waiting[order]]], spread)


def crossed(
    first: sssp.Draft, second: sssp.Draft, seam_s: float, draw: Callable[..., None]
) -> sssp.Draft:
    """What the first does before a random instant, and what the second does after it."""
    windows = first.instance.arrays
    window = random.randrange(len(windows.request))
    cut_s = random.uniform(windows.first_s[window], windows.last_s[window])
    begin_s, end_s = cut_s - random.uniform(0, seam_s), cut_s + random.uniform(0, seam_s)
    child = first.copy()
    child.splice(second, begin_s, end_s)
    at_seam = (windows.first_s <= end_s) & (windows.last_s >= begin_s)
    lost = np.isin(windows.request, np.r_[first.visits().request, second.visits().request])
    draw(child, np.flatnonzero(at_seam | lost))
    return child
