"""A safety check, so that a bound is never shown if a valid plan exceeds it."""

import warnings

from ..fleet.problems.fleet import Fleet
from ..fleet.problems.instance import Instance
from ..fleet.rules.rounding import NO_GAP


class FalseBoundWarning(RuntimeWarning):
    """A checked plan has more weight than a bound that was worked out for its instance."""


def guard_bound(bound: float, weight: float, problem: Fleet | Instance) -> float:
    """Return the bound, unless a valid plan's `weight` exceeds it by more than rounding.

    In that case, warn and return the weight of all that is visible, which needs no search.
    """
    if weight - bound <= NO_GAP * abs(weight):
        return max(bound, weight)
    from ..engine.tables.problem_data import problem_data

    tables = problem_data(problem.instance)
    if weight - bound <= tables.scale.noise:
        return weight
    visible = max(weight, tables.most_worth)
    warnings.warn(
        f"{problem.name}: a valid plan has weight {weight:.10g}, so the bound {bound:.10g} is "
        f"false, which is a fault in sssp_deap. The visible weight, {visible:.10g}, stands for it",
        FalseBoundWarning,
        stacklevel=2,
    )
    problem.instance.memo["bound"] = visible
    return visible
