"""Both problems' toolboxes under DEAP's habits: penalties, histories, islands and pools."""

import array
import copy
import multiprocessing
import pickle
import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import cloudpickle
import numpy as np
import pytest
from deap import algorithms, base, creator, tools

import sssp_deap as sssp
from tests.support.instances import crowded_instance

pytestmark = pytest.mark.xdist_group("operators")
W = sssp.Window


@pytest.fixture(params=["pass", "opportunity", "permutation", "keys"])
def toolbox(request, b):
    random.seed(0)
    if request.param == "pass":
        return sssp.make_toolbox(b)
    return sssp.make_toolbox(crowded_instance(1, 40), encoding=request.param)


def evolved(toolbox, population=None, generations=3, best=None):
    population = population or toolbox.population(n=8)
    algorithms.eaMuPlusLambda(population, toolbox, 8, 8, 0.5, 0.5, generations, None, best, False)
    return population


@pytest.mark.parametrize("penalty", ["delta", "closest"])
def test_local_search_under_a_penalty(toolbox, penalty):
    """Only the first individual is allowed, so nothing that is tried may replace it."""
    first = toolbox.individual()
    allowed, value, sense = toolbox.clone(first), toolbox.evaluate(first), first.fitness.weights[0]
    if penalty == "delta":
        decorator = tools.DeltaPenalty(allowed.__eq__, -sense * 1e9, lambda _: 1)
    else:
        decorator = tools.ClosestValidPenalty(allowed.__eq__, lambda _: allowed, 5, lambda *_: 1)
    toolbox.decorate("evaluate", decorator)
    assert toolbox.local_search(first) == (allowed,) and first.fitness.values == value
    assert evolved(toolbox, [first, *toolbox.population(n=7)])[0] == allowed


def test_history_and_hall_of_fame(toolbox):
    history, best = tools.History(), tools.HallOfFame(3)
    toolbox.decorate("mate", history.decorator)
    toolbox.decorate("mutate", history.decorator)
    history.update(population := toolbox.population(n=8))
    evolved(toolbox, population, best=best)
    assert len(history.genealogy_tree) > 8 + 3 * 8 - 1
    assert best[0].fitness == population[0].fitness and best[0] != best[1]
    for one in population:
        assert history.genealogy_history[one.history_index] == one
    for one in best:
        assert toolbox.evaluate(one) == one.fitness.values


def test_islands_in_processes_and_threads(toolbox):
    islands = [toolbox.population(n=8) for _ in range(2)]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        islands = pool.starmap(evolved, [(toolbox, one) for one in islands])
        assert pool.map(toolbox.evaluate, islands[0]) == [one.fitness.values for one in islands[0]]
    best = [island[0] for island in islands]
    tools.migRing(islands, 1, tools.selBest)
    assert best[0] in islands[1] and best[1] in islands[0]
    with ThreadPoolExecutor(2) as threads:
        islands = list(threads.map(evolved, [toolbox] * 2, islands))
    for one in islands[0] + islands[1]:
        assert toolbox.evaluate(one) == one.fitness.values
    assert max(island[0].fitness for island in islands) >= max(one.fitness for one in best)


def test_a_thread_pool_as_map_changes_nothing(toolbox):
    alone = evolved(toolbox)
    random.seed(0)
    with ThreadPoolExecutor(3) as threads:
        toolbox.register("map", threads.map)
        assert evolved(toolbox) == alone


@pytest.mark.parametrize("container", [list, np.ndarray, array.array])
@pytest.mark.parametrize("encoding", ["opportunity", "permutation"])
def test_own_creator_class(container, encoding):
    name = f"Plan_{container.__name__}_{encoding}"
    creator.create(f"Most_{name}", base.Fitness, weights=(1.0,))
    creator.create(name, container, typecode="q", fitness=getattr(creator, f"Most_{name}"))
    problem, kind = crowded_instance(1), getattr(creator, name)
    toolbox = sssp.make_toolbox(problem, encoding=encoding, individual=kind)
    (best,) = toolbox.local_search(evolved(toolbox)[0])
    assert type(best) is kind
    assert sssp.check(problem, toolbox.decode(best)).scores["weight"] == best.fitness.values[0]


@pytest.mark.parametrize("make", [lambda: sssp.load("city-50"), lambda: crowded_instance(3)])
def test_a_problem_that_arrives_again_keeps_its_tables(make):
    problem = make()
    sent = pickle.dumps(sssp.make_toolbox(problem))
    first = pickle.loads(sent)
    first.evaluate(first.individual())
    one, other = (box.mutate.keywords["problem"] for box in (first, pickle.loads(sent)))
    assert one == problem and other.instance.memo["tables"] is one.instance.memo["tables"]
    assert sent == pickle.dumps(sssp.make_toolbox(problem))
    for unlike in pickle.loads(pickle.dumps(problem.replace(setup_s=9))), copy.deepcopy(one):
        assert "tables" not in unlike.instance.memo


def test_rules_that_differ_only_inside_share_nothing():
    for factor in 1, 2:
        problem = sssp.Instance([W("s", "a", 0, 9, 5)], worth=lambda window, at, k=factor: k)
        assert pickle.loads(cloudpickle.dumps(sssp.make_toolbox(problem))).evaluate([0]) == (
            factor,
        )


class Faulty:
    """A setup model that calls `fault` once, when it is armed."""

    fault = None

    def seconds(self, before, after):
        fault, self.fault = self.fault, None
        if fault:
            fault()
        return 5 + np.zeros(np.broadcast(before.time_s, after.time_s).shape)


