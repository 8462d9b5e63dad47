"""Fleets' fronts: exact where they can be, under a true bound, and near it."""

import csv
import itertools
import json
import pickle
import random

import moocore
import numpy as np
import pytest
from deap import algorithms, tools

import sssp_deap as sssp
from sssp_deap import plotting
from sssp_deap.planner.fronts import exact
from sssp_deap.runs.thinning import thin_front
from tests.support.instances import SETUPS, Rules, crowded_instance, random_instance

pytestmark = pytest.mark.xdist_group("fronts")
W = sssp.Window
SENSES = {"quality": 1, "count": 1, "turnaround": -1, "energy": -1, "slew": -1, "balance": -1}


@pytest.fixture(scope="module")
def day():
    """No setting was chosen on it."""
    fleet = sssp.generate_crowded("europe", requests=120, hours=12, satellites=2, seed=3)
    battery = sssp.Battery(300, 300, 20, 400, 250, 80)
    members = [sssp.Spacecraft(one.elements, one.satellite, battery) for one in fleet.spacecraft]
    return fleet.replace(spacecraft=members)


@pytest.fixture
def never_exact(monkeypatch):
    monkeypatch.setattr(exact, "QUICK_WORK", 0)


def every_plan(instance):
    """As lists of (window, start), under the tests' own reading of the rules."""
    rules = Rules(instance)

    def from_here(plan, first):
        yield plan
        served = {rules.windows[n].id for n, _ in plan}
        for place, option in enumerate(rules.options[first:], first):
            longer = [*plan, option]
            is_new = rules.windows[option[0]].id not in served
            fits = is_new and rules.follows(plan[-1] if plan else None, option)
            if fits and all(sum(uses.values()) <= cap for cap, uses in rules.accounts(longer)):
                yield from from_here(longer, place + 1)

    return rules, list(from_here([], 0))


def brute_front(instance, second):
    rules, plans = every_plan(instance)
    windows = rules.windows
    release_s = {one.id: min(w.open_s for w in windows if w.id == one.id) for one in windows}
    values = {
        "count": len,
        "quality": lambda plan: np.mean(
            [np.cos(np.radians(rules.at[one].off_nadir_deg)) for one in plan]
        ),
        "turnaround": lambda plan: np.mean(
            [at + windows[n].duration_s - release_s[windows[n].id] for n, at in plan]
        ),
    }
    return unbeaten(
        [(sum(map(rules.worth, one)), values[second](one)) for one in plans if one], second
    )


def unbeaten(points, second):
    points = np.unique(np.round(points, 9), axis=0)
    return moocore.filter_dominated(points, maximise=[True, SENSES[second] > 0])


def assert_same(points, others, second):
    assert unbeaten(points, second) == pytest.approx(unbeaten(others, second))


@pytest.mark.parametrize("setup", SETUPS)
@pytest.mark.parametrize("second", ["quality", "turnaround", "count"])
def test_small_fronts_equal_brute_force(setup, second):
    for seed in 0, 5, 10, 15:
        instance = random_instance(seed, setup, 5, 30, 3)
        right = brute_front(instance, second)
        for algorithm in "exact", "plan":
            front = sssp.pareto(instance, algorithm, objectives=("weight", second))
            assert_same(front.points, right, second)
            assert front.gap == 0 and front.stop_reason == "optimal"
        assert [front.bound_at(level) for level in right[:, 1].tolist()] == pytest.approx(
            right[:, 0]
        )


@pytest.mark.parametrize("setup", SETUPS)
@pytest.mark.parametrize("second", ["quality", "turnaround", "count"])
def test_the_priced_bound_is_never_under_brute_force(setup, second, never_exact):
    for seed, algorithm in (1, "plan"), (6, "nsga2"), (11, "plan"):
        instance = random_instance(seed, setup, 5, 30, 3)
        options = {"seed": seed, "max_generations": 2, "workers": 1, "population": 4}
        front = sssp.pareto(instance, algorithm, objectives=("weight", second), **options)
        assert front.exact is None and front.gap is not None
        for weight, level in brute_front(instance, second).tolist():
            assert front.bound_at(level) >= weight - 1e-8


def checked_front(problem, second):
    """Of every valid plan, by the checker."""
    options = [
        [
            None,
            *(
                (w.satellite, name, at, at + w.duration_s)
                for w in problem.instance.windows
                if w.id == name
                for at in w.starts_s
            ),
        ]
        for name in problem.ids
    ]
    evaluate = sssp.make_toolbox(problem, ("weight", second)).evaluate
    plans = ([one for one in choice if one] for choice in itertools.product(*options))
    points = [evaluate(plan) for plan in plans if plan or second != "turnaround"]
    return unbeaten([one for one in points if one[0] > -sssp.PENALTY], second)


def few_starts(day, capacity_wh):
    """Four requests of one pass, with three starts each."""
    first = sssp.run(day, "greedy").passes[0][:4]
    targets = [
        sssp.Target(
            **vars(day.targets[day.index[one.id]]) | {"release": one.start_s, "due": one.end_s + 2}
        )
        for one in first
    ]
    member = day.spacecraft[day.satellites.index(first[0].satellite)]
    battery = sssp.Battery(capacity_wh, capacity_wh, 0, 400, 250, 0)
    return day.replace(
        spacecraft=[sssp.Spacecraft(member.elements, member.satellite, battery)], targets=targets
    )


