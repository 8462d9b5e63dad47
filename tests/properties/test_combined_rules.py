"""Pasts, links, worth rules, budgets, memory and contacts at once, against brute force.

`SSSP_COMBINED_SEEDS=0:5000 pytest tests/properties/test_combined_rules.py` tries more days.
"""

import os
import random
import warnings
from functools import cache
from typing import NamedTuple

import moocore
import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.bounds import bounder
from sssp_deap.fleet.rules.downlink import contact_tuple, with_contacts
from tests.support.combined_days import (
    BruteForce,
    Candidate,
    History,
    contacts_of,
    random_day,
    seconds_of,
)

pytestmark = [
    pytest.mark.xdist_group("fleet"),
    pytest.mark.filterwarnings("ignore:the stations are not used"),
]
#: Days of a rare kind: no valid plan but the empty one, images that are best kept on board,
#: contact windows that touch, and a past that leaves fewer spans than there are passes.
RARE_SEEDS = 85, 175, 248, 270, 1119, 2629
SEEDS = [*range(*map(int, os.environ.get("SSSP_COMBINED_SEEDS", "0:25").split(":"))), *RARE_SEEDS]
SENSES = {"weight": 1, "count": 1, "turnaround": -1, "quality": 1, "changes": -1}
ENCODINGS = [
    {"encoding": "opportunity"},
    {"encoding": "permutation", "decoder": "insert"},
    {"encoding": "permutation", "decoder": "append"},
    {"encoding": "keys"},
    {"encoding": "rule"},
]
ROUNDING = 1e-6


class Case(NamedTuple):
    problem: sssp.Instance
    truth: BruteForce


def as_plan(truth, candidate):
    contacts = contact_tuple(contacts_of(candidate.seconds))
    return with_contacts(truth.observations(candidate), contacts)


def with_outage(day, now_s, rng):
    """One contact window that is not over ends now, or is called off if it has not begun."""
    windows = list(day.contact_windows)
    coming = [n for n, one in enumerate(windows) if one.end_s > now_s]
    if not coming or rng.random() < 0.6:
        return day
    down = windows.pop(rng.choice(coming))
    if down.start_s < now_s:
        windows.append(down._replace(end_s=now_s))
    return day.replace(contact_windows=windows)


def replanned(case, rng):
    """After one of the fuller plans, which need not be good, nor deliver all that it takes."""
    problem, truth = case
    earlier = max(rng.choices(truth.plans, k=6), key=lambda one: len(one.options))
    now_s = min(int(truth.history.now_s) + rng.randint(3, 26), problem.duration_s)
    lost = (*truth.history.lost, *rng.choice([(), (), (), ("A",), ("B",)]))
    changed, plan = with_outage(problem, now_s, rng), as_plan(truth, earlier)
    if changed.duration_s < now_s:
        changed = problem
    begun = seconds_of(one for one in plan.contacts if one.start_s < now_s)
    history = History(now_s, earlier, begun & seconds_of(changed.contact_windows), lost)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*cannot be finished")
            later = changed.after(plan, now_s, lost=lost)
    except sssp.InfeasibleError:
        assert not BruteForce(changed, history._replace(excused=frozenset(changed.ids))).plans
        return case
    return Case(
        later, BruteForce(changed, history._replace(excused=frozenset(later.past.given_up)))
    )


@cache
def case_of(seed):
    rng, day = random.Random(seed), random_day(seed)
    case = Case(day, BruteForce(day))
    for _ in range(rng.choice([0, 1, 1, 1, 2])):
        case = replanned(case, rng)
    return case


def values_of(truth, observations):
    candidate = truth.candidate_of(observations)
    assert truth.is_valid(candidate), (observations, getattr(observations, "contacts", ()))
    return truth.values(candidate)


