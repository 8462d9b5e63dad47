"""The default toolbox under DEAP's own loop, `memetic` against the planner, islands, and scale."""

import multiprocessing
import random
import statistics
import tempfile
import time
import warnings

from common import SEEDS, Row, listing, scaling, seconds
from deap import algorithms, tools

import sssp_deap as sssp

LIMIT_S = 10
PLAIN_CASES = "area-300", "area-600", "city-150", "fleet-1000-heat", "fleet-1000"


def mu_plus_lambda(toolbox):
    algorithms.eaMuPlusLambda(
        toolbox.population(n=20), toolbox, 20, 20, 0.5, 0.5, 10**9, verbose=False
    )


def swept(scenarios, names):
    """Each run has one core."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "this timed sweep mixes engines")
        return sssp.sweep(
            list(scenarios), names, seeds=list(SEEDS), time_limit_s=LIMIT_S, out=folder
        ).runs


def plain_loop():
    for name, runs in swept(PLAIN_CASES, [mu_plus_lambda]).groupby("scenario", sort=False):
        behind = ", ".join(f"{100 * gap:.2f}" for gap in runs.gap_to_known_weight)
        yield Row(f"`eaMuPlusLambda` on {name}", f"{behind} % behind the best known")


def memetic_against_the_others():
    leads = []
    for name, runs in swept(["suite"], ["memetic", "plan", "alns"]).groupby("scenario", sort=False):
        means = runs.groupby("algorithm").value.mean()
        leads.append(100 * (means["memetic"] / max(means["plan"], means["alns"]) - 1))
        weights = (
            f"{one} {listing(own.itertuples(), 'value')}" for one, own in runs.groupby("algorithm")
        )
        yield Row(f"`memetic` on {name}", f"{leads[-1]:+.2f} % ({'; '.join(weights)})")
    summary = f"{statistics.mean(leads):+.2f} % on average, and {min(leads):+.2f} % at worst"
    yield Row("`memetic` against the better of `plan` and `alns`", summary)


def evolve(toolbox, island):
    return algorithms.eaMuPlusLambda(island, toolbox, 20, 20, 0.5, 0.5, 5, verbose=False)[0]


def generations_a_second(toolbox, starmap):
    """Of the example in docs/algorithms.md, once each process has its tables."""
    islands = starmap(evolve, [(toolbox, toolbox.population(n=20)) for _ in range(2)])
    began, generations = time.perf_counter(), 0
    while time.perf_counter() - began < LIMIT_S:
        islands = starmap(evolve, [(toolbox, island) for island in islands])
        tools.migRing(islands, 2, tools.selBest)
        generations += 2 * 5
    return generations / (time.perf_counter() - began)


def islands():
    toolbox, ratios = sssp.make_toolbox(sssp.load("area-600")), []
    for seed in SEEDS:
        random.seed(seed)
        alone = generations_a_second(toolbox, lambda work, jobs: [work(*job) for job in jobs])
        with multiprocessing.get_context("spawn").Pool(2) as pool:
            ratios.append(generations_a_second(toolbox, pool.starmap) / alone)
    measured = ", ".join(f"{ratio:.2f}" for ratio in ratios)
    yield Row("Two islands on two processes, against one", f"{measured} times the generations")


def mutating(size):
    toolbox = sssp.make_toolbox(sssp.generate_crowded("world", requests=600 * size, hours=3 * size))
    population = toolbox.population(n=20)
    return lambda: [toolbox.mutate(toolbox.clone(one)) for one in population]


def scale():
    small, large = mutating(1), mutating(10)
    for seed in SEEDS:
        random.seed(seed)
        yield scaling(
            "20 mutations, from 600 requests in 3 h to 6,000 in 30 h", *seconds(small, large)
        )


def rows():
    for part in plain_loop, memetic_against_the_others, islands, scale:
        yield from part()
