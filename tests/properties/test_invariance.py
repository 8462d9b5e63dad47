"""Changes that leave the optimum alone, and runs that bound each other. No oracle is needed."""

import dataclasses
import random

import pytest

import sssp_deap as sssp
from tests.support.instances import crowded_instance

pytestmark = pytest.mark.xdist_group("invariance")
CONTACTS = [("A", "x", 20, 34), ("B", "x", 28, 44), ("A", "y", 60, 70), ("B", "y", 85, 95)]
DOWNLINK = {"memory": sssp.Memory(25, 3, 1, 0.8), "contact_windows": CONTACTS, "station_turn_s": 2}
RULES = {
    "none": {},
    "budgets": {
        "budgets": [sssp.Budget("heat", 30, 1, per_second=1), sssp.Budget("n", 9, shared=True)]
    },
    "memory": {"memory": sssp.Memory(25, 3, 1)},
    "contacts": DOWNLINK,
    "delivered only": DOWNLINK | {"delivered_only": True},
}


def reweighted(instance, factor):
    return instance.replace(
        windows=[w._replace(weight=w.weight * factor) for w in instance.windows]
    )


def in_other_units(instance, factor):
    """Of every resource."""
    budgets = [
        dataclasses.replace(
            one, cap=one.cap * factor, use=one.use * factor, per_second=one.per_second * factor
        )
        for one in instance.budgets
    ]
    memory = instance.memory and sssp.Memory(
        *(factor * x for x in dataclasses.astuple(instance.memory))
    )
    return instance.replace(budgets=budgets, memory=memory)


def later(instance, by_s):
    windows = [
        w._replace(open_s=w.open_s + by_s, close_s=w.close_s + by_s) for w in instance.windows
    ]
    contacts = [(*one[:2], one[2] + by_s, one[3] + by_s) for one in instance.contact_windows]
    return instance.replace(windows=windows, contact_windows=contacts)


def reordered(instance, rng):
    windows = rng.sample(instance.windows, len(instance.windows))
    return instance.replace(
        windows=windows, ids=None, contact_windows=instance.contact_windows[::-1]
    )


def with_idle_rules(instance):
    idle = [sssp.Budget("vast", 1e18, per_second=1), sssp.Budget("unused", 0, 0, "pass")]
    memory = instance.memory or sssp.Memory(1e18, 0, 1e-3)
    return instance.replace(budgets=[*instance.budgets, *idle], memory=memory)


def changes(instance, seed):
    """Pairs of an instance with the same optimum, and its unit of weight."""
    for factor in (1e-13, 1e8 / 3)[seed % 2 :][:1]:
        yield reweighted(instance, factor), factor
    yield in_other_units(instance, (1e12, 1e-12)[seed % 2]), 1
    yield reordered(later(instance, 1_000_003), random.Random(seed)), 1
    yield with_idle_rules(instance), 1


@pytest.mark.parametrize("requests, rounds", [(9, 2), pytest.param(22, 12, marks=pytest.mark.slow)])
@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("seed", range(2))
def test_the_optimum_does_not_change(seed, rules, requests, rounds):
    instance = crowded_instance(seed, requests, **RULES[rules])
    assert (len(instance.windows) > 24) == (requests > 9)
    plan = sssp.plan(instance, seed=0, max_generations=rounds, workers=1)
    for changed, unit in changes(instance, seed):
        other = sssp.plan(changed, seed=1, max_generations=rounds, workers=1)
        assert other.weight / unit == pytest.approx(plan.weight)
        assert plan.weight * (1 - 1e-12) <= other.bound / unit <= plan.weight * 1.02


def test_a_vast_memory_does_not_deliver_what_is_on_board():
    instance = crowded_instance(0, 9, **RULES["delivered only"])
    weights = [
        sssp.plan(
            instance.replace(memory=sssp.Memory(size, 0, 1, 0.3)), seed=0, max_generations=2
        ).weight
        for size in (1e3, 1e18)
    ]
    assert (
        0 < weights[0] == weights[1] < sssp.plan(crowded_instance(0, 9), max_generations=2).weight
    )


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.slow
def test_no_runs_bound_is_under_anothers_plan(rules):
    """Among them are runs that are cut short at every stage of the bound."""

    def run(algorithm, **limit):
        return sssp.plan(
            crowded_instance(5, 60, **RULES[rules]), algorithm, seed=0, workers=1, **limit
        )

    plans = [run("plan", max_generations=rounds) for rounds in (0, 1, 3, 7)]
    plans += [run("plan", time_limit_s=limit_s) for limit_s in (0.02, 0.1, 0.5)]
    plans += [run("alns", max_evaluations=300), run("greedy", time_limit_s=0.05)]
    bounds = [plan.bound for plan in plans]
    assert max(plan.weight for plan in plans) <= min(bounds)
