"""What a Plan says of itself, for an instance small enough to work out by hand."""

import copy
import dataclasses
import pickle

import pytest

import sssp_deap as sssp

pytestmark = pytest.mark.xdist_group("fleet")


@pytest.fixture
def plan():
    """Only a is sent in the one contact. c clashes with a, d would fit, and e is too long."""
    windows = [
        ("s", "a", 0, 10, 10, 5),
        ("s", "b", 1000, 1010, 10, 3),
        ("s", "c", 0, 10, 10, 1),
        ("s", "d", 1100, 1110, 10, 2),
        ("s", "e", 200, 205, 10, 9),
    ]
    instance = sssp.Instance(
        windows, memory=sssp.Memory(100, 0, 1, 2), contact_windows=[("s", "x", 50, 60)], name="day"
    )
    return sssp.make_result(instance, [("s", "a", 0, 10), ("s", "b", 1000, 1010)])


def test_the_schedule_has_a_row_for_each_observation(plan):
    columns = "id", "pass", "start_s", "end_s", "weight", "delivered_s", "delivery"
    assert [tuple(row[name] for name in columns) for row in plan.schedule] == [
        ("a", 0, 0, 10, 5, 55, "55 s"),
        ("b", 1, 1000, 1010, 3, None, "on board at the end"),
    ]
    assert plan.deliveries == {"a": 55, "b": None}
    assert [[one.id for one in members] for members in plan.passes] == [["a"], ["b"]]


def test_the_document_and_the_text_say_why_requests_are_unserved(plan):
    assert plan.to_dict()["unserved"] == [
        {"id": "c", "reason": "crowded out", "kept_out_by": "time"},
        {"id": "d", "reason": "not chosen"},
        {"id": "e", "reason": "never visible"},
    ]
    for line in "crowded out by time: c", "2 of 5 requests served", "1 delivered; 1 on board":
        assert line in str(plan)


def test_the_gap_is_the_share_of_the_bound_that_is_missing(plan):
    assert dataclasses.replace(plan, bound=10).gap == pytest.approx(0.2)
    assert dataclasses.replace(plan, bound=8).gap == 0


def test_another_objective_has_a_value_and_no_gap(plan):
    fields = sssp.make_result(plan.fleet, plan, objective="count").fields()
    assert (fields["value"], fields["maximised"], fields["gap"]) == (2, True, None)


def test_the_scenario_is_the_fleet_and_no_field(plan):
    assert plan.scenario is plan.fleet
    assert "scenario" not in plan.fields() and plan.to_dict()["scenario"] == "day"
    with pytest.raises(AttributeError):
        plan.scenario = None


def test_printing_a_plan_adds_nothing_to_its_pickle(plan):
    fresh = pickle.dumps(plan)
    text = str(plan)
    assert pickle.dumps(plan) == fresh and b"Timeline" not in fresh
    for twin in pickle.loads(fresh), copy.deepcopy(plan):
        assert twin == plan and str(twin) == text


def test_the_caches_in_an_old_pickle_are_not_believed(plan):
    old = object.__new__(sssp.Plan)
    old.__setstate__(plan.__getstate__() | {"weight": 7, "unserved": {}, "_lines": []})
    assert old.weight == 8 and old.unserved == plan.unserved and "_lines" not in vars(old)
