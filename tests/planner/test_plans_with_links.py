"""Together, Apart and Coverage in the planner, the bound and every other search."""

import itertools
import math
import pickle
import random

import numpy as np
import pytest
from deap import algorithms

import sssp_deap as sssp
from sssp_deap.bounds.lagrangian.branching import BranchAndBound
from sssp_deap.bounds.lagrangian.relaxation import Descent, Relaxation
from sssp_deap.engine.crossover import optimal_crossover
from sssp_deap.engine.editor import PlanEditor
from sssp_deap.engine.pausing import finish
from sssp_deap.engine.shared_state import SharedState
from sssp_deap.engine.tables.problem_data import problem_data
from tests.support.downlink_rules import cp_sat_with_downlink, random_downlink
from tests.support.instances import SETUPS, brute_force, cp_sat, crowded_instance, random_instance
from tests.support.linked import KINDS, with_links
from tests.support.small_fleets import every_plan, small

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


def priced_bound(instance, steps=40):
    relaxation = Relaxation(problem_data(instance))
    descent = Descent(relaxation, np.zeros(relaxation.requests.size + relaxation.limits.rows))
    return min(finish(descent.step(0.1, 0.3, math.inf)).value for _ in range(steps))


def assert_solved(problem, best):
    plan = sssp.plan(problem, seed=0, max_generations=10, workers=1)
    assert plan.weight == pytest.approx(best, abs=1e-4)
    assert best - 1e-4 <= min(plan.bound, priced_bound(problem.instance))
    return plan


@pytest.mark.parametrize("kinds", KINDS)
def test_plans_equal_brute_force_under_every_setup_worth_and_budget(kinds):
    for seed, setup in zip(range(16), itertools.cycle(SETUPS)):
        instance = with_links(random_instance(seed, setup), seed, kinds)
        plan = assert_solved(instance, brute_force(instance))
        assert plan.bound <= plan.weight + 0.02


@pytest.mark.parametrize("kinds", KINDS)
def test_plans_equal_cp_sat_with_memory_and_stations(kinds):
    for seed in range(4):
        instance = with_links(random_downlink(seed), seed, kinds)
        assert_solved(instance, cp_sat_with_downlink(instance))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the battery's margin")
@pytest.mark.parametrize("seed", range(4))
def test_plans_equal_brute_force_with_a_battery(seed):
    plain = small(seed, sssp.RollPitchSetup(2, 1, 2), battery=sssp.Battery(9, 9, 10, 450, 300, 120))
    fleet = with_links(plain, seed)
    scores = (sssp.check(fleet, plan).scores["weight"] for plan in every_plan(plain))
    assert_solved(fleet, max(scores))


@pytest.fixture(scope="module")
def crowded():
    instance = with_links(crowded_instance(1, 24), 1, spread=6)
    return instance, cp_sat(instance)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2, 6))
def test_the_planner_finds_the_optimum_where_it_cannot_enumerate(seed):
    instance = with_links(crowded_instance(seed, 24), seed, spread=6)
    assert_solved(instance, cp_sat(instance))


@pytest.mark.parametrize("kinds", ["coverage", "all"])
def test_branching_closes_the_gap_under_a_curve_and_never_passes_the_optimum(kinds):
    closed = []
    for seed in range(6):
        instance = with_links(crowded_instance(seed, 10), seed, kinds)
        best, tables = cp_sat(instance), problem_data(instance)
        relaxation, root = Relaxation(tables), priced_bound(instance)
        shared = SharedState(None, tables.spans.empty_plan(), best - 0.5)
        tree = BranchAndBound(
            relaxation, np.zeros(relaxation.requests.size + relaxation.limits.rows), root, shared
        )
        for _ in itertools.islice(tree.grow(lambda bound, low=shared.worth: bound > low), 500):
            assert tree.bound >= best - 1e-4
        closed.append((root - best, tree.bound - best))
    before, after = np.sum(closed, axis=0)
    assert after < 0.7 * before


def test_a_path_does_not_take_both_of_two_requests_that_exclude_each_other():
    windows = [W("A", name, 0, 9, 3, 5) for name in "ab"] + [W("A", "c", 0, 6, 3, 1)]
    instance = sssp.Instance(windows, sssp.ConstantSetup(0), links=[sssp.Apart(["a", "b"], 99)])
    relaxation = Relaxation(problem_data(instance))
    for _ in range(5):
        solution = finish(relaxation.solve(np.zeros(3)))
        relaxation.labelling.forbid_cycles(solution.visits["span"])
    assert solution.value == pytest.approx(6)


