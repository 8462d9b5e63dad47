"""What TTOW, the Cauchy law and the GA each contribute: all eight ways to switch them."""

import random

from common import arguments, show
from deap import algorithms

import sssp_deap as sssp


def variant(problem, toolbox, ttow, cauchy, ga):
    """Without TTOW, genes come from whole windows, and a draw that collides costs an evaluation."""

    def draw():
        if ttow:
            return sssp.init_population(problem, 100, "cauchy" if cauchy else "uniform")
        laws = list(zip(problem.centres_s, problem.gammas, problem.windows, strict=True))
        return [
            sssp.Individual(
                sssp.cauchy_draw(t0, gamma, *w) if cauchy else random.randint(*w)
                for t0, gamma, w in laws
            )
            for _ in range(100)
        ]

    if ga:  # the sweep ends either loop when the budget is spent
        algorithms.eaMuPlusLambda(draw(), toolbox, 100, 100, 1.0, 0.0, 10**9, verbose=False)
    while True:
        for individual in draw():
            toolbox.evaluate(individual)


quick, out = arguments(__file__, __doc__)
runs = sssp.sweep(
    ["formosat2-a", "formosat2-b", "crowded-13"],
    [variant],
    grid=dict.fromkeys(("ttow", "cauchy", "ga"), [False, True]),
    seeds=1 if quick else 30,
    max_evaluations=200 if quick else 10_000,
    out=out / "study",
).runs

gaps = (100 * runs.gap.fillna(float("inf"))).groupby(
    [runs.ttow, runs.cauchy, runs.ga, runs.scenario]
)
show("Median gap (%); inf where most runs found nothing feasible", gaps.median().unstack())
show("Runs that found nothing feasible", gaps.agg(lambda gap: sum(gap == float("inf"))).unstack())
