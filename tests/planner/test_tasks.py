"""Each task of the planner, on an instance where the result is worse without it."""

import math
import random

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.bounds import bounder
from sssp_deap.bounds.lagrangian import subgradient as pricing
from sssp_deap.engine import params as recipes
from sssp_deap.engine.editor import PlanEditor
from sssp_deap.engine.shared_state import Prices, SharedState
from sssp_deap.engine.tables.problem_data import problem_data
from sssp_deap.planner import portfolio as portfolio
from sssp_deap.planner.annealing import Annealer
from sssp_deap.planner.auction import Auction
from sssp_deap.planner.beam_search import BeamSearch
from sssp_deap.planner.portfolio import Portfolio, Yield
from tests.support.instances import crowded_instance, random_instance

pytestmark = pytest.mark.xdist_group("tasks")
W = sssp.Window


def shared_requests(seed):
    """Ten satellites, each with short chances at the same requests."""
    rng, windows = random.Random(seed), []
    for n in range(700):
        weight, duration_s = rng.randint(1, 9), rng.randint(10, 30)
        for satellite in rng.sample(range(10), 4):
            open_s = rng.randint(0, 1500)
            windows.append(
                W(f"s{satellite}", f"t{n}", open_s, open_s + duration_s + 12, duration_s, weight)
            )
    return sssp.Instance(windows, sssp.ConstantSetup(5))


def orders(seed):
    """One machine, and one long window for each order."""
    rng, ids = random.Random(seed), [f"t{n}" for n in range(150)]
    windows = []
    for name in ids:
        open_s, duration_s = rng.randint(0, 1100), rng.randint(1, 20)
        windows.append(
            W(
                "m",
                name,
                open_s,
                open_s + duration_s + rng.randint(40, 160),
                duration_s,
                rng.randint(1, 20),
            )
        )
    return sssp.Instance(
        windows, sssp.MatrixSetup(ids, [[rng.randint(1, 10) for _ in ids] for _ in ids])
    )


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


def planned(instance, rounds):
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
    monkeypatch.setattr(pricing, "STAGES", pricing.STAGES[:2])
    plan = planned(make(), rounds)
    monkeypatch.setattr(task, "take_candidate", lambda _: None)
    without = planned(make(), rounds)
    assert without.weight < plan.weight and plan.gap < gap


@pytest.mark.slow
def test_long_turns_need_their_own_moves(monkeypatch):
    """They add about 1 %, and one run varies by more than that."""
    monkeypatch.setattr(pricing, "STAGES", ())
    weight = sum(planned(tour(seed), 20).weight for seed in range(12))
    monkeypatch.setattr(recipes, "FOR_LONG_TURNS", recipes.USUAL[:1])
    assert sum(planned(tour(seed), 20).weight for seed in range(12)) < weight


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
    monkeypatch.setattr(pricing, "STAGES", pricing.STAGES[:2])
    assert planned(make(), rounds).gap == 0
    monkeypatch.setattr(bounder, name, off)
    assert planned(make(), rounds).gap > 0


def test_prices_are_needed(monkeypatch):
    assert planned(crowded_instance(1, 200), 10).gap < 0.02
    monkeypatch.setattr(bounder.Bounder, "_find_prices", lambda *_: iter(()))
    assert planned(crowded_instance(1, 200), 10).gap > 0.1


def test_a_bound_that_is_cut_short_is_still_true():
    best = planned(crowded_instance(1, 200), 30)
    bounds = []
    for rounds in 0, 1, 2, 5:
        stop = lambda now, rounds=rounds: now.generations >= rounds  # noqa: E731
        bounds.append(
            sssp.plan(crowded_instance(1, 200), seed=0, max_generations=99, stop=stop).bound
        )
    assert (
        bounds == sorted(bounds, reverse=True) and best.weight <= bounds[-1] < bounds[0] < math.inf
    )


def share_of_the_beam(bringing):
    """Of 300 turns, if each kind of task always brings the same."""
    tables = problem_data(orders(0))
    shared = SharedState(None, tables.spans.empty_plan(), energy_limited=np.zeros(1, bool))
    shared.prices = Prices(*np.zeros((3, 150)))
    crew, kinds = Portfolio(PlanEditor(tables), shared, 0, 1), []
    for _ in range(300):
        tasks = crew.next_counted(1)
        crew.account(tasks, [bringing.get(type(task), Yield.NOTHING) for task in tasks], 1)
        kinds.append(type(tasks[-1]))
    return kinds.count(BeamSearch) / 300


def test_what_pays_gets_the_time():
    assert share_of_the_beam({}) == pytest.approx(
        portfolio._SEQUENCER / (1 + portfolio._SEQUENCER), abs=0.05
    )
    assert share_of_the_beam({BeamSearch: Yield.BETTER}) > 0.9
    assert 0.05 < share_of_the_beam({Annealer: Yield.BETTER}) < 0.25
    assert 0 < share_of_the_beam({BeamSearch: Yield.POOR}) < 0.1
