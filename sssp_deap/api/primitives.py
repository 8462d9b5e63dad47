"""`make_toolbox`, `make_result` and `check`: what a DEAP script needs round its own loop."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any

from deap import base, gp

from ..dispatch.episode import Episode
from ..errors import InputError, choice
from ..fleet.checking.plans import check_plan, warn_of_thin_margins
from ..fleet.problems.fleet import Fleet
from ..fleet.problems.instance import Instance
from ..fleet.rules.downlink import contact_tuple, contacts_of, with_contacts
from ..fleet.rules.problem import origin
from ..fleet.rules.window import is_plan, observation_list
from ..model.objectives import FLEET_UNITS, UNITS, Objective, objective_tuple
from ..model.verdict import Verdict
from ..operators.encodings.genes import DECODERS, ORDER_ENCODINGS
from ..plans.building import observations_of_genes, plan_of
from ..single.checker import check_pass
from ..single.problem import Problem
from ..single.result import Result
from ..tcdga.distributions import Law
from ..tcdga.individual import Ordering
from ..tcdga.toolbox import pass_toolbox
from .budget_monitor import MONITOR, Reading
from .pass_results import pass_result, require_pass

#: What a rule is scored on.
Day = Fleet | Instance | Episode
ENCODINGS = {"encoding": ("opportunity", *ORDER_ENCODINGS, "rule"), "decoder": DECODERS}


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
    problem: Problem | Fleet | Instance | Episode | list[Day] | tuple[Day, ...],
    objectives: Sequence[Objective] | None = None,
    *,
    order: str = "given",
    law: str | Law | None = None,
    individual: Callable[..., Any] | None = None,
    encoding: str | None = None,
    decoder: str | None = None,
) -> base.Toolbox:
    """A picklable DEAP toolbox for a pass or a fleet. docs/deap.md lists what is in it.

    Parameters
    ----------
    objectives
        For a pass: "distance" (the default), "completion", "slew", "off_nadir", or
        ``f(problem, starts)``. For a fleet: "weight" (the default), "count", "quality",
        "turnaround", "energy", "balance", "slew", "delay", "changes", or
        ``f(fleet, observations)``. A function is minimised.
    order
        "given" or "free". For passes.
    law
        The start-time law of `individual` and `population`. For passes. The default is "cauchy"
        for distance alone, and otherwise "mixed".
    individual
        Your own class, such as one from `deap.creator`.
    encoding
        For fleets: "opportunity" (the default), "permutation", "keys", or "rule". A rule is
        scored on a problem or an Episode, or by its mean over a list of those.
    decoder
        For a permutation or keys: "insert" (the default) or "append".
    """
    if isinstance(problem, list | tuple | Episode):
        if encoding != "rule" or (order, law, decoder) != ("given", None, None):
            raise InputError('episodes and lists of problems are for encoding="rule" alone')
        days: list[Day] = [problem] if isinstance(problem, Episode) else list(problem)
        return _toolbox_for_days(days, objectives, individual)
    goals = objectives_for(problem, objectives, 1)
    options: dict[str, Any] = {"order": order, "law": law, "encoding": encoding, "decoder": decoder}
    toolbox = unwatched_toolbox(problem, goals, individual, **options)
    if (monitor := MONITOR.get()) is not None:
        reading = None
        if origin(problem) == monitor.problem:
            judging = toolbox
            if goals != monitor.goals:
                judging = unwatched_toolbox(problem, monitor.goals, **options)
            reading = Reading(judging.evaluate, toolbox.decode)
        monitor.watch(toolbox, reading)
    return toolbox


def _toolbox_for_days(
    days: list[Day], objectives: Sequence[Objective] | None, kind: Callable[..., Any] | None
) -> base.Toolbox:
    """In a sweep, the rule that is best on these days is run on the sweep's own problem."""
    from ..dispatch.toolbox import rule_toolbox

    if not days or not all(isinstance(one, Day) for one in days):
        raise InputError("rules are scored on one or more fleets, instances or episodes")
    first = days[0].problem if isinstance(days[0], Episode) else days[0]
    toolbox = rule_toolbox(days, objectives_for(first, objectives, 1), kind)
    if (monitor := MONITOR.get()) is not None:
        judging = unwatched_toolbox(monitor.problem, monitor.goals, encoding="rule")
        monitor.watch(toolbox, Reading(judging.evaluate, judging.decode))
        toolbox.register("evaluate", toolbox.evaluate)  # so that it ranks, as a user's own does
    return toolbox


def unwatched_toolbox(
    problem: Problem | Fleet | Instance,
    goals: tuple[Any, ...],
    kind: Callable[..., Any] | None = None,
    order: Any = "given",
    law: Any = None,
    encoding: Any = None,
    decoder: Any = None,
) -> base.Toolbox:
    check_encoding(problem, encoding, decoder)
    if not isinstance(problem, Fleet | Instance):
        return pass_toolbox(problem, goals, order, law, kind)
    if order != "given" or law is not None:
        raise InputError("order and law are for single passes, not for fleets")
    from ..dispatch.toolbox import rule_toolbox
    from ..operators.toolbox import fleet_toolbox, ordering_toolbox

    if encoding == "rule":
        return rule_toolbox([problem], goals, kind)
    if encoding in (None, "opportunity"):
        return fleet_toolbox(problem, goals, kind)
    return ordering_toolbox(problem, goals, kind, encoding, decoder or "insert")


def check_encoding(problem: Any, encoding: Any, decoder: Any) -> None:
    for name, value in ("encoding", encoding), ("decoder", decoder):
        if value is not None:
            if not isinstance(problem, Fleet | Instance):
                raise InputError(f"{name} is for fleets and instances, not for single passes")
            choice(name, value, ENCODINGS[name])
    if decoder and encoding not in ORDER_ENCODINGS:
        raise InputError('a decoder needs the encoding "permutation" or "keys"')


def make_result(
    problem: Problem | Fleet | Instance,
    individual: Any,
    *,
    objective: Objective = "distance",
    order: str = "given",
    contacts: Any = None,
) -> Any:
    """Your own individual as a checked Result with its gap; for a fleet, as a Plan.

    For a fleet it may also be observations, a Draft or a rule, and the default objective stands for
    "weight". Contacts are chosen for it unless it has or is given some.

    Raises InfeasibleError, naming the violations, if it is not valid.
    """
    if not isinstance(problem, Fleet | Instance):
        (goal,) = objectives_for(problem, [objective], 1)
        return pass_result(problem, goal, order, individual, algorithm="own")
    (goal,) = objectives_for(problem, None if objective == "distance" else [objective], 1)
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
    return plan_of(problem, observations, goal, algorithm="own")


def check(
    problem: Problem | Fleet | Instance,
    schedule: Any,
    *,
    order: str | None = None,
    contacts: Any = None,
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
    order = order or getattr(schedule, "order", "given")
    starts = getattr(schedule, "starts", schedule)
    violations = getattr(schedule, "violations", ()) or check_pass(problem, starts, str(order))
    if violations:
        return Verdict(tuple(violations), {})
    result: Result = make_result(problem, starts, order=str(order))
    names = "distance_km", "completion_s", "optimum", "gap"
    return Verdict((), {name: getattr(result, name) for name in names})
