"""The paper again: Tables 1-3 and Figures 1, 4, 5, 8, 10 and 11, under its stopping rule."""

from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from common import arguments, show
from scipy.stats import mannwhitneyu

import sssp_deap as sssp
from sssp_deap import plotting

# Published by Li, Yeh and Hwang. Tables 1 and 2: trimmed window, t0 and gamma. Table 3: ms and km.
TARGETS = {
    "formosat2-a": "571 865 718 44.8, 733 1026 880 68.2, 958 1257 1108 100, 1032 1244 1104 100, "
    "1467 1733 1600 0",
    "formosat2-b": "571 865 718 44.9, 733 1026 880 100, 784 1066 925 100, 942 1238 1090 100, "
    "977 1257 1108 100, 1229 1513 1371 26.1, 1467 1733 1600 96.6, 1522 1821 1672 70.6",
}
TABLE_3 = {
    "formosat2-a": {
        "uda": (30000, 1186),
        "udga": (1183, 1199),
        "tcda": (30000, 1165),
        "tcdga": (1130, 1175),
    },
    "formosat2-b": {
        "uda": (30000, 1762),
        "udga": (1620, 1722),
        "tcda": (30000, 1696),
        "tcdga": (1662, 1720),
    },
}
quick, out = arguments(__file__, __doc__)
problems = {name: sssp.load(name) for name in TARGETS}

for name, problem in problems.items():
    computed = problem.replace(targets=[replace(t, window_s=None) for t in problem.targets])
    ours = np.c_[computed.trimmed_windows, problem.centres_s, problem.gammas]
    paper = np.array([row.split() for row in TARGETS[name].split(",")], float)
    labels = {"index": [t.id for t in problem.targets], "columns": ["from", "to", "t0", "gamma"]}
    both = {"ours": pd.DataFrame(ours, **labels), "paper": pd.DataFrame(paper, **labels)}
    show(f"Tables 1-2, {name} (our windows come from the orbit)", pd.concat(both, axis=1))

# The GAs stop after 100 generations with no improvement. UDA and TCDA use all 30 s.
rule = {"out": out / "study", "time_limit_s": 0.1 if quick else 30, "workers": 1 if quick else None}
sssp.sweep(problems, ["udga", "tcdga"], seeds=3 if quick else 30, stall=100, **rule)
study = sssp.sweep(problems, ["uda", "tcda"], seeds=2 if quick else 5, **rule)
runs = study.runs.assign(ms=lambda runs: 1000 * runs.elapsed_s, gap_pc=lambda runs: 100 * runs.gap)
table = runs.groupby(["scenario", "algorithm"])[
    ["ms", "distance_km", "gap_pc", "evaluations"]
].median()
table[["paper_ms", "paper_km"]] = [TABLE_3[name][algorithm] for name, algorithm in table.index]
show("Table 3 (medians)", table)

traces = {}
for run in study.records():
    traces.setdefault((run["scenario"], run["algorithm"]), []).append(np.array(run["trace"]))


def best_by(name, algorithm, at_s):
    """The median over the seeds of the best distance at these times."""
    found = [
        np.r_[np.inf, t[:, 2]][np.searchsorted(t[:, 1], at_s)] for t in traces[name, algorithm]
    ]
    return np.median(found, axis=0)


print("\nClaims")
for name, problem in problems.items():
    km = {key: group.distance_km for key, group in runs[runs.scenario == name].groupby("algorithm")}
    for cauchy, uniform in ("tcda", "uda"), ("tcdga", "udga"):
        gain = 100 * (1 - km[cauchy].median() / km[uniform].median())
        p = mannwhitneyu(km[cauchy], km[uniform]).pvalue
        print(f"{name}: {cauchy} is {gain:.1f} % below {uniform} (p = {p:.2g})")
    stop_s = table.ms[name, "tcdga"] / 1000
    print(f"{name}: tcda has {best_by(name, 'tcda', stop_s):.0f} km when tcdga stops")
    alone = sum(sssp.solve(problem.replace(targets=[t]), "exact").value for t in problem.targets)
    print(f"{name}: optimum {sssp.solve(problem, 'exact').value:.2f} km; {alone:.1f} ignoring (8)")


def figure(number, columns=1, size=(6, 4)):
    return plt.subplots(1, columns, num=f"figure-{number}", figsize=size, layout="constrained")[1]


a, b = problems.values()
plotting.plot_ground_track(
    b.replace(targets={t.id: t for t in a.targets + b.targets}.values(), name="One pass"),
    figure(1, size=(6, 7)),
)
t, ax = np.linspace(-200, 400, 1201), figure(4)
for n, gamma in enumerate((10, 20, 50, 100)):
    for t0 in 0, 200:
        ax.plot(
            t, sssp.cauchy_pdf(t, t0, gamma, -1e9, 1e9), f"C{n}", label=f"γ = {gamma}" * (t0 == 0)
        )
ax.set(xlabel="t", ylabel="density", title="Cauchy densities, t0 = 0 and 200")
ax.legend()
t, ax = np.linspace(50, 200, 1501), figure(5)
for low, high in (70, 130), (120, 180):
    ax.plot(t, sssp.cauchy_pdf(t, 100, 10, low, high), label=f"{low} to {high}")
ax.set(xlabel="t", ylabel="density", title="Truncated, t0 = 100 and γ = 10")
ax.legend()
plotting.plot_densities(a, figure(8, size=(8, 4)))
for problem, ax in zip((a, b), figure(10, 2, (11, 7)), strict=True):
    plotting.plot_ground_track(sssp.solve(problem, "exact"), ax)
at_s = np.geomspace(0.003, rule["time_limit_s"], 200)
for name, ax in zip(problems, figure(11, 2, (11, 4)), strict=True):
    for n, (algorithm, published) in enumerate(TABLE_3[name].items()):
        ax.plot(1000 * at_s, best_by(name, algorithm, at_s), f"C{n}", label=algorithm)
        ax.plot(*published, f"C{n}x")
    ax.plot([], "kx", label="the paper's Table 3")
    ax.axhline(
        sssp.solve(problems[name], "exact").value, color="k", linestyle="--", label="optimum"
    )
    ax.set(xscale="log", xlabel="time (ms)", ylabel="median best distance (km)", title=name)
    ax.legend(fontsize=8, ncols=2)
for name in plt.get_figlabels():
    plt.figure(name).savefig(out / f"{name}.png", dpi=110)
