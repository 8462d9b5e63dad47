"""A row holds what the algorithm found, at the cost that it paid, under the code that it ran."""

import pickle
import random
import runpy
import sys

import moocore
import pytest
from deap import algorithms, base, tools

import sssp_deap as sssp
from sssp_deap.study.analysis.samples import blocks_of
from sssp_deap.study.analysis.statistics import pairwise_tests

pytestmark = [pytest.mark.xdist_group("fleet"), pytest.mark.filterwarnings("ignore:an evaluation")]


@pytest.fixture(scope="module")
def fleet():
    return sssp.generate_fleet(1, 600, 12)


@pytest.fixture
def sweep(tmp_path):
    def run(scenario, algorithms, seeds=1, **settings):
        options = {"out": tmp_path / "study", "workers": 1, "progress": False}
        return sssp.sweep([scenario], algorithms, seeds=seeds, **options, **settings)

    return run


def evolve(toolbox, generations=10**6):
    population = toolbox.population(n=10)
    algorithms.eaMuPlusLambda(population, toolbox, 10, 10, 0.3, 0.7, generations, verbose=False)
    return population[0]


@pytest.mark.parametrize("style", ["decorate", "register", "late"])
def test_a_constraint_round_evaluate_holds_in_the_row(fleet, style):
    def excess(genes):
        return len(fleet.observations(genes)) - 12

    def drop(genes):
        genes[random.choice([n for n, gene in enumerate(genes) if gene >= 0])] = -1
        return (genes,)

    def constrained(toolbox):
        inner = toolbox.evaluate
        if style == "late":
            inner(toolbox.individual())
        if style == "register":
            toolbox.register("evaluate", lambda one: (inner(one)[0] - 9 * max(0, excess(one)),))
        else:
            toolbox.decorate("evaluate", tools.DeltaPenalty(lambda i: excess(i) <= 0, 0, excess))
        toolbox.register("mutate", drop)
        toolbox.register("mate", lambda *pair: pair)
        evolve(toolbox)

    assert len(sssp.plan(fleet, max_generations=1).observations) > 15
    plan = sssp.run(fleet, constrained, seed=0, max_evaluations=400)
    assert len(plan.observations) == 12 and plan.evaluations == 400


def test_a_fitness_with_the_other_sign_still_keeps_the_best(b):
    def upside_down(problem):
        kind = type(
            "Maximised", (list,), {"fitness": type("F", (base.Fitness,), {"weights": (1,)})()}
        )
        toolbox = sssp.make_toolbox(problem)
        inner = toolbox.evaluate
        toolbox.register("evaluate", lambda genes: (1 / inner(genes)[0],))
        while True:
            seen.append(1 / toolbox.evaluate(kind(toolbox.individual()))[0])

    seen = []
    result = sssp.run(b, upside_down, max_evaluations=50)
    assert result.value == pytest.approx(min(seen)) == pytest.approx(1 / result.fitness)


def test_any_single_objective_of_a_fleet(fleet, sweep):
    def quality(fleet, observations):
        return -sum(1 / (1 + one.start_s / 1e4) for one in observations)

    study = sweep(fleet, [evolve], objective=quality, max_evaluations=40)
    (row,) = study.records()
    observations = [sssp.Observation(*one) for one in row["schedule"]["observations"]]
    assert row["value"] == quality(fleet, observations) and row["gap"] is None
    assert blocks_of(study, 0)[0].sign == 1
    assert sssp.make_result(fleet, observations, objective="count").value == len(observations)
    with pytest.raises(sssp.InputError, match="unknown objective"):
        sssp.make_result(fleet, observations, objective="nonsense")
    for algorithm, cause in ("plan", "maximises weight"), ("nsga2", "two or more"):
        with pytest.raises(sssp.InputError, match=cause):
            sweep(fleet, [algorithm], objective="count")
    with pytest.raises(sssp.InputError, match="needs a battery"):
        sweep("city-50", [evolve], objective="energy")


