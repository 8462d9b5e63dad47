"""The best use of a station that two satellites want."""

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.bounds.lagrangian.linear_limits import DownlinkSupply

W = sssp.Window


@pytest.mark.parametrize("prices, sent", [((1, 1), (10, 60)), ((3, 1), (20, 40))])
def test_a_contested_second_goes_to_whoever_earns_most_by_it(prices, sent):
    """A sends 1 GB/s and B sends 2 GB/s. Both see the station from 110 s to 120 s."""
    instance = sssp.Instance(
        [W("A", "a", 0, 9, 5), W("B", "b", 0, 9, 5)],
        memory={"A": sssp.Memory(99, 0, 1, 1), "B": sssp.Memory(99, 0, 1, 2)},
        contact_windows=[("A", "North", 100, 120), ("B", "North", 110, 140)],
    )
    supply = DownlinkSupply(instance, {0: (0, np.zeros(0)), 1: (1, np.zeros(0))})
    assert supply.most_sent(2).tolist() == [20, 60]
    assert tuple(supply.best_sent(np.array(prices, float))) == sent
