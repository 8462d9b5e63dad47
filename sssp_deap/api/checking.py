"""`check` and `make_result`: anyone's schedule, judged by the rules."""

import warnings
from collections.abc import Iterable, Sequence
from typing import Any, overload

from deap import gp

from ..dispatch.episode import Episode
from ..errors import InputError
from ..fleet.checking.plans import check_plan, warn_of_thin_margins
from ..fleet.problems.fleet import Fleet
from ..fleet.problems.instance import Instance
from ..fleet.rules.downlink import Contact, contact_tuple, contacts_of, with_contacts
from ..fleet.rules.problem import origin
from ..fleet.rules.window import Planned, is_plan, observation_list
from ..io.schedule import Schedule
from ..model.objectives import Objective
from ..model.verdict import Verdict
from ..plans.building import observations_of_genes, plan_of
from ..plans.plan import Plan
from ..single.checker import check_pass
from ..single.problem import Problem
from ..single.result import Result
from ..tcdga.individual import Ordering
from .pass_results import pass_result
from .spec import PassSchedule, objectives_for, require_pass


@overload
def make_result(
    problem: Problem, individual: Sequence[float], *, objective: Objective = ..., order: str = ...
) -> Result: ...
@overload
def make_result(
    problem: Fleet | Instance,
    individual: Sequence[float] | Planned | gp.PrimitiveTree,
    *,
    objective: Objective = ...,
    contacts: Iterable[Contact] | None = ...,
) -> Plan: ...
def make_result(
    problem: Problem | Fleet | Instance,
    individual: Any,
    *,
    objective: Objective = "distance",
    order: str = "given",
    contacts: Iterable[Contact] | None = None,
) -> Result | Plan:
    """Your own individual as a checked Result with its gap; for a fleet, as a Plan.

    For a fleet it may also be observations, a Draft or a rule, and the default objective stands for
    "weight". Contacts are chosen for it unless it has or is given some.

    Raises InfeasibleError, naming the violations, if it is not valid.
    """
    if not isinstance(problem, Fleet | Instance):
        (objective,) = objectives_for(problem, [objective], 1)
        return pass_result(problem, objective, order, individual, algorithm="own")
    (objective,) = objectives_for(problem, None if objective == "distance" else [objective], 1)
    if isinstance(individual, Ordering):
        raise InputError("for a permutation or keys, give make_result toolbox.decode(individual)")
    if isinstance(individual, gp.PrimitiveTree):
        individual = Episode(problem, 0).follow(individual)
    if is_plan(individual):
        observations = observation_list(individual)
    else:
        observations = observations_of_genes(problem, individual)
    if contacts is not None:
        observations = with_contacts(observations, contact_tuple(contacts))
    return plan_of(problem, observations, objective, algorithm="own")


def check(
    problem: Problem | Fleet | Instance,
    schedule: PassSchedule | Schedule | Planned,
    *,
    order: str | None = None,
    contacts: Iterable[Contact] | None = None,
) -> Verdict:
    """Judge anyone's schedule by the rules.

    Parameters
    ----------
    schedule
        For a pass: start times in the problem's order, or a Result. For a fleet: observations
        as (satellite, id, start_s, end_s), or a Plan. `read_schedule` reads either from a file.
    order
        "given" or "free". The default is the order that the schedule states, or else "given".
    contacts
        Rows of (satellite, station, start_s, end_s). A Plan, and what `read_schedule` or `decode`
        gives, bring their own. A plain list has none.
    """
    if isinstance(problem, Fleet | Instance):
        observations = observation_list(schedule)
        if contacts is not None:
            observations = with_contacts(observations, contact_tuple(contacts))
        elif contacts_of(observations) is None and problem.station_turns_s and observations:
            warnings.warn("no contacts are given, so nothing is sent down", stacklevel=2)
        warn_of_thin_margins(origin(problem), observations)
        return check_plan(origin(problem), observations)
    require_pass(problem)
    order = str(order or getattr(schedule, "order", "given"))
    starts: Any = getattr(schedule, "starts", schedule)
    if violations := getattr(schedule, "violations", ()) or check_pass(problem, starts, order):
        return Verdict(tuple(violations), {})
    result = make_result(problem, starts, order=order)
    names = "distance_km", "completion_s", "optimum", "gap"
    return Verdict((), {name: getattr(result, name) for name in names})
