"""Running a function over a toolbox, ours or a user's, under a budget that it need not know of."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from deap import gp

from ..dispatch.episode import Episode
from ..errors import InfeasibleError, InputError, show
from ..fleet.problems.fleet import FleetProblem
from ..fleet.rules.spans import NONE
from ..fleet.rules.window import Observation, is_plan, observation_list
from ..io.formats.scenario import Scenario
from ..model.outcome import RunStats
from ..plans.building import plan_of
from ..plans.draft import Draft
from ..runs.stopping import Limits, ctrl_c_raises, seeded
from ..runs.tracker import FrontTracker
from ..single.problem import Problem
from .budget_monitor import MONITOR, BudgetMonitor, BudgetSpent
from .front_results import best_members, front_of
from .pass_results import pass_result
from .reference_point import reference_point
from .spec import AnyResult, RunSpec, is_of_fleet
from .toolboxes import ENCODINGS, make_toolbox, unmonitored_toolbox

#: The name under which a user's function is reported.
OWN = "own"


class Function(NamedTuple):
    """An algorithm that is called with `arguments`, and with a toolbox if it names one."""

    name: str
    call: Callable[..., object]
    arguments: Mapping[str, Any]


def run_function(spec: RunSpec[Scenario], function: Function) -> AnyResult:
    if len(spec.objectives) > 1:
        spec = replace(spec, reference=reference_point(spec))
    if spec.limits.time_limit_s and not isinstance(spec.problem, Problem):
        from .warm_up import load_all_kernels, load_episode_kernels

        load_all_kernels(spec.problem)
        load_episode_kernels(spec.problem)
    monitor = BudgetMonitor(spec)
    returned, stop_reason = _call(function, monitor)
    if isinstance(returned, Mapping):
        monitor.record(**{str(name): value for name, value in returned.items()})
        returned = None
    evaluations = monitor.tracker.evaluations
    if isinstance(returned, AnyResult) and not evaluations:  # it called `solve`, say
        _require_within_budget(returned.evaluations, spec.limits)
        return replace(returned, recorded=monitor.recorded) if monitor.recorded else returned
    _require_within_budget(evaluations, spec.limits)

    stats = monitor.tracker.stats(function.name, spec.seed)
    stats |= RunStats(stop_reason=stop_reason, recorded=monitor.recorded or None)
    if not evaluations or not monitor.counts_all:
        stats |= RunStats(evaluations=None, trace=())
    schedules = _best_schedules(monitor, returned, stats)
    problem, objective = spec.problem, spec.objectives[0]
    if len(spec.objectives) > 1:
        if not isinstance(problem, Problem):
            schedules = [_genes_of(problem, plan) for plan in schedules]
        return front_of(spec, schedules, stats)
    if isinstance(problem, Problem):
        return pass_result(problem, objective, spec.order, schedules[0], **stats)
    return plan_of(problem, schedules[0], objective, spec.plan_bound, **stats)


def _call(function: Function, monitor: BudgetMonitor) -> tuple[object, str]:
    """What the function returned and why it ended. Meanwhile the monitor watches every toolbox."""
    spec = monitor.spec
    arguments = dict(function.arguments)
    options = {name: getattr(spec, name) for name in ("order", "law", *ENCODINGS)}
    numpy_state = np.random.get_state()
    token = MONITOR.set(monitor)
    try:
        with seeded(spec.seed), ctrl_c_raises():
            np.random.seed(spec.seed % 2**32)
            toolbox = make_toolbox(spec.problem, spec.objectives, **options)
            if function.name != OWN and arguments.get("warm_start") and is_of_fleet(spec):
                monitor.admit(Draft(spec.problem, arguments["warm_start"]))
            if "toolbox" in inspect.signature(function.call).parameters:
                arguments["toolbox"] = toolbox
            return function.call(**arguments), "returned"
    except BudgetSpent as spent:
        return None, str(spent)
    finally:
        monitor.is_over = True
        MONITOR.reset(token)
        np.random.set_state(numpy_state)


def _require_within_budget(evaluations: int | None, limits: Limits) -> None:
    most = limits.max_evaluations or math.inf
    if evaluations and evaluations > most:
        raise InputError(f"it used {evaluations:,} evaluations of a budget of {most:,}")


def _best_schedules(monitor: BudgetMonitor, returned: object, stats: RunStats) -> list[Sequence]:
    """A plan or a rule that was returned; or else the best evaluated; or else what was returned.

    If the user's own `evaluate` gave the best another value than ours, that is put in `stats`.
    """
    spec, tracker = monitor.spec, monitor.tracker
    problem = spec.problem
    if not isinstance(problem, Problem):
        if isinstance(returned, gp.PrimitiveTree):
            returned = Episode(problem, 0).follow(returned)
        if is_plan(returned) and len(spec.objectives) == 1:
            return [observation_list(returned)]
    if returned is not None and not (tracker.members and monitor.counts_all):
        for schedule in _as_list(returned):
            if not isinstance(problem, Problem) and is_plan(schedule):
                schedule = Draft(problem, schedule)
            monitor.admit(schedule)
        tracker.flush()
    if not tracker.members:
        raise InfeasibleError(f"no feasible schedule in {tracker.evaluations:,} evaluations")
    if isinstance(tracker, FrontTracker):
        return [best.encoding.decode(best.individual) for best in best_members(spec, tracker)]
    (best,) = tracker.members
    if best.ranked_by[0] != best.values[0]:
        stats["fitness"] = float(np.ravel(best.users_fitness)[0])
    return [best.encoding.decode(best.individual)]


def _as_list(returned: Any) -> list[Any]:
    """One schedule or several, in any form, as a list."""
    if hasattr(returned, "schedules"):
        return list(returned.schedules)
    if hasattr(returned, "starts"):
        return [returned.starts]
    if is_plan(returned):
        return [returned]
    if not hasattr(returned, "__len__"):
        shown = show(returned)
        raise InputError(f"it evaluated nothing, and returned {shown}, which is no schedule")
    return [returned] if np.isscalar(returned[0]) else list(returned)


def _genes_of(problem: FleetProblem, observations: Sequence[Observation]) -> list[int]:
    """No gene stands for a start at the very edge of a window, so such a plan is moved."""
    spans = problem.instance.spans
    starts = spans.plan_of(observations)
    has_gene = (spans.margin_ticks.first <= starts) & (starts <= spans.margin_ticks.last)
    if (has_gene | (starts == NONE)).all():
        return spans.encode(starts)
    return unmonitored_toolbox(problem, ("weight",)).encode(observations)
