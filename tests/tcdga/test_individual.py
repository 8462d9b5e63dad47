"""Individuals, their fitness, and copies of them."""

import array
import copy
import random
from functools import partial

import numpy as np
import pytest
from deap import base, creator, gp

import sssp_deap as sssp
from sssp_deap.tcdga.individual import Fitness, Ordering, assign, genotype, individual_factory


class Maximised(base.Fitness):
    weights = (1.0,)


class Own(list):
    def __init__(self, genes):
        super().__init__(genes)
        self.fitness = Maximised()


@pytest.mark.parametrize("weights", [(-2.0,), (-2.0, 4.0)])
def test_fitness_is_weighted_as_in_deap(weights):
    values = (3.0, 5.0)[: len(weights)]
    deaps = type("Theirs", (base.Fitness,), {"weights": weights})(values)
    ours = Fitness(values, weights)
    assert (ours.values, ours.wvalues) == (values, deaps.wvalues)
    copied = copy.deepcopy(ours)
    del ours.values
    assert not ours.valid and (copied.values, copied.weights) == (values, weights)


def test_by_default_one_objective_is_minimised():
    assert Fitness((1,)) > Fitness((2,))
    new = sssp.Individual([4, 5])
    assert new == [4, 5] and new.fitness.weights == (-1,) and new.fitness.wvalues == ()
    with pytest.raises(sssp.InputError, match="2 fitness values for 1"):
        new.fitness.values = 1, 2


def test_a_creator_class_keeps_its_own_fitness():
    creator.create("MaximisedTimes", sssp.Individual, fitness=Maximised)
    assert type(creator.MaximisedTimes([1]).fitness) is Maximised


def test_clone_shares_nothing(b):
    original = sssp.init_individual(b)
    original.fitness.values = (5.0,)
    copied = sssp.clone(original)
    copied[0] += 1
    del copied.fitness.values
    assert original.fitness.values == (5.0,) and original != copied
    original.strategy = [1]
    assert (
        sssp.clone(original).strategy == [1]
        and sssp.clone(original).strategy is not original.strategy
    )


@pytest.mark.parametrize("kind", [sssp.Individual, Ordering, Own])
def test_a_clone_has_the_class_genes_and_fitness(kind):
    original = kind([1, 2])
    original.fitness.values = (7.0,)
    copied = sssp.clone(original)
    assert (type(copied), type(copied.fitness)) == (kind, type(original.fitness))
    assert (copied, copied.fitness.values) == ([1, 2], (7.0,))
    assert copied.fitness is not original.fitness


def test_a_clone_refers_to_itself_where_the_original_did():
    original = sssp.Individual([1])
    original.ancestors = [original]
    copied = sssp.clone(original)
    assert copied.ancestors[0] is copied


def test_anything_else_is_copied_deeply():
    nested = [[1], [2]]
    assert sssp.clone(nested) == nested and sssp.clone(nested)[0] is not nested[0]
    assert sssp.clone(np.array([1, 2])).tolist() == [1, 2]


@pytest.mark.parametrize("genes", [[0, 0], np.zeros(2), array.array("i", [0, 0])], ids=type)
def test_assign_works_in_place(genes):
    assign(genes, [3, 4])
    assert list(genes) == [3, 4]


def test_equal_trees_have_one_genotype():
    formulas = "weight + 1", "weight + 1", "weight + 2", "weight * 1", "wait_s + 1"
    assert len({genotype(sssp.Rule(formula)) for formula in formulas}) == 4


def test_random_constants_differ_by_value():
    primitives = gp.PrimitiveSet("constants", 0)
    primitives.addEphemeralConstant("drawn", partial(random.random))
    trees = [gp.PrimitiveTree(gp.genFull(primitives, 0, 0)) for _ in range(2)]
    assert genotype(trees[0]) != genotype(trees[1])


def test_a_users_class_needs_weights_of_the_same_signs():
    assert individual_factory(Own, (0.5,)) is Own
    for weights in (-1.0,), (0.0,), (1.0, 1.0):
        with pytest.raises(sssp.InputError, match="weights like"):
            individual_factory(Own, weights)
    with pytest.raises(sssp.InputError, match=r"not \(\)"):
        individual_factory(list, (1.0,))


@pytest.mark.parametrize("given", [None, sssp.Individual, Ordering])
def test_our_own_classes_get_the_toolboxs_weights(given):
    made = individual_factory(given, (1.0, -1.0), Ordering)([3])
    assert (type(made), made.fitness.weights) == (Ordering, (1, -1))