@pytest.mark.parametrize("capacity_wh", [8, 100])
@pytest.mark.slow
def test_energy_against_every_plan(day, capacity_wh, monkeypatch):
    right = checked_front(few_starts(day, capacity_wh), "energy")
    front = sssp.pareto(few_starts(day, capacity_wh), "exact", objectives=("weight", "energy"))
    assert len(right) > 2
    assert_same(front.points, right, "energy")
    monkeypatch.setattr(exact, "QUICK_WORK", 0)
    front = sssp.pareto(
        few_starts(day, capacity_wh), "plan", objectives=("weight", "energy"), max_generations=6
    )
    assert all(front.bound_at(level + 1e-8) >= weight for weight, level in right.tolist())
    assert front.bound_at(right[1, 1]) < right[-1, 0]


@pytest.mark.parametrize("second", ["turnaround", "slew", "balance"])
def test_exact_with_memory_and_with_no_term(second):
    instance = random_instance(0, "roll-pitch", 4, 20, 2).replace(memory=sssp.Memory(5, 0, 1))
    front = sssp.pareto(instance, "exact", objectives=("weight", second))
    assert_same(front.points, checked_front(instance, second), second)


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


@pytest.mark.parametrize(
    "second, most", [("quality", 0.06), ("turnaround", 0.1), ("count", 0.04), ("energy", 0.07)]
)
@pytest.mark.slow
def test_the_planner_comes_near_its_bound(day, second, most):
    options = {"objectives": ("weight", second), "seed": 0, "workers": 2}
    front = sssp.pareto(day, "plan", max_generations=8, **options)
    evolved = sssp.pareto(day, max_evaluations=250, **options)
    held = evolved.held_against(front)
    assert front.gap < most and held.gap <= evolved.gap and held.gap < 2.5 * most
    for weight, level in np.vstack([front.points, evolved.points]).tolist():
        assert weight <= held.bound_at(level) <= min(front.bound_at(level), evolved.bound_at(level))
    assert evolved.points[-1, 0] > 0.98 * front.points[-1, 0]


def test_a_counted_run_repeats_and_any_order_of_objectives_does():
    def traced(objectives):
        instance = crowded_instance(1, 40)
        return sssp.pareto(
            instance, "plan", objectives=objectives, seed=1, max_generations=3, workers=2
        )

    front, turned = traced(("weight", "turnaround")), traced(("turnaround", "weight"))
    assert front == traced(("weight", "turnaround"))
    assert turned.points[:, ::-1] == pytest.approx(front.points)
    assert turned.bound_at(9) == front.bound_at(9) and turned.gap == pytest.approx(
        front.gap, abs=0.05
    )


@pytest.mark.parametrize("second", ["quality", "turnaround", "energy", "slew", "balance"])
def test_a_direction_moves_a_plan_its_way(day, second):
    random.seed(0)
    goals, values = ("weight", second), []
    toolbox = sssp.make_toolbox(day, goals)
    for direction in (1, 0), (1, 1):
        one = toolbox.individual(direction=(1, 0))
        for _ in range(6):
            toolbox.mutate(one, direction=direction, heavy_end=5)
        values.append(np.multiply(toolbox.evaluate(one), (1, SENSES[second])))
    assert values[0][0] > values[1][0] > 0 and values[1][1] > values[0][1]


@pytest.mark.parametrize("select", ["selNSGA3", "selSPEA2"])
@pytest.mark.slow
def test_three_objectives_under_deaps_selections(day, select):
    random.seed(0)
    np.random.seed(0)
    toolbox = sssp.make_toolbox(day, ("weight", "quality", "turnaround"))
    extra = {"ref_points": tools.uniform_reference_points(3, 4)} if select == "selNSGA3" else {}
    toolbox.register("select", getattr(tools, select), **extra)
    population, front = toolbox.population(n=16), tools.ParetoFront()
    algorithms.eaMuPlusLambda(population, toolbox, 16, 16, 0.3, 0.7, 10, None, front, False)
    weights, qualities, waits_s = np.array([one.fitness.values for one in front]).T
    greedy = sssp.run(day, "greedy")
    assert weights.max() > greedy.weight and qualities.max() > 0.97
    assert waits_s.min() < 0.9 * greedy.tat_s and len(set(weights)) > 8


def roll(window, at):
    return abs(at.roll_deg)


@pytest.mark.parametrize("kind", [sssp.SumOf, sssp.MeanOf])
@pytest.mark.slow
def test_an_own_sum_or_mean_is_priced_and_bounded(day, kind):
    front = sssp.pareto(day, "plan", objectives=("weight", kind(roll)), seed=0, max_generations=8)
    plan, combine = front[len(front) // 2], sum if kind is sssp.SumOf else np.mean
    value = combine([abs(row["roll_deg"]) for row in plan.schedule])
    assert front.objectives[1] == "roll" and front.points[len(front) // 2, 1] == pytest.approx(
        value
    )
    assert front.gap < 0.05 and pickle.loads(pickle.dumps(front)).gap == front.gap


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


@pytest.mark.parametrize("objectives", [2, 3])
def test_thinning_keeps_the_extremes_and_most_of_the_volume(objectives):
    points = abs(np.random.default_rng(0).normal(size=(400, objectives)))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    kept = thin_front(points, [1] * objectives, 40)
    assert len(kept) == 40 and set(points.argmax(axis=0)) <= set(kept)
    volumes = [
        moocore.hypervolume(one, [0] * objectives, maximise=True) for one in (points[kept], points)
    ]
    assert volumes[0] > (0.98 if objectives == 2 else 0.85) * volumes[1]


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
