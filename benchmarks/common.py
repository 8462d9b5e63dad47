"""Timing, and the row that each benchmark reports."""

import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import sssp_deap as sssp

#: The folder of data that is not in this project: `aeossp`, `outside` and `crowded`.
DATA = Path(os.environ.get("SSSP_DATA", "../shared/data")).resolve()
SEEDS = range(1, 1 + int(os.environ.get("SSSP_SEEDS", "3")))


class Row(NamedTuple):
    what: str
    measured: str


def seconds(*functions, repeats=7):
    """The median time of each function. They take turns, so a busy moment slows all alike."""
    times = [[] for _ in functions]
    for _ in range(repeats):
        for function, own in zip(functions, times, strict=True):
            began = time.perf_counter()
            function()
            own.append(time.perf_counter() - began)
    return [statistics.median(own) for own in times]


def faster(what, ours_s, baseline_s):
    ratio = baseline_s / ours_s
    measured = f"{ratio:,.1f} times ({1000 * ours_s:,.2f} ms against {1000 * baseline_s:,.0f} ms)"
    return Row(what, measured)


def scaling(what, small_s, large_s):
    times = (f"{float(f'{1000 * one:.3g}'):,g}" for one in (small_s, large_s))
    measured = f"{large_s / small_s:.1f} times ({' to '.join(times)} ms)"
    return Row(what, measured)


def in_new_process(code):
    """Run code that sets `answer`. Returns that and the process's peak memory in MB (Linux)."""
    script = (
        f"import json, time, sssp_deap as sssp\nanswer = None\n{code}\n"
        "peak = open('/proc/self/status').read().split('VmHWM:')[1].split()[0]\n"
        "print(json.dumps([answer, int(peak) / 1024]))"
    )
    return json.loads(subprocess.check_output([sys.executable, "-c", script], cwd=sys.path[0]))


def passes():
    """Scenarios A and B, and six crowded passes of 13 targets."""
    named = [sssp.load(name) for name in ("formosat2-a", "formosat2-b", "crowded-13")]
    return named + [sssp.generate(13, 0.8 + 0.05 * n, seed=100 + n) for n in range(5)]


def planned(path, seed, limit_s):
    """The planner on two threads. The time covers finding the windows, and checking the plan."""
    return sssp.plan(sssp.load(path), seed=seed, time_limit_s=limit_s, workers=2)


def listing(plans, name, form="g"):
    return ", ".join(f"{getattr(plan, name):{form}}" for plan in plans)
