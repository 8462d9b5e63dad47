"""`pareto` on fleets: its refusals, its algorithms, its files and its place in a sweep."""

import csv
import json

import pytest

import sssp_deap as sssp
from sssp_deap import plotting
from tests.support.fleet_fronts import crowded_day
from tests.support.instances import crowded_instance, random_instance

pytestmark = pytest.mark.xdist_group("fronts")


@pytest.fixture
def day():
    return crowded_day()


def test_what_is_refused(day, b):
    for call, message in [
        (lambda: sssp.pareto(day, "exact"), "about a dozen short windows"),
        (lambda: sssp.pareto(b, "plan"), "weight against one other"),
        (lambda: sssp.pareto(day, "plan", objectives=("count", "quality")), "weight against one"),
        (lambda: sssp.pareto(b, "exact").bound_at(1), "a fleet's front"),
        (lambda: sssp.init_greedy(day, objectives=("weight", "count"), direction=[1]), "needs 2"),
        (lambda: sssp.init_greedy(day, objectives=("weight", "count"), direction=[0, 0]), "above"),
        (lambda: sssp.SumOf(3), "takes f"),
    ]:
        with pytest.raises(sssp.InputError, match=message):
            call()


@pytest.mark.slow
def test_any_other_function_gets_strong_and_varied_plans(day):
    def last_end(fleet, observations):
        return max((one.end_s for one in observations), default=0)

    front = sssp.pareto(day, objectives=("weight", last_end), seed=0, max_evaluations=300)
    assert front.points[-1, 0] > sssp.run(day, "greedy").weight and len(front) > 5
    assert front.points[0, 0] < 0.5 * front.points[-1, 0]
    assert front.gap is None and front.bound_at(0) == front.bound_at(1e9) >= front.points[-1, 0]
    assert "only the plain one" in str(front)


@pytest.mark.slow
def test_moead_on_both_problems(day, b):
    assert sssp.pareto(b, "moead", seed=0, max_evaluations=6000).hypervolume_ratio > 0.98
    options = {"objectives": ("weight", "quality"), "seed": 0, "max_evaluations": 250}
    front = sssp.pareto(day, "moead", **options)
    assert front == sssp.pareto(day, "moead", **options) and front.evaluations == 250
    assert front.hypervolume > 0.95 * sssp.pareto(day, **options).hypervolume


def test_files_and_the_figure_carry_the_bound(cli):
    words = "--objectives", "weight,quality", "--algorithm", "plan", "--max-generations", 2
    outputs = "--out", "f.json", "--out", "f.csv", "--plot", "f.png"
    status, out, _ = cli("pareto", "area-100", *words, *outputs)
    assert status == 0 and "gap at most" in out and "weight at most" in out
    with open("f.json") as document, open("f.csv") as table:
        stored, rows = json.load(document), list(csv.DictReader(table))
    weights = [step["weight"] for step in stored["bound"]]
    assert weights == sorted(weights, reverse=True) and 0 < stored["gap"] < 1
    assert all(float(row["weight"]) <= float(row["weight_bound"]) for row in rows)
    front = sssp.pareto(crowded_instance(1, 40), seed=0, max_evaluations=50)
    band = plotting.plot_front(front).collections[0]
    assert band.get_paths()[0].vertices[:, 0].max() == front.bound_at(front.reference[1])


@pytest.mark.slow
def test_fronts_in_a_sweep(tmp_path):
    with pytest.warns(UserWarning, match="unlike work"):
        study = sssp.sweep(
            [crowded_instance(1, 40), random_instance(0, "constant").replace(name="small")],
            ["nsga2", "moead", "plan"],
            objectives=["weight", "turnaround"],
            seeds=1,
            max_evaluations=40,
            out=tmp_path,
            workers=1,
        )
    runs = study.runs
    assert runs.error.isna().all() and runs.gap.between(0, 1).all()
    assert runs.query("scenario == 'small'").igd_plus.notna().all()
    assert "unlike work" in sssp.report(study).read_text()
