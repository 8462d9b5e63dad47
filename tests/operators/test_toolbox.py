"""Encodings, drafts and baselines keep every rule, and work with DEAP's own parts."""

import ast
import copy
import inspect
import pickle
import random
import signal

import cloudpickle
import numpy as np
import pytest
from deap import algorithms, cma, tools

import sssp_deap as sssp
from sssp_deap.algorithms import NAMED, baseline
from tests.support.instances import SETUPS, brute_force, random_instance

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


@pytest.fixture(scope="module")
def city():
    return sssp.load("city-50")


@pytest.fixture(scope="module")
def energy_limited(city):
    battery = sssp.Battery(30, 25, 0, 450, 300, 20)
    (member,) = city.spacecraft
    return city.replace(spacecraft=[sssp.Spacecraft(member.elements, member.satellite, battery)])


def weight_of(problem, observations):
    verdict = sssp.check(problem, observations)
    assert verdict, str(verdict)
    return verdict.scores.get("weight", verdict.scores["WCR"] * problem.weights.sum())


def with_every_rule(setup, *fleets):
    return [*(random_instance(seed, setup, 14, 60, 12) for seed in range(0, 32, 3)), *fleets]


@pytest.mark.parametrize("setup", SETUPS)
@pytest.mark.parametrize("decoder", ["append", "insert"])
def test_every_order_decodes_to_a_valid_plan(setup, decoder, energy_limited):
    random.seed(0)
    for n, problem in enumerate(with_every_rule(setup, energy_limited)):
        encoding = ("keys", "permutation")[n % 2]
        toolbox = sssp.make_toolbox(problem, encoding=encoding, decoder=decoder)
        for one in toolbox.population(n=4):
            weight = weight_of(problem, toolbox.decode(one))
            assert toolbox.evaluate(one) == pytest.approx((weight,)) and weight > 0


def test_what_the_two_decoders_do():
    windows = [W("s", "a", 0, 60, 10), W("s", "b", 0, 12, 10), W("s", "c", 900, 920, 10)]
    instance = sssp.Instance(windows, sssp.ConstantSetup(5))

    def decoded(genes, **options):
        return [one[1:3] for one in sssp.make_toolbox(instance, **options).decode(genes)]

    assert decoded([2, 0, 1], encoding="permutation", decoder="append") == [("a", 0), ("c", 900)]
    assert decoded([0.2, 0.7, -3], encoding="keys") == [("b", 0), ("a", 15), ("c", 900)]
    for genes in [0, 1], [0, 1, 3], [0, 1, -1], [0.5, 1, 2], np.array([0.5, 1, 2]):
        with pytest.raises(sssp.InputError, match="3 whole numbers, from 0 to 2"):
            decoded(genes, encoding="permutation")
    with pytest.raises(sssp.InputError, match="toolbox.decode"):
        sssp.make_result(instance, sssp.make_toolbox(instance, encoding="keys").individual())


@pytest.mark.parametrize(
    "encoding, mate",
    [
        ("permutation", tools.cxPartialyMatched),
        ("permutation", tools.cxOrdered),
        ("keys", lambda a, b: tools.cxSimulatedBinaryBounded(a, b, 5, 0, 1)),
    ],
)
def test_deaps_operators_improve_a_population(city, encoding, mate):
    toolbox = pickle.loads(pickle.dumps(sssp.make_toolbox(city, encoding=encoding)))
    toolbox.register("mate", mate)
    random.seed(1)
    population = [toolbox.individual(blur=None) for _ in range(20)]
    first = max(map(toolbox.evaluate, population))
    algorithms.eaMuPlusLambda(population, toolbox, 20, 20, 0.6, 0.4, 20, verbose=False)
    best = sssp.make_result(city, toolbox.decode(population[0]))
    assert first[0] < best.weight == population[0].fitness.values[0] <= best.bound


def test_cma_es_and_nsga3(city):
    def cma_es(problem):
        toolbox = sssp.make_toolbox(problem, encoding="keys")
        strategy = cma.Strategy(toolbox.individual(), sigma=0.3)
        toolbox.register("generate", strategy.generate, lambda keys: sssp.Individual(keys, (1,)))
        toolbox.register("update", strategy.update)
        algorithms.eaGenerateUpdate(toolbox, 10**6, verbose=False)

    def nsga3(toolbox):
        toolbox.register("select", tools.selNSGA3, ref_points=tools.uniform_reference_points(3, 4))
        algorithms.eaMuPlusLambda(
            toolbox.population(n=16), toolbox, 16, 16, 0.5, 0.5, 99, None, None, False
        )

    plan = sssp.run(city, cma_es, seed=0, max_evaluations=600)
    assert plan.evaluations == 600 and plan.weight > 1.1 * plan.trace[0][2]
    goals = ["weight", "quality", "slew"]
    front = sssp.run(
        city, nsga3, seed=0, objectives=goals, encoding="permutation", max_evaluations=99
    )
    assert len(front) > 3 and front.maximise == (True, True, False)
    assert front[0].weight == front.points[0, 0]


