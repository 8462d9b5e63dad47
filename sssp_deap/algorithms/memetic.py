"""A memetic algorithm after hybrid genetic search: cross two plans, and educate their child.

Education is that method's word for local search. Here a copy of the child is annealed by ruin and
recreate, and optimal crossover brings each gain back to the child.
"""

import math
from collections.abc import Sequence
from itertools import cycle

from deap import base, tools

import sssp_deap as sssp

#: Small and large moves take turns, for about the same time each.
SMALL = {"moves": 500, "longest_run": 3, "offers": 8}
LARGE = {"moves": 170, "longest_run": 6, "offers": 24}


def memetic(
    problem: sssp.Fleet | sssp.Instance,
    toolbox: base.Toolbox,
    warm_start: sssp.Plan | Sequence[sssp.Observation] = (),
    population: int = 8,
    education: float = 0.12,
    founding: float = 0.3,
    hot: float = 0.2,
    cold: float = 0.02,
) -> None:
    """A child gets `education` mutations for each window, at temperatures from `hot` to `cold`.

    Children begin as greedy plans until the population is full, or the share `founding` of the
    budget is spent, so that a short budget still leaves time for crossover.
    """
    toolbox.register("select", sssp.sel_diverse, problem=problem, elite=2, neighbours=2)
    steps = max(1, math.ceil(education * len(problem.instance.arrays.request)))
    parents: list[sssp.Individual] = []
    child = toolbox.encode(warm_start) if warm_start else toolbox.individual()
    while True:
        educate(child, toolbox, steps, hot, cold)
        parents = toolbox.select([*parents, child], population)
        if len(parents) < population and toolbox.spent() < founding:
            child = toolbox.individual()
        else:
            pair = tools.selTournament(parents, 2, tournsize=2)
            child, _ = toolbox.mate(*map(toolbox.clone, pair))


def educate(
    child: sssp.Individual, toolbox: base.Toolbox, steps: int, hot: float, cold: float
) -> None:
    """Cool from `hot` to `cold` in this many steps, or faster if the budget is running out."""
    annealed = toolbox.clone(child)
    spent_before = toolbox.spent()
    for step, size in zip(range(1, steps + 1), cycle([SMALL, LARGE])):
        used = (toolbox.spent() - spent_before) / (1 - spent_before) if spent_before < 1 else 1
        progress = max(step / steps, used)
        temperature = hot ** (1 - progress) * cold**progress
        toolbox.mutate(annealed, temperature=temperature, keep_gains=False, **size)
        toolbox.mate(child, annealed)
        child.fitness.values = toolbox.evaluate(child)
