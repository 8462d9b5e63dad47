"""Setup models that go by requests and times work on a single pass too."""

import numpy as np

import sssp_deap as sssp
from tests.support.instances import Moody


def test_a_setup_model_is_told_who_and_when_on_a_single_pass(a):
    matrix = 10 * np.arange(1, 6)[:, None] + np.zeros(5)
    result = sssp.solve(a.replace(setup=sssp.MatrixSetup(a.ids, matrix)), "exact")
    assert [row["setup_s"] for row in result.schedule] == [None, 10, 20, 30, 40]
    assert sssp.solve(a.replace(setup=Moody()), "exact").gap == 0
