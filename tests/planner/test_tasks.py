"""Each task of the planner, on an instance where the result is worse without it."""

import math

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.bounds import bounder
from sssp_deap.bounds.lagrangian import subgradient
from sssp_deap.engine import params
from sssp_deap.planner import portfolio as portfolio
from sssp_deap.planner.annealing import Annealer
from sssp_deap.planner.auction import Auction
from sssp_deap.planner.beam_search import BeamSearch
from tests.support.instances import crowded_instance, random_instance
from tests.support.planner_days import orders, shared_requests

pytestmark = pytest.mark.xdist_group("tasks")
W = sssp.Window


def tour(seed):
    """Places on a plane, with wide windows and turns far longer than images."""
    rng, ids = np.random.default_rng(seed), [f"t{n}" for n in range(200)]
    places, opens_s = rng.uniform(0, 150, (200, 2)), rng.integers(0, 700, 200)
    distance = np.linalg.norm(places[:, None] - places, axis=2).round()
    weights = rng.integers(1, 25, 200)
    windows = [
        W(s, name, at, at + 300, 10, w)
        for s in "AB"
        for name, at, w in zip(ids, opens_s.tolist(), weights.tolist(), strict=True)
    ]
    return sssp.Instance(windows, sssp.MatrixSetup(ids, distance))


def plan_for(instance, rounds):
    return sssp.plan(instance, seed=0, max_generations=rounds, workers=1)


@pytest.mark.parametrize(
    "task, make, rounds, gap",
    [
        (Annealer, lambda: sssp.load("area-300"), 10, 0.03),
        (Auction, lambda: shared_requests(0), 40, 0.02),
        (BeamSearch, lambda: orders(2), 6, 0.04),
    ],
)
def test_each_search_is_needed(task, make, rounds, gap, monkeypatch):
    monkeypatch.setattr(subgradient, "STAGES", subgradient.STAGES[:2])
    plan = plan_for(make(), rounds)
    monkeypatch.setattr(task, "take_candidate", lambda _: None)
    without = plan_for(make(), rounds)
    assert without.weight < plan.weight and plan.gap < gap


@pytest.mark.slow
def test_long_turns_need_their_own_moves(monkeypatch):
    """They add about 1 %, and one run varies by more than that."""
    monkeypatch.setattr(subgradient, "STAGES", ())
    weight = sum(plan_for(tour(seed), 20).weight for seed in range(12))
    monkeypatch.setattr(params, "FOR_LONG_TURNS", params.USUAL[:1])
    assert sum(plan_for(tour(seed), 20).weight for seed in range(12)) < weight


@pytest.mark.parametrize(
    "name, off, make, rounds",
    [
        ("is_tiny", lambda _: False, lambda: random_instance(10, "own", 8), 1),
        (
            "stride_for",
            lambda _: None,
            lambda: crowded_instance(0, memory=sssp.Memory(25.5, 0, 2)),
            12,
        ),
        ("suits_branching", lambda *_: False, lambda: crowded_instance(6, 60), 120),
    ],
)
def test_each_exact_method_is_needed(name, off, make, rounds, monkeypatch):
    monkeypatch.setattr(subgradient, "STAGES", subgradient.STAGES[:2])
    assert plan_for(make(), rounds).gap == 0
    monkeypatch.setattr(bounder, name, off)
    assert plan_for(make(), rounds).gap > 0


def test_prices_are_needed(monkeypatch):
    assert plan_for(crowded_instance(1, 200), 10).gap < 0.02
    monkeypatch.setattr(bounder.Bounder, "_find_prices", lambda *_: iter(()))
    assert plan_for(crowded_instance(1, 200), 10).gap > 0.1


def test_a_bound_that_is_cut_short_is_still_true():
    best = plan_for(crowded_instance(1, 200), 30)
    bounds = []
    for rounds in 0, 1, 2, 5:
        stop = lambda now, rounds=rounds: now.generations >= rounds  # noqa: E731
        plan = sssp.plan(crowded_instance(1, 200), seed=0, max_generations=99, stop=stop)
        bounds.append(plan.bound)
    assert bounds == sorted(bounds, reverse=True)
    assert best.weight <= bounds[-1] < bounds[0] < math.inf
