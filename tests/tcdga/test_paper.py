"""The model against the paper's tables, and the law against SciPy."""

import math
import pickle
import random

import numpy as np
import pytest
from scipy import stats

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


@pytest.mark.parametrize("t0, gamma, low, high", [(100, 10, 70, 130), (100.5, 10, 120, 180)])
def test_cauchy_law_is_scipys(t0, gamma, low, high):
    law, t = stats.cauchy(t0, gamma), np.arange(low, high + 1)
    mass = law.cdf(high) - law.cdf(low)
    assert sssp.cauchy_pdf(t, t0, gamma, low, high) == pytest.approx(law.pdf(t) / mass)
    assert sssp.cauchy_cdf(t, t0, gamma, low, high) == pytest.approx(
        (law.cdf(t) - law.cdf(low)) / mass
    )
    assert sssp.cauchy_pdf(low - 1, t0, gamma, low, high) == 0
    random.seed(0)
    seen = np.bincount([sssp.cauchy_draw(t0, gamma, low, high) - low for _ in range(40_000)])
    expected = law.cdf(t + 0.5) - law.cdf(t - 0.5)
    assert stats.chisquare(seen, 40_000 * expected / expected.sum()).pvalue > 0.001


def test_gamma_zero_is_the_nearest_second():
    assert [sssp.cauchy_draw(100, 0, *w) for w in ((0, 200), (120, 130), (0, 9))] == [100, 120, 9]


def test_problem_is_immutable_and_picklable(b):
    with pytest.raises(AttributeError):
        b.name = "other"
    twin = pickle.loads(pickle.dumps(b))
    assert twin == b and hash(twin) == hash(b)
    assert b.replace(gamma_scale=50).gammas == pytest.approx(np.array(b.gammas) / 2)
    assert b.replace(max_off_nadir_deg=35).windows[0][0] > b.windows[0][0] + 30


def test_roll_and_pitch_setup_is_read_at_the_two_instants(b):
    problem = b.replace(setup=sssp.RollPitchSetup(2, 1, 5))
    rows = sssp.solve(problem, "exact").schedule
    shifted = with_windows(problem, [(row["end_s"],) * 2 for row in rows[:1]])
    before, after = sssp.solve(shifted, "exact").schedule[0], rows[1]
    turn = abs(after["roll_deg"] - before["roll_deg"]) / 2
    turn += abs(after["pitch_deg"] - before["pitch_deg"])
    assert after["setup_s"] == pytest.approx(turn + 5)
    for row in rows:
        cosines = np.cos(np.radians([row["roll_deg"], row["pitch_deg"], row["off_nadir_deg"]]))
        assert cosines[0] * cosines[1] == pytest.approx(cosines[2])
        assert sssp.mask_radius_km(row["off_nadir_deg"], 891) == pytest.approx(row["distance_km"])
