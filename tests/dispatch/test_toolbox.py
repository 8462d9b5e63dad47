"""The toolbox that evolves rules by DEAP's genetic programming."""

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


@pytest.mark.parametrize("ancestor", [list, sssp.Individual])
def test_an_individual_class_that_is_no_tree_is_refused(day, ancestor):
    name = f"NoTree_{ancestor.__name__}"
    creator.create(f"{name}_fitness", base.Fitness, weights=(1.0,))
    creator.create(name, ancestor, fitness=getattr(creator, f"{name}_fitness"))
    for days in day, [day]:
        with pytest.raises(sssp.InputError, match=f"{name} must derive from gp.PrimitiveTree"):
            sssp.make_toolbox(days, encoding="rule", individual=getattr(creator, name))


def test_our_own_list_class_stands_for_a_rule(day):
    toolbox = sssp.make_toolbox(day, encoding="rule", individual=sssp.Individual)
    assert type(toolbox.individual()) is sssp.Rule


def test_children_reach_the_height_limit_and_never_pass_it(day):
    random.seed(7)
    toolbox = sssp.make_toolbox(day, encoding="rule")
    formulas = "weight / (wait_s + 1)", "later * slack_s - 2"  # each is of height 2
    mated, mutated = [], []
    for _ in range(60):
        mated += toolbox.mate(*map(sssp.Rule, formulas), max_height=2)
        mutated += toolbox.mutate(sssp.Rule(formulas[0]), max_height=2)
    for children in mated, mutated:
        assert max(child.height for child in children) == 2
        assert any(child.height == 2 and str(child) not in formulas for child in children)
