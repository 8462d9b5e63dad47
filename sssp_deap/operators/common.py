"""What several operators need from their problem."""

import random
from typing import TYPE_CHECKING

import numpy as np

from ..errors import InputError, show
from ..fleet.problems.fleet import FleetProblem
from ..fleet.problems.instance import Instance
from ..fleet.rules.window import WindowArrays

if TYPE_CHECKING:
    from ..engine.local_search import LocalSearch

_USUAL_TURN_S = 15


def instance_of(problem: FleetProblem) -> Instance:
    if not isinstance(problem, FleetProblem):
        raise InputError(f"this operator is for a fleet or an instance, not for {show(problem)}")
    return problem.instance


def seeded_search(problem: FleetProblem) -> "LocalSearch":
    """This thread's search for the most weight, with a new seed from `random`."""
    from ..engine.local_search import thread_search
    from ..engine.tables.problem_data import problem_data

    return thread_search(problem_data(instance_of(problem)), random.getrandbits(62))


def weight_per_second(windows: WindowArrays) -> np.ndarray:
    """Each window's weight, divided by the time for its image and a usual turn."""
    return windows.weight / (windows.duration_s + _USUAL_TURN_S)
