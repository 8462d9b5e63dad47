"""The planner on cases of the public benchmark, as whole commands, and on a large day.

AEOSSP names the folder that holds `cases`. It is third-party data, and is not in this project.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import Row, in_new_process

import sssp_deap as sssp

CASES = Path(os.environ.get("AEOSSP", "../shared/data/aeossp")) / "cases"


def command(case, limit_s):
    with tempfile.TemporaryDirectory() as folder:
        out, sssp_ = Path(folder, "plan.json"), [sys.executable, "-m", "sssp_deap"]
        began = time.perf_counter()
        words = ["plan", CASES / case, "--time-limit", str(limit_s), "--seed", "0", "--out", out]
        subprocess.run([*sssp_, *words], check=True, capture_output=True)
        took_s = time.perf_counter() - began
        subprocess.run([*sssp_, "check", CASES / case, out], check=True, capture_output=True)
        plan = json.loads(out.read_text())
    scores = f"WCR {plan['WCR']:.4f}, CR {plan['CR']:.4f}, TAT {plan['TAT']:.0f} s"
    measured = f"valid; {scores}; our gap {100 * plan['gap']:.2f} %; {took_s:.1f} s"
    return plan["WCR"], Row(f"`sssp plan` on {case}", measured, f"{limit_s} s", took_s <= limit_s)


def rows():
    sssp.plan(sssp.generate_fleet(), max_generations=1)  # so that the kernels are cached
    if CASES.is_dir():
        for case in "train-1", "train-2", "train-3":
            yield command(case, 30)[1]
        yield command("hard-1", 60)[1]
    else:
        yield Row("The public benchmark's cases", "not run: set AEOSSP to their folder")
    (served, gap, retimed, passes, took_s), peak_mb = in_new_process(
        "plan = sssp.plan(sssp.generate_fleet(100, 20_000, 24), seed=0, time_limit_s=180)\n"
        "answer = len(plan.observations), plan.gap, "
        "plan.retimed_passes, len(plan.passes), plan.elapsed_s"
    )
    measured = (
        f"{peak_mb:.0f} MB; {served:,} served, gap {100 * gap:.2f} %, "
        f"{retimed:,} of {passes:,} passes re-timed, {took_s:.0f} s"
    )
    yield Row("A day of 100 satellites and 20,000 requests", measured, "4 GB", peak_mb < 4096)
