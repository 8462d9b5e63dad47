"""A sweep over a Fleet, with built-in algorithms and a user's."""

import pytest

import sssp_deap as sssp
from tests.support.planner_days import four_satellites

pytestmark = pytest.mark.xdist_group("fleet")


@pytest.mark.slow
def test_fleets_in_a_sweep(tmp_path):
    fleet = four_satellites()

    def draws(toolbox):
        while True:
            toolbox.evaluate(toolbox.individual())

    study = sssp.sweep(
        [fleet],
        ["plan", "nsga2", draws],
        out=tmp_path,
        seeds=2,
        workers=1,
        max_evaluations=12,
        population=4,
    )
    runs = study.runs.groupby("algorithm").value.mean()
    assert study.runs.error.isna().all() and runs["plan"] > runs["draws"]
    assert sssp.load(next((tmp_path / "scenarios").iterdir())) == fleet
    assert "gap to the bound" in sssp.report(study).read_text()
