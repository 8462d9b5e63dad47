"""The direction between objectives in which an operator searches."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import Objective

if TYPE_CHECKING:
    from .scalarisation import Steering
if TYPE_CHECKING:
    pass

WEIGHT = ("weight",)


def steering_for(problem: FleetProblem, objectives: Sequence[Objective]) -> "Steering":
    from .scalarisation import Steering  # it loads Numba

    return Steering(problem, objectives)
