"""The planner, its parts and its bound, on instances with given windows and own rules."""

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.bounds import bounder
from sssp_deap.bounds.lagrangian import subgradient
from sssp_deap.engine.editor import PlanEditor
from sssp_deap.engine.shared_state import Clock, Prices, SharedState
from sssp_deap.engine.tables.problem_data import problem_data
from sssp_deap.planner import annealing
from sssp_deap.planner.beam_search import BeamSearch
from sssp_deap.runs.stopping import Limits
from tests.support.instances import SETUPS, brute_force, cp_sat, random_instance
from tests.support.passes import DATA

pytestmark = pytest.mark.xdist_group("fleet")


@pytest.mark.parametrize("setup", SETUPS)
def test_plans_equal_brute_force(setup):
    for seed in range(16):
        instance = random_instance(seed, setup)
        plan = sssp.plan(instance, seed=0, max_generations=2, workers=1)
        assert plan.weight == pytest.approx(brute_force(instance)) and plan.gap == 0, seed


@pytest.mark.parametrize("setup", SETUPS)
def test_the_bound_is_never_under_cp_sat(setup, monkeypatch):
    """Prices and branching alone, on instances of which some are small enough to enumerate."""
    monkeypatch.setattr(bounder, "is_tiny", lambda _: False)
    monkeypatch.setattr(bounder, "stride_for", lambda _: None)
    monkeypatch.setattr(subgradient, "STAGES", subgradient.STAGES[:2])
    for seed in (0, 2, 5, 11, 12):
        instance = random_instance(seed + 16 * len(setup), setup, 10, 40, 7)
        plan, best = sssp.plan(instance, seed=0, max_generations=20, workers=1), cp_sat(instance)
        assert 0.9 * best <= plan.weight <= best + 1e-4 and best <= plan.bound + 1e-9, seed


def test_a_crowded_day_is_planned_near_its_bound():
    fleet = sssp.load(DATA / "east-asia-crowded.toml")
    plan = sssp.plan(fleet, seed=0, max_generations=12, workers=1)
    assert plan.gap < 0.03 and set(plan.unserved.values()) == {"crowded out", "never visible"}


def test_an_error_in_the_users_model_comes_through():
    class Broken:
        def seconds(self, before, after):
            return 1 / (0 if np.ndim(after.time_s) == 2 else 1)

    with pytest.raises(ZeroDivisionError):
        sssp.plan(random_instance(0, "own").replace(setup=Broken()), max_generations=1)


@pytest.mark.parametrize("seed", range(4))
def test_the_beam_alone_finds_the_best_sequence(seed):
    instance = random_instance(seed * 16 + 1, "matrix", 12, 40, 14)
    windows = {one.id: one._replace(satellite="A") for one in instance.windows}
    instance = instance.replace(windows=windows.values())
    tables = problem_data(instance)
    prices = Prices(instance.weights / 2, *np.zeros((2, len(windows))))
    shared = SharedState(None, tables.spans.empty_plan(), prices=prices)
    beam = BeamSearch(tables, seed)
    for _ in range(4):
        beam.step(shared)
    found = tables.observations(beam.take_candidate().starts)
    assert sssp.check(instance, found).scores["weight"] == pytest.approx(cp_sat(instance))


def test_a_day_that_nearly_fits_is_searched_round_what_is_left(monkeypatch):
    monkeypatch.setattr(annealing, "_LARGE_SPANS", 0)
    monkeypatch.setattr(annealing, "_FEW_WAITING", 0.5)
    tables = problem_data(sssp.load("area-100").instance)
    editor = PlanEditor(tables)
    greedy = editor.fill()
    task = annealing.Annealer(tables, 0)
    shared = SharedState(Clock(Limits(), 0, bool), greedy, energy_limited=np.zeros(1, bool))
    for _ in range(10):
        task.step(shared)
    assert set(tables.request[task._ruin_recreate.run.seeds]).isdisjoint(
        tables.request[greedy >= 0]
    )
    assert editor.worth_of(task.take_candidate().starts) > editor.worth_of(greedy)