@pytest.mark.parametrize("algorithm", ["memetic", "ga", "tcdga", "sa", "tabu", "alns"])
def test_every_algorithm_keeps_the_links_and_betters_greedy(crowded, algorithm):
    instance, best = crowded
    greedy = sssp.plan(instance, "greedy", seed=1)
    plan = sssp.plan(instance, algorithm, seed=1, max_evaluations=500)
    assert min(greedy.weight, 0.9 * best) <= plan.weight <= best + 1e-4 <= plan.bound + 2e-4


@pytest.mark.parametrize(
    "coding", [{}, {"encoding": "keys"}, {"encoding": "permutation", "decoder": "append"}], ids=str
)
def test_a_toolbox_scores_what_the_checker_scores(crowded, coding):
    instance, best = crowded
    random.seed(1)
    toolbox = sssp.make_toolbox(instance, ("weight", "count"), **coding)
    population = toolbox.population(n=12)
    algorithms.eaMuPlusLambda(population, toolbox, 12, 12, 0.5, 0.5, ngen=10, verbose=False)
    for one in population:
        plan = sssp.make_result(instance, toolbox.decode(one))
        assert one.fitness.values == pytest.approx((plan.weight, len(plan.observations)))
    assert max(one.fitness.values[0] for one in population) > 0.85 * best


def test_half_a_pair_ranks_last(three):
    toolbox = sssp.make_toolbox(three.replace(links=[sssp.Together(["a", "b"])]))
    genes = toolbox.individual()
    genes[0] = -1
    assert toolbox.evaluate(genes)[0] < -sssp.PENALTY
    assert toolbox.evaluate(toolbox.repair(genes)[0])[0] in (10, 30)


@pytest.mark.parametrize("seed", range(6))
def test_a_draft_stays_valid_and_knows_its_weight(seed):
    rng = random.Random(seed)
    instance = with_links(crowded_instance(seed, 20), seed, spread=6)
    draft = sssp.Draft(instance, early=bool(seed % 3))
    for _ in range(120):
        window = rng.randrange(len(instance.windows))
        edits = (
            (draft.insert, rng.choice(instance.ids)),
            (draft.remove, rng.choice(instance.ids)),
            (draft.draw, window),
            (draft.insert_at, window, rng.choice(instance.windows[window].starts_s)),
        )
        edit, *arguments = rng.choice(edits)
        edit(*arguments)
        verdict = sssp.check(instance, draft.observations)
        assert verdict and verdict.scores["weight"] == pytest.approx(draft.weight, abs=1e-9)
    assert len(draft) > 3


def test_the_cut_crosses_linked_plans_into_a_better_one():
    gains = []
    for seed in range(8):
        instance = with_links(crowded_instance(seed, 60), seed, spread=4)
        editor, parents = PlanEditor(problem_data(instance), seed), []
        for _ in range(2):
            editor.set_left_shifted(True)
            parents.append(editor.fill(blur=1.9))
        editor.set_left_shifted(False)
        child = editor.observations(optimal_crossover(editor, *parents))
        better = max(map(editor.worth_of, parents))
        gains.append(sssp.check(instance, child).scores["weight"] - better)
    assert min(gains) > -1e-9 and sum(gain > 0.1 for gain in gains) >= 4


@pytest.mark.parametrize("seed", range(4))
def test_a_front_keeps_the_links_and_stays_under_its_bound(seed):
    instance = with_links(random_instance(4 * seed, "roll-pitch", 7), seed)
    objectives = "weight", "quality"
    front = sssp.pareto(instance, objectives=objectives, seed=1, max_generations=10)
    assert front.points[:, 0].max() == pytest.approx(brute_force(instance))
    for (weight, quality), genes in zip(front.points, front.schedules, strict=True):
        assert sssp.make_result(instance, genes).weight == pytest.approx(weight)
        assert weight <= front.bound_at(quality) + 1e-6


@pytest.fixture
def three():
    times = (0, 30), (900, 930)
    windows = [W(s, name, *own, 5, 10) for s in "AB" for name in "abc" for own in times]
    return sssp.Instance(windows, sssp.ConstantSetup(1))


def test_a_spacing_is_named_as_what_keeps_a_request_out(three):
    plan = sssp.plan(three.replace(links=[sssp.Apart(list("abc"), 60)]), max_generations=10)
    assert plan.weight == plan.bound == 20 and set(plan.kept_out_by.values()) == {"spacing"}


def test_links_survive_files_and_reach_a_sweep(crowded, tmp_path):
    instance, best = crowded
    sssp.save(instance, tmp_path / "linked.toml")
    assert sssp.load(tmp_path / "linked.toml") == instance == pickle.loads(pickle.dumps(instance))
    plan = sssp.run(tmp_path / "linked.toml", "plan", seed=1, max_generations=10)
    assert plan.weight == pytest.approx(best, abs=1e-4)
