"""Crowded days that are generated for a region, and for a degree of oversubscription."""

import pytest

import sssp_deap as sssp

pytestmark = pytest.mark.xdist_group("fleet")


@pytest.mark.slow
def test_generating_by_region_and_oversubscription(cli):
    light, heavy = (sssp.generate_crowded("europe", oversubscription=x, hours=12) for x in (1, 3))
    assert heavy.targets[: len(light.targets)] == light.targets
    assert all(heavy.opportunity_counts)
    assert all(36 <= one.lat <= 60 and -10 <= one.lon <= 30 for one in heavy.targets)
    served = [sssp.plan(one, "greedy", max_evaluations=1).cr for one in (light, heavy)]
    assert served[0] > 0.6 and served[1] < 0.5
    assert cli("generate", "--region=-20,170,20,-170", "--targets", 9, "--out", "f.toml")[0] == 0
    assert all(abs(one.lon) >= 170 for one in sssp.load("f.toml").targets)
    assert cli("generate", "--satellites", 2)[0] == 2
