"""Running a baseline, or a user's function, under a referee."""

import inspect
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from deap import gp

from ..dispatch.episode import Episode
from ..errors import InfeasibleError, InputError, show
from ..fleet.problems.fleet import FleetProblem
from ..fleet.rules.spans import NONE
from ..fleet.rules.window import Observation, is_plan, observation_list
from ..model.front import Front
from ..model.objectives import senses_of
from ..plans.building import plan_of
from ..plans.draft import Draft
from ..plans.plan import Plan
from ..runs.recording import recorded
from ..runs.stopping import Limits, ctrl_c_raises, seeded
from ..runs.thinning import thinned
from ..runs.tracker import FrontTracker
from ..single.problem import Problem
from ..single.result import Result
from .budget_monitor import MONITOR, BudgetMonitor, BudgetSpent
from .front_results import MOST_POINTS, front_of
from .pass_results import pass_result
from .primitives import make_toolbox, unwatched_toolbox
from .reference_point import reference_of


class Terms(NamedTuple):
    """What a run is held to. `options` are keywords of `make_toolbox`."""

    problem: Any
    goals: tuple[Any, ...]
    limits: Limits
    seed: int
    options: dict[str, Any]
    reference: Any = None
    #: Gives a fleet's bound, where that must keep to a time limit too.
    bound: Callable[[], Any] | None = None
    #: By when a fleet's front must be checked, by `time.perf_counter`.
    deadline: float = math.inf


def refereed(
    terms: Terms, function: Callable[..., Any], name: str, arguments: dict[str, Any]
) -> Any:
    """A Result, Front or Plan. `function` gets `arguments`, and a toolbox if it names one."""
    problem, goals, order = terms.problem, terms.goals, terms.options.get("order", "given")
    corner = reference_of(problem, goals, order, terms.reference) if len(goals) > 1 else None
    if not isinstance(problem, Problem) and terms.limits.time_limit_s:
        from .warm_up import load_all_kernels, load_episode_kernels

        load_all_kernels(problem)
        load_episode_kernels(problem)
    monitor = BudgetMonitor(problem, goals, senses_of(goals), corner, terms.limits)
    returned, reason = None, "returned"
    try:
        with _watched_by(monitor, terms.seed):
            toolbox = make_toolbox(problem, goals, **terms.options)
            if name != "own" and arguments.get("warm_start") and monitor.reading:
                monitor.admit(Draft(problem, arguments["warm_start"]), monitor.reading)
            if "toolbox" in inspect.signature(function).parameters:
                arguments = arguments | {"toolbox": toolbox}
            returned = function(**arguments)
    except BudgetSpent as spent:
        reason = str(spent)
    if isinstance(returned, Mapping):
        monitor.recorded |= recorded(returned)
        returned = None
    fields = monitor.tracker.outcome() | {"algorithm": name, "seed": terms.seed}
    fields["recorded"] = monitor.recorded or None
    if isinstance(returned, Result | Front | Plan) and not monitor.tracker.evaluations:
        _hold_to_budget(returned.evaluations, terms.limits)
        return replace(returned, recorded=monitor.recorded) if monitor.recorded else returned
    _hold_to_budget(monitor.tracker.evaluations, terms.limits)
    if not monitor.tracker.evaluations or not monitor.counts_all:
        fields |= {"evaluations": None, "trace": ()}
    schedules = _schedules(monitor, returned, fields)
    return _outcome(terms, schedules, corner, fields | {"stop_reason": reason})


@contextmanager
def _watched_by(monitor: BudgetMonitor, seed: int) -> Iterator[None]:
    numpy_state, token = np.random.get_state(), MONITOR.set(monitor)
    try:
        with seeded(seed), ctrl_c_raises():
            np.random.seed(seed % 2**32)
            yield
    finally:
        monitor.over = True
        MONITOR.reset(token)
        np.random.set_state(numpy_state)


def _hold_to_budget(evaluations: int | None, limits: Limits) -> None:
    if (evaluations or 0) > (most := limits.max_evaluations or math.inf):
        raise InputError(f"it used {evaluations:,} evaluations of a budget of {most:,}")


def _schedules(monitor: BudgetMonitor, returned: Any, fields: dict[str, Any]) -> list[Any]:
    """Returned observations or rule; else the best evaluated; else what was returned."""
    tracker, for_fleet = monitor.tracker, not isinstance(monitor.problem, Problem)
    if for_fleet and isinstance(returned, gp.PrimitiveTree):
        returned = Episode(monitor.problem, 0).follow(returned)
    if for_fleet and is_plan(returned) and len(monitor.goals) == 1:
        return [observation_list(returned)]
    if returned is not None and (not tracker.members or not monitor.counts_all):
        assert monitor.reading is not None
        for one in _listed(returned):
            if for_fleet and is_plan(one):
                one = Draft(monitor.problem, one)
            monitor.admit(one, monitor.reading)
        tracker.settle()
    if not tracker.members:
        raise InfeasibleError(f"no feasible schedule in {tracker.evaluations:,} evaluations")
    best = tracker.members[0]
    if len(monitor.goals) == 1 and best.ranked[0] != best.values[0]:
        fields["fitness"] = float(np.ravel(best.given)[0])
    members = tracker.members
    if for_fleet and isinstance(tracker, FrontTracker):
        members = [
            members[n] for n in thinned(tracker.points, senses_of(monitor.goals), MOST_POINTS)
        ]
    return [entry.reading.decode(entry.individual) for entry in members]


def _listed(returned: Any) -> list[Any]:
    """One schedule or several, in any form, as a list."""
    if hasattr(returned, "schedules"):
        return list(returned.schedules)
    if hasattr(returned, "starts"):
        return [returned.starts]
    if not hasattr(returned, "__len__") and not is_plan(returned):
        raise InputError(
            f"it evaluated nothing, and returned {show(returned)}, which is no schedule"
        )
    if is_plan(returned) or np.isscalar(returned[0]):
        return [returned]
    return list(returned)


def _outcome(terms: Terms, schedules: list[Any], corner: Any, fields: dict[str, Any]) -> Any:
    problem, goals, order = terms.problem, terms.goals, terms.options.get("order", "given")
    if isinstance(problem, Problem):
        if len(goals) == 1:
            return pass_result(problem, goals[0], order, schedules[0], **fields)
    elif len(goals) == 1:
        return plan_of(problem, schedules[0], goals[0], terms.bound, **fields)
    else:
        schedules = [_genes_of(problem, one) for one in schedules]
    return front_of(problem, goals, order, schedules, corner, terms.bound, terms.deadline, **fields)


def _genes_of(problem: FleetProblem, observations: Sequence[Observation]) -> list[int]:
    """No gene stands for a start at the very edge of a window, so such a plan is moved."""
    spans = problem.instance.spans
    starts = spans.plan_of(observations)
    is_safe = (spans.margin_ticks.first <= starts) & (starts <= spans.margin_ticks.last)
    if (is_safe | (starts == NONE)).all():
        return spans.encode(starts)
    return unwatched_toolbox(problem, ("weight",)).encode(observations)
