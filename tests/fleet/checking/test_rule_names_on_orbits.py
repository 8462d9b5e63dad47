"""The checker names the rule that an observation of a Fleet breaks."""

import dataclasses

import pytest

import sssp_deap as sssp
from sssp_deap.fleet.checking.plans import timelines
from tests.support.planner_days import SLEW
from tests.support.small_fleets import small

pytestmark = pytest.mark.xdist_group("fleet")


def test_the_checker_names_each_rule():
    fleet = small(0, SLEW, step_s=5)
    image = sssp.plan(fleet, seed=0, max_generations=5).observations[0]

    def rules(fleet, *observations):
        return {v.rule for v in sssp.check(fleet, observations).violations}

    def moved(by):
        return image._replace(start_s=image.start_s + by, end_s=image.end_s + by)

    def with_targets(**changes):
        return fleet.replace(targets=[dataclasses.replace(t, **changes) for t in fleet.targets])

    assert rules(fleet, image) == set()
    assert rules(fleet, moved(1)) == {"grid"} and rules(fleet, moved(9000)) == {"horizon"}
    assert rules(fleet, moved(-200)) == {"visibility"} and rules(fleet, image, image) == {"overlap"}
    assert rules(fleet, image._replace(id="?")) == {"id"}
    assert rules(fleet, image._replace(end_s=image.end_s + 5)) == {"duration"}
    assert "setup" in rules(fleet, image, moved(image.end_s - image.start_s))
    assert rules(with_targets(release=800), image) == {"release"}
    assert rules(with_targets(due=9), image) == {"due"}
    assert rules(with_targets(sensor="radar"), image) == {"sensor"}
    assert rules(fleet.replace(min_sun_elevation_deg=85), image) == {"visibility"}
    assert rules(fleet.replace(thermal=sssp.Thermal(10)), image) == {"thermal"}
    small_battery = small(0, SLEW, battery=sssp.Battery(2, 2, 0, 450, 0, 0), step_s=5)
    assert rules(small_battery, image) == {"battery"}
    timeline = next(line for line in timelines(small_battery, [image]) if line.observations)
    _, level = timeline.battery_curve()
    assert level[-1] == pytest.approx(2 - 450 * (image.end_s - image.start_s) / 3600)