def test_the_three_objectives_by_their_definitions():
    angles = {"a": (0, 0), "b": (30, 0), "c": (0, 60)}
    windows = [W("s", "a", 0, 10, 10), W("s", "b", 20, 30, 10), W("r", "c", 0, 4, 4)]
    windows = [
        one._replace(roll_deg=angles[one.id][0], pitch_deg=angles[one.id][1]) for one in windows
    ]
    instance, goals = sssp.Instance(windows, sssp.ConstantSetup(5)), ["quality", "balance", "slew"]
    right = pytest.approx([(1 + 3**0.5 / 2 + 0.5) / 3, 8, 30])
    assert list(sssp.make_toolbox(instance, goals).evaluate([0, 0, 0])) == right
    assert [sssp.make_result(instance, [0, 0, 0], objective=one).value for one in goals] == right
    with pytest.raises(sssp.InputError, match="needs angles"):
        sssp.make_toolbox(sssp.Instance([W("s", "a", 0, 10, 10)]), ["slew"])


@pytest.mark.parametrize(
    "options", [{}, {"encoding": "permutation"}, {"encoding": "keys", "decoder": "append"}]
)
def test_a_plan_converts_to_an_individual(options):
    fleet = sssp.load("area-100")
    plan, toolbox = (
        sssp.plan(fleet, "alns", seed=0, max_evaluations=300),
        sssp.make_toolbox(fleet, **options),
    )
    assert toolbox.evaluate(toolbox.encode(plan))[0] >= 0.99 * plan.weight


@pytest.mark.parametrize("setup", SETUPS)
def test_a_draft_is_valid_after_every_edit(setup, energy_limited):
    rng = random.Random(0)
    for n, problem in enumerate(with_every_rule(setup, energy_limited)):
        draft, windows = sssp.Draft(problem, early=n % 2 == 0), problem.instance.windows
        for _ in range(25):
            kept, before = draft.copy(), draft.observations
            window = rng.randrange(len(windows))
            request, edit = windows[window].id, rng.random()
            if edit < 0.25:
                draft.remove(draft.visits(window).request[:2])
            elif edit < 0.5:
                draft.insert_at(window, rng.choice(windows[window].starts_s))
            elif found := draft.best_insertion(request):
                assert draft.observations == before and draft.insert(request) == 1
                assert draft.weight == pytest.approx(kept.weight + found.gain)
            else:
                assert draft.insert(request) == 0 and draft.observations == before
            assert kept.observations == before
            assert draft.weight == pytest.approx(weight_of(problem, draft))
        for twin in pickle.loads(cloudpickle.dumps(draft)), copy.deepcopy(draft):
            assert twin.observations == draft.observations


def test_reading_a_draft():
    windows = [W("s", "a", 0, 60, 10), W("s", "b", 10, 70, 10, 2), W("s", "c", 0, 99, 10)]
    instance = sssp.Instance(windows, sssp.ConstantSetup(5))
    draft = sssp.Draft(instance, [("s", "a", 20, 30), ("s", "b", 40, 50)], early=False)
    assert draft.slack("a") == (20, 25) and draft.slack(1) == (25, 20)
    assert draft.free_starts(2) == range(55, 90) and draft.unserved(0).tolist() == [2]
    assert draft.visits().start_s.tolist() == [20, 40] and draft.busy_s == 25
    assert draft.insert_at(2, 35) == 1 and draft.visits().start_s.tolist() == [20, 35, 50]
    assert draft.remove(["a", "a"]) == 1 and "a" not in draft and len(draft) == 2
    for wrong in "d", 3, [-1], [0.5]:
        with pytest.raises(sssp.InputError, match="request"):
            draft.insert(wrong)
    with pytest.raises(sssp.InfeasibleError, match="insufficient slew"):
        sssp.Draft(instance, [("s", "a", 20, 30), ("s", "b", 31, 41)])


