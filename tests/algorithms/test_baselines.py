"""What the named algorithms share: valid plans, repeatable runs, and files that can be copied."""

import ast
import inspect

import pytest

import sssp_deap as sssp
from sssp_deap.algorithms import NAMED, baseline
from tests.operators.problems import city_day, energy_limited_day
from tests.support.instances import SETUPS, brute_force, random_instance

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


@pytest.mark.parametrize("name", NAMED)
def test_a_baseline_repeats_and_keeps_the_rules(name):
    city = city_day()
    for n, setup in enumerate(SETUPS):
        instance = random_instance(5 * n, setup)
        plan = sssp.plan(instance, name, seed=0, max_evaluations=60)
        assert 0 < plan.weight <= brute_force(instance) + 1e-9 <= plan.bound + 2e-9
    for problem in city, energy_limited_day():
        first, second = (sssp.plan(problem, name, seed=1, max_evaluations=150) for _ in range(2))
        assert first == second and first.algorithm == name
        assert first.evaluations == (1 if name == "greedy" else 150)
    best = sssp.plan(city, seed=0, max_generations=5)
    assert sssp.plan(city, name, warm_start=best, max_evaluations=5).weight >= best.weight
    nothing = sssp.Instance([W("s", "a", 0, 3, 5)])
    assert sssp.plan(nothing, name, max_evaluations=50).observations == ()


@pytest.mark.parametrize("name", NAMED)
def test_a_baseline_can_be_copied(name):
    city = city_day()
    source = inspect.getsource(inspect.getmodule(baseline(name)))
    for node in ast.walk(ast.parse(source)):
        assert not getattr(node, "attr", "").startswith("_") and not getattr(node, "level", 0)
        if getattr(getattr(node, "value", None), "id", None) == "sssp":
            assert node.attr in sssp.__all__
    exec(source, names := {})
    runs = (sssp.run(city, one, seed=2, max_evaluations=80) for one in (names[name], name))
    assert next(runs).observations == next(runs).observations


@pytest.mark.slow
def test_baselines_in_a_sweep_and_on_the_command_line(cli):
    with pytest.warns(UserWarning, match="unlike work"):
        study = sssp.sweep(
            "area-300",
            ["ga", "sa"],
            grid={"hot": [0.1, 9]},
            seeds=1,
            max_evaluations=300,
            out="s",
            workers=1,
        )
    cool, hot = study.runs.query("algorithm == 'sa'").gap_to_known_weight
    assert hot > cool >= 0
    status, out, _ = cli("plan", "city-50", "--algorithm", "greedy", "--out", "p.csv")
    assert status == 0 and "city-50: greedy" in out and "best known weight" in out
    assert cli("plan", "city-50", "--warm-start", "p.csv", "--max-generations", 1)[0] == 0
