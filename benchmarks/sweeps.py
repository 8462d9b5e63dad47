"""What a sweep gains from a second worker, and what it adds to short runs."""

import tempfile
from concurrent.futures import ThreadPoolExecutor

from common import Row, in_new_process, seconds

import sssp_deap as sssp


def sweep(seeds, workers, engine):
    with tempfile.TemporaryDirectory() as out:
        study = sssp.sweep(
            ["formosat2-b"],
            ["tcdga"],
            out=out,
            seeds=seeds,
            workers=workers,
            engine=engine,
            progress=False,
        )
        assert str(study).endswith("runs.csv") and len(study) == seeds


def bare(seeds):
    """The same runs, with nothing kept."""
    problem = sssp.load("formosat2-b")
    for seed in range(seeds):
        sssp.solve(problem, seed=seed, engine="compiled", max_evaluations=10_000, stall=None)


def rows():
    one_s, two_s = seconds(lambda: sweep(400, 1, "deap"), lambda: sweep(400, 2, "deap"), repeats=3)
    measured = f"{one_s / two_s:.2f} times ({two_s:.1f} s against {one_s:.1f} s)"
    yield Row("A sweep of 400 runs, two workers against one", measured)

    timed = (
        "import sweeps; sweeps.bare(1)\n"
        "began = time.time(); sweeps.{}; answer = time.time() - began"
    )
    with ThreadPoolExecutor(2) as pool:  # side by side, so that the machine's drift slows both
        jobs = timed.format("bare(100_000)"), timed.format("sweep(100_000, 1, 'compiled')")
        (bare_s, _), (sweep_s, large_mb) = pool.map(in_new_process, jobs)
    _, small_mb = in_new_process(timed.format("sweep(10_000, 1, 'compiled')"))
    measured = f"{100 * (sweep_s / bare_s - 1):.0f} % ({sweep_s:.0f} s against {bare_s:.0f} s)"
    yield Row("Overhead on 100,000 compiled runs", measured)
    measured = f"{large_mb / small_mb:.2f} times ({small_mb:.0f} to {large_mb:.0f} MB)"
    yield Row("Peak memory, from 10,000 to 100,000 runs", measured)
