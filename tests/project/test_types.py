"""A user's first program has real types, by mypy."""

import subprocess
import sys

import pytest

from tests.support.passes import ROOT

PROGRAM = """
from typing import assert_type

import sssp_deap as sssp


def with_a_pass(problem: sssp.Problem) -> None:
    first, second = sssp.init_population(problem, 2)
    assert_type(first, sssp.Individual)
    assert_type(sssp.cx_single_point(first, second), tuple[sssp.Individual, sssp.Individual])
    assert_type(sssp.sel_truncation([first, second], 1), list[sssp.Individual])
    assert_type(sssp.evaluate(first, problem), tuple[float, ...])
    assert_type(sssp.make_result(problem, first), sssp.Result)
    assert_type(sssp.run(problem, "tcdga", max_evaluations=9), sssp.Result)
    assert_type(sssp.solve(problem).scenario, sssp.Problem)
    assert sssp.check(problem, sssp.read_schedule("schedule.csv", problem)).valid


def with_a_fleet(fleet: sssp.Fleet) -> None:
    assert_type(sssp.make_result(fleet, sssp.init_greedy(fleet)), sssp.Plan)
    assert_type(sssp.run(fleet, "sa"), sssp.Plan)
    assert_type(sssp.plan(fleet).bound, float)
    assert_type(sssp.check(fleet, sssp.read_schedule("plan.csv", fleet)), sssp.Verdict)
    assert sssp.run(fleet, "nsga2").hypervolume > 0


assert_type(sssp.load("formosat2-a"), sssp.Problem | sssp.Fleet | sssp.Instance)
"""


@pytest.mark.slow
def test_the_first_calls_are_typed(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", tmp_path / "program.py"]
    checked = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout
