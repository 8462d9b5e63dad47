"""The contract of each of a Draft's methods, on instances with a setup of 5 s."""

import copy
import pickle
import random

import numpy as np
import pytest

import sssp_deap as sssp

pytestmark = pytest.mark.xdist_group("fleet")


def instance_of(*windows, **rules):
    """Each window is (id, open_s, close_s), with a weight or not. Images last 10 s."""
    rows = [
        sssp.Window("s", name, open_s, close_s, 10, *weight)
        for name, open_s, close_s, *weight in windows
    ]
    return sssp.Instance(rows, sssp.ConstantSetup(5), **rules)


def draft_of(instance, **starts_s):
    rows = [("s", name, start_s, start_s + 10) for name, start_s in starts_s.items()]
    return sssp.Draft(instance, rows, early=False)


def starts_of(draft):
    return {one.id: one.start_s for one in draft.observations}


def test_insert_moves_others_aside_and_counts_what_fitted():
    draft = draft_of(instance_of(("a", 0, 25), ("b", 0, 10), ("c", 0, 25)), a=0)
    assert draft.insert(["b", "c", "b"]) == 1
    assert starts_of(draft) == {"b": 0, "a": 15}


@pytest.mark.parametrize(("start_s", "fitted"), [(19, 0), (20, 1), (30, 1), (31, 0)])
def test_insert_at_takes_only_the_starts_of_the_window(start_s, fitted):
    assert sssp.Draft(instance_of(("a", 20, 40))).insert_at(0, start_s) == fitted


@pytest.mark.parametrize(("start_s", "fitted"), [(14, 0), (15, 1)])
def test_insert_at_leaves_time_for_the_setup(start_s, fitted):
    draft = draft_of(instance_of(("a", 0, 10), ("b", 0, 99)), a=0)
    assert draft.insert_at(1, start_s) == fitted


@pytest.mark.parametrize(("window", "start_s"), [(0, 0.5), ([0, 0], [1]), (1, 0), (-1, 0)])
def test_insert_at_refuses_what_is_no_window_or_no_start(window, start_s):
    with pytest.raises(sssp.InputError):
        sssp.Draft(instance_of(("a", 0, 40))).insert_at(window, start_s)


def test_best_insertion_takes_the_heavier_window_and_changes_nothing():
    draft = draft_of(instance_of(("a", 0, 10), ("b", 20, 30, 2), ("b", 50, 60, 7)), a=0)
    assert draft.best_insertion("b") == (2, 50, 7, 15)
    assert draft.best_insertion("a") is None and starts_of(draft) == {"a": 0}


@pytest.mark.parametrize(("early", "start_s"), [(True, 0), (False, 15)])
def test_remove_closes_the_gap_only_in_an_early_draft(early, start_s):
    rows = [("s", "a", 0, 10), ("s", "b", 15, 25)]
    draft = sssp.Draft(instance_of(("a", 0, 10), ("b", 0, 99)), rows, early=early)
    assert draft.remove("a") == 1 and starts_of(draft) == {"b": start_s}
    assert draft.remove("a") == 0


def test_the_requests_of_a_together_come_and_go_as_one():
    draft = sssp.Draft(instance_of(("a", 0, 10), ("b", 50, 60), links=[sssp.Together(["a", "b"])]))
    assert draft.insert("a") == 2 and "b" in draft
    assert draft.remove("b") == 2 and len(draft) == 0


def test_free_starts_is_the_longer_of_two_gaps():
    instance = instance_of(("a", 0, 110), ("b", 0, 110), ("c", 0, 5))
    assert draft_of(instance, a=30).free_starts(1) == range(45, 101)
    assert draft_of(instance, a=70).free_starts(1) == range(0, 56)
    assert not draft_of(instance).free_starts(2)


def test_slack_is_only_for_a_served_request():
    draft = draft_of(instance_of(("a", 10, 50), ("b", 0, 99)), a=15)
    assert draft.slack("a") == (5, 25)
    with pytest.raises(sssp.InputError, match="not served"):
        draft.slack("b")


def test_visits_and_unserved_can_be_narrowed_to_a_window():
    windows = ("a", 0, 40), ("b", 0, 40), ("c", 500, 540), ("d", 500, 540), ("e", 0, 5)
    draft = draft_of(instance_of(*windows), a=3, c=510)
    assert draft.visits().request.tolist() == [0, 2]
    assert [column.tolist() for column in draft.visits(3)] == [[2], [2], [510], [5]]
    assert draft.unserved().tolist() == [1, 3] and draft.unserved(0).tolist() == [1]
    assert not len(draft.visits(4).request) and not len(draft.unserved(4))


def test_draw_follows_the_cauchy_distribution_about_the_middle():
    """With a scale of 100 s, cut off at 500 s either way, 57.2 % lie within one scale."""
    random.seed(0)
    draft = sssp.Draft(instance_of(("a", 0, 1010)), early=False)
    starts_s = []
    for _ in range(1000):
        assert draft.draw(0) == 1
        starts_s.append(starts_of(draft)["a"])
        draft.remove("a")
    share = np.mean(abs(np.array(starts_s) - 500) <= 100)
    assert share == pytest.approx(np.arctan(1) / np.arctan(5), abs=0.04)


def test_draw_moves_no_other_observation():
    random.seed(0)
    instance = instance_of(("a", 0, 110), ("b", 0, 110), ("c", 35, 60))
    for _ in range(20):
        draft = draft_of(instance, a=40)
        assert draft.draw([2, 1]) == 1
        assert starts_of(draft)["a"] == 40 and starts_of(draft)["b"] >= 55


def test_draw_takes_no_start_of_negative_worth():
    random.seed(0)
    instance = instance_of(("a", 0, 110), worth=lambda _, at: np.where(at.time_s < 50, 1.0, -1.0))
    drafts = [sssp.Draft(instance, early=False) for _ in range(20)]
    starts_s = [starts_of(draft)["a"] for draft in drafts if draft.draw(0)]
    assert 0 < len(starts_s) < 20 and max(starts_s) < 50


@pytest.mark.parametrize(
    ("until_s", "from_s", "expected"),
    [
        (20, 59, {"a": 0, "b": 20, "c": 60, "d": 80}),
        (19, 60, {"a": 0, "d": 80}),
        (0, 0, {"a": 0, "c": 60, "d": 80}),  # the other's a would repeat a request
    ],
)
def test_splice_joins_one_head_to_another_tail(until_s, from_s, expected):
    instance = instance_of(*((name, 0, 99) for name in "abcd"))
    draft, other = draft_of(instance, a=0, b=20, c=40), draft_of(instance, a=30, c=60, d=80)
    draft.splice(other, until_s, from_s)
    assert starts_of(draft) == expected and starts_of(other) == {"a": 30, "c": 60, "d": 80}


def test_splice_refuses_a_draft_of_another_instance():
    with pytest.raises(sssp.InputError, match="the other of"):
        draft_of(instance_of(("a", 0, 10))).splice(draft_of(instance_of(("b", 0, 10))), 0, 0)


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one))])
def test_a_deep_copy_has_its_own_plan_and_its_own_attributes(duplicate):
    draft = draft_of(instance_of(("a", 0, 99), ("b", 0, 99)), a=40)
    draft.notes = ["first"]
    twin = duplicate(draft)
    twin.notes.append("second")
    assert twin.insert_at(1, 70) and starts_of(twin) == {"a": 40, "b": 70}
    assert starts_of(draft) == {"a": 40} and draft.notes == ["first"]