def assert_is_true(plan, truth):
    assert plan.weight == pytest.approx(values_of(truth, plan.observations)["weight"], abs=ROUNDING)
    assert plan.bound >= truth.optimum - ROUNDING
    assert 0 <= plan.gap <= 1
    assert plan.gap > 0 or plan.weight == pytest.approx(truth.optimum, abs=ROUNDING)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_checker_agrees_on_valid_plans_and_on_others(seed):
    (problem, truth), rng = case_of(seed), random.Random(seed)
    others = zip(
        rng.choices(truth.selections, k=20), rng.choices(truth.bookings, k=20), strict=True
    )
    for candidate in *rng.choices(truth.plans, k=20), *map(Candidate._make, others):
        later_seconds = candidate.seconds - truth.history.fixed_seconds
        contacts = [*(problem.past.fixed_contacts if problem.past else ())]
        contacts += contacts_of(later_seconds, problem.contact_windows)
        verdict = sssp.check(problem, truth.observations(candidate), contacts=contacts)
        assert verdict.valid == truth.is_valid(candidate), (candidate, verdict)
        if verdict:
            assert verdict.scores["weight"] == pytest.approx(truth.values(candidate)["weight"])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_planner_is_valid_true_and_no_worse_than_carrying_on(seed):
    problem, truth = case_of(seed)
    plan = sssp.plan(problem, seed=seed, max_generations=8, workers=1)
    assert_is_true(plan, truth)
    if truth.is_valid(truth.history.earlier):
        assert plan.weight >= truth.values(truth.history.earlier)["weight"] - ROUNDING


@pytest.mark.parametrize("seed", SEEDS)
def test_the_prices_alone_give_a_true_bound(seed, monkeypatch):
    """Small days are otherwise settled by enumeration and by the integer programme."""
    monkeypatch.setattr(bounder, "is_tiny", lambda tables: False)
    monkeypatch.setattr(bounder, "stride_for", lambda tables: None)
    problem, truth = case_of(seed)
    assert_is_true(sssp.plan(problem, seed=seed, max_generations=12, workers=1), truth)


@pytest.mark.parametrize("seed", SEEDS)
def test_another_algorithm_is_valid_and_true(seed):
    problem, truth = case_of(seed)
    algorithm = ["memetic", "greedy", "ga", "tcdga", "sa", "tabu", "alns"][seed % 7]
    assert_is_true(sssp.plan(problem, algorithm, seed=seed, max_evaluations=30), truth)


def objectives_of(problem):
    return [name for name in SENSES if problem.past or name != "changes"]


def can_be_an_episode(problem):
    try:
        return bool(sssp.Episode(problem))
    except sssp.InputError:
        return False


@pytest.mark.parametrize("seed", SEEDS)
def test_every_encodings_fitness_is_the_value_of_its_plan(seed):
    problem, truth = case_of(seed)
    random.seed(seed)
    for options in ENCODINGS if can_be_an_episode(problem) else ENCODINGS[:-1]:
        for objectives in ["weight"], objectives_of(problem):
            toolbox = sssp.make_toolbox(problem, objectives, **options)
            parents = toolbox.population(n=2)
            children = toolbox.mate(*map(toolbox.clone, parents))
            mutants = [toolbox.mutate(toolbox.clone(one))[0] for one in children]
            for one in *parents, *children, *mutants:
                values = values_of(truth, toolbox.decode(one))
                expected = [values[name] for name in objectives]
                assert toolbox.evaluate(one) == pytest.approx(expected, abs=ROUNDING), options


def true_points(truth, objectives):
    """A mean has no value in an empty plan, so fronts leave that out."""
    is_mean = objectives[1] in ("turnaround", "quality")
    plans = [one for one in truth.plans if one.options or not is_mean] or truth.plans
    return np.array([[truth.values(one)[name] for name in objectives] for one in plans])


def covers(points, others, senses):
    """Whether each of the others is no better than one of the points."""
    margins = (points[:, None] - others) * senses
    return (margins >= -ROUNDING).all(axis=2).any(axis=0).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_front_is_of_real_plans_and_under_a_true_bound(seed):
    problem, truth = case_of(seed)
    objectives = "weight", random.Random(seed).choice(objectives_of(problem)[1:])
    points, senses = true_points(truth, objectives), [SENSES[name] for name in objectives]
    best = points[moocore.is_nondominated(points * senses, maximise=True)]
    for algorithm in "nsga2", "plan":
        settings = {"objectives": objectives, "population": 6, "max_generations": 2, "workers": 1}
        front = sssp.pareto(problem, algorithm, seed=seed, **settings)
        assert covers(best, front.points, senses)
        assert all(weight <= front.bound_at(level) + ROUNDING for weight, level in best)
        if front.exact is not None:
            assert covers(front.exact, best, senses) and covers(best, front.exact, senses)
        for point, plan in zip(front.points, front, strict=True):
            values = values_of(truth, plan.observations)
            assert point == pytest.approx([values[name] for name in objectives], abs=ROUNDING)
