"""The model against the tables and figures of the paper."""

import math

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.geometry.earth import great_circle_km
from tests.support.passes import with_windows

TABLES = {
    "formosat2-a": (
        [(571, 865), (733, 1026), (958, 1257), (1032, 1244), (1467, 1733)],
        [718, 880, 1108, 1104, 1600],
        [44.8, 68.2, 100, 100, 0],
    ),
    "formosat2-b": (
        [(571, 865), (733, 1026), (784, 1066), (942, 1238), (977, 1257), (1229, 1513)]
        + [(1467, 1733), (1522, 1821)],
        [718, 880, 925, 1090, 1108, 1371, 1600, 1672],
        [44.9, 100, 100, 100, 100, 26.1, 96.6, 70.6],
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_tables(name):
    problem, (windows, centres, gammas) = sssp.load(name), TABLES[name]
    assert list(problem.trimmed_windows) == windows
    assert problem.centres_s == pytest.approx(centres, abs=0.5)
    assert problem.gammas == pytest.approx(gammas, abs=0.1)
    computed = with_windows(problem, [None] * 8)
    assert abs(np.array(computed.trimmed_windows) - windows).max() <= 1
    assert abs(np.array(computed.windows) - problem.windows).max() <= 1


def test_optima(a, b, crowded):
    assert sssp.solve(a, "exact").starts == (718, 880, 1105, 1179, 1600)
    assert sssp.solve(b, "exact").starts == (718, 880, 925, 1074, 1109, 1371, 1600, 1671)
    for problem, km, seconds in (a, 1437.27, 1480), (b, 1696.21, 1535), (crowded, 3363.66, 981):
        assert sssp.solve(problem, "exact").distance_km == pytest.approx(km, abs=0.005)
        assert sssp.solve(problem, "exact", objective="completion").completion_s == seconds
    assert sssp.solve(a, "exact", order="free").distance_km == pytest.approx(1227.2, abs=0.05)
    assert [len(sssp.pareto(problem, "exact")) for problem in (a, b)] == [134, 150]


def test_search_space(a):
    assert a.search_space() == 295 * 294 * 300 * 281 * 267
    assert a.search_space(trimmed=True) == 295 * 294 * 300 * 213 * 267
    assert a.trimmed_window(3, 1100) == (1100 + 52 + 22, 1244)


def test_thermal_limit_allows_thirteen_targets():
    assert sssp.Thermal().complaint([10] * 13) is None
    assert "passed by 24 s" in sssp.Thermal().complaint([10] * 14)


@pytest.mark.parametrize("lat, lon", [(24, 121), (-88, 10), (0, 179.9)])
def test_mask(lat, lon):
    assert sssp.mask_radius_km(45, 891) == pytest.approx(968, abs=1)
    assert sssp.mask_radius_km(80, 891) == pytest.approx(6378.137 * math.acos(6378.137 / 7269.137))
    ring = sssp.mask_outline(lat, lon, 968)
    assert great_circle_km(lat, lon, *ring) == pytest.approx(968)
    assert great_circle_km(ring[0][45], ring[1][45], ring[0][135], ring[1][135]) == pytest.approx(
        1936
    )
