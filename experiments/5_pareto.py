"""NSGA-II against the exact front, with our operators and with the paper's alone."""

import matplotlib.pyplot as plt
from common import arguments, show

import sssp_deap as sssp
from sssp_deap import plotting

PAPERS = {"law": "cauchy", "mate": sssp.cx_single_point, "mutate": lambda individual: (individual,)}
NAMES = ["formosat2-a", "formosat2-b", "crowded-13"]


def papers_operators(problem, seed, max_evaluations):
    return sssp.pareto(problem, seed=seed, max_evaluations=max_evaluations, **PAPERS)


quick, out = arguments(__file__, __doc__)
budget = 500 if quick else 30_000
runs = sssp.sweep(
    NAMES,
    ["nsga2", papers_operators],
    objectives=["distance", "completion"],
    seeds=1 if quick else 10,
    max_evaluations=budget,
    out=out / "study",
).runs.assign(hypervolume_pc=lambda runs: 100 * runs.hypervolume_ratio)
show(
    "Medians",
    runs.groupby(["scenario", "algorithm"])[["hypervolume_pc", "igd", "front_size"]].median(),
)

figure, axes = plt.subplots(1, 3, figsize=(15, 4.5), layout="constrained")
for problem, ax in zip(map(sssp.load, NAMES), axes, strict=True):
    ax.plot(*papers_operators(problem, 0, budget).points.T, "kx", label="the paper's operators")
    plotting.plot_front(sssp.pareto(problem, seed=0, max_evaluations=budget), ax)
figure.savefig(out / "fronts.png", dpi=100)
