"""Is 100 the right scale for gamma? Sweep it over crowding."""

import matplotlib.pyplot as plt
from common import arguments, show
from scipy.stats import wilcoxon

import sssp_deap as sssp

quick, out = arguments(__file__, __doc__)
passes = {
    f"{crowding} #{n}": sssp.generate(13, crowding, seed=n)
    for crowding in (0.2, 0.4, 0.6, 0.8, 1.0)
    for n in range(2 if quick else 20)
}
runs = sssp.sweep(
    passes | {name: name for name in ("formosat2-a", "formosat2-b")},
    ["tcdga"],
    grid={"gamma_scale": [10, 100] if quick else [0, 1, 3, 10, 30, 100, 300, 1000]},
    seeds=2 if quick else 30,
    engine="deap" if quick else "compiled",
    max_evaluations=300 if quick else 10_000,
    out=out / "study",
).runs

by_pass = 100 * runs.pivot_table("gap", "scenario", "gamma_scale", "median")
groups = by_pass.groupby(lambda name: name.split()[0])
table = groups.median().rename_axis("crowding")
show("Median gap (%) of TCDGA, by crowding and the scale of gamma", table)
for crowding, group in groups:
    if len(group) > 1:
        p = wilcoxon(group[10], group[100]).pvalue
        wins = f"{sum(group[10] < group[100])} of {len(group)} passes"
        print(f"crowding {crowding}: 10 beats 100 on {wins} (p = {p:.1g})")

ax = table.T.plot(marker="o", logx="sym", logy="sym", xlabel="scale of γ", ylabel="median gap (%)")
ax.axvline(100, color="grey", linestyle="--")
ax.set(xlim=(-0.2, 1500), ylim=(-0.1, None))
ax.legend(title="crowding", loc="center left", bbox_to_anchor=(1, 0.5))
plt.savefig(out / "gamma-scale.png", dpi=110, bbox_inches="tight")
