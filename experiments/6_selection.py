"""The baselines against the planner over the suite, and whether the Cauchy law helps there."""

from common import arguments, show

import sssp_deap as sssp

quick, out = arguments(__file__, __doc__)
budget = {"seeds": 1, "time_limit_s": 0.05} if quick else {"seeds": 8, "time_limit_s": 2}
budget["workers"] = 1 if quick else None
names = ["plan", "memetic", "alns", "sa", "tabu", "ga", "tcdga", "greedy"]
fewer = budget if quick else budget | {"seeds": 5}
study = sssp.sweep("city-50" if quick else "suite", names, out=out / "study", **fewer)
gaps = study.runs.pivot_table("gap_to_known_weight", "scenario", "algorithm", "median", sort=False)
show("Median gap to the best known plan (%)", 100 * gaps)

plain = ["city-50", "city-150", "area-300", "world-500", "area-600"][: 1 if quick else None]
sharp = {
    f"{name}, by quality": sssp.load(name).replace(worth=sssp.OffNadirWorth(4)) for name in plain
}
laws = sssp.sweep(
    dict(zip(plain, plain, strict=True)) | sharp,
    ["tcdga"],
    grid={"spread": [0.1, 100]},
    out=out / "laws",
    **budget,
)
weights = laws.runs.pivot_table("value", "scenario", "spread", "mean", sort=False)
weights["Cauchy's gain (%)"] = 100 * (weights[0.1] / weights[100] - 1)
show("Mean weight under the Cauchy law (0.1) and a uniform one (100)", weights)
if not quick:
    print(sssp.report(study), sssp.report(laws), sep="\n")
