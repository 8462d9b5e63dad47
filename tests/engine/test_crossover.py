"""The optimal crossover."""

import itertools
import random

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.engine.crossover import optimal_crossover
from sssp_deap.engine.editor import PlanEditor
from sssp_deap.engine.tables.problem_data import problem_data
from tests.support.instances import crowded_instance
from tests.support.planner_days import (
    SLEW,
    new_editor,
    plan_with,
    random_starts,
    starts_by_id,
    verdict_on,
)
from tests.support.small_fleets import small

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window
NO_SETUP = sssp.ConstantSetup(0)


def child_of(instance, first, second):
    """The parents and the child are tables from a request to its start."""
    parents = plan_with(instance, **first), plan_with(instance, **second)
    return starts_by_id(instance, optimal_crossover(new_editor(instance), *parents))


def test_the_optimal_crossover_is_optimal():
    for seed in range(12):
        fleet = small(seed, SLEW, step_s=5)
        toolbox, tables = sssp.make_toolbox(fleet), problem_data(fleet.instance)
        random.seed(seed)
        parents = [
            toolbox.repair([random.randrange(-1, n) for n in fleet.opportunity_counts])[0]
            for _ in "ab"
        ]
        mixes = itertools.product(*({a, b, -1} for a, b in zip(*parents, strict=True)))
        plans = (tables.plan_of(fleet.observations(genes)) for genes in parents)
        best = max(toolbox.evaluate(genes)[0] for genes in mixes)
        editor = PlanEditor(tables)
        assert editor.worth_of(optimal_crossover(editor, *plans)) == best


def test_each_conflict_goes_to_the_parent_with_more_at_stake():
    windows = [
        W("s", "long", 0, 10, 10, 5),
        W("s", "a", 0, 5, 5, 3),
        W("s", "b", 5, 10, 5, 3),
        W("s", "heavy", 20, 30, 10, 7),
        W("s", "c", 20, 25, 5, 3),
        W("s", "d", 25, 30, 5, 3),
    ]
    instance = sssp.Instance(windows, NO_SETUP)
    first, second = {"long": 0, "heavy": 20}, {"a": 0, "b": 5, "c": 20, "d": 25}
    assert child_of(instance, first, second) == {"a": 0, "b": 5, "heavy": 20}
    assert child_of(instance, second, first) == {"a": 0, "b": 5, "heavy": 20}


@pytest.mark.parametrize("start_s, child", [(8, {"a", "b"}), (7, {"b"})])
def test_observations_of_both_parents_need_the_whole_setup_between_them(start_s, child):
    windows = [W("s", "a", 0, 5, 5, 1), W("s", "b", 0, 20, 5, 2)]
    instance = sssp.Instance(windows, sssp.ConstantSetup(3))
    assert set(child_of(instance, {"a": 0}, {"b": start_s})) == child


def test_a_plan_crossed_with_itself_or_with_nothing_is_unchanged():
    instance = sssp.Instance([W("s", "a", 0, 20, 5), W("s", "b", 0, 20, 5)], NO_SETUP)
    plan = {"a": 3, "b": 12}
    assert child_of(instance, plan, plan) == plan
    assert child_of(instance, plan, {}) == child_of(instance, {}, plan) == plan
    assert child_of(instance, {}, {}) == {}


def test_ties_go_to_more_requests_and_then_to_earlier_starts():
    windows = [
        W("s", "long", 0, 10, 10, 2),
        W("s", "a", 0, 5, 5, 1),
        W("s", "b", 5, 10, 5, 1),
        W("s", "free", 20, 60, 5, 1),
    ]
    instance = sssp.Instance(windows, NO_SETUP)
    first, second = {"long": 0, "free": 20}, {"a": 0, "b": 5, "free": 50}
    for parents in (first, second), (second, first):
        assert child_of(instance, *parents) == {"a": 0, "b": 5, "free": 20}


@pytest.mark.parametrize("weight, child", [(3, {"left", "right"}), (5, {"rival"})])
def test_a_together_is_kept_or_lost_whole(weight, child):
    windows = [
        W("s", "left", 0, 5, 5, 2),
        W("s", "right", 20, 25, 5, 2),
        W("s", "rival", 0, 5, 5, weight),
    ]
    instance = sssp.Instance(windows, NO_SETUP, links=[sssp.Together(["left", "right"])])
    assert set(child_of(instance, {"left": 0, "right": 20}, {"rival": 0})) == child


def test_more_conflicts_than_there_is_room_for_at_first():
    """Each of 20 observations of one parent conflicts with all 20 of the other."""
    ids = [f"t{n}" for n in range(41)]
    parity = np.arange(41) % 2
    setup = sssp.MatrixSetup(ids, np.where(parity[:, None] == parity, 0, 100))
    windows = [W("s", f"t{n}", n, n + 1, 1, 1 + n % 2) for n in range(40)]
    instance = sssp.Instance([*windows, W("other", "t40", 40, 41, 1)], setup)
    light, heavy = ({f"t{n}": n for n in range(first, 41, 2)} for first in (0, 1))
    assert (
        child_of(instance, light, heavy) == child_of(instance, heavy, light) == heavy | {"t40": 40}
    )


def test_where_the_cut_overdraws_a_budget_whole_passes_are_mixed():
    """The union overdraws each pass, and to repair it keeps the short, light images."""
    windows = [
        W("s", "heavy1", 0, 50, 50, 5),
        W("s", "light1", 50, 51, 1, 1),
        W("s", "heavy2", 5000, 5050, 50, 5),
        W("s", "light2", 5050, 5051, 1, 1),
    ]
    instance = sssp.Instance(windows, NO_SETUP, budgets=[sssp.Budget("images", 1, per="pass")])
    child = child_of(instance, {"heavy1": 0, "light2": 5050}, {"light1": 50, "heavy2": 5000})
    assert child == {"heavy1": 0, "heavy2": 5000}


@pytest.mark.parametrize(
    "rules", [{"budgets": [sssp.Budget("images", 5)]}, {"memory": sssp.Memory(25.5, 0, 1)}]
)
def test_under_resources_the_child_is_feasible_and_no_worse_than_its_parents(rules):
    for seed in range(10):
        instance = crowded_instance(seed, **rules)
        editor, rng = new_editor(instance), np.random.default_rng(seed)
        parents = [editor.load(random_starts(instance, rng)) for _ in range(2)]
        verdict = verdict_on(instance, optimal_crossover(editor, *parents))
        assert verdict.valid
        for parent in parents:
            assert verdict.scores["weight"] >= verdict_on(instance, parent).scores["weight"]
