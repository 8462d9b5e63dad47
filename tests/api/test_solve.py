"""The algorithms behind `solve` and `pareto`."""

import pickle
import random
import subprocess
import sys

import numpy as np
import pytest
from deap import tools
from scipy import stats

import sssp_deap as sssp
from tests.support.passes import Erratic, with_windows

PAPER = "uda", "udga", "tcda", "tcdga"
RUNS = [(name, "deap") for name in (*PAPER, "memetic")] + [(name, "compiled") for name in PAPER]


@pytest.mark.parametrize("algorithm, engine", RUNS)
def test_budget_seed_and_log(b, algorithm, engine):
    state = random.getstate()
    first, again, other = (
        sssp.solve(b, algorithm, seed=seed, engine=engine, max_evaluations=1234)
        for seed in (1, 1, 2)
    )
    assert random.getstate() == state
    assert first == again == pickle.loads(pickle.dumps(first)) and first.logbook == again.logbook
    assert first.logbook != other.logbook
    assert (first.evaluations, first.stop_reason) == (1234, "evaluations")
    assert sum(first.logbook.select("nevals")) == 1234
    assert first.logbook[-1]["best"] == first.trace[-1][2] == pytest.approx(first.value)
    assert tuple(first.halloffame[0]) == first.starts
    assert first.gap == pytest.approx(first.distance_km / 1696.2076 - 1, abs=1e-6)


@pytest.mark.parametrize("algorithm, engine", RUNS)
def test_small_and_crowded_passes(a, crowded, algorithm, engine):
    sure = [(718, 718), (753, 753), (1000, 1000)]
    for windows in [(571, 865)], [(571, 865), (733, 1026)], sure:
        assert (
            sssp.solve(with_windows(a, windows), algorithm, engine=engine, max_generations=3).gap
            >= 0
        )
    assert sssp.solve(
        crowded, algorithm, seed=0, engine=engine, max_generations=3
    ).trimmed_both_ends
    assert not sssp.solve(a, algorithm, seed=0, engine=engine, max_generations=3).trimmed_both_ends


@pytest.mark.parametrize("engine", ["deap", "compiled"])
def test_stopping_rules(a, engine):
    result = sssp.solve(a, seed=0, engine=engine)
    best = result.logbook.select("best")
    assert result.stop_reason == "stall" and best[-102] > best[-101] == best[-1]
    assert sssp.solve(a, engine=engine, stall=None, max_generations=7).evaluations == 800
    assert sssp.solve(a, engine=engine, stall=None, time_limit_s=0.01).stop_reason == "time"
    budget = sssp.solve(a, engine=engine, population=10, stall=None).evaluations
    assert sssp.solve(a, "uda", engine=engine, population=10).evaluations == budget == 3010


def test_random_seed_alone_fixes_an_unseeded_run(b):
    random.seed(4)
    first = sssp.solve(b, max_generations=2)
    random.seed(4)
    assert (
        first
        == sssp.solve(b, max_generations=2)
        == sssp.solve(b, seed=first.seed, max_generations=2)
    )


def test_tcdga_has_no_mutation(b):
    generations, watch = [], tools.Statistics(tuple)
    watch.register("size", lambda population: generations.append(population) or len(population))
    sssp.solve(b, seed=0, stats=watch, max_generations=20)
    assert all(sssp.check(b, one) for one in generations[0])
    for n in range(8):
        assert {one[n] for one in generations[-1]} <= {one[n] for one in generations[0]}


def test_a_researchers_own_parts(b):
    def earliest(problem, n, low, high):
        return low

    assert sssp.solve(b, "tcda", law=earliest, objective="completion", max_generations=0).gap == 0
    own = sssp.solve(
        b,
        "memetic",
        objective=lambda _, starts: abs(starts[0] - 600),
        stop=lambda now: now.best == 0,
    )
    assert (own.starts[0], own.stop_reason, own.optimum, own.gap) == (600, "rule", None, None)
    mutated = sssp.solve(b, seed=1, mate=tools.cxTwoPoint, mutate=sssp.make_toolbox(b).mutate_shift)
    assert mutated.gap < sssp.solve(b, seed=1).gap
    with pytest.raises(sssp.InputError, match="outside 571 to 865"):
        sssp.solve(b, law=lambda *_: 0)


