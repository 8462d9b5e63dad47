"""Instances with given windows and own rules: the planner, the bound and the checker."""

import pickle

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.bounds import bounder
from sssp_deap.bounds.lagrangian import subgradient as pricing
from sssp_deap.engine.blocks import Blocks
from sssp_deap.engine.editor import PlanEditor
from sssp_deap.engine.shared_state import Clock, Prices, SharedState
from sssp_deap.engine.tables.problem_data import problem_data
from sssp_deap.planner import annealing as annealer
from sssp_deap.planner.beam_search import BeamSearch
from sssp_deap.runs.stopping import Limits
from tests.support.instances import SETUPS, Moody, brute_force, cp_sat, random_instance
from tests.support.passes import DATA

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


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
    monkeypatch.setattr(pricing, "STAGES", pricing.STAGES[:2])
    for seed in (0, 2, 5, 11, 12):
        instance = random_instance(seed + 16 * len(setup), setup, 10, 40, 7)
        plan, best = sssp.plan(instance, seed=0, max_generations=20, workers=1), cp_sat(instance)
        assert 0.9 * best <= plan.weight <= best + 1e-4 and best <= plan.bound + 1e-9, seed


def test_a_crowded_day_is_planned_near_its_bound():
    fleet = sssp.load(DATA / "east-asia-crowded.toml")
    plan = sssp.plan(fleet, seed=0, max_generations=12, workers=1)
    assert plan.gap < 0.03 and set(plan.unserved.values()) == {"crowded out", "never visible"}


def test_the_checker_names_each_rule():
    windows = [W("s", "a", 0, 30, 10, 2), W("s", "b", 10, 60, 10, 3), W("r", "a", 0, 99, 10, 1)]
    instance = sssp.Instance(windows, sssp.ConstantSetup(8))

    def rules(*observations, **changes):
        return {v.rule for v in sssp.check(instance.replace(**changes), observations).violations}

    a, b = ("s", "a", 0, 10), ("s", "b", 18, 28)
    assert sssp.check(instance, [a, b]).scores["weight"] == 5
    assert rules(a, ("s", "b", 17, 27)) == {"setup"}
    assert rules(("s", "a", 5, 15), ("s", "b", 10, 20)) == {"overlap"}
    assert rules(("s", "a", 21, 31)) == rules(("r", "b", 18, 28)) == {"window"}
    assert rules(("s", "a", 0, 9)) == {"duration"} and rules(("s", "a", 0.5, 10.5)) == {"grid"}
    assert rules(("s", "c", 0, 10)) == rules(("q", "a", 0, 10)) == {"id"}
    assert rules(a, ("r", "a", 50, 60)) == {"once"}
    assert rules(a, b, budgets=[sssp.Budget("data", 19, 0, per_second=1)]) == {"data"}
    assert rules(b, ("r", "a", 0, 10), budgets=[sssp.Budget("n", 1)]) == set()
    assert rules(b, ("r", "a", 0, 10), budgets=[sssp.Budget("n", 1, shared=True)]) == {"n"}


def test_reading_windows_angles_and_turns():
    windows = [W("s", "a", 0, 40, 10, 1, 0, [20, -20]), W("s", "b", 0, 90.5, 5, 1, 30, 0)]
    instance = sssp.Instance(windows, sssp.AngleSetup("standard"))
    assert instance.arrays.last_s.tolist() == [30, 85]
    assert instance.pointing(0, [0, 10, 40]).pitch_deg.tolist() == [20, 10, -20]
    assert instance.setup_s(0, [0, 10], 1, 60).tolist() == [30, 25]
    assert instance.earliest_start(0, 10, 1) == 45 and instance.earliest_start(1, 30, 0) is None
    turns = sssp.AngleSetup().turn_s(np.array([0, 10, 20, 60, 90, 180, 210]))
    assert turns == pytest.approx([35 / 3, 35 / 3, 55 / 3, 40, 52, 82, 92])


