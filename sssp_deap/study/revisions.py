"""Which built-in algorithms have changed, so that a study never pools their old and new runs.

Raise a number here whenever a change gives other results for a seed. A run that stores no revision
is of the first.
"""

from collections.abc import Callable, Iterator, Mapping

from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import FLEET_UNITS, UNITS
from ..single.problem import Problem

FIRST = 1
#: Stands for any function of the user's, since it may use the toolbox's default operators.
OWN = "own"
#: On fleets and instances. Nothing has changed on single passes.
_LATEST = {"plan": 3, "nsga2": 2, OWN: 2}


def latest(algorithm: str) -> int:
    return _LATEST.get(algorithm, FIRST)


def revision_of(problem: Problem | FleetProblem, algorithm: str | Callable[..., object]) -> int:
    """That of a run which is made now."""
    if isinstance(problem, Problem):
        return FIRST
    revision = latest(algorithm if isinstance(algorithm, str) else OWN)
    return revision + sum(_changes_on(problem, algorithm))


def _changes_on(problem: FleetProblem, algorithm: str | Callable[..., object]) -> Iterator[bool]:
    """For each change that touched only some problems, whether it touched this one."""
    from ..bounds.milp.model import is_packing
    from ..engine.tables.problem_data import problem_data

    instance, past = problem.instance, problem.past
    if algorithm == "tcdga" and instance.has_worth:  # it took starts of negative worth
        yield problem_data(instance).has_negative_worth
    if algorithm == "plan" and instance.budgets:  # the solver presolved packings
        yield is_packing(problem_data(instance))
    if past is not None:  # requests that were given up lost their weights
        yield bool(past.given_up) or problem.delivered_only


def is_on_a_fleet(run: Mapping[str, object]) -> bool:
    """As far as its stored fields tell: a front of the user's objectives alone does not."""
    objectives = set(str(run["objective"]).split("+"))
    return "WCR" in run or "revision" in run or bool(objectives & FLEET_UNITS.keys() - UNITS.keys())


def what_changed(label: str, is_own: bool) -> str:
    if is_own:
        return f"The toolbox's default operators, which {label} may use, have changed"
    return f"The algorithm {label} has changed"
