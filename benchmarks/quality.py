"""How near the memetic algorithm and NSGA-II come to the exact answers."""

import tempfile

from common import Row, passes

import sssp_deap as sssp


def runs(algorithm, seeds, **settings):
    with tempfile.TemporaryDirectory() as out:
        found = sssp.sweep(
            passes(), [algorithm], out=out, seeds=seeds, max_evaluations=30_000, **settings
        ).runs
    assert found.error.isna().all()
    return found


def rows():
    for order, seeds in ("given", 40), ("free", 10):
        found = runs("memetic", seeds, order=order)
        worst = (found.gap == 0).groupby(found.scenario).mean().min()
        measured = f"{sum(found.gap == 0)} of {len(found)} runs; worst pass {100 * worst:.0f} %"
        yield Row(f"`memetic` at the exact optimum, {order} order", measured)
    share = 100 * runs("nsga2", 10).hypervolume_ratio
    measured = f"median {share.median():.3f} %, worst of {len(share)} runs {share.min():.3f} %"
    yield Row("NSGA-II's share of the exact hypervolume", measured)
