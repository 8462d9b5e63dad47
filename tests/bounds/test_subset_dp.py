"""Dynamic programming over sets of spans, against brute force."""

import pytest

import sssp_deap as sssp
from sssp_deap.bounds.subset_dp import SubsetDp
from sssp_deap.engine.pausing import finish
from sssp_deap.engine.tables.problem_data import problem_data
from tests.support.instances import SETUPS, brute_force, random_instance

pytestmark = pytest.mark.xdist_group("bound")


@pytest.mark.parametrize("setup", SETUPS)
def test_the_optimum_comes_with_a_valid_plan_that_earns_it(setup):
    for seed in range(6):
        instance = random_instance(seed, setup)
        tables = problem_data(instance)
        optimum, starts = finish(SubsetDp(tables).solve())
        verdict = sssp.check(instance, tables.observations(starts))
        assert verdict and optimum == pytest.approx(verdict.scores["weight"])
        assert optimum == pytest.approx(brute_force(instance))
