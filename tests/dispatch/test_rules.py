"""Dispatching rules: as formulas, in compiled code, and under DEAP's genetic programming."""

import ast
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from deap import algorithms, base, creator, gp, tools

import sssp_deap as sssp
from tests.support.instances import crowded_instance

pytestmark = pytest.mark.xdist_group("fleet")
LIMITS = {"budgets": [sssp.Budget("n", 14)], "memory": sssp.Memory(150, 0, 2)}


@pytest.fixture(scope="module")
def day():
    return crowded_instance(1, 60, **LIMITS)


def stepped(episode, priorities_of):
    while not episode.done:
        with np.errstate(all="ignore"):
            priorities = priorities_of(**episode.features) + np.zeros(len(episode.candidates))
        wanted = [(-one, n) for n, one in enumerate(priorities) if one >= 0]
        episode.take(min(wanted)[1] if wanted else None)
    return episode


def test_a_compiled_rule_gives_the_plan_of_deaps_own_compile(day):
    random.seed(1)
    toolbox, weights = sssp.make_toolbox(sssp.Episode(day, 5, 0.8), encoding="rule"), set()
    for rule in toolbox.population(n=60):
        function = gp.compile(gp.PrimitiveTree(rule), sssp.Rule.primitives)
        episode = stepped(sssp.Episode(day, 5, 0.8), function)
        assert toolbox.decode(rule) == episode.observations
        assert toolbox.evaluate(rule) == (episode.weight,)
        weights.add(episode.weight)
    assert len(weights) > 10


def test_a_rule_reads_back_from_its_formula_and_from_deaps_text(day, tmp_path):
    random.seed(2)
    features = sssp.Episode(day).features
    for rule in sssp.make_toolbox(day, encoding="rule").population(n=100):
        for twin in sssp.Rule(str(rule)), sssp.Rule(str(gp.PrimitiveTree(rule))):
            np.testing.assert_array_equal(twin(features), rule(features))
            assert str(twin) == str(rule) and twin.choice(features) == rule.choice(features)
    sssp.save(rule, tmp_path / "rule.txt")
    assert str(sssp.Rule.read(tmp_path / "rule.txt")) == str(pickle.loads(pickle.dumps(rule)))
    assert str(sssp.Rule("div(weight, add(wait_s, neg(2.0)))")) == "weight / (wait_s + -2)"


@pytest.mark.parametrize(
    ("formula", "fault"),
    [
        ("wieght", "did you mean 'weight'"),
        ("weight ** 2", r"cannot have 'weight \*\* 2'"),
        ("print(1)", "unknown operation 'print'"),
        ("min(1, 2, 3)", "min takes 2 values"),
        ("weight +", "is not a formula"),
        ("'a'", "a constant must be a finite number"),
    ],
)
def test_a_bad_formula_is_refused(formula, fault):
    with pytest.raises(sssp.InputError, match=fault):
        sssp.Rule(formula)


def test_a_tree_that_cannot_be_compiled_is_refused(day):
    evaluate = sssp.make_toolbox(day, encoding="rule").evaluate
    with pytest.raises(sssp.InputError, match="'sin' is not in Rule.primitives"):
        evaluate([gp.Primitive("sin", [object], object), *sssp.Rule("1")])
    with pytest.raises(sssp.InputError, match="not one whole tree"):
        evaluate(list(sssp.Rule("1 + 2"))[:2])


@pytest.mark.slow
def test_evolution_finds_a_rule_that_holds_on_other_days():
    days = [crowded_instance(2 * seed + 1, 80, **LIMITS) for seed in range(12)]
    random.seed(0)
    toolbox, best = sssp.make_toolbox(days[:6], encoding="rule"), tools.HallOfFame(1)
    population = toolbox.population(n=80)
    algorithms.eaSimple(population, toolbox, 0.7, 0.3, 20, halloffame=best, verbose=False)
    trained = [sssp.make_result(one, best[0]).weight for one in days[:6]]
    unseen = sssp.make_toolbox(days[6:], encoding="rule").evaluate
    assert best[0].fitness.values == pytest.approx((np.mean(trained),))
    assert unseen(best[0])[0] > 1.03 * unseen(sssp.Rule("weight / (wait_s + duration_s)"))[0]
    assert max(one.height for one in population) <= 7


