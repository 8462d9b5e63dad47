"""Damaged caches, other versions of Python, containers and other processors."""

import os
import subprocess
import sys

import loky
import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.cli.plan import _search_s
from sssp_deap.cores import cores

DRAW = """
from sssp_deap.jit import compile_times, random_state
with compile_times(False) as seconds:
    print(random_state(1)[0], end=" ")
print(bool(sum(seconds)))
"""
FULL_DISK = """
import resource, signal
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
"""


def emptied(path):
    path.write_bytes(b"")


def overwritten(path):
    """In the machine code, where unpickling notices nothing."""
    content = path.read_bytes()
    at = content.index(b"ELF") + 100 if b"ELF" in content else len(content) // 8
    path.write_bytes(content[:at] + bytes(200) + content[at + 200 :])


def drawn(cache, before=""):
    """A draw, and whether it had to be compiled."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    output = subprocess.check_output([sys.executable, "-c", before + DRAW], env=environment)
    return tuple(output.decode().split())


@pytest.mark.slow
def test_a_damaged_cache_is_compiled_again_and_then_kept(tmp_path):
    draw, _ = drawn(tmp_path)
    for ending, damage in ("nbi", emptied), ("nbc", emptied), ("nbc", overwritten):
        for path in tmp_path.rglob(f"*.{ending}"):
            damage(path)
        assert drawn(tmp_path) == (draw, "True")
        assert drawn(tmp_path) == (draw, "False")


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="it limits the size of files")
def test_a_full_disk_means_compiling_each_time(tmp_path):
    assert drawn(tmp_path, FULL_DISK)[1] == drawn(tmp_path, FULL_DISK)[1] == "True"


def test_with_no_jit_a_pass_runs_and_a_fleet_is_refused_in_a_line():
    def run(words):
        command = [sys.executable, "-m", "sssp_deap", *words.split(), "--max-generations", "1"]
        environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    assert run("solve formosat2-a --engine compiled").returncode == 0
    refusal = run("plan city-50")
    assert refusal.returncode == 2
    assert refusal.stderr.count("\n") == 1 and "NUMBA_DISABLE_JIT" in refusal.stderr


def test_cores_are_counted_by_loky(monkeypatch):
    """It reads a container's quota."""
    monkeypatch.setattr(loky.backend.context, "_cpu_count_cgroup", lambda _: 1)
    assert cores() == 1


def test_tables_of_setups_are_published_in_order():
    """Only the compiled code can show it: on x86, plain loads and stores would pass too."""
    from sssp_deap.engine.kernels.setup_callback import NONE, find_table, publish
    from sssp_deap.jit import numba

    writer, reader = numba.njit(publish.py_func), numba.njit(find_table.py_func)
    keys = np.full((8, 2), NONE)
    for key in range(7):
        writer(keys, key, 10 * key)
    assert [reader(keys, key) for key in range(8)] == [*range(0, 70, 10), NONE]
    for compiled, access, order in (writer, "store", "release"), (reader, "load", "acquire"):
        (code,) = compiled.inspect_llvm().values()
        assert any(f"{access} atomic" in line and order in line for line in code.splitlines())


@pytest.mark.xdist_group("fleet")
def test_a_search_that_never_began_is_told_of(monkeypatch):
    monkeypatch.setattr("sssp_deap.planner.run._Finishing.reserve_s", lambda *_: 1e6)
    with pytest.warns(UserWarning, match="no time to search"):
        assert sssp.plan(sssp.load("area-300"), time_limit_s=60, workers=1).evaluations == 1


def test_drawing_never_starves_the_search():
    assert _search_s(30, used_s=1, drawing_s=3) == 25.5
    with pytest.warns(UserWarning, match="too short to hold the drawing"):
        assert _search_s(4, used_s=1, drawing_s=3) == 2.5
    with pytest.warns(UserWarning, match="only a first plan"):
        assert _search_s(1, used_s=1, drawing_s=0) < 0.01
