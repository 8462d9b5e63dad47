"""What each primitive adds, and whether the paper's parts help once there is local search."""

from functools import partial

from common import arguments, show
from deap import algorithms
from scipy.stats import wilcoxon

import sssp_deap as sssp

CAUCHY, UNIFORM = 0.1, 100


def evolve(problem, toolbox, first=None, mate=None, mutate=None, select=None, mating=0.5):
    """20 + 20 on the default toolbox, with any of its parts replaced."""
    for name, operator in ("mate", mate), ("mutate", mutate):
        if operator:
            toolbox.register(name, operator, problem=problem)
    if select:
        toolbox.register("select", select)
    population = [first(problem) if first else toolbox.individual() for _ in range(20)]
    algorithms.eaMuPlusLambda(population, toolbox, 20, 20, mating, 1 - mating, 10**9, verbose=False)


def papers_parts(spread, **others):
    first, mate = partial(sssp.init_cauchy, spread=spread), partial(sssp.cx_instant, spread=spread)
    return partial(evolve, first=first, mate=mate, **others)


VARIANTS = {
    "default": evolve,
    "Cauchy first plans": partial(evolve, first=sssp.init_cauchy),
    "no crossover": partial(evolve, mating=0),
    "cx_instant": partial(evolve, mate=sssp.cx_instant),
    "mut_cauchy": partial(evolve, mutate=sssp.mut_cauchy),
    "sel_truncation": partial(evolve, select=sssp.sel_truncation),
    "Cauchy with search": papers_parts(CAUCHY),
    "uniform with search": papers_parts(UNIFORM),
    "Cauchy alone": papers_parts(CAUCHY, mutate=partial(sssp.mut_cauchy, spread=CAUCHY)),
    "uniform alone": papers_parts(UNIFORM, mutate=partial(sssp.mut_cauchy, spread=UNIFORM)),
}
PAIRS = [("default", name) for name in list(VARIANTS)[1:6]]
PAIRS += [("no crossover", "cx_instant"), ("uniform with search", "Cauchy with search")]
PAIRS += [("uniform alone", "Cauchy alone")]

quick, out = arguments(__file__, __doc__)
budget = {"seeds": 5, "time_limit_s": 2}
if quick:
    budget = {"seeds": 1, "time_limit_s": 0.05, "workers": 1}
names = ["city-50"] if quick else ["city-150", "area-600", "fleet-1000"]
scenarios = {name: sssp.load(name) for name in names}
scenarios |= {
    f"{name}, by quality": one.replace(worth=sssp.OffNadirWorth(4))
    for name, one in scenarios.items()
}
runs = sssp.sweep(scenarios, VARIANTS, out=out / "study", **budget).runs

weights = runs.pivot_table("value", ["scenario", "seed"], "algorithm", sort=False)
usual = weights["default"].groupby("scenario").transform("median")
changes = 100 * (weights.div(usual, axis=0) - 1)
show("Median weight beside the default's (%)", changes.groupby("scenario", sort=False).median().T)
for by_quality, own in changes.groupby(lambda row: "quality" in row[0]):
    print(f"\nMean gain, and Wilcoxon's p, {'with' if by_quality else 'without'} image quality")
    for before, after in PAIRS:
        gains = own[after] - own[before]
        chance = wilcoxon(gains).pvalue if gains.any() else 1
        print(f"  {after} over {before}: {gains.mean():+.2f} %, p = {chance:.2g}")
