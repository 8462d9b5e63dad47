"""The memetic algorithm against brute force and the bound."""

import pytest

import sssp_deap as sssp
from tests.support.instances import SETUPS, brute_force, random_instance

pytestmark = pytest.mark.xdist_group("operators")


def test_memetic_finds_small_optima_and_nears_the_bound():
    for n, setup in enumerate(SETUPS):
        instance = random_instance(5 * n, setup)
        found = sssp.run(instance, "memetic", seed=0, max_evaluations=20)
        assert found.weight == pytest.approx(brute_force(instance))
    day = sssp.generate_crowded("europe", requests=250, hours=12, seed=7)
    assert sssp.plan(day, "memetic", seed=0, max_evaluations=60).gap < 0.015