def test_the_toolbox_goes_to_pools_and_takes_a_class_of_the_users(day):
    creator.create("TwoWays", base.Fitness, weights=(1, -1))
    creator.create("Tree", gp.PrimitiveTree, fitness=creator.TwoWays)
    random.seed(3)
    toolbox = sssp.make_toolbox(
        day, ("weight", "turnaround"), encoding="rule", individual=creator.Tree
    )
    population = toolbox.population(n=12)
    algorithms.eaMuPlusLambda(population, toolbox, 12, 12, 0.5, 0.5, 3, verbose=False)
    with ThreadPoolExecutor(2) as pool:
        values = list(pool.map(pickle.loads(pickle.dumps(toolbox)).evaluate, population))
    assert values == [one.fitness.values for one in population]
    assert np.allclose(values, [toolbox.evaluate(toolbox.decode(one)) for one in population])


def test_in_a_run_the_rule_that_is_best_on_its_own_days_is_the_one_reported(day):
    day, other = day.replace(budgets=[sssp.Budget("n", 5)]), crowded_instance(3, 60)
    rules = [sssp.Rule(text) for text in ("weight - 6.5", "weight / (wait_s + duration_s)")]

    def train_elsewhere():
        toolbox = sssp.make_toolbox([other], encoding="rule")
        assert toolbox.evaluate(rules[0]) < toolbox.evaluate(rules[1])

    weights = [sssp.make_result(day, rule).weight for rule in rules]
    assert sssp.run(day, train_elsewhere).weight == weights[1] < weights[0]


def test_a_long_rule_prints_and_reads_back(tmp_path):
    rule = sssp.Rule("+".join(["weight"] * 1500))
    assert str(rule) == " + ".join(["weight"] * 1500)
    sssp.save(rule, tmp_path / "rule.txt")
    assert sssp.Rule.read(tmp_path / "rule.txt") == rule


def test_a_rule_that_could_not_be_read_back_is_not_saved(tmp_path):
    subtract, leaf, _ = sssp.Rule("weight - weight")
    nested = sssp.Rule([subtract, leaf] * 400 + [leaf])
    assert str(nested).count("(") == 399
    with pytest.raises(sssp.InputError, match="could not be read back"):
        sssp.save(nested, tmp_path / "rule.txt")
    assert not list(tmp_path.iterdir())


def test_formulas_have_the_brackets_that_python_would_give_them(day):
    random.seed(4)
    for rule in sssp.make_toolbox(day, encoding="rule").population(n=200):
        assert str(rule) == ast.unparse(ast.parse(str(rule)))


@pytest.mark.parametrize("name", ["sel_truncation", "sel_distinct", "sel_nsga2", "sel_diverse"])
def test_each_of_our_selections_evolves_rules(day, name):
    random.seed(5)
    toolbox = sssp.make_toolbox(day, encoding="rule", individual=sssp.Rule)
    settings = {"problem": day} if name == "sel_diverse" else {}
    toolbox.register("select", getattr(sssp, name), **settings)
    population, best = toolbox.population(n=10), tools.HallOfFame(1)
    algorithms.eaMuPlusLambda(
        population, toolbox, 10, 10, 0.5, 0.5, 4, halloffame=best, verbose=False
    )
    assert len(population) == 10 and population[0].fitness == best[0].fitness


def test_a_copy_of_a_rule_goes_first_and_another_constant_is_no_copy(day):
    formulas = {"weight + 1": 3, "weight  +  1": 3, "weight + 2": 2, "later": 1}
    rules = [sssp.Rule(formula) for formula in formulas]
    for rule, value in zip(rules, formulas.values(), strict=True):
        rule.fitness.values = (value,)
    for kept in sssp.sel_distinct(rules, 3), sssp.sel_diverse(rules, 3, day):
        assert list(map(str, kept)) == ["weight + 1", "weight + 2", "later"]


@pytest.mark.parametrize("encoding", ["opportunity", "permutation", "keys", "rule"])
def test_a_fitness_from_creator_is_kept_on_our_own_classes(day, encoding):
    creator.create(f"Scaled_{encoding}", base.Fitness, weights=(2.0, -0.5))
    fitness = getattr(creator, f"Scaled_{encoding}")
    ours = sssp.Rule if encoding == "rule" else sssp.Individual
    creator.create(f"Own_{encoding}", ours, fitness=fitness)
    kind = getattr(creator, f"Own_{encoding}")
    random.seed(6)
    toolbox = sssp.make_toolbox(day, ("weight", "turnaround"), encoding=encoding, individual=kind)
    population = toolbox.population(n=4)
    algorithms.eaMuPlusLambda(population, toolbox, 4, 4, 0.5, 0.5, 2, verbose=False)
    assert {(type(one), type(one.fitness)) for one in population} == {(kind, fitness)}
    assert pickle.loads(pickle.dumps(population[0])).fitness.weights == (2.0, -0.5)
