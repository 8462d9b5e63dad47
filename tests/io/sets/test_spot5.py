"""SPOT5, on small files of its form, against its own rules written out."""

import itertools
import math
import random
from pathlib import Path

import pytest
from ortools.sat.python import cp_model

import sssp_deap as sssp
from sssp_deap.engine.editor import PlanEditor
from sssp_deap.engine.shared_state import Clock, SharedState
from sssp_deap.engine.tables.problem_data import problem_data
from sssp_deap.planner import milp_lns
from sssp_deap.runs.stopping import Limits
from tests.io.sets.faults import assert_file_is_refused, assert_solution_is_refused, with_line

pytestmark = pytest.mark.xdist_group("fleet")


class Spot:
    """A random SPOT5 instance with a recorder."""

    def __init__(self, seed, count=7, capacity=3):
        rng, self.capacity = random.Random(seed), capacity
        self.profits = [rng.choice([1, 2, 5, 1000]) for _ in range(count)]
        self.cameras = [
            {camera: rng.choice([0, 451, 902]) for camera in rng.choice([(1, 2, 3), (13,), (2,)])}
            for _ in range(count)
        ]
        self.constraints = []
        for arity in [2] * 2 * count + [3] * count:
            photographs = rng.sample(range(count), arity)
            tuples = list(itertools.product(*(self.cameras[n] for n in photographs)))
            self.constraints.append((photographs, rng.sample(tuples, (len(tuples) + 2) // 3)))

    def __str__(self):
        rows = [[len(self.profits)]]
        for n, (profit, own) in enumerate(zip(self.profits, self.cameras, strict=True)):
            rows.append([n, profit, len(own), *itertools.chain(*own.items())])
        rows.append([len(self.constraints) + 1])
        rows += [[len(own), *own, *itertools.chain(*tuples)] for own, tuples in self.constraints]
        return "".join(" ".join(map(str, row)) + "\n" for row in [*rows, [450 * self.capacity]])

    def profit(self, choice):
        memory = sum(own.get(camera, 0) for own, camera in zip(self.cameras, choice, strict=True))
        clashes = (tuple(choice[n] for n in own) in tuples for own, tuples in self.constraints)
        if memory > 451 * self.capacity or any(clashes):
            return -math.inf
        return sum(itertools.compress(self.profits, choice))

    def best_by_cp_sat(self):
        model, solver = cp_model.CpModel(), cp_model.CpSolver()
        taken = [{camera: model.new_bool_var("") for camera in own} for own in self.cameras]
        for own in taken:
            model.add_at_most_one(own.values())
        for photographs, tuples in self.constraints:
            for cameras in tuples:
                model.add_bool_or(~taken[n][k] for n, k in zip(photographs, cameras, strict=True))
        shots = [(n, k) for n, own in enumerate(taken) for k in own]
        model.add(sum(self.cameras[n][k] * taken[n][k] for n, k in shots) <= 451 * self.capacity)
        model.maximize(sum(self.profits[n] * taken[n][k] for n, k in shots))
        assert solver.solve(model) == cp_model.OPTIMAL
        return solver.objective_value

    def choices(self):
        return list(itertools.product(*([0, *own] for own in self.cameras)))


@pytest.mark.parametrize("seed", range(5))
def test_a_spot5_plan_is_the_best_by_the_sets_own_rules(seed, cli):
    spot = Spot(seed)
    Path("day.spot").write_text(str(spot))
    status, out, _ = cli("plan", "day.spot", "--max-generations", 10, "--out", "solution.txt")
    best, lines = (
        max(map(spot.profit, spot.choices())),
        Path("solution.txt").read_text().split("\n"),
    )
    assert status == 0 and f"weight {best}; upper bound {best};" in out
    assert lines[0].startswith(f"profit = {best}, weight = ")
    assert spot.profit(list(map(int, lines[3:-1]))) == best
    assert cli("check", "day.spot", "solution.txt")[::2] == (0, "")


@pytest.mark.parametrize("seed", range(5))
def test_clique_constraints_forbid_just_what_the_file_does(seed, tmp_path):
    spot = Spot(seed, 5)
    (tmp_path / "day.spot").write_text(str(spot))
    instance = sssp.load(tmp_path / "day.spot")
    for choice in spot.choices():
        ids = {f"{n}/{camera}" for n, camera in enumerate(choice)}
        verdict = sssp.check(instance, [one[:4] for one in instance.windows if one.id in ids])
        assert (verdict.scores["weight"] if verdict else -math.inf) == spot.profit(choice)


def test_milp_lns_takes_a_greedy_plan_to_the_optimum(tmp_path, monkeypatch):
    spot = Spot(3, 120, capacity=30)
    (tmp_path / "day.spot").write_text(str(spot))
    tables = problem_data(sssp.load(tmp_path / "day.spot"))
    monkeypatch.setattr(milp_lns, "_PART_SPANS", (60, 120))
    editor, task = PlanEditor(tables), milp_lns.MilpLns(tables, 0)
    shared = SharedState(Clock(Limits(max_generations=1), 0, bool), editor.fill())
    worths = [editor.worth_of(shared.best)]
    for _ in range(15):
        task.step(shared)
        shared.best = task.take_candidate().starts
        assert editor.try_load(shared.best)
        worths.append(editor.worth_of(shared.best))
    assert worths[0] < 0.9995 * spot.best_by_cp_sat() <= worths[-1]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (with_line(Spot(0), 3, "1 5 3 1 0"), "line 3, photograph 2 of 7: it needs an id"),
        (with_line(Spot(0), 10, "2 0 9 1 1"), "line 10, constraint 1 of 22: there is no photog"),
        (with_line(Spot(0), 10, "2 0 1 7 7"), "the photograph 0 has no camera 7"),
        (with_line(Spot(0), 9, "30"), "line 31, constraint 22 of 30: its arity"),
    ],
    ids=itertools.count(),
)
def test_a_malformed_file_gets_its_place_and_cause(text, fault, tmp_path):
    assert_file_is_refused(text, fault, tmp_path)


@pytest.mark.parametrize(
    ("problem", "solution", "fault"),
    [(Spot(0), "profit = 0, weight = 0\nnumber = 7\n", "line 2, the header: expected")],
    ids=itertools.count(),
)
def test_a_malformed_solution_gets_its_place_and_cause(problem, solution, fault, cli):
    assert_solution_is_refused(problem, solution, fault, cli)
