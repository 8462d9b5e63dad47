"""The time-sequence individual. An ordinary class: nothing is put in `deap.creator`."""

import array
import copy
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from operator import mul, truediv
from typing import Any

from deap import base, gp

from ..errors import InputError

_new = object.__new__


class Fitness(base.Fitness):
    """DEAP's fitness, with weights on the instance, so one class serves every toolbox."""

    def __init__(self, values: Sequence[float] = (), weights: Sequence[float] = (-1.0,)) -> None:
        self.weights = tuple(weights)
        self.wvalues: tuple[float, ...] = ()
        if len(values):
            self.values = values

    @property
    def values(self) -> Any:
        return tuple(map(truediv, self.wvalues, self.weights))

    @values.setter
    def values(self, values: Sequence[float]) -> None:
        weights = self.weights
        if len(values) != len(weights):
            raise InputError(f"{len(values)} fitness values for {len(weights)} objectives")
        if len(weights) == 1:
            self.wvalues = (values[0] * weights[0],)
        else:
            self.wvalues = tuple(map(mul, values, weights))

    @values.deleter
    def values(self) -> None:
        self.wvalues = ()

    def __deepcopy__(self, memo: Any) -> "Fitness":
        twin = _new(type(self))
        twin.weights, twin.wvalues = self.weights, self.wvalues
        return twin


def give_fitness(individual: object, weights: Sequence[float]) -> None:
    """Unless it has one: a class from `deap.creator` sets its own before it calls its base."""
    attributes = vars(individual)
    if "fitness" not in attributes:
        attributes["fitness"] = Fitness((), weights)


class Individual(list):
    """A list of start times, one for each target, with a `fitness`."""

    fitness: Fitness

    def __init__(self, starts: Iterable = (), weights: Sequence[float] = (-1.0,)) -> None:
        super().__init__(starts)
        give_fitness(self, weights)


class Ordering(Individual):
    """A permutation or random keys. Only its toolbox can say which plan it stands for."""


def clone(individual: Any) -> Any:
    """Copy an individual. Genes are numbers, so a plain list needs no deep copy."""
    if not isinstance(individual, list) or not hasattr(individual, "fitness"):
        return copy.deepcopy(individual)
    twin: Any = list.__new__(type(individual))
    twin += individual
    attributes, fitness = individual.__dict__, individual.fitness
    if len(attributes) == 1 and type(fitness) is Fitness:
        twin.fitness = copied = _new(Fitness)
        copied.weights, copied.wvalues = fitness.weights, fitness.wvalues
    else:
        twin.__dict__ = copy.deepcopy(attributes, {id(individual): twin})
    return twin


def with_genes(individual: Any, genes: Sequence[float]) -> Any:
    """A copy with other genes, and no fitness yet."""
    twin = clone(individual)
    assign(twin, genes)
    del twin.fitness.values
    return twin


def assign(individual: Any, genes: Sequence[float]) -> None:
    """Put genes in an individual, be it a list, a NumPy array or an `array.array`."""
    if isinstance(individual, array.array):
        genes = array.array(individual.typecode, genes)
    individual[:] = genes


def genotype(individual: Iterable[Hashable]) -> tuple[Hashable, ...]:
    """The genes, in a form that can be hashed. The nodes of a `deap.gp` tree cannot be."""
    if isinstance(individual, gp.PrimitiveTree):
        return tuple(node.name if node.arity else node.value for node in individual)
    return tuple(individual)


def swap(ind1: Any, ind2: Any, begin: int, end: int) -> None:
    """Exchange a stretch of genes. A slice of a NumPy array is only a view, hence the copy."""
    held = ind1[begin:end]
    held = held if type(held) is list else copy.copy(held)
    ind1[begin:end] = ind2[begin:end]
    ind2[begin:end] = held


def maker(
    kind: Callable[..., Any] | None, weights: tuple[float, ...], ours: type = Individual
) -> Callable[..., Any]:
    """What builds a toolbox's individuals: our class, or the user's if its weights agree."""
    if kind is None or kind in (Individual, ours):
        return partial(ours, weights=weights)
    theirs = getattr(getattr(kind([0]), "fitness", None), "weights", ())
    if len(theirs) != len(weights) or min(map(mul, theirs, weights)) <= 0:
        raise InputError(
            f"the individual class needs a fitness with weights like {weights}, not {theirs}"
        )
    return kind
