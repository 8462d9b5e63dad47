"""The planner tells plans apart even when weights differ by many orders of magnitude."""

import math

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.engine.tables.worths import common_unit
from tests.bounds.counted import counted_plan
from tests.support.instances import crowded_instance

pytestmark = pytest.mark.xdist_group("bound")
W = sssp.Window


@pytest.mark.parametrize("must_do, unit", [(1e6, 1), (1e9, 1), (1e9, 0.01), (1, 1e-7 * math.pi)])
def test_weight_outranks_count(must_do, unit):
    windows = [W("s", "big", 0, 20, 20, 4 * unit), W("s", "vip", 100, 110, 10, must_do)]
    windows += [
        W("s", name, at, at + 1, 1, unit) for name, at in zip("abc", (2, 9, 15), strict=True)
    ]
    instance = sssp.Instance(windows, sssp.ConstantSetup(0))
    more = [("s", name, at, at + 1) for name, at in zip("abc", (2, 9, 15), strict=True)]
    for start in None, more:
        assert {one.id for one in counted_plan(instance, warm_start=start).observations} == {
            "big",
            "vip",
        }


def test_a_must_do_request_does_not_spoil_the_search_for_the_rest():
    instance = crowded_instance(1, requests=120)
    with_vip = instance.replace(
        windows=[*instance.windows, W("A", "vip", 9000, 9005, 5, 1e9, 0, 0)]
    )
    assert counted_plan(with_vip, 10).weight - 1e9 >= 0.99 * counted_plan(instance, 10).weight


@pytest.mark.parametrize(
    "worths, unit",
    [
        ([6, 9, 15], 3),
        ([0.1, 0.25, 0, -0.3], 0.05),
        ([2e-13, 3e-13], 1e-13),
        ([2 / 7, 3 / 7], 1 / 7),
        ([1e9, 1], 1),
        ([1000, 1000.001], 0.001),
        ([1, math.pi, math.e], 0),
        ([0], 0),
    ],
)
def test_the_unit_of_worth(worths, unit):
    assert common_unit(np.array(worths, float)) == pytest.approx(unit, rel=1e-12, abs=0)
