"""What a user's own objective can read from a single pass."""

import pytest

import sssp_deap as sssp


def test_an_own_objective_reads_distances_and_angles(a):
    result = sssp.solve(a, "exact")
    assert a.distances_km(result.starts).sum() == pytest.approx(result.distance_km)
    angles = a.pointing(result.starts)
    assert angles.roll_deg.tolist() == pytest.approx([row["roll_deg"] for row in result.schedule])
    assert (a.pointing(result.starts, at_end=True).pitch_deg < angles.pitch_deg).all()
