"""A Front's measures, on points that were chosen by hand."""

import dataclasses
import pickle
from types import SimpleNamespace

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.model.front import bounded_columns
from sssp_deap.model.front_bound import Cut, FrontBound

#: Weight is maximised and turnaround minimised. Their ranges here are 10 and 100.
BEST = np.array([[10.0, 100], [20, 200]])


def front_of(points, **fields):
    usual = {
        "algorithm": "own",
        "problem": SimpleNamespace(name="day", ids=("a",)),
        "objectives": ("weight", "turnaround"),
        "order": "given",
        "points": np.array(points, float),
        "schedules": tuple((k,) for k in range(len(points))),
        "exact": None,
        "reference": (0, 300),
        "maximise": (True, False),
        "_expand": list,
    }
    return sssp.Front(**usual | fields)


@pytest.mark.parametrize("kind", ["exact", "best_known"])
def test_the_indicators_against_a_better_front(kind):
    """From the first best point, (14, 130) is 0.4 heavier and 0.3 later, in ranges."""
    front = front_of([[14, 130], [20, 200]], **{kind: BEST})
    assert front.igd == pytest.approx(0.5 / 2)
    assert front.igd_plus == pytest.approx(0.3 / 2)
    assert front.hypervolume == 14 * 170 + 6 * 100
    assert front.hypervolume_ratio == pytest.approx(2980 / 3000)
    assert front.gap == (pytest.approx(20 / 3000) if kind == "exact" else None)


def test_the_exact_front_comes_before_the_best_known():
    front = front_of(BEST, exact=BEST, best_known=BEST + 1)
    assert (front.igd, front.igd_plus, front.hypervolume_ratio, front.gap) == (0, 0, 1, 0)


def test_with_no_better_front_there_is_only_hypervolume():
    front = front_of(BEST)
    assert front.hypervolume == 3000
    assert front.igd is front.igd_plus is front.hypervolume_ratio is front.gap is None


def test_no_share_is_given_of_a_hypervolume_of_zero():
    front = front_of(BEST, exact=BEST, reference=(30, 0))
    assert front.hypervolume_ratio is front.gap is None


def test_the_gap_to_a_bound_and_to_two_together():
    """A plain bound of 20, and no turnaround under 100, leave a box of 20 by 200."""
    plain = FrontBound(20, -1.0, best_score=-100)
    front = front_of(BEST, _bounding=lambda: plain)
    assert front.gap == pytest.approx(1 - 3000 / 4000)
    assert (front.bound_at(100), front.bound_at(99)) == (20, 0)
    assert pickle.loads(pickle.dumps(front)).gap == front.gap
    other = front_of(BEST, _bounding=dataclasses.replace(plain, cuts=(Cut(0.1, 0, 0),)))
    assert front.held_against(other).bound_at(150) == pytest.approx(15)
    with pytest.raises(sssp.InputError, match="same problem and objectives"):
        front.held_against(front_of(BEST, objectives=("weight", "delay")))


def test_the_scenario_is_the_problem_and_no_field():
    front = front_of(BEST)
    assert front.scenario is front.problem
    assert "scenario" not in front.fields() and front.to_dict()["scenario"] == "day"
    with pytest.raises(AttributeError):
        front.scenario = None


def test_a_long_front_prints_both_of_its_ends():
    text = str(front_of([[k, k] for k in range(100)]))
    numbers = [int(line.split()[0]) for line in text.split("\n\n")[1].splitlines()[1:]]
    assert (len(numbers), numbers[0], numbers[-1]) == (15, 0, 99)


def test_the_second_objective_is_the_first_that_is_not_weight():
    assert bounded_columns(["weight", "count", "slew"]) == (0, 1)
    assert bounded_columns(["count", "slew", "weight"]) == (2, 0)