def test_fronts_share_a_corner_and_their_intervals(sweep):
    def blur(problem, starts):
        return problem.pointing(starts).off_nadir_deg.sum()

    def random_search(toolbox):
        while True:
            toolbox.evaluate(toolbox.uniform_individual())

    settings = {"objectives": ["distance", blur], "max_evaluations": 300, "population": 15}
    study = sweep("formosat2-b", ["nsga2", random_search], 5, **settings)
    rows = list(study.records())
    (corner,) = {tuple(row["schedule"]["reference"]) for row in rows}
    for row in rows:
        assert row["value"] == pytest.approx(moocore.hypervolume(row["schedule"]["points"], corner))
        assert {step[0] for step in row["trace"]} <= {*range(10, 101, 10), 200, 300}
    (test,) = pairwise_tests(*blocks_of(study, 0))
    assert (test["first"], test["A12"]) == ("nsga2", "1.00")


def test_a_fleets_corner_is_near_and_its_front_has_no_empty_plan(fleet):
    options = {"seed": 1, "max_evaluations": 200, "population": 20}
    front = sssp.pareto(fleet, objectives=("weight", "energy"), **options)
    weight, energy = front.points[-1]
    assert weight * (front.reference[1] - energy) < 0.5 * front.hypervolume
    front = sssp.pareto(fleet, objectives=("weight", "turnaround", "energy"), **options)
    assert front.points[:, 0].min() > 0


def test_the_same_plans_do_not_differ(sweep):
    def same_plan(problem, seed, max_evaluations):
        return sssp.plan(
            problem, seed=seed, max_evaluations=max_evaluations, workers=1
        ).observations

    study = sweep(sssp.generate_crowded(requests=80), ["plan", same_plan], 6, max_evaluations=1)
    (block,) = blocks_of(study, 0)
    assert study.runs.optimum.nunique() > 1 and block.optimum == study.runs.optimum.min()
    assert block.samples[0].loss == block.samples[1].loss


def test_evaluations_are_counted_or_unknown(fleet, sweep):
    def own_toolbox(problem):
        return evolve(sssp.make_toolbox(problem), 30)

    def elsewhere(problem):
        return evolve(pickle.loads(pickle.dumps(sssp.make_toolbox(problem))), 3)

    def by_hand(problem):
        draft = sssp.Draft(problem)
        draft.insert(draft.unserved())
        return draft.observations

    study = sweep(fleet, [own_toolbox, elsewhere, by_hand], max_evaluations=50)
    assert [row["evaluations"] for row in study.records()] == [50, None, None]
    assert "elsewhere and by_hand are unknown" in sssp.report(study).read_text()


SCRIPT = """
import random, helpers, sssp_deap as sssp
SIZE, OPTIONS, calls = {size}, {{"scale": {scale}}}, []
class Step:
    def draw(self): return random.gauss(0, {sigma} * OPTIONS["scale"])  # {comment}
def nudge(genes):
    calls.append(1)
    return [gene + helpers.rounded(Step().draw()) for gene in genes]
def mine(toolbox):
    for genes in toolbox.population(n=SIZE):
        toolbox.evaluate(genes), toolbox.evaluate(nudge(genes))
for seeds in 1, 2:
    population = seeds  # only the name of an attribute that mine uses
    sssp.sweep(["formosat2-a"], [mine], seeds=seeds, out="study", workers=1, progress=False)
"""


@pytest.mark.parametrize(
    "edit, part",
    [("sigma", "Step.draw"), ("size", "SIZE"), ("scale", "OPTIONS"), ("digits", "rounded")],
)
def test_an_edit_to_what_an_algorithm_reaches_is_noticed(edit, part, tmp_path, monkeypatch):
    def run(**values):
        values = {"size": 3, "scale": 1, "sigma": 1, "digits": 0, "comment": ""} | values
        (tmp_path / "helpers.py").write_text(f"def rounded(x): return round(x, {values['digits']})")
        (tmp_path / "script.py").write_text(SCRIPT.format(**values))
        sys.modules.pop("helpers", None)
        runpy.run_path(str(tmp_path / "script.py"), run_name="__main__")

    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    run()
    run(comment="only a comment")
    with pytest.raises(sssp.InputError, match=rf"'mine' has changed \(in {part},"):
        run(**{edit: 20})
