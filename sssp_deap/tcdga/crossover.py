"""Steps B and D: crossover. As in DEAP, the two parents are changed in place into the children."""

import copy
import random

from ..single.problem import Problem
from .individual import Genes, GenesT
from .repair import repair


def cx_single_point(ind1: GenesT, ind2: GenesT) -> tuple[GenesT, GenesT]:
    """The paper's crossover (steps B and D): swap the genes after a random cut, in place.

    A child may break the setup rule (8) at the cut. Individuals of one gene are left as they are.
    """
    size = len(ind1)
    if size > 1:
        cut = 1 + int(random.random() * (size - 1))
        _swap(ind1, ind2, cut, size)
    return ind1, ind2


def cx_feasible(
    ind1: GenesT, ind2: GenesT, problem: Problem, order: str = "given"
) -> tuple[GenesT, GenesT]:
    """Our two-point crossover: swap a random stretch of genes, then `repair` both children."""
    begin = int(random.random() * len(ind1))
    end = begin + 1 + int(random.random() * (len(ind1) - begin))
    _swap(ind1, ind2, begin, end)
    return repair(ind1, problem, order)[0], repair(ind2, problem, order)[0]


def _swap(ind1: Genes, ind2: Genes, begin: int, end: int) -> None:
    stretch = ind1[begin:end]
    if type(stretch) is not list:
        stretch = copy.copy(stretch)  # a slice of a NumPy array is only a view
    ind1[begin:end] = ind2[begin:end]
    ind2[begin:end] = stretch
