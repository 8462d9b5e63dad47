"""The planner on order-acceptance files, against their published optima."""

import csv
import statistics

from common import DATA, SEEDS, Row, planned

FOLDER = DATA / "outside" / "oas"
#: The optima are published to two decimals, or more.
ROUNDING = 0.0051


def rows():
    with open(FOLDER / "optima.csv") as file:
        optima = {row["file"]: float(row["optimum"]) for row in csv.DictReader(file)}
    for seed in SEEDS:
        runs = [(planned(FOLDER / name, seed, 10), best) for name, best in optima.items()]
        reached = sum(abs(plan.weight - best) <= ROUNDING for plan, best in runs)
        under = sum(plan.bound < best - ROUNDING for plan, best in runs)
        proven = sum(plan.gap == 0 for plan, _ in runs)
        yield Row(
            f"{len(runs)} order-acceptance files, seed {seed}",
            f"the optimum on {reached}, proven on {proven}; {under} bounds under it; "
            f"median {statistics.median(plan.elapsed_s for plan, _ in runs):.1f} s",
        )
