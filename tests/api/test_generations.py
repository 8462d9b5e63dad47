"""A generation means the same wherever a run begins."""

import json
import sqlite3

import pytest

import sssp_deap as sssp
from sssp_deap.study.revisions import FIRST, revision_of

pytestmark = [pytest.mark.xdist_group("fleet"), pytest.mark.filterwarnings("ignore:an evaluation")]
TWO = "weight", "quality"


@pytest.fixture(scope="module")
def day():
    return sssp.generate_crowded(requests=40, seed=1)


@pytest.mark.parametrize("algorithm", ["nsga2", "moead"])
@pytest.mark.parametrize("population, evaluations", [({}, 72), ({"population": 6}, 18)])
def test_a_front_of_a_fleet_is_the_same_in_run_and_pareto(day, algorithm, population, evaluations):
    options = {"seed": 1, "objectives": TWO, "max_generations": 2, **population}
    by_run, by_pareto = sssp.run(day, algorithm, **options), sssp.pareto(day, algorithm, **options)
    assert by_run.evaluations == by_pareto.evaluations == evaluations
    assert by_run == by_pareto


def test_the_planners_front_is_the_same_too(day):
    options = {"seed": 1, "objectives": TWO, "max_generations": 1}
    by_run, by_pareto = (
        sssp.run(day, "plan", **options),
        sssp.pareto(day, "plan", workers=1, **options),
    )
    assert by_run.generations == by_pareto.generations == 1 and by_run == by_pareto


def test_a_pass_spends_a_hundred_evaluations_in_each(b):
    fronts = [call(b, "nsga2", seed=1, max_generations=2) for call in (sssp.run, sssp.pareto)]
    results = [call(b, "tcdga", seed=1, max_generations=2) for call in (sssp.run, sssp.solve)]
    assert [found.evaluations for found in (*fronts, *results)] == [300] * 4
    assert fronts[0] == fronts[1] and results[0].starts == results[1].starts


def test_a_baseline_spends_the_same_in_run_and_plan(day):
    plans = [call(day, "sa", seed=1, max_generations=1) for call in (sssp.run, sssp.plan)]
    assert plans[0].evaluations == plans[1].evaluations == 200
    assert plans[0].observations == plans[1].observations


def draws(toolbox, max_evaluations):
    toolbox.record(told=max_evaluations)
    while True:
        toolbox.evaluate(toolbox.individual())


def test_in_a_sweep_a_users_function_gets_the_budget_of_nsga2(day, tmp_path):
    settings = {"objectives": TWO, "max_generations": 1, "seeds": 1, "workers": 1}
    runs = sssp.sweep(day, ["nsga2", draws], out=tmp_path, **settings).runs
    assert runs.evaluations.tolist() == [48, 48] and runs.told[1] == 48


def test_stored_runs_with_the_old_generation_are_kept_apart(day, tmp_path):
    settings = {"objectives": TWO, "max_generations": 0, "workers": 1, "out": tmp_path}
    sssp.sweep(day, "nsga2", seeds=1, **settings)
    with sqlite3.connect(tmp_path / "runs.sqlite") as store:
        fields = json.loads(store.execute("SELECT fields FROM runs").fetchone()[0])
        as_in_release_3 = fields | {"revision": 2, "evaluations": 100}
        store.execute("UPDATE runs SET fields = ?", [json.dumps(as_in_release_3)])
    with pytest.warns(UserWarning, match="nsga2 has changed"):
        assert sssp.sweep(day, "nsga2", seeds=2, **settings).runs.revision.tolist() == [2, 3]


def test_the_exact_front_has_no_generations_and_so_no_new_revision(day):
    assert revision_of(day, "exact", {"objectives": TWO, "max_generations": 1}) == FIRST
