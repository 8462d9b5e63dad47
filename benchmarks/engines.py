"""The toolbox and the compiled engine against a plain DEAP script, and how evaluation scales."""

import random

from common import faster, scaling, seconds
from deap import algorithms
from plain_deap import plain_toolbox

import sssp_deap as sssp


def stock(toolbox):
    algorithms.eaMuPlusLambda(
        toolbox.population(n=100), toolbox, 100, 100, 1.0, 0.0, 100, verbose=False
    )


def evaluations(targets):
    toolbox = sssp.make_toolbox(sssp.generate(targets, 0.5))
    population = toolbox.population(n=50)
    return lambda: [toolbox.evaluate(individual) for individual in population]


def rows():
    random.seed(0)
    b = sssp.load("formosat2-b")
    plain, ours = plain_toolbox(b), sssp.make_toolbox(b)

    def compiled():
        for _ in range(20):
            sssp.solve(b, engine="compiled", max_generations=100, stall=None)

    compiled()
    plain_s, ours_s, compiled_s = seconds(
        lambda: stock(plain), lambda: stock(ours), compiled, repeats=11
    )
    yield faster("Our toolbox under `eaMuPlusLambda`, against plain DEAP", ours_s, plain_s)
    yield faster("Compiled TCDGA, warm, against plain DEAP", compiled_s / 20, plain_s)
    for small in 13, 100:
        times = seconds(evaluations(small), evaluations(10 * small), repeats=101)
        yield scaling(
            f"An evaluation, from {small} to {10 * small:,} targets", *(t / 50 for t in times)
        )