def test_a_setup_model_is_told_who_and_when_on_a_single_pass(a):
    matrix = 10 * np.arange(1, 6)[:, None] + np.zeros(5)
    result = sssp.solve(a.replace(setup=sssp.MatrixSetup(a.ids, matrix)), "exact")
    assert [row["setup_s"] for row in result.schedule] == [None, 10, 20, 30, 40]
    assert sssp.solve(a.replace(setup=Moody()), "exact").gap == 0


def test_an_error_in_the_users_model_comes_through():
    class Broken:
        def seconds(self, before, after):
            return 1 / (0 if np.ndim(after.time_s) == 2 else 1)

    with pytest.raises(ZeroDivisionError):
        sssp.plan(random_instance(0, "own").replace(setup=Broken()), max_generations=1)


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: sssp.Instance([]), "at least one window"),
        (lambda: sssp.Instance([W("s", "a", 9, 3, 1)]), "window 1: it closes at 3"),
        (lambda: sssp.Instance([W("s", "a", 0, 9, 1.5)]), "duration_s must be a whole"),
        (lambda: sssp.Instance([W("s", "a", 0, 9, 1)], 8), "needs a setup model"),
        (
            lambda: sssp.plan(sssp.Instance([W("s", "a", 0, 9, 1)], sssp.AngleSetup())),
            "needs angles",
        ),
        (
            lambda: sssp.plan(random_instance(0, "own").replace(worth=lambda *_: [1] * 99)),
            "each start",
        ),
        (lambda: sssp.AngleSetup([(10, 5), (5, 9)]), "must rise"),
        (lambda: sssp.MatrixSetup("ab", [[1, 2]]), "2 rows of 2"),
        (lambda: sssp.Budget("x", 1, per="orbit"), "unknown per"),
    ],
)
def test_bad_input(make, cause):
    with pytest.raises(sssp.InputError, match=cause):
        make()


@pytest.mark.parametrize("setup", sorted(SETUPS.keys() - {"own"}))
def test_saved_and_pickled_instances_keep_their_optimum(setup, tmp_path):
    for seed in 1, 10, 15:
        instance = random_instance(seed, setup)
        weight = sssp.plan(instance, max_generations=2).weight
        sssp.save(instance, tmp_path / "i.toml")
        loaded = sssp.load(tmp_path / "i.toml")
        assert (loaded == instance) == (seed != 10)  # functions are saved as their values
        again = pickle.loads(pickle.dumps(loaded))
        assert sssp.plan(again, max_generations=2).weight == pytest.approx(weight)


@pytest.mark.parametrize("seed", range(4))
def test_the_beam_alone_finds_the_best_sequence(seed):
    instance = random_instance(seed * 16 + 1, "matrix", 12, 40, 14)
    windows = {one.id: one._replace(satellite="A") for one in instance.windows}
    instance = instance.replace(windows=windows.values())
    tables = problem_data(instance)
    prices = Prices(instance.weights / 2, *np.zeros((2, len(windows))))
    shared = SharedState(None, tables.spans.empty_plan(), prices=prices)
    beam = BeamSearch(tables, Blocks(tables.for_plans), seed)
    for _ in range(4):
        beam.step(shared)
    found = tables.observations(beam.take_candidate().starts)
    assert sssp.check(instance, found).scores["weight"] == pytest.approx(cp_sat(instance))


def test_a_day_that_nearly_fits_is_searched_round_what_is_left(monkeypatch):
    monkeypatch.setattr(annealer, "_LARGE_SPANS", 0)
    monkeypatch.setattr(annealer, "_FEW_WAITING", 0.5)
    tables = problem_data(sssp.load("area-100").instance)
    editor = PlanEditor(tables)
    greedy = editor.fill()
    task = annealer.Annealer(tables, Blocks(tables.for_plans), 0)
    shared = SharedState(Clock(Limits(), 0, bool), greedy, energy_limited=np.zeros(1, bool))
    for _ in range(10):
        task.step(shared)
    assert set(tables.request[task._ruin_recreate.run.seeds]).isdisjoint(
        tables.request[greedy >= 0]
    )
    assert editor.worth_of(task.take_candidate().starts) > editor.worth_of(greedy)
