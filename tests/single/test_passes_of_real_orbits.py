"""Choosing a pass of a real orbit, and the targets that fit in it."""

import itertools
import random

import pytest
from skyfield.api import EarthSatellite, load, wgs84

import sssp_deap as sssp
from tests.support.passes import CITIES, TLE

TS = load.timescale(builtin=True)
START = "2026-04-14T01:00:00Z"
FORMOSAT5 = EarthSatellite(*TLE.read_text().splitlines()[1:3], "FORMOSAT-5", TS)


def test_passes_and_reasons():
    targets = sssp.read_targets(CITIES) + [
        sssp.Target("Pole", -90, 0),
        sssp.Target("Late", 25, 121, release="2026-05-01"),
        sssp.Target("Radar", 25, 121, sensor="radar"),
        sssp.Target("Winter", -82, 10),
    ]
    windows = sssp.find_windows(
        FORMOSAT5, targets, "2026-04-15", 24, sssp.Satellite(thermal=sssp.Thermal())
    )
    assert {one.direction for one in windows.passes()} == {"descending"}
    problem = windows.problem()
    assert problem == windows.problem(max(windows.passes(), key=lambda one: len(one.ids)).number)
    reasons = dict(problem.left_out)
    assert len(problem.targets) == 13 and len(reasons) == len(targets) - 13
    for name, word in (
        ("Pole", "never visible"),
        ("Late", "release"),
        ("Radar", "sensor"),
        ("Winter", "Sun"),
        ("Sapporo", "in pass 1"),
    ):
        assert word in reasons[name]
    assert any("thermal" in reason for reason in reasons.values())
    for row in sssp.solve(problem, "exact").schedule:
        under = wgs84.subpoint_of(FORMOSAT5.at(TS.utc(2026, 4, 15, 0, 0, row["start_s"])))
        assert problem.orbit.subpoint(row["start_s"]) == pytest.approx(
            (under.latitude.degrees, under.longitude.degrees), abs=1e-5
        )


@pytest.mark.parametrize("seed", range(6))
def test_the_heaviest_subset_is_kept(seed):
    rng = random.Random(seed)
    targets = [
        sssp.Target(
            str(n),
            34 + rng.uniform(0, 5),
            135 + rng.uniform(-2, 2),
            rng.choice((10, 40)),
            weight=rng.randint(1, 9),
        )
        for n in range(7)
    ]
    rules = sssp.Satellite(max_off_nadir_deg=30, thermal=sssp.Thermal(260) if seed % 2 else None)
    windows = sssp.find_windows(FORMOSAT5, targets, START, 2, rules)
    problem, middle = windows.problem(), {w.id: w.start_s + w.end_s for w in windows}
    ordered = sorted(targets, key=lambda target: middle[target.id])

    def fits(subset):
        try:
            return bool(sssp.init_individual(problem.replace(targets=subset)))
        except sssp.InfeasibleError:
            return False

    subsets = (s for k in range(1, 8) for s in itertools.combinations(ordered, k))
    assert problem.left_out
    assert sum(t.weight for t in problem.targets) == max(
        sum(t.weight for t in s) for s in subsets if fits(s)
    )