@pytest.mark.parametrize("name", NAMED)
def test_a_baseline_repeats_and_keeps_the_rules(name, city, energy_limited):
    for n, setup in enumerate(SETUPS):
        instance = random_instance(5 * n, setup)
        plan = sssp.plan(instance, name, seed=0, max_evaluations=60)
        assert 0 < plan.weight <= brute_force(instance) + 1e-9 <= plan.bound + 2e-9
    for problem in city, energy_limited:
        first, second = (sssp.plan(problem, name, seed=1, max_evaluations=150) for _ in range(2))
        assert first == second and first.algorithm == name
        assert first.evaluations == (1 if name == "greedy" else 150)
    best = sssp.plan(city, seed=0, max_generations=5)
    assert sssp.plan(city, name, warm_start=best, max_evaluations=5).weight >= best.weight
    nothing = sssp.Instance([W("s", "a", 0, 3, 5)])
    assert sssp.plan(nothing, name, max_evaluations=50).observations == ()


@pytest.mark.parametrize("name", NAMED)
def test_a_baseline_can_be_copied(name, city):
    source = inspect.getsource(inspect.getmodule(baseline(name)))
    for node in ast.walk(ast.parse(source)):
        assert not getattr(node, "attr", "").startswith("_") and not getattr(node, "level", 0)
        if getattr(getattr(node, "value", None), "id", None) == "sssp":
            assert node.attr in sssp.__all__
    exec(source, names := {})
    runs = (sssp.run(city, one, seed=2, max_evaluations=80) for one in (names[name], name))
    assert next(runs).observations == next(runs).observations


@pytest.mark.slow
def test_baselines_in_a_sweep_and_on_the_command_line(cli):
    with pytest.warns(UserWarning, match="unlike work"):
        study = sssp.sweep(
            "area-300",
            ["ga", "sa"],
            grid={"hot": [0.1, 9]},
            seeds=1,
            max_evaluations=300,
            out="s",
            workers=1,
        )
    cool, hot = study.runs.query("algorithm == 'sa'").gap_to_known_weight
    assert hot > cool >= 0
    status, out, _ = cli("plan", "city-50", "--algorithm", "greedy", "--out", "p.csv")
    assert status == 0 and "city-50: greedy" in out and "best known weight" in out
    assert cli("plan", "city-50", "--warm-start", "p.csv", "--max-generations", 1)[0] == 0


def test_ctrl_c_keeps_the_best_so_far(b, city, ctrl_c):
    def press(progress):
        if progress.generations == 2:
            signal.raise_signal(signal.SIGINT)
        return False

    result, front = sssp.solve(b, stop=press), sssp.pareto(b, stop=press)
    for outcome in result, front, sssp.plan(city, "sa", stop=press):
        assert outcome.stop_reason == "interrupted" and outcome.evaluations <= 400
    with pytest.raises(KeyboardInterrupt):
        sssp.run(b, lambda problem: sssp.solve(problem, stop=press))


def test_warm_starts(b, city):
    best, exact = sssp.solve(b, "exact"), sssp.pareto(b, "exact")
    assert sssp.solve(b, warm_start=best, max_generations=0).gap == 0
    assert sssp.pareto(b, warm_start=exact, max_generations=0).hypervolume_ratio > 0.99
    plan = sssp.plan(city, seed=0, max_generations=20)
    assert sssp.plan(city, warm_start=plan, max_generations=0).weight >= plan.weight
    front = sssp.pareto(city, warm_start=plan, population=4, max_generations=0)
    assert front.points[-1, 0] >= plan.weight
    with pytest.raises(sssp.InfeasibleError, match="warm start"):
        sssp.solve(b, warm_start=[0] * 8)


def test_an_own_objective_reads_distances_and_angles(a):
    result = sssp.solve(a, "exact")
    assert a.distances_km(result.starts).sum() == pytest.approx(result.distance_km)
    angles = a.pointing(result.starts)
    assert angles.roll_deg.tolist() == pytest.approx([row["roll_deg"] for row in result.schedule])
    assert (a.pointing(result.starts, at_end=True).pitch_deg < angles.pitch_deg).all()


@pytest.mark.slow
def test_generating_by_region_and_oversubscription(cli):
    light, heavy = (sssp.generate_crowded("europe", oversubscription=x, hours=12) for x in (1, 3))
    assert heavy.targets[: len(light.targets)] == light.targets
    assert all(heavy.opportunity_counts)
    assert all(36 <= one.lat <= 60 and -10 <= one.lon <= 30 for one in heavy.targets)
    served = [sssp.plan(one, "greedy", max_evaluations=1).cr for one in (light, heavy)]
    assert served[0] > 0.6 and served[1] < 0.5
    assert cli("generate", "--region=-20,170,20,-170", "--targets", 9, "--out", "f.toml")[0] == 0
    assert all(abs(one.lon) >= 170 for one in sssp.load("f.toml").targets)
    assert cli("generate", "--satellites", 2)[0] == 2
