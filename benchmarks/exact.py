"""The given-order exact solver against CP-SAT, and how it scales."""

from dataclasses import replace

from common import Row, faster, scaling, seconds
from ortools.sat.python import cp_model

import sssp_deap as sssp


def cp_sat(problem):
    """An offset into each window, its distance in metres by an element constraint, and (8)."""
    model, starts, metres = cp_model.CpModel(), [], []
    for (first, last), row in zip(problem.windows, problem.tables.distance_km, strict=True):
        table = [round(1000 * km) for km in row]
        offset, cost = (
            model.new_int_var(0, last - first, ""),
            model.new_int_var(min(table), max(table), ""),
        )
        model.add_element(offset, table, cost)
        starts.append(first + offset)
        metres.append(cost)
    for target, start, following in zip(problem.targets, starts, starts[1:], strict=False):
        model.add(start + target.duration_s + 22 <= following)
    model.minimize(sum(metres))
    solver = cp_model.CpSolver()
    assert solver.solve(model) == cp_model.OPTIMAL
    return tuple(solver.value(start) for start in starts)


def afresh(problem, **options):
    """Solve a copy, so that the geometry, the tables and the check are all timed."""
    return lambda: sssp.solve(problem.replace(), "exact", **options)


def rows():
    b, found = sssp.load("formosat2-b"), []
    (theirs_s,), (ours_s,) = (
        seconds(lambda: found.append(cp_sat(b)), repeats=3),
        seconds(afresh(b), repeats=101),
    )
    assert set(found) == {sssp.solve(b, "exact").starts}
    yield faster("Exact on B against CP-SAT, with the same schedule", ours_s, theirs_s)
    for small in 13, 100:
        times = seconds(*(afresh(sssp.generate(n, 0.5)) for n in (small, 10 * small)), repeats=21)
        yield scaling(f"Exact, from {small} to {10 * small:,} targets", *times)
    crowded = sssp.load("crowded-13")
    overlapping = crowded.replace(
        targets=[replace(t, window_s=(600, 1040)) for t in crowded.targets]
    )
    (free_s,) = seconds(afresh(overlapping, order="free"), repeats=3)
    yield Row("Exact, free order, 13 windows of 441 s that all overlap", f"{free_s:.1f} s")
