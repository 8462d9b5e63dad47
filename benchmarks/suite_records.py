"""Try to better the suite's records: python benchmarks/suite_records.py SECONDS SEED [NAME ...]

A better plan goes into the package. A better bound goes into tests/suite, as the prices and the
forbidden cycles that prove it.
"""

import math
import sys
from pathlib import Path
from unittest.mock import patch

import numpy as np

import sssp_deap as sssp
from sssp_deap.bounds.lagrangian.multipliers import Restriction
from sssp_deap.bounds.lagrangian.relaxation import Relaxation
from sssp_deap.engine.pausing import finish
from sssp_deap.engine.tables.problem_data import problem_data
from sssp_deap.io import suite
from sssp_deap.io.text.csv_writer import write_csv
from sssp_deap.io.text.files import replacing

PROOFS = Path(__file__).parent.parent / "tests" / "suite"


def plan_and_proof(fleet, warm_start, limit_s, seed):
    """The proof is the least value of a full search, before any branching."""
    proof, solve = {"value": np.inf}, Relaxation.solve

    def watched(relaxation, prices, slack=np.inf):
        found, labelling = (yield from solve(relaxation, prices, slack)), relaxation.labelling
        is_bound = found and slack == np.inf and relaxation.requests.restriction == Restriction()
        if is_bound and found.value < proof["value"]:
            proof.update(value=found.value, prices=prices.copy(), remembered=labelling.remembered())
            proof["shift"] = labelling.resolution.shift
        return found

    with patch.object(Relaxation, "solve", watched):
        plan = sssp.plan(fleet, seed=seed, time_limit_s=limit_s, warm_start=warm_start, workers=2)
        whole = Relaxation(problem_data(fleet.instance))  # these prices prove the visible weight
        worths = whole.requests.guess_prices(whole.tables.request_worths)
        finish(whole.solve(np.r_[worths, np.zeros(whole.limits.rows)]))
    return plan, proof


def rounded(fleet, bound):
    """Down to what a plan could weigh, or else up to a hundredth."""
    unit = problem_data(fleet.instance).scale.unit
    return unit * int(bound / unit + 1e-6) if unit else math.ceil(100 * bound) / 100


def recorded_run(name, limit_s, seed, from_record=False):
    """Plan an instance of the suite, and store whatever beats its records."""
    fleet, path = sssp.load(name), suite.FOLDER / f"{name}.plan.csv"
    known = sssp.read_schedule(path, fleet) if from_record and path.exists() else None
    plan, proof = plan_and_proof(fleet, known, limit_s, seed)
    row = suite.index()[name]
    if plan.weight > float(row["best_known"]) + 1e-6:
        columns = "satellite", "id", "start_s", "end_s", *["station"] * bool(plan.contacts)
        write_csv(path, [one._asdict() for one in (*plan.observations, *plan.contacts)], columns)
        row["best_known"] = f"{plan.weight:.10g}"
    if (bound := rounded(fleet, proof.pop("value"))) < float(row["bound"]):
        with replacing(PROOFS / f"{name}.npz") as scratch, scratch.open("wb") as file:
            np.savez_compressed(file, **proof)
        row["bound"] = f"{bound:g}"
    write_csv(suite.FOLDER / "index.csv", list(suite.index().values()))
    return plan


if __name__ == "__main__":
    for name in sys.argv[3:] or suite.index():
        recorded_run(name, float(sys.argv[1]), int(sys.argv[2]), from_record=True)
        print(*suite.index()[name].values(), flush=True)
