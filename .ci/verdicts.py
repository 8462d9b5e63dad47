"""Hold `sssp check` to the public benchmark's verdicts and scores, in the folder given."""

import contextlib
import io
import json
import math
import sys
from pathlib import Path

from sssp_deap.cli import main

#: WCR, CR, TAT and PC of each case's solution.json, from the benchmark's own verifier.
SCORED = {
    "train-1": ("0.834838", "0.856981", "1150.336", "22049.84"),
    "train-2": ("0.788024", "0.807235", "1151.949", "22147.52"),
    "train-3": ("0.750550", "0.781429", "1158.812", "19917.85"),
}


def check(case):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        status = main(["check", str(case), str(case / "solution.json"), "--json"])
    return status, json.loads(out.getvalue())


data = Path(sys.argv[1])
if not data.is_dir():
    sys.exit(f"{data} is missing: set AEOSSP to the folder with the benchmark's cases and verdicts")
cases = sorted((data / "verdicts").iterdir())
assert len(cases) == 8
for case in cases:
    (status, ours), theirs = check(case), json.loads((case / "expected.json").read_text())
    assert (ours["valid"], status) == (theirs["valid"], 0 if theirs["valid"] else 1), case
    assert len(ours["violations"]) == theirs["action_failures_len"], case
    assert all(words in str(ours["violations"]) for words in theirs.get("violation_substrings", []))
    for name, value in theirs["metrics"].items():
        assert ours[name] == value or math.isclose(ours[name], value, abs_tol=1e-6), (case, name)
for case, scores in SCORED.items():
    status, ours = check(data / "cases" / case)
    for name, printed in zip(("WCR", "CR", "TAT", "PC"), scores, strict=True):
        assert status == 0 and f"{ours[name]:.{len(printed.split('.')[1])}f}" == printed, case
print(f"sssp check agrees with {len(cases)} verdicts and {len(SCORED)} scored solutions")
