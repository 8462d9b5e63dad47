"""The crossover of the TCDGA for fleets."""

import random

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.algorithms import fleet_tcdga
from tests.operators.problems import separate_requests

pytestmark = pytest.mark.xdist_group("fleet")


def test_a_child_is_the_first_parent_then_window_middles_then_the_second_parent():
    problem = separate_requests(6, starts=21)
    toolbox = sssp.make_toolbox(problem)
    first, second = (
        sssp.Draft(problem, toolbox.decode([gene] * 6), early=False) for gene in (0, 20)
    )
    random.seed(0)
    np.random.seed(0)
    children = [toolbox.encode(fleet_tcdga.crossover(first, second, 0, 100)) for _ in range(20)]
    assert all(child == sorted(child) for child in children)
    assert {gene for child in children for gene in child} == {0, 10, 20}
