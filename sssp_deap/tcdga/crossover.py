"""The paper's crossover, and a mutation for DEAP's algorithms."""

import random
from typing import Any

from ..single.problem import Problem
from .individual import swap
from .repair import repair


def cx_single_point(ind1: Any, ind2: Any) -> tuple[Any, Any]:
    """Swap the genes after a random cut, in place (steps B and D). One gene has no cut."""
    size = len(ind1)
    if size > 1:
        cut = 1 + int(random.random() * (size - 1))
        swap(ind1, ind2, cut, size)
    return ind1, ind2


def cx_feasible(ind1: Any, ind2: Any, problem: Problem, order: str = "given") -> tuple[Any, Any]:
    """Swap a random stretch of genes, then make room where the pieces meet."""
    begin = int(random.random() * len(ind1))
    end = begin + 1 + int(random.random() * (len(ind1) - begin))
    swap(ind1, ind2, begin, end)
    return repair(ind1, problem, order)[0], repair(ind2, problem, order)[0]
