"""What each release stored still opens whole. Never regenerate these files."""

import importlib
import json
import pickle
import shutil

import pandas as pd
import pytest
from deap import algorithms

import sssp_deap as sssp
from sssp_deap.study import revisions
from sssp_deap.study.analysis.samples import blocks_of
from tests.support.passes import ROOT

ONE = ROOT / "tests" / "stored" / "format-1"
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


def resumed(folder, algorithms):
    scenarios = [TWO / "ruled.toml", TWO / "downlink.toml"]
    with pytest.warns(UserWarning) as caught:
        study = sssp.sweep(
            scenarios, algorithms, out=folder, seeds=3, max_evaluations=40, workers=1
        )
    return study, [str(one.message) for one in caught if "has changed" in str(one.message)]


@pytest.mark.slow
def test_runs_of_a_changed_algorithm_are_kept_apart(tmp_path):
    folder = shutil.copytree(TWO / "study", tmp_path / "study")
    page = sssp.report(folder).read_text()
    assert "The algorithm plan has changed since these runs" in page and "[revision" not in page
    assert resumed(folder, ["greedy", "tcdga"])[1] == []
    study, (message,) = resumed(folder, ["plan", "greedy"])
    assert "The algorithm plan has changed" in message
    assert study.runs.query("algorithm == 'plan'").revision.fillna(1).tolist() == [1, 1, 3] * 2
    assert "Those are kept apart, as plan [revision 1]" in sssp.report(study).read_text()
    sizes = {one.label: one.runs for one in blocks_of(study, 0.01)[0].samples}
    assert (sizes["plan"], sizes["plan [revision 1]"], sizes["greedy"]) == (1, 2, 3)


@pytest.mark.slow
def test_so_are_those_of_a_function_that_may_use_the_toolbox(tmp_path, monkeypatch):
    def draws(toolbox):
        toolbox.evaluate(toolbox.individual())

    def swept(seeds):
        scenarios = ["formosat2-a", TWO / "ruled.toml"]
        return sssp.sweep(scenarios, [draws], out=tmp_path, seeds=seeds, workers=1)

    assert "changed" not in sssp.report(swept(1)).read_text()
    monkeypatch.setitem(revisions._LATEST, revisions.OWN, 99)
    with pytest.warns(UserWarning, match="default operators, which draws may use, have changed"):
        one_pass, fleet = blocks_of(swept(2), 0.01)
    assert [one.runs for one in one_pass.samples] == [2]
    assert [one.runs for one in fleet.samples] == [1, 1]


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
        toolbox = pickle.loads(pickle.dumps(toolbox))
        population += toolbox.population(n=2)
        algorithms.eaMuPlusLambda(population, toolbox, 4, 4, 0.5, 0.5, 2, verbose=False)
    assert old["draft"].weight == old["plans"]["downlink"].weight
    assert all(sssp.check(old["problems"]["ruled"], plan) for plan in old["front"])


THREE = ONE.parent / "release-0.3"
NAMES_OF_THREE = "linked", "fine", "parts", "begun", "lost", "lost-parts", "undelivered"


@pytest.mark.parametrize("ending", ["json", "csv"])
@pytest.mark.parametrize("name", NAMES_OF_THREE)
def test_links_and_pasts_with_their_plans(name, ending):
    problem = sssp.load(THREE / f"{name}.toml")
    verdict = sssp.check(problem, sssp.read_schedule(THREE / f"{name}.{ending}", problem))
    stored = json.loads((THREE / f"{name}.json").read_text())
    assert verdict.valid and verdict.scores["weight"] == pytest.approx(stored["weight"])


@pytest.fixture(scope="module")
def three():
    return pickle.loads((THREE / "checkpoint.pickle").read_bytes())


def test_every_pickled_public_name_is_todays(three):
    assert three["public"] == {name: getattr(sssp, name) for name in three["public"]}


@pytest.mark.parametrize("name", NAMES_OF_THREE)
def test_printed_plans_open_and_their_problems_can_be_planned(three, name):
    problem, stored = three["problems"][name], three["plans"][name]
    assert problem == sssp.load(THREE / f"{name}.toml") and sssp.check(problem, stored)
    assert str(stored).split("\n\n")[1] == three["printed"][name].split("\n\n")[1]
    resumed = sssp.plan(problem, seed=0, max_generations=1, warm_start=stored, workers=1)
    assert stored.weight <= resumed.weight + 1e-9 <= stored.bound + 2e-9


def test_the_toolbox_of_every_encoding_goes_on(three):
    for name, (toolbox, population) in three["searches"].items():
        assert [list(toolbox.decode(one)) for one in population] == three["observations"][name]
    for name, (toolbox, population) in *three["searches"].items(), *three["passes"].items():
        for one in population:
            assert toolbox.evaluate(one) == pytest.approx(one.fitness.values), name
        toolbox = pickle.loads(pickle.dumps(toolbox))
        population = population + toolbox.population(n=2)
        algorithms.eaMuPlusLambda(population, toolbox, 4, 4, 0.5, 0.5, 2, verbose=False)


def test_an_episode_a_rule_a_draft_and_fronts_go_on(three):
    assert sssp.Rule.read(THREE / "rule.txt") == three["rule"]
    assert three["episode"].follow(three["rule"]).weight == three["episode_weight"]
    assert three["draft"].weight == pytest.approx(three["plans"]["linked"].weight)
    front, stored = three["front"], json.loads((THREE / "front.json").read_text())
    assert front.gap == stored["gap"] and all(sssp.check(three["day"], plan) for plan in front)
    assert sssp.check(three["result"].problem, three["pass_front"][0])
    assert three["suite_plan"].best_known.weight > 0 and not three["verdict"]


def resumed_in_three(name, tmp_path, scenarios, algorithms, **settings):
    """The runs before and after a third seed is added."""
    folder = shutil.copytree(THREE / name, tmp_path / name)
    before = pd.read_csv(folder / "runs.csv")
    study = sssp.sweep(scenarios, algorithms, out=folder, seeds=3, workers=1, **settings)
    after = pd.read_csv(folder / "runs.csv")
    assert len(after) == len(before) * 3 // 2 and after.error.isna().all()
    kept = after[after.seed < 2][before.columns].reset_index(drop=True)
    pd.testing.assert_frame_equal(kept, before)
    return study


def test_a_study_with_a_users_rules_resumes(tmp_path, monkeypatch, recwarn):
    monkeypatch.syspath_prepend(THREE)
    own = importlib.import_module("stored_days")
    resumed_in_three(
        "own-rules", tmp_path, own.own_days(), ["greedy", own.draws], max_evaluations=6
    )
    assert not [one for one in recwarn if "has changed" in str(one.message)]


@pytest.mark.slow
def test_studies_of_links_and_pasts_resume_and_keep_corrected_runs_apart(tmp_path, recwarn):
    scenarios = [THREE / f"{name}.toml" for name in ("linked", "lost", "lost-parts")]
    names = ["plan", "memetic", "greedy", "ga", "tcdga", "sa", "tabu", "alns"]
    runs = resumed_in_three("study", tmp_path, scenarios, names, max_evaluations=30).runs
    revisions = runs.query("algorithm == 'sa' and seed == 2").revision.fillna(1)
    assert revisions.tolist() == [1, 2, 2]
    settings = {"objectives": ["weight", "quality"], "population": 8, "max_evaluations": 40}
    study = resumed_in_three("fronts", tmp_path, scenarios[:1], ["nsga2", "moead"], **settings)
    assert "linked" in sssp.report(study).read_text()