def with_faulty_setup():
    return sssp.Instance([W("s", f"t{n}", 5 * n, 5 * n + 60, 8) for n in range(40)], Faulty())


def test_a_rule_that_leads_back_to_its_problem_pickles():
    problem = with_faulty_setup()
    problem.setup.problem = problem
    for twin in pickle.loads(pickle.dumps(problem)), copy.deepcopy(problem):
        assert twin.setup.problem is twin and twin.windows == problem.windows


@pytest.mark.parametrize(
    "use",
    [
        sssp.init_greedy,
        lambda problem: sssp.mut_replan([-1] * 40, problem),
        lambda problem: sssp.make_toolbox(problem, encoding="keys").evaluate([0] * 40),
        lambda problem: sssp.plan(problem, seed=0, max_generations=2, workers=2),
    ],
)
@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_an_error_in_a_setup_model_is_raised_once(use, error):
    def fault():
        raise error

    problem = with_faulty_setup()
    sssp.Draft(problem)
    problem.setup.fault = fault
    with pytest.raises(error):
        use(problem)
    use(problem)
    plan = sssp.plan(problem, seed=0, max_generations=2, workers=1)
    assert plan.weight == 20 <= plan.bound


def test_an_error_leaves_a_draft_as_it_was():
    problem = with_faulty_setup()
    draft = sssp.Draft(problem, [("s", "t0", 0, 8)])
    problem.setup.fault = lambda: 1 / 0
    with pytest.raises(ZeroDivisionError):
        draft.insert(range(40))
    assert draft.observations == [("s", "t0", 0, 8)] and draft.insert(range(40)) > 15


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_ctrl_c_while_a_kernel_runs_is_not_lost(ctrl_c):
    """It is raised as the kernel enters Python, before any `try`."""
    problem = with_faulty_setup().replace(memory=sssp.Memory(1e6, 0, 1))
    one = sssp.init_greedy(problem)
    for _ in range(4):
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.02, signal.raise_signal, [signal.SIGINT]).start()
            for _ in range(300):
                sssp.mut_ruin(one, problem)
    assert sssp.check(problem, problem.observations(sssp.mut_ruin(one, problem)[0]))


def test_a_draft_keeps_every_start_that_is_offered():
    fleet = sssp.load("area-100")
    instance, toolbox = fleet.instance, sssp.make_toolbox(fleet)
    for n, window in enumerate(instance.windows):
        for start_s in window.starts_s[0], window.starts_s[-1]:
            image = [(window.satellite, window.id, start_s, start_s + window.duration_s)]
            draft = sssp.Draft(fleet, early=False)
            assert draft.insert_at(n, start_s) == 1
            assert draft.observations == sssp.Draft(fleet, image).observations == image
            assert toolbox.evaluate(toolbox.encode(draft)) == (window.weight,)


def test_and_every_turn_that_only_just_fits():
    fleet = sssp.load("city-150")
    instance, tight = fleet.instance, 0
    for before, after in np.random.default_rng(0).integers(0, 60, (400, 2)).tolist():
        first, second = instance.windows[before], instance.windows[after]
        if first.id == second.id or first.satellite != second.satellite:
            continue
        leaving_s, starts_s = np.array(first.starts_s)[:, None], np.array(second.starts_s)
        spare_s = starts_s - leaving_s - first.duration_s
        spare_s = spare_s - instance.setup_s(before, leaving_s, after, starts_s)
        for n, k in np.argwhere((spare_s >= 0) & (spare_s < 3e-4)).tolist():
            times_s = (first, first.starts_s[n]), (second, second.starts_s[k])
            plan = [(one.satellite, one.id, at, at + one.duration_s) for one, at in times_s]
            assert sssp.check(fleet, plan) and sssp.Draft(fleet, plan).observations == plan
            tight += 1
    assert tight > 2


@pytest.mark.parametrize("encoding", ["opportunity", "keys"])
def test_evaluate_takes_observations(encoding):
    problem = crowded_instance(1)
    toolbox = sssp.make_toolbox(problem, ("weight", "turnaround"), encoding=encoding)
    one = toolbox.individual()
    observations = list(toolbox.decode(one))
    for given in observations, sssp.make_result(problem, observations):
        assert toolbox.evaluate(given) == pytest.approx(toolbox.evaluate(one))
    assert toolbox.evaluate(observations * 2)[0] < -sssp.PENALTY


@pytest.mark.parametrize("row", [("a", "0", "5"), ("a", None, 5), ("a", 0, [5]), (["a"], 0, 5)])
def test_rows_that_are_not_numbers_are_refused(row):
    problem = sssp.Instance([W("s", "a", 0, 10, 5)])
    for use in sssp.check, sssp.Draft, sssp.make_result:
        with pytest.raises(sssp.InputError, match="observation 1 must have an id and two numbers"):
            use(problem, [("s", *row)])


@pytest.mark.parametrize("name", ["tcdga", "memetic"])
def test_no_start_of_negative_worth_is_taken(name):
    windows = [W("s", f"r{k}", 20 * k, 20 * k + 12, 5) for k in range(30)]
    problem = sssp.Instance(
        windows, sssp.ConstantSetup(0), worth=lambda window, at: np.where(at.time_s < 100, 1, -1)
    )
    assert sssp.plan(problem, name, seed=1, workers=1, max_evaluations=20).weight == 5
