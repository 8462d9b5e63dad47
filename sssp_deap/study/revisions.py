"""Which built-in algorithms have changed, so that a study never pools their old and new runs.

Raise a number here whenever a change gives other results for a seed. A run that stores no revision
is of the first.
"""

from collections.abc import Mapping

from ..api.run_function import OWN
from ..fleet.objectives.builtin import FLEET_UNITS
from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import UNITS
from ..single.problem import Problem
from .parameters import FRONT_ALGORITHMS, Algorithm, Parameters

FIRST = 1
#: These are for fleets and instances, since nothing has changed on single passes. OWN stands for
#: any function of the user's, which may use the toolbox's default operators.
_LATEST = {"plan": 3, "nsga2": 2, OWN: 2}


def latest(algorithm: str) -> int:
    return _LATEST.get(algorithm, FIRST)


def revision_of(
    problem: Problem | FleetProblem, algorithm: Algorithm, parameters: Parameters
) -> int:
    """The revision of a run that is made now."""
    if isinstance(problem, Problem):
        return FIRST
    revision = latest(algorithm if isinstance(algorithm, str) else OWN)
    return revision + _changes_on(problem, algorithm, parameters)


def _changes_on(problem: FleetProblem, algorithm: Algorithm, parameters: Parameters) -> int:
    """How many of the changes that touched only some runs have touched this one."""
    from ..bounds.milp.model import is_packing
    from ..engine.tables.problem_data import problem_data

    instance = problem.instance
    changes = 0
    if algorithm == "tcdga" and instance.has_worth and problem_data(instance).has_negative_worth:
        changes += 1  # it took starts of negative worth
    if algorithm == "plan" and instance.budgets and is_packing(problem_data(instance)):
        changes += 1  # the solver presolved packings
    if problem.past is not None and (problem.past.given_up or problem.delivered_only):
        changes += 1  # requests that were given up lost their weights
    objectives = parameters.get("objectives")
    has_several = isinstance(objectives, list | tuple) and len(objectives) > 1
    searches_front = algorithm in FRONT_ALGORITHMS or has_several and algorithm != "exact"
    has_own_size = "population" in parameters and algorithm != "plan"
    if searches_front and "max_generations" in parameters and not has_own_size:
        changes += 1  # a generation of a front was 100 evaluations
    return changes


def is_on_a_fleet(run: Mapping[str, object]) -> bool:
    """Whether a run's stored fields show that. A front of the user's own objectives may not."""
    objectives = set(str(run["objective"]).split("+"))
    return "WCR" in run or "revision" in run or bool(objectives & FLEET_UNITS.keys() - UNITS.keys())


def what_changed(label: str, is_own: bool) -> str:
    if is_own:
        return f"The toolbox's default operators, which {label} may use, have changed"
    return f"The algorithm {label} has changed"
