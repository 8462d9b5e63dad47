"""Sweeps: equal budgets, the same rows anywhere, and nothing lost or doubled."""

import os
import random
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
from deap import algorithms
from filelock import FileLock

import sssp_deap as sssp

SWEEP = """format = 1
scenarios = ["formosat2-a", "formosat2-b"]
algorithms = ["tcdga", "mine.py:climb"]
seeds = 12
max_evaluations = 150
[grid]
population = [10, 20]
"""
MINE = """
import time

def climb(toolbox, population):
    time.sleep(0.05)
    best = min(toolbox.population(n=population), key=toolbox.evaluate)
    while True:
        best = min(best, *toolbox.mutate(toolbox.clone(best)), key=toolbox.evaluate)
"""
COMMAND = [sys.executable, "-m", "sssp_deap", "sweep"]


def rows(folder):
    return pd.read_csv(Path(folder) / "runs.csv").drop(columns="elapsed_s")


def stored(folder):
    try:
        return len(sssp.Study(folder))
    except sssp.InputError:
        return 0


def wait_for(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    """A sweep file, and its rows from one worker."""
    folder = tmp_path_factory.mktemp("sweep")
    (folder / "sweep.toml").write_text(SWEEP)
    (folder / "mine.py").write_text(MINE)
    found = rows(sssp.sweep(folder / "sweep.toml", out=folder / "one", workers=1).folder)
    assert len(found) == 96 and set(found.evaluations) == {150} and found.error.isna().all()
    return folder / "sweep.toml", found


@pytest.mark.parametrize(
    "how, workers", [(signal.SIGKILL, 2), (signal.SIGINT, 2), (signal.SIGINT, 1)]
)
@pytest.mark.slow
def test_killed_and_resumed(unbroken, tmp_path, ctrl_c, how, workers):
    command = [*COMMAND, unbroken[0], "--out", tmp_path, "--workers", str(workers)]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        wait_for(lambda: stored(tmp_path) > 10)
        (os.kill if how == signal.SIGKILL else os.killpg)(process.pid, how)
        errors = process.communicate(timeout=60)[1]  # returns only when the workers have gone too
    assert 10 < stored(tmp_path) < 96
    assert how == signal.SIGKILL or (process.returncode == 130 and "Traceback" not in errors)
    subprocess.run(command, check=True)
    pd.testing.assert_frame_equal(rows(tmp_path), unbroken[1])


@pytest.mark.slow
def test_full_disk(unbroken, tmp_path):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))

    command = [*COMMAND, unbroken[0], "--out", tmp_path, "--workers", "1"]
    full = subprocess.run(command, preexec_fn=small_disk, capture_output=True, text=True)
    assert full.returncode == 2 and "same command" in full.stderr and 0 < stored(tmp_path) < 96
    subprocess.run(command, check=True)
    pd.testing.assert_frame_equal(rows(tmp_path), unbroken[1])


