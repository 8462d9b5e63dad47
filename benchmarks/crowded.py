"""The planner over the suite. A run that beats a record is stored."""

from common import SEEDS, Row, listing
from suite_records import recorded_run

import sssp_deap as sssp
from sssp_deap.io import suite


def rows():
    sssp.plan(sssp.generate_fleet(), max_generations=1)  # so that the kernels are loaded
    for name in suite.index():
        plans = [recorded_run(name, 30, seed) for seed in SEEDS]
        yield Row(
            name,
            f"{listing(plans, 'weight')}; bound {listing(plans, 'bound')}; "
            f"gap at most {100 * max(one.gap for one in plans):.2f} %",
        )
