"""A search can begin from a known plan, and keeps its best when it is interrupted."""

import signal

import pytest

import sssp_deap as sssp
from tests.operators.problems import city_day

pytestmark = pytest.mark.xdist_group("fleet")


def test_ctrl_c_keeps_the_best_so_far(b, ctrl_c):
    city = city_day()

    def press(progress):
        if progress.generations == 2:
            signal.raise_signal(signal.SIGINT)
        return False

    result, front = sssp.solve(b, stop=press), sssp.pareto(b, stop=press)
    for outcome in result, front, sssp.plan(city, "sa", stop=press):
        assert outcome.stop_reason == "interrupted" and outcome.evaluations <= 400
    with pytest.raises(KeyboardInterrupt):
        sssp.run(b, lambda problem: sssp.solve(problem, stop=press))


def test_ctrl_c_while_a_warm_start_is_read_still_gives_a_front(b, ctrl_c):
    class Pressing(list):
        def __iter__(self):
            signal.raise_signal(signal.SIGINT)
            return super().__iter__()

    warm_start = Pressing([sssp.solve(b, "exact")])
    assert sssp.pareto(b, warm_start=warm_start).stop_reason == "interrupted"


def test_warm_starts(b):
    city = city_day()
    best, exact = sssp.solve(b, "exact"), sssp.pareto(b, "exact")
    assert sssp.solve(b, warm_start=best, max_generations=0).gap == 0
    assert sssp.pareto(b, warm_start=exact, max_generations=0).hypervolume_ratio > 0.99
    plan = sssp.plan(city, seed=0, max_generations=20)
    assert sssp.plan(city, warm_start=plan, max_generations=0).weight >= plan.weight
    front = sssp.pareto(city, warm_start=plan, population=4, max_generations=0)
    assert front.points[-1, 0] >= plan.weight
    with pytest.raises(sssp.InfeasibleError, match="warm start"):
        sssp.solve(b, warm_start=[0] * 8)
