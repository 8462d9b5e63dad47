"""The chromosome and its fitness. Both are ordinary classes: nothing is put in `deap.creator`."""

import array
import copy
from collections.abc import Callable, Hashable, Iterable, MutableSequence, Sequence
from functools import partial
from operator import mul, truediv
from typing import Any, Self, TypeVar

import numpy as np
from deap import base, gp

from ..errors import InputError

#: What the operators can change in place: a list, an `array.array` or a NumPy array.
Genes = MutableSequence[Any] | np.ndarray
GenesT = TypeVar("GenesT", bound=Genes)
IndividualT = TypeVar("IndividualT", bound="Individual")
T = TypeVar("T")

_new = object.__new__  # copies skip `__init__`, which would take most of their time


class Individual(list):
    """The paper's chromosome (10): a list of start times, one for each target, with a `fitness`."""

    fitness: "Fitness"

    def __init__(self, starts: Iterable[float] = (), weights: Sequence[float] = (-1.0,)) -> None:
        super().__init__(starts)
        give_fitness(self, weights)


class Ordering(Individual):
    """A permutation or random keys, for fleets. Only its toolbox can decode it into a plan."""


class Fitness(base.Fitness):
    """DEAP's fitness, with weights on the instance, so one class serves every toolbox."""

    def __init__(self, values: Sequence[float] = (), weights: Sequence[float] = (-1.0,)) -> None:
        self.weights = tuple(weights)
        self.wvalues: tuple[float, ...] = ()
        if len(values):
            self.values = values

    @property
    def values(self) -> tuple[float, ...]:
        return tuple(map(truediv, self.wvalues, self.weights))

    @values.setter
    def values(self, values: Sequence[float]) -> None:
        weights = self.weights
        if len(values) != len(weights):
            raise InputError(f"{len(values)} fitness values for {len(weights)} objectives")
        if len(weights) == 1:  # the usual case is quicker without `map`
            self.wvalues = (values[0] * weights[0],)
        else:
            self.wvalues = tuple(map(mul, values, weights))

    @values.deleter
    def values(self) -> None:
        self.wvalues = ()

    def __deepcopy__(self, memo: object) -> Self:
        copied = _new(type(self))
        copied.weights, copied.wvalues = self.weights, self.wvalues
        return copied


def give_fitness(individual: object, weights: Sequence[float]) -> None:
    """Give an individual a Fitness, unless its class is from `deap.creator` and has set one."""
    attributes = vars(individual)
    if "fitness" not in attributes:
        attributes["fitness"] = Fitness((), weights)


def clone(individual: T) -> T:
    """Copy an individual, as `copy.deepcopy` does. It is much faster for a list of numbers."""
    if not isinstance(individual, list) or not hasattr(individual, "fitness"):
        return copy.deepcopy(individual)
    copied = list.__new__(type(individual))
    copied.extend(individual)
    attributes = individual.__dict__
    fitness = individual.fitness
    if len(attributes) == 1 and type(fitness) is Fitness:
        copied.fitness = new_fitness = _new(Fitness)
        new_fitness.weights, new_fitness.wvalues = fitness.weights, fitness.wvalues
    else:
        copied.__dict__ = copy.deepcopy(attributes, {id(individual): copied})
    return copied


def assign(individual: Genes, genes: Sequence[float]) -> None:
    """Replace an individual's genes in place. Its fitness is left as it is."""
    if isinstance(individual, array.array):
        genes = array.array(individual.typecode, genes)
    individual[:] = genes


def genotype(individual: Iterable[Hashable]) -> tuple[Hashable, ...]:
    """The genes in a form that can be hashed, which the nodes of a `deap.gp` tree cannot be."""
    if isinstance(individual, gp.PrimitiveTree):
        return tuple(node.name if node.arity else node.value for node in individual)
    return tuple(individual)


def individual_factory(
    user_class: Callable[..., T] | None, weights: tuple[float, ...], default: type = Individual
) -> Callable[..., T]:
    """What makes a toolbox's individuals from genes: the user's class, or else `default`.

    The user's class must have a fitness whose weights have the same signs as `weights`.
    """
    if user_class is None or user_class in (Individual, default):
        return partial(default, weights=weights)
    fitness = getattr(user_class([0]), "fitness", None)
    found = getattr(fitness, "weights", ())
    if len(found) != len(weights) or min(map(mul, found, weights)) <= 0:
        raise InputError(
            f"the individual class needs a fitness with weights like {weights}, not {found}"
        )
    return user_class
