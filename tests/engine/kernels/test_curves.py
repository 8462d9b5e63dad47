"""The fractional knapsack under a Coverage's curve, against a grid of all shares."""

import itertools

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.engine.kernels.curves import ITEM, solve_knapsacks
from tests.engine.kernels.editable import Editable
from tests.support.linked import CURVES

pytestmark = pytest.mark.xdist_group("fleet")
WORTHS = [2, 3, 5]


@pytest.mark.parametrize("curve", CURVES)
def test_no_choice_of_shares_earns_more_than_the_one_returned(curve):
    windows = [sssp.Window("s", name, 0, 60, 5, WORTHS[n]) for n, name in enumerate("abc")]
    t = Editable(sssp.Instance(windows, links=[sssp.Coverage(list("abc"), curve)])).t
    points = sum(WORTHS) * np.array([(0, 0), *curve, (1, 1)]).T
    grid = np.array(list(itertools.product(np.linspace(0, 1, 11), repeat=3)))

    def earned(items, shares):
        served = shares @ items["worth"]
        return shares @ items["price"] + np.interp(served, *points) - served

    rng = np.random.default_rng(0)
    for _ in range(20):
        items = np.zeros(3, ITEM)
        items["worth"], items["price"] = WORTHS, rng.uniform(-4, 4, 3)
        items["must"] = rng.random(3) < 0.2
        items = items[np.lexsort((-items["price"] / items["worth"], ~items["must"]))]
        total = solve_knapsacks(t, t.corners, items)
        assert items["taken"][items["must"]] == pytest.approx(1)
        assert total == pytest.approx(earned(items, items["taken"]))
        assert total >= earned(items, grid[(grid >= items["must"]).all(axis=1)]).max() - 1e-9
