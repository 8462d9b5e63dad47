"""What each release stored still opens whole. Never regenerate these files."""

import json
import pickle
import shutil
from pathlib import Path

import pandas as pd
import pytest
from deap import algorithms

import sssp_deap as sssp

ONE = Path(__file__).parent / "stored" / "format-1"
TWO = ONE.parent / "release-0.2"


@pytest.mark.parametrize("ending", ["json", "csv"])
@pytest.mark.parametrize(
    "name, score", [("circular", "distance_km"), ("real", "distance_km"), ("fleet", "PC")]
)
def test_scenarios_and_schedules(name, score, ending):
    problem = sssp.load(ONE / f"{name}.toml")
    verdict = sssp.check(problem, sssp.read_schedule(ONE / f"{name}.{ending}", problem))
    stored = json.loads((ONE / f"{name}.json").read_text())
    assert verdict.scores[score] == pytest.approx(stored[score], rel=1e-3)


def test_a_study_opens_resumes_and_reports(tmp_path, recwarn):
    folder = shutil.copytree(ONE / "study", tmp_path / "study")
    before = pd.read_csv(folder / "runs.csv")
    assert [len(record["schedule"]["starts"]) for record in sssp.Study(folder).records()] == [5] * 4
    settings = {"grid": {"population": [10, 20]}, "max_evaluations": 100, "workers": 1}
    study = sssp.sweep([ONE / "circular.toml"], ["tcdga"], out=folder, seeds=3, **settings)
    after = pd.read_csv(folder / "runs.csv")
    assert len(after) == 6
    pd.testing.assert_frame_equal(
        after[after.seed < 2][before.columns].reset_index(drop=True), before
    )
    assert "tcdga (population 20)" in sssp.report(study).read_text()


def test_a_pickled_checkpoint_goes_on():
    """Problems, toolboxes, populations and results, as the release of format 1 pickled them."""
    old = pickle.loads((ONE.parent / "checkpoint-format-1.pickle").read_bytes())
    fleet = sssp.generate_fleet(2, 150, 6, seed=1)
    assert old["problem"] == sssp.load("formosat2-b") and old["fleet"] == fleet
    assert old["counts"] == fleet.opportunity_counts
    assert old["observations"] == [fleet.observations(one) for one in old["fleet_population"]]
    for prefix in "", "fleet_":
        toolbox, population = old[f"{prefix}toolbox"], old[f"{prefix}population"]
        for one in population:
            assert toolbox.evaluate(one) == pytest.approx(one.fitness.values)
        algorithms.eaMuPlusLambda(population, toolbox, 4, 4, 0.5, 0.5, 2, verbose=False)
    assert sssp.check(fleet, old["plan"]) and "checked: valid" in str(old["plan"])
    assert sssp.check(old["problem"], old["result"]) and sssp.check(old["problem"], old["front"][0])


@pytest.mark.parametrize("ending", ["json", "csv"])
@pytest.mark.parametrize("name", ["ruled", "matrix", "downlink", "stations"])
def test_instances_and_plans_with_contacts(name, ending):
    problem = sssp.load(TWO / f"{name}.toml")
    verdict = sssp.check(problem, sssp.read_schedule(TWO / f"{name}.{ending}", problem))
    stored = json.loads((TWO / f"{name}.json").read_text())
    assert verdict.valid
    for score in verdict.scores.keys() & stored.keys():
        assert verdict.scores[score] == pytest.approx(stored[score], rel=1e-6)
    assert verdict.scores["weight"] == pytest.approx(stored["weight"])


@pytest.mark.parametrize(
    "name, settings",
    [
        ("study", {"algorithms": ["plan", "greedy", "ga", "tcdga", "sa", "tabu", "alns"]}),
        ("fronts", {"algorithms": ["nsga2"], "population": 8, "objectives": ["weight", "quality"]}),
    ],
)
def test_a_study_of_instances_opens_resumes_and_reports(name, settings, tmp_path, recwarn):
    folder = shutil.copytree(TWO / name, tmp_path / name)
    before = pd.read_csv(folder / "runs.csv")
    assert len(list(sssp.Study(folder).records())) == len(before)
    scenarios = [TWO / f"{one}.toml" for one in before.scenario.unique()]
    study = sssp.sweep(scenarios, out=folder, seeds=3, max_evaluations=40, workers=1, **settings)
    after = pd.read_csv(folder / "runs.csv")
    assert len(after) == len(before) * 3 // 2 and after.error.isna().all()
    pd.testing.assert_frame_equal(
        after[after.seed < 2][before.columns].reset_index(drop=True), before
    )
    assert "ruled" in sssp.report(study).read_text()


@pytest.mark.slow
def test_the_baselines_give_their_stored_results():
    problems = {name: sssp.load(TWO / f"{name}.toml") for name in ("ruled", "downlink")}
    for row in pd.read_csv(TWO / "study" / "runs.csv").query("algorithm != 'plan'").itertuples():
        again = sssp.run(problems[row.scenario], row.algorithm, seed=row.seed, max_evaluations=40)
        assert (again.weight, again.tat_s) == pytest.approx((row.value, row.TAT)), row


def test_pickled_instances_encodings_and_drafts_go_on():
    old = pickle.loads((TWO / "checkpoint.pickle").read_bytes())
    for name, problem in old["problems"].items():
        stored = old["plans"][name]
        assert problem == sssp.load(TWO / f"{name}.toml") and "checked: valid" in str(stored)
        resumed = sssp.plan(problem, seed=0, max_generations=1, warm_start=stored)
        assert stored.weight <= resumed.weight + 1e-9 <= stored.bound + 2e-9
    for encoding, (toolbox, population) in old["searches"].items():
        assert [list(toolbox.decode(one)) for one in population] == old["observations"][encoding]
        for one in population:
            assert toolbox.evaluate(one) == pytest.approx(one.fitness.values)
        algorithms.eaMuPlusLambda(population, toolbox, 4, 4, 0.5, 0.5, 2, verbose=False)
    assert old["draft"].weight == old["plans"]["downlink"].weight
    assert all(sssp.check(old["problems"]["ruled"], plan) for plan in old["front"])