@pytest.mark.slow
def test_dask_with_a_worker_killed(unbroken, tmp_path):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 0}
    with LocalCluster(**options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster:
        worker = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        worker += ["--host", "127.0.0.1", "--no-nanny", "--no-dashboard", "--nthreads", "2"]
        processes = [subprocess.Popen(worker, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            wait_for(lambda: len(cluster.scheduler.workers) == 2)
            command = [
                *COMMAND,
                unbroken[0],
                "--out",
                tmp_path,
                "--scheduler",
                cluster.scheduler_address,
            ]
            processes.append(subprocess.Popen(command))
            wait_for(lambda: stored(tmp_path) > 10)
            processes[0].kill()
            assert stored(tmp_path) < 96
            assert processes[2].wait(120) == 0
        finally:
            for process in processes:
                process.kill()
                process.wait()
    pd.testing.assert_frame_equal(rows(tmp_path), unbroken[1])


def test_only_what_is_new_is_run(tmp_path, b):
    calls = []

    def noted(toolbox, seed, knob):
        calls.append((seed, knob))
        return toolbox.individual()

    def run(problem, seeds, knobs):
        return sssp.sweep(
            [problem], [noted], out=tmp_path, seeds=seeds, grid={"knob": knobs}, workers=1
        )

    run(b, 2, [1])
    study = run(b, 3, [2, 1.0])
    assert sorted(calls) == sorted((seed, knob) for seed in range(3) for knob in (1, 2))
    assert list(study.runs.knob) == [1, 1, 1, 2, 2, 2]
    with pytest.raises(sssp.InputError, match="scenario 'formosat2-b' has changed"):
        run(b.replace(setup_s=21), 3, [1])
    with pytest.raises(sssp.InputError, match="algorithm 'noted' has changed"):
        sssp.sweep([b], {"noted": lambda toolbox: None}, out=tmp_path)
    with FileLock(tmp_path / ".lock"), pytest.raises(sssp.InputError, match="another sweep"):
        run(b, 4, [1])
    assert len(calls) == len(study) == 6


def test_a_row_is_the_run_that_solve_gives(tmp_path, b):
    grid = {"gamma_scale": [10], "setup_s": [30], "max_off_nadir_deg": [40]}
    study = sssp.sweep(
        [b],
        ["tcdga", "memetic"],
        out=tmp_path,
        seeds=[7],
        grid=grid,
        workers=1,
        engine="compiled",
        max_evaluations=500,
    )
    problem = b.replace(gamma_scale=10, setup_s=30, max_off_nadir_deg=40)
    for record, engine in zip(study.records(), ("compiled", "deap"), strict=True):
        alone = sssp.solve(problem, record["algorithm"], seed=7, engine=engine, max_evaluations=500)
        assert (record["engine"], record["gap"]) == (engine, alone.gap)
        assert tuple(record["schedule"]["starts"]) == alone.starts
        assert [step[2] for step in record["trace"]] == [step[2] for step in alone.trace]


@pytest.mark.slow
def test_failures_are_recorded(tmp_path):
    def fragile(toolbox, seed):
        if seed == 1:
            raise ValueError("=bad")
        if seed == 2:
            os._exit(1)
        return toolbox.individual()

    options = {"out": tmp_path, "seeds": 5, "workers": 2}
    runs = sssp.sweep(["formosat2-a"], [fragile], **options).runs
    assert list(runs.error.fillna("")) == [
        "",
        "ValueError: =bad",
        "the worker process died",
        "",
        "",
    ]
    assert len(sssp.sweep(["formosat2-a"], [fragile], **options, retry_failed=True)) == 5


def test_own_multi_objective_algorithm_under_each_budget(tmp_path):
    def mine(toolbox):
        algorithms.eaMuPlusLambda(
            toolbox.population(n=20), toolbox, 20, 20, 0.5, 0.5, 10**9, verbose=False
        )

    state = random.getstate()
    for budget, reason in (
        ({"max_evaluations": 333}, "evaluations"),
        ({"time_limit_s": 0.05}, "time"),
    ):
        runs = sssp.sweep(
            ["formosat2-a"],
            [mine, "nsga2"],
            out=tmp_path / reason,
            seeds=2,
            workers=1,
            objectives=["distance", "completion"],
            **budget,
        ).runs
        assert set(runs.stop_reason) == {reason} and runs.hypervolume_ratio.between(0.01, 1).all()
    assert random.getstate() == state


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("seeds = 12", "seeds = 1_000_000_000_000", "past the limit"),
        ("population", "populaton", "did you mean 'population'"),
        ("[10, 20]", "[10, 1]", "population must be from 2"),
        ("[10, 20]", "10", "must be a list"),
        ('"tcdga"', '"tcgda"', "unknown algorithm"),
        ("mine.py:climb", "mine.py:fall", "no function 'fall'"),
        ("formosat2-b", "lost.toml", "no such file"),
        ("max_evaluations = 150", 'time_limit_s = 1\nengine = "compiled"', "must not mix engines"),
        ("max_evaluations = 150", "setup_s = -1", "setup_s must be"),
    ],
)
def test_bad_sweeps_are_refused_before_they_start(cli, old, new, cause):
    Path("sweep.toml").write_text(SWEEP.replace(old, new))
    Path("mine.py").write_text(MINE.replace("population)", "population=9)", 1))
    status, _, err = cli("sweep", "sweep.toml", "--out", "study")
    assert status == 2 and "sweep.toml" in err and cause in err and not Path("study").exists()
