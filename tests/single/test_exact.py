"""The exact solvers and the fitness against brute force."""

import moocore
import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.single.checker import check_pass
from sssp_deap.single.exact import optimum
from tests.support.passes import SETUPS, every_schedule, tiny, with_windows

OBJECTIVES = "distance", "completion", "slew", "off_nadir"


@pytest.mark.parametrize("order", ["given", "free"])
@pytest.mark.parametrize("setup", SETUPS, ids=lambda setup: type(setup).__name__)
def test_brute_force(setup, order):
    feasible = 0
    for seed in range(25):
        problem, values = tiny(seed, setup), []
        evaluate = sssp.make_toolbox(problem, OBJECTIVES, order=order).evaluate
        for starts in every_schedule(problem):
            fitness = evaluate(starts)
            assert (fitness[0] < sssp.PENALTY) == (not check_pass(problem, starts, order))
            if fitness[0] < sssp.PENALTY:
                values.append(fitness)
        if not values:
            for algorithm in "exact", "tcdga":
                with pytest.raises(sssp.InfeasibleError, match=r"collide by [1-9]"):
                    sssp.solve(problem, algorithm, order=order)
            with pytest.raises(sssp.InfeasibleError):
                sssp.init_individual(problem, order=order)
            continue
        feasible += 1
        for objective, least in zip(OBJECTIVES, np.min(values, axis=0), strict=True):
            result = sssp.solve(problem, "exact", objective=objective, order=order)
            assert (result.value, result.optimum, result.gap) == pytest.approx((least, least, 0))
        front = moocore.filter_dominated(np.array(values)[:, :2])
        found = sssp.pareto(problem, "exact", order=order).points
        assert found == pytest.approx(np.array(sorted(front.tolist())))
    assert 5 <= feasible < 25


def test_infeasibility_is_explained(a, crowded):
    squeezed = with_windows(a, [(571, 865), (733, 1026), (1100, 1257), (964, 1170)])
    with pytest.raises(sssp.InfeasibleError, match="^K01G12 and K01G01 collide by 4 s"):
        sssp.solve(squeezed)
    assert sssp.solve(squeezed, order="free", max_generations=5).gap >= 0
    with pytest.raises(sssp.InfeasibleError, match="thermal limit of 600 s is passed by 28 s"):
        sssp.solve(crowded.replace(thermal=sssp.Thermal()), order="free")
    with pytest.raises(sssp.InfeasibleError, match="far .never visible"):
        sssp.solve(a.replace(targets=[sssp.Target("far", 0, 20)]))


def test_thirteen_windows_that_all_overlap(crowded):
    problem = with_windows(crowded, [(600, 1040)] * 13)
    free = sssp.solve(problem, "exact", order="free")
    assert not free.optimum_is_bound and free.gap == 0
    assert free.value < sssp.solve(problem, "exact").value
    assert sssp.solve(problem, "memetic", order="free", seed=0, max_evaluations=5000).gap >= 0


@pytest.mark.parametrize("setup", [sssp.ConstantSetup(22), sssp.RollPitchSetup(4, 4, 5)])
def test_past_the_limit_there_is_a_bound(monkeypatch, setup):
    true = sssp.solve(sssp.generate(14, 0.9, 1).replace(setup=setup), "exact", order="free")
    monkeypatch.setattr(optimum, "MAX_CELLS", 0)
    bounded = sssp.solve(true.problem.replace(), "exact", order="free")
    assert bounded.optimum_is_bound and not true.optimum_is_bound
    assert 0 < bounded.optimum <= true.optimum <= bounded.value + 1e-6
    assert "lower bound" in str(bounded)
