"""What a sweep keeps of a user's function, and scenarios that are functions of its grid."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sssp_deap as sssp
from sssp_deap.study.analysis.samples import blocks_of
from sssp_deap.study.report.trends import trend_figure, trends

QUICK = {"seeds": 2, "max_evaluations": 60, "workers": 1, "progress": False}


def recording(toolbox, seed, rate):
    toolbox.record(note="=1+1", score=np.float32(0.5), value="mine", rate=7, lost=float("nan"))
    try:
        while True:
            toolbox.evaluate(toolbox.individual())
    finally:
        toolbox.record(score=(seed + 0.25,), rule=sssp.Rule("weight / 2"), long="x" * 9000)


def returning(toolbox):
    toolbox.evaluate(toolbox.individual())
    return {"score": 3, "spread": [1, 2]}


def test_a_sweep_keeps_what_a_function_records_or_returns(tmp_path):
    study = sssp.sweep(["formosat2-b"], [recording, returning], rate=0.1, out=tmp_path, **QUICK)
    for runs in study.runs, pd.read_csv(tmp_path / "runs.csv"), sssp.Study(tmp_path).runs:
        assert runs.score.tolist() == [0.25, 1.25, 3, 3] and runs.error.isna().all()
        first = runs.iloc[0]
        assert (first.rule, first.own_value, first.own_rate, first.rate) == (
            "weight / 2",
            "mine",
            7,
            0.1,
        )
        assert first.value > 1000 and pd.isna(first.lost) and runs.spread[2] == "[1, 2]"
        assert len(first.long) == 4000 and first.long.endswith("(cut short)")
    assert "'=1+1" in (tmp_path / "runs.csv").read_text()
    assert sssp.run("formosat2-b", returning).recorded == {"score": 3, "spread": "[1, 2]"}


def crowd(targets, crowding=0.5):
    return sssp.generate(targets, crowding, seed=1)


def test_a_scenario_can_be_a_function_of_the_grid(tmp_path):
    def run(sizes):
        grid = {"targets": sizes, "population": [10, 20]}
        return sssp.sweep([crowd, "formosat2-a"], ["tcdga"], grid=grid, out=tmp_path, **QUICK)

    assert len(run([8, 4])) == 12
    runs = (study := run([4, 6, 8])).runs
    made = runs[runs.scenario != "formosat2-a"]
    assert len(runs) == 16 and set(made.scenario) == {f"crowd (targets {n})" for n in (4, 6, 8)}
    assert [len(starts.split()) for starts in made.starts] == made.targets.tolist()
    (trend,) = trends(blocks_of(study, 0.01), study._manifest["scenarios"])
    ax = trend_figure(trend).axes[0]
    medians = made[made.population == 10].groupby("targets").value.median()
    assert ax.lines[0].get_xydata() == pytest.approx(medians.reset_index().to_numpy())
    assert ax.get_xlabel() == "targets"


@pytest.mark.slow
def test_a_sweep_file_names_such_a_function_and_the_report_draws_it(cli):
    Path("days.py").write_text(
        "import sssp_deap\ndef day(size): return sssp_deap.generate(size, 0.5, 1)"
    )
    Path("sweep.toml").write_text(
        'format = 1\nscenarios = ["days.py:day"]\nalgorithms = ["tcdga"]\nseeds = 2\n'
        "max_evaluations = 200\n[grid]\nsize = [3, 5]"
    )
    assert cli("sweep", "sweep.toml", "--out", "study", "--workers", 1)[0] == 0
    assert "distance against size" in sssp.report("study").read_text()
    assert Path("study/report/trend-1.pdf").exists()


@pytest.mark.parametrize(
    ("scenario", "grid", "fault"),
    [
        (crowd, {}, "the scenario crowd needs 'targets', which is not in the sweep"),
        (crowd, {"targets": [-1]}, r"the scenario crowd \(targets -1\): "),
        (lambda: 3, {}, "not a Problem, Fleet or Instance"),
    ],
)
def test_a_function_that_makes_no_scenario_is_refused(scenario, grid, fault, tmp_path):
    with pytest.raises(sssp.InputError, match=fault):
        sssp.sweep(scenario, ["tcdga"], grid=grid, out=tmp_path, **QUICK)