@pytest.mark.parametrize("order", ["given", "free"])
@pytest.mark.parametrize("name", ["formosat2-a", "formosat2-b", "crowded-13"])
def test_memetic_finds_the_optimum_and_counts_every_evaluation(name, order):
    problem, calls = sssp.load(name), []
    distance = sssp.make_toolbox(problem, order=order).evaluate

    def counted(_, starts):  # the exact solver cannot read an objective like this
        calls.append(1)
        return distance(starts)[0]

    result = sssp.solve(
        problem, "memetic", seed=0, objective=counted, order=order, max_evaluations=15_000
    )
    assert result.value == pytest.approx(sssp.solve(problem, "exact", order=order).value)
    assert len(calls) == result.evaluations + 1  # the last call reports the result's value


@pytest.mark.parametrize("algorithm", PAPER)
@pytest.mark.parametrize("case", ["b", "crowded", "erratic"])
def test_both_engines_give_one_distribution(b, crowded, algorithm, case):
    problem = {"b": b, "crowded": crowded}.get(case) or with_windows(
        b, [(700 + 14 * n, 730 + 20 * n) for n in range(4)]
    ).replace(setup=Erratic())
    samples = [
        [
            sssp.solve(
                problem, algorithm, seed=seed, engine=engine, population=12, max_generations=8
            ).value
            for seed in range(count)
        ]
        for engine, count in (("deap", 250), ("compiled", 1000))
    ]
    assert stats.ks_2samp(*samples).pvalue > 0.001


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"engine": "compiled", "mate": tools.cxTwoPoint}, "cannot run your own mate"),
        ({"engine": "compiled", "algorithm": "memetic"}, "cannot run memetic"),
        ({"engine": "compiled", "order": "free"}, "cannot run a free order"),
        ({"engine": "compiled", "objective": lambda *_: 0}, "cannot run this objective"),
        ({"algorithm": "tcgda"}, "did you mean"),
        ({"population": 1}, "population must be from 2"),
        ({"max_evaluations": 0}, "max_evaluations"),
        ({"time_limit_s": float("nan")}, "finite"),
        ({"seed": 1.5}, "whole number"),
    ],
)
def test_refusals(b, options, cause):
    with pytest.raises(sssp.InputError, match=cause):
        sssp.solve(b, **options)


@pytest.mark.parametrize("order", ["given", "free"])
def test_nsga2_escapes_the_cauchy_laws_bias(a, order):
    front = sssp.pareto(a, seed=0, order=order, max_evaluations=8000)
    assert 0.99 < front.hypervolume_ratio <= 1 + 1e-12 and front.igd < 0.01
    assert front.points[:, 1].min() == 1480
    assert front == sssp.pareto(a, seed=0, order=order, max_evaluations=8000)
    for k, point in enumerate(front.points):
        assert (front[k].distance_km, front[k].completion_s) == pytest.approx(point)
    widths = np.diff([*front.points[:, 0], front.reference[0]])
    assert front.hypervolume == pytest.approx(widths @ (front.reference[1] - front.points[:, 1]))


def test_fronts_with_no_exact_one(b):
    front = sssp.pareto(
        b, objectives=("slew", "off_nadir", "completion"), seed=0, max_generations=5
    )
    assert front.points.shape == (len(front), 3) and front.hypervolume > 0 and front.igd is None
    with pytest.raises(sssp.InputError, match="use nsga2"):
        sssp.pareto(b, "exact", objectives=("slew", "distance"))


def test_heavy_packages_wait_until_needed():
    script = (
        "import sys, sssp_deap as s, sssp_deap.cli; "
        "s.solve(s.load('formosat2-b'), max_generations=1); "
        "print({'numba', 'matplotlib', 'skyfield', 'dask', 'pandas', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
