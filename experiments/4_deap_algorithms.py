"""Our primitives inside DEAP's other algorithms, CMA-ES included."""

from common import arguments, show
from deap import algorithms, cma, tools

import sssp_deap as sssp

FOREVER = {"ngen": 10**9, "verbose": False}  # the sweep stops each when the budget is spent


def simple(toolbox):
    toolbox.register("select", tools.selTournament, tournsize=3)
    algorithms.eaSimple(toolbox.population(n=100), toolbox, 0.7, 0.3, **FOREVER)


def plus(toolbox):
    algorithms.eaMuPlusLambda(toolbox.population(n=50), toolbox, 50, 100, 0.5, 0.5, **FOREVER)


def plus_with_shifts(toolbox):
    toolbox.register("mate", toolbox.mate_feasible)
    toolbox.register("mutate", toolbox.mutate_shift)
    plus(toolbox)


def comma(toolbox):
    algorithms.eaMuCommaLambda(toolbox.population(n=20), toolbox, 20, 100, 0.5, 0.5, **FOREVER)


def cma_es(toolbox):
    """Restarted every 150 generations. `evaluate` rounds the floats and ranks collisions."""
    while True:
        strategy = cma.Strategy(toolbox.individual(), sigma=30, lambda_=30)
        toolbox.register("generate", strategy.generate, sssp.Individual)
        toolbox.register("update", strategy.update)
        algorithms.eaGenerateUpdate(toolbox, ngen=150, verbose=False)


quick, out = arguments(__file__, __doc__)
study = sssp.sweep(
    ["formosat2-a", "formosat2-b", "crowded-13"],
    ["tcdga", "memetic", simple, plus, plus_with_shifts, comma, cma_es],
    seeds=2 if quick else 30,
    max_evaluations=600 if quick else 10_000,
    out=out / "study",
)
show("Median gap (%)", 100 * study.runs.pivot_table("gap", "algorithm", "scenario", "median"))
if not quick:
    print(sssp.report(study))
