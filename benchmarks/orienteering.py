"""The planner on orienteering files, whose windows are wide and whose ticks are fine."""

import statistics

from common import SEEDS, Row, listing
from orienteering_files import BEST_KNOWN, orienteering

import sssp_deap as sssp


def rows():
    behind = []
    for (name, routes), known in BEST_KNOWN.items():
        instance = orienteering(name, routes)
        plans = [sssp.plan(instance, seed=seed, time_limit_s=20, workers=2) for seed in SEEDS]
        behind += [max(0, 1 - plan.weight / known) for plan in plans]
        yield Row(
            f"{name}, {routes} routes ({known})",
            f"{listing(plans, 'weight')}; bound {listing(plans, 'bound')}; "
            f"gap at most {100 * max(one.gap for one in plans):.1f} %",
        )
    yield Row("Behind the best known, on average", f"{100 * statistics.mean(behind):.2f} %")
