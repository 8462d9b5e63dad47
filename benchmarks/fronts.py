"""NSGA-II against reference fronts, and the planner's gap. What betters a record is stored."""

import csv
import json
import multiprocessing

import moocore
import numpy as np
from common import DATA, SEEDS, Row
from suite_records import PROOFS

import sssp_deap as sssp
from sssp_deap.api.front_results import MOST_POINTS
from sssp_deap.io import suite
from sssp_deap.io.text.files import replacing, write_text
from sssp_deap.runs.thinning import thin_front

TRACED = "area-300", "area-600", "fleet-1000"


def reference_fronts():
    fronts = {}
    with open(DATA / "crowded" / "fronts.csv", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            point = float(row["weight"]), float(row["value"])
            fronts.setdefault((row["instance"], row["objective"]), []).append(point)
    return fronts


def against_reference(name, second, reference, seed):
    """From weight 0, and a tenth of the reference's range past its worst second value."""
    values = np.array(reference)[:, 1]
    margin = np.ptp(values) / 10
    corner = 0, values.min() - margin if second == "quality" else values.max() + margin
    options = {"objectives": ("weight", second), "reference": corner, "seed": seed}
    front = sssp.pareto(sssp.load(name), time_limit_s=30, workers=1, **options)
    theirs = moocore.hypervolume(reference, corner, maximise=list(front.maximise))
    return front.hypervolume / theirs, 1 - front.points[-1, 0] / suite.known_of(
        front.problem
    ).weight


def nsga2_rows():
    fronts = reference_fronts()
    jobs = [(*case, points, seed) for case, points in fronts.items() for seed in SEEDS]
    with multiprocessing.Pool(2) as pool:
        results = np.array(pool.starmap(against_reference, jobs, 1)).reshape(len(fronts), -1, 2)
    for (name, second), own in zip(fronts, results, strict=True):
        ratios = ", ".join(f"{ratio:.3f}" for ratio in own[:, 0])
        behind = ", ".join(f"{100 * share:.1f}" for share in own[:, 1])
        measured = f"{ratios} times its hypervolume; heaviest {behind} % behind the best known"
        yield Row(f"`nsga2` on {name}, {second}", measured)


def record(front):
    """Join it to the suite's best known front. The plans go into tests/suite."""
    name, second = front.problem.name, front.objectives[1]
    path, points, genes = PROOFS / f"{name}.{second}.npz", front.points, np.array(front.schedules)
    bound = front._bound
    if front.best_known is not None:
        points = np.vstack([front.best_known, points])
        genes, bound = np.vstack([np.load(path)["genes"], genes]), bound.combine(front._known_bound)
    best = np.flatnonzero(moocore.is_nondominated(points, maximise=list(front.maximise)))
    best = best[np.argsort(points[best, 0])]
    best = best[thin_front(points[best], (1, bound.sense), MOST_POINTS)]
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez_compressed(file, genes=genes[best].astype(np.int16))
    plain = min(bound.plain, suite.known_of(front.problem).bound)
    known = suite.KnownFront(points[best].tolist(), plain, list(map(list, bound.cuts)))
    write_text(suite.front_path(name, second), json.dumps(known._asdict()) + "\n")


def planner_rows():
    for name in TRACED:
        for second in "quality", "turnaround":
            gaps = []
            for seed in SEEDS:
                options = {"objectives": ("weight", second), "seed": seed, "workers": 2}
                front = sssp.pareto(sssp.load(name), "plan", time_limit_s=60, **options)
                gaps.append(f"{100 * front.gap:.2f}")
                record(front)
            yield Row(f"`plan` on {name}, {second}", f"gap at most {', '.join(gaps)} %")


def rows():
    sssp.pareto(sssp.load("city-50"), time_limit_s=0.1)  # so that the kernels are loaded
    yield from nsga2_rows()
    yield from planner_rows()
