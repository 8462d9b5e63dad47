"""`make_toolbox`, `make_result` and `check`: what a DEAP script needs round its own loop."""

from collections.abc import Callable, Sequence
from typing import Any

from deap import base

from ..errors import InputError
from ..fleet.checking.plans import check_plan, warn_of_thin_margins
from ..fleet.instance import Instance
from ..fleet.orbital import Fleet, origin
from ..fleet.plan import Plan
from ..fleet.search.results import plan_of_genes
from ..fleet.window import Observation
from ..model.objectives import FLEET_UNITS, UNITS, Objective, objective_tuple
from ..model.verdict import Verdict
from ..single.checker import check_pass
from ..single.problem import Problem
from ..single.result import Result
from ..single.search.laws import Law
from ..single.search.results import pass_result, require_pass
from ..single.search.toolbox import pass_toolbox


def objectives_for(
    problem: Problem | Fleet | Instance, objectives: Any, default_count: int
) -> tuple[Any, ...]:
    """The objectives, checked, or the usual one or two for this kind of problem."""
    if isinstance(problem, Fleet | Instance):
        usual, known = ("weight", "turnaround"), FLEET_UNITS
    else:
        require_pass(problem)
        usual, known = ("distance", "completion"), UNITS
    return objective_tuple(usual[:default_count] if objectives is None else objectives, list(known))


def make_toolbox(
    problem: Problem | Fleet | Instance,
    objectives: Sequence[Objective] | None = None,
    *,
    order: str = "given",
    law: str | Law | None = None,
    individual: Callable[..., Any] | None = None,
) -> base.Toolbox:
    """A picklable DEAP toolbox for a pass or a fleet. docs/deap.md lists what is in it.

    Parameters
    ----------
    objectives
        For a pass: "distance" (the default), "completion", "slew", "off_nadir", or
        ``f(problem, starts)``. For a fleet: "weight" (the default), "count", "turnaround",
        "energy", or ``f(fleet, observations)``. A function is minimised.
    order
        "given" or "free". For passes.
    law
        The start-time law of `individual` and `population`. For passes. The default is "cauchy"
        for distance alone, and otherwise "mixed".
    individual
        Your own class, such as one from `deap.creator`.
    """
    objectives = objectives_for(problem, objectives, 1)
    if not isinstance(problem, Fleet | Instance):
        return pass_toolbox(problem, objectives, order, law, individual)
    if order != "given" or law is not None:
        raise InputError("order and law are for single passes, not for fleets")
    from ..fleet.search.operators import fleet_toolbox

    return fleet_toolbox(problem, objectives, individual)


def make_result(
    problem: Problem | Fleet | Instance,
    individual: Sequence[float],
    *,
    objective: Objective = "distance",
    order: str = "given",
) -> Any:
    """Your own individual as a checked Result with its gap; for a fleet, as a Plan.

    Raises InfeasibleError, naming the violations, if it is not valid.
    """
    if isinstance(problem, Fleet | Instance):
        return plan_of_genes(problem, individual, algorithm="own")
    return pass_result(
        problem, objectives_for(problem, [objective], 1)[0], order, individual, algorithm="own"
    )


def check(
    problem: Problem | Fleet | Instance, schedule: Any, *, order: str | None = None
) -> Verdict:
    """Judge anyone's schedule by the rules.

    Parameters
    ----------
    schedule
        For a pass: start times in the problem's order, or a Result. For a fleet: observations
        as (satellite, id, start_s, end_s), or a Plan. `read_schedule` reads either from a file.
    order
        "given" or "free". The default is the order that the schedule states, or else "given".
    """
    if isinstance(problem, Fleet | Instance):
        rows = schedule.observations if isinstance(schedule, Plan) else schedule
        if not all(isinstance(row, tuple | list) and len(row) == 4 for row in rows):
            raise InputError(
                "a plan is a list of (satellite, id, start_s, end_s); "
                "fleet.observations(individual) makes one"
            )
        observations = [Observation(*row) for row in rows]
        warn_of_thin_margins(origin(problem), observations)
        return check_plan(origin(problem), observations)
    require_pass(problem)
    order = order or getattr(schedule, "order", "given")
    starts = getattr(schedule, "starts", schedule)
    violations = getattr(schedule, "violations", ()) or check_pass(problem, starts, str(order))
    if violations:
        return Verdict(tuple(violations), {})
    result: Result = make_result(problem, starts, order=str(order))
    names = "distance_km", "completion_s", "optimum", "gap"
    return Verdict((), {name: getattr(result, name) for name in names})
