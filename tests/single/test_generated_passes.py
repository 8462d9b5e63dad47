"""Generated passes are seeded, as crowded as asked for, and feasible."""

import numpy as np

import sssp_deap as sssp


def test_generator():
    assert sssp.generate(9, 0.7, 3) == sssp.generate(9, 0.7, 3) != sssp.generate(9, 0.7, 4)
    overlap = [np.mean(sssp.generate(13, crowding).gammas) for crowding in (0, 0.2, 1)]
    assert 0 == overlap[0] < overlap[1] < overlap[2]
    for seed in range(10):
        assert sssp.solve(sssp.generate(13, 1, seed, thermal=True), "exact").gap == 0
    assert len(sssp.solve(sssp.generate(300, 1), "exact").starts) == 300
