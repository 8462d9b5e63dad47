"""`make_toolbox`: the DEAP toolbox for any kind of problem and encoding."""

from collections.abc import Callable, Sequence
from typing import Any

from deap import base

from ..dispatch.episode import Episode
from ..errors import InputError, choice
from ..fleet.problems.fleet import Fleet, FleetProblem
from ..fleet.problems.instance import Instance
from ..fleet.rules.problem import origin
from ..io.formats.scenario import Scenario
from ..model.objectives import Objective
from ..operators.encodings.genes import DECODERS, ORDER_ENCODINGS
from ..single.problem import Problem
from ..tcdga.distributions import Law
from ..tcdga.toolbox import pass_toolbox
from .budget_monitor import MONITOR, Encoding
from .spec import Objectives, objectives_for

#: What a dispatching rule is scored on.
Day = Fleet | Instance | Episode
#: A class of individuals, such as one from `deap.creator`.
IndividualClass = Callable[..., Any]
ENCODINGS = {"encoding": ("opportunity", *ORDER_ENCODINGS, "rule"), "decoder": DECODERS}


def make_toolbox(
    problem: Problem | Fleet | Instance | Episode | list[Day] | tuple[Day, ...],
    objectives: Sequence[Objective] | None = None,
    *,
    order: str = "given",
    law: str | Law | None = None,
    individual: IndividualClass | None = None,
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
    objectives = objectives_for(problem, objectives, 1)
    options = order, law, encoding, decoder
    toolbox = unmonitored_toolbox(problem, objectives, individual, *options)
    if (monitor := MONITOR.get()) is None:
        return toolbox
    if origin(problem) == monitor.spec.problem:
        judge = toolbox
        if objectives != monitor.spec.objectives:
            judge = unmonitored_toolbox(problem, monitor.spec.objectives, None, *options)
        monitor.watch(toolbox, Encoding(judge.evaluate, toolbox.decode))
    else:
        monitor.watch(toolbox, None)
    return toolbox


def _toolbox_for_days(
    days: list[Day], objectives: Sequence[Objective] | None, individual: IndividualClass | None
) -> base.Toolbox:
    """In a sweep, the rule that is best on these days is run on the sweep's own problem."""
    from ..dispatch.toolbox import rule_toolbox

    if not days or not all(isinstance(day, Day) for day in days):
        raise InputError("rules are scored on one or more fleets, instances or episodes")
    first = days[0].problem if isinstance(days[0], Episode) else days[0]
    toolbox = rule_toolbox(days, objectives_for(first, objectives, 1), individual)
    if (monitor := MONITOR.get()) is not None:
        judge = unmonitored_toolbox(monitor.spec.problem, monitor.spec.objectives, encoding="rule")
        monitor.watch(toolbox, Encoding(judge.evaluate, judge.decode))
        toolbox.register("evaluate", toolbox.evaluate)  # so that it ranks, as a user's own does
    return toolbox


def unmonitored_toolbox(
    problem: Scenario,
    objectives: Objectives,
    individual: IndividualClass | None = None,
    order: str = "given",
    law: str | Law | None = None,
    encoding: str | None = None,
    decoder: str | None = None,
) -> base.Toolbox:
    """A toolbox whose evaluations no budget counts."""
    check_encoding(problem, encoding, decoder)
    if not isinstance(problem, FleetProblem):
        return pass_toolbox(problem, objectives, order, law, individual)
    if order != "given" or law is not None:
        raise InputError("order and law are for single passes, not for fleets")
    from ..dispatch.toolbox import rule_toolbox
    from ..operators.toolbox import fleet_toolbox, ordering_toolbox

    if encoding == "rule":
        return rule_toolbox([problem], objectives, individual)
    if encoding in (None, "opportunity"):
        return fleet_toolbox(problem, objectives, individual)
    return ordering_toolbox(problem, objectives, individual, encoding, decoder or "insert")


def check_encoding(problem: Scenario, encoding: object, decoder: object) -> None:
    for name, value in ("encoding", encoding), ("decoder", decoder):
        if value is not None:
            if not isinstance(problem, FleetProblem):
                raise InputError(f"{name} is for fleets and instances, not for single passes")
            choice(name, value, ENCODINGS[name])
    if decoder and encoding not in ORDER_ENCODINGS:
        raise InputError('a decoder needs the encoding "permutation" or "keys"')
