"""The planner on ROADEF 2003 and SPOT5, against their best known values."""

from common import DATA, SEEDS, Row, listing, planned

#: From short runs of an annealer in C, which the organisers' checker confirmed.
ROADEF = {
    "2_9_36": 10_423_440,
    "2_9_66": 115_710_959,
    "2_9_170": 191_358_231,
    "3_8_155": 121_680_360,
    "2_13_111": 563_597_071,
    "3_25_22": 425_983_220,
    "2_26_96": 982_582_720,
}
#: Table 1 of Bensana, Lemaître and Verfaillie (1999).
SMALL_SPOT5 = {8: 10, 54: 70, 29: 12032, 42: 108067, 404: 49, 412: 16102, 503: 9096, 509: 19125}
SMALL_SPOT5[1502] = 61158
LARGE_SPOT5 = {1504: 124243, 1401: 176056, 1405: 176179}


def _row(what, path, known, limit_s):
    plans = [planned(path, seed, limit_s) for seed in SEEDS]
    weights = " / ".join(dict.fromkeys(f"{plan.weight:,.0f}" for plan in plans))
    return Row(f"{what}, best known {known:,}", f"{weights}; gaps {listing(plans, 'gap', '.1%')}")


def rows():
    for name, known in ROADEF.items():
        yield _row(f"ROADEF {name}", DATA / "outside" / "roadef" / f"instance_{name}", known, 60)
    folder = DATA / "outside" / "spot5"
    runs = [
        (planned(folder / f"{name}.spot", seed, 45), known)
        for name, known in SMALL_SPOT5.items()
        for seed in SEEDS
    ]
    proven = sum(plan.weight == plan.bound == known for plan, known in runs)
    slowest_s = max(plan.elapsed_s for plan, _ in runs)
    measured = f"the optimum, proven, in {proven} of {len(runs)} runs; at most {slowest_s:.0f} s"
    yield Row(f"SPOT5, the {len(SMALL_SPOT5)} small files", measured)
    for name, known in LARGE_SPOT5.items():
        yield _row(f"SPOT5 {name}", folder / f"{name}.spot", known, 45)
