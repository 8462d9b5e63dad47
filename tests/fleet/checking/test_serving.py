"""Serving a request once, and the links Together, Apart and Coverage."""

import math

import pytest

import sssp_deap as sssp
from tests.fleet.checking.verdicts import broken, scores

W = sssp.Window


def linked(*links, **rules):
    """Each of three requests has a window in each of two passes of two satellites."""
    weights, passes_s = {"a": 1, "b": 3, "c": 4}, [(0, 100), (900, 1000)]
    windows = [W(s, name, *at, 5, weights[name]) for s in "AB" for name in "abc" for at in passes_s]
    return sssp.Instance(windows, sssp.ConstantSetup(0), links=links, **rules)


def image(name, start_s, satellite="A"):
    return satellite, name, start_s, start_s + 5


def test_an_instance_serves_a_request_only_once():
    assert broken(linked(), [image("a", 0), image("b", 10)]) == []
    assert broken(linked(), [image("a", 0), image("a", 10, "B")]) == [("once", "a")]


@pytest.mark.parametrize("served", ["", "a", "c", "ab", "bc", "abc"])
def test_a_together_is_served_whole_or_not_at_all(served):
    plan = [image(name, 10 * n) for n, name in enumerate(served)]
    expected = [] if served in ("", "abc") else [("together", "a", "b", "c")]
    assert broken(linked(sssp.Together(["a", "b", "c"])), plan) == expected


@pytest.mark.parametrize(
    ("same", "satellite", "start_s", "is_valid"),
    [
        ((), "B", 900, True),
        ("satellite", "A", 900, True),
        ("satellite", "B", 10, False),
        ("pass", "A", 95, True),
        ("pass", "A", 900, False),
        ("pass", "B", 10, False),
    ],
)
def test_a_together_may_need_one_satellite_or_one_pass(same, satellite, start_s, is_valid):
    instance = linked(sssp.Together(["a", "b"], same))
    assert sssp.check(instance, [image("a", 0), image("b", start_s, satellite)]).valid == is_valid


@pytest.mark.parametrize(("end_s", "weight"), [(109, 0), (110, 4)])
def test_a_together_earns_nothing_unless_all_of_it_is_delivered(end_s, weight):
    rules = {"memory": sssp.Memory(99, 0, 1, 1), "contact_windows": [("A", "x", 100, 200)]}
    instance = linked(sssp.Together(["a", "b"]), delivered_only=True, **rules)
    plan = [image("a", 0), image("b", 10)]
    assert scores(instance, plan, [("A", "x", 100, end_s)])["weight"] == weight


@pytest.mark.parametrize(
    ("least_s", "starts_s", "too_close"),
    [
        (20, (10, 30, 50), []),
        (20, (11, 30, 50), ["ab"]),
        (20, (10, 30, 49), ["bc"]),
        (20, (50, 10, 31), ["ca"]),
        (20 + 5e-7, (10, 30, 50), []),
        (20 + 2e-6, (10, 30, 50), ["ab", "bc"]),
        (math.inf, (10,), []),
        (math.inf, (10, 995), ["ab"]),
    ],
)
def test_the_starts_of_an_apart_keep_their_distance_across_satellites(least_s, starts_s, too_close):
    plan = map(image, "abc", starts_s, "ABA")
    faults = broken(linked(sssp.Apart(["a", "b", "c"], least_s)), plan)
    assert faults == [("apart", *pair) for pair in too_close]


def test_an_apart_goes_by_starts_even_if_the_ends_are_in_another_order():
    windows = [W("A", "a", 0, 99, 50), W("B", "b", 0, 99, 5)]
    instance = sssp.Instance(windows, links=[sssp.Apart(["a", "b"], 20)])
    assert broken(instance, [("A", "a", 0, 50), image("b", 20, "B")]) == []


@pytest.mark.parametrize(("served", "weight"), [("a", 0.4), ("b", 2.2), ("ab", 4), ("ac", 4.4)])
def test_a_coverage_goes_by_the_share_of_its_own_weight(served, weight):
    instance = linked(sssp.Coverage(["a", "b"], [(0.25, 0.1), (0.5, 0.1)]))
    plan = [image(name, 10 * n) for n, name in enumerate(served)]
    assert scores(instance, plan)["weight"] == pytest.approx(weight)


@pytest.mark.parametrize(
    ("link", "second", "fault"),
    [
        (sssp.Together(["a", "c"]), ("A", 10), "Together(a, c) is broken: a is served, and c is"),
        (sssp.Together(["a", "b"], "satellite"), ("B", 10), "a is on A, and b on B"),
        (sssp.Together(["a", "b"], ["pass"]), ("A", 900), "a and b are in different passes"),
        (sssp.Apart(["a", "b"], 11), ("B", 10), "Apart(a, b) is broken: a and b start 10 s apart"),
        (sssp.Apart(["b", "a"], math.inf), ("A", 900), "only one may be"),
    ],
)
def test_the_checker_names_the_broken_link(link, second, fault):
    satellite, start_s = second
    plan = [("A", "a", 0, 5), (satellite, "b", start_s, start_s + 5)]
    (violation,) = sssp.check(linked(link), plan).violations
    assert sssp.check(linked(), plan) and fault in violation.message
    assert violation.rule == type(link).__name__.lower()
