"""The planner on crowded days, against the plans that a ruin-and-recreate prototype found."""

from common import DATA, SEEDS, Row, listing, planned

import sssp_deap as sssp


def rows():
    sssp.plan(sssp.generate_fleet(), max_generations=1)  # so that the kernels are loaded
    for path in sorted((DATA / "crowded").glob("*.toml")):
        fleet = sssp.load(path)
        reference = sssp.read_schedule(path.with_suffix(".plan.csv"), fleet)
        weight = sssp.check(fleet, reference).scores["WCR"] * fleet.weights.sum()
        quick = min(planned(path, seed, 3).weight for seed in SEEDS)
        plans = [planned(path, seed, 30) for seed in SEEDS]
        yield Row(
            f"{path.stem} ({weight:g})",
            f"{listing(plans, 'weight')}; bound {listing(plans, 'bound')}; "
            f"gap at most {100 * max(one.gap for one in plans):.2f} %; "
            f"in 3 s {100 * quick / weight:.1f} %",
        )
