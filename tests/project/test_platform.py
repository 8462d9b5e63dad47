"""Upgrades, pipes, locks, processes and clusters."""

import os
import shutil
import stat
import subprocess
import sys
import threading
from importlib import metadata
from pathlib import Path

import pytest

import sssp_deap as sssp
from sssp_deap.study.sweeps import pools

SSSP = [sys.executable, "-m", "sssp_deap"]
SWEEP = 'format = 1\nscenarios = ["formosat2-a"]\nalgorithms = ["mine.py:mine"]\nseeds = 4\n'
CREATOR = """
from deap import base, creator

creator.create("Least", base.Fitness, weights=(-1.0,))
creator.create("Times", list, fitness=creator.Least)

def mine(toolbox):
    return creator.Times(toolbox.individual())
"""


@pytest.mark.slow
def test_the_cache_follows_a_kernel_and_a_constant_in_other_files(tmp_path):
    package = tmp_path / "sssp_deap"
    shutil.copytree(Path(sssp.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    header = "from .jit import kernel\nfrom .constant import MORE\n"
    outer = "from .inner import inner\n@kernel\ndef outer():\n    return inner() + MORE\n"
    (package / "outer.py").write_text(header + outer)
    for inner, more in (1, 0), (22, 0), (22, 300):
        (package / "inner.py").write_text(f"{header}@kernel\ndef inner():\n    return {inner}\n")
        (package / "constant.py").write_text(f"MORE = {more}\n")
        command = [sys.executable, "-c", "from sssp_deap.outer import outer; print(outer())"]
        assert int(subprocess.check_output(command, cwd=tmp_path)) == inner + more


def test_creator_classes_reach_workers_and_no_pgrep_is_needed(tmp_path):
    (tmp_path / "sweep.toml").write_text(SWEEP)
    (tmp_path / "mine.py").write_text(CREATOR)
    command = [*SSSP, "sweep", "sweep.toml", "--out", "study", "--workers", "2"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"PATH": ""}, check=True, timeout=120)
    assert sssp.Study(tmp_path / "study").runs.error.isna().sum() == 4


def test_declared_versions():
    required = [line for line in metadata.requires("sssp-deap") if "extra" not in line]
    assert "deap>=1.4.3" in required  # 1.4.2 has a broken selSPEA2
    assert any(line.startswith("psutil") for line in required)  # else loky needs pgrep


def test_a_sweep_of_failures_fails(cli):
    sssp.sweep(["formosat2-a"], ["uda"], seeds=1, max_evaluations=5, out="study", workers=1)
    Path("sweep.toml").write_text(SWEEP)
    Path("mine.py").write_text("def mine():\n    return 1 / 0\n")
    status, _, err = cli("sweep", "sweep.toml", "--out", "study", "--workers", 1)
    assert status == 1 and "every run" in err and "ZeroDivisionError" in err


def test_half_read_records_block_nothing(tmp_path):
    settings = {"max_evaluations": 5, "out": tmp_path, "workers": 1}
    records = sssp.sweep(["formosat2-a"], ["uda"], seeds=5, **settings).records()
    assert next(records)["seed"] == 0
    assert len(sssp.sweep(["formosat2-a"], ["uda"], seeds=7, **settings)) == 7


@pytest.mark.parametrize("buffering", ["", "1"])
def test_a_closed_pipe_keeps_the_verdict(tmp_path, buffering):
    (tmp_path / "s.json").write_text("[1, 2, 3, 4, 5]")
    reader, writer = os.pipe()
    os.close(reader)
    command = [*SSSP, "check", "formosat2-a", tmp_path / "s.json"]
    environment = os.environ | {"PYTHONUNBUFFERED": buffering}
    assert subprocess.run(command, stdout=writer, env=environment).returncode == 1
    os.close(writer)


def test_the_folder_is_synced_after_a_rename(tmp_path, monkeypatch, a):
    synced = []

    def note(handle):
        synced.append((stat.S_ISDIR(os.fstat(handle).st_mode), (tmp_path / "a.toml").exists()))

    monkeypatch.setattr(os, "fsync", note)
    sssp.save(a, tmp_path / "a.toml")
    assert synced == [(False, False), (True, True)]


def test_a_worker_ends_though_getppid_never_changes():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as parent:
        script = (
            f"import os, time; os.getppid = lambda: {parent.pid}\n"
            f"from sssp_deap.study.sweeps.pools import _serve; _serve({parent.pid})\n"
            "print(flush=True); time.sleep(60)"
        )
        with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as worker:
            worker.stdout.readline()
            assert worker.poll() is None
            parent.kill()
            assert worker.wait(30) == 1


@pytest.mark.slow
def test_dask_says_that_it_waits_and_compares_versions(tmp_path, monkeypatch):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 0}
    with LocalCluster(**options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster:

        def sweep(seeds):
            settings = {"max_evaluations": 5, "scheduler": cluster.scheduler_address}
            return sssp.sweep(["formosat2-a"], ["uda"], seeds=seeds, out=tmp_path, **settings)

        threading.Timer(2, cluster.scale, [1]).start()
        with pytest.warns(UserWarning, match="has no workers"):
            assert len(sweep(1)) == 1
        monkeypatch.setattr(pools, "versions", lambda: {"numpy": "0.1", "sssp-deap": "0.0"})
        with (
            pytest.warns(UserWarning, match="has numpy .*, and this sweep has 0.1"),
            pytest.raises(sssp.InputError, match="install the same release"),
        ):
            sweep(2)
