"""The planner on cases of the public benchmark, and on a large day."""

import warnings

from common import DATA, SEEDS, Row, in_new_process, listing, planned

CASES = DATA / "aeossp" / "cases"


def rows():
    warnings.simplefilter("ignore")  # of batteries that run low
    for case in ("train-1", "train-2", "train-3", "hard-1") if CASES.is_dir() else ():
        plans = [planned(CASES / case, seed, 30) for seed in SEEDS]
        scores = f"WCR {listing(plans, 'wcr', '.6f')}; CR {listing(plans, 'cr', '.4f')}"
        yield Row(case, f"{scores}; gap at most {100 * max(one.gap for one in plans):.2f} %")
    (served, gap, took_s), peak_mb = in_new_process(
        "plan = sssp.plan(sssp.generate_fleet(100, 20_000, 24), seed=0, time_limit_s=60)\n"
        "answer = len(plan.observations), plan.gap, plan.elapsed_s"
    )
    measured = f"{peak_mb:,.0f} MB; {served:,} served, gap {100 * gap:.2f} %, {took_s:.0f} s"
    yield Row("A day of 100 satellites and 20,000 requests", measured)
