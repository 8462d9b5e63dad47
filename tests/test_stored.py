"""What each format version stored still opens whole. Never regenerate these files."""

import json
import pickle
import shutil
from pathlib import Path

import pandas as pd
import pytest
from deap import algorithms

import sssp_deap as sssp

ONE = Path(__file__).parent / "stored" / "format-1"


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
