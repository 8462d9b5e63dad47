"""Running NSGA-II, MOEA/D, the planner or the exact solver for a Pareto front."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from deap import base

from ..algorithms import FOR_FRONTS, baseline
from ..algorithms.nsga2 import by_tournaments, nsga2, with_neighbours
from ..errors import InputError
from ..fleet.objectives.builtin import senses_of
from ..fleet.rules.window import is_plan
from ..io.formats.scenario import Scenario
from ..model.front import Front, bounded_columns
from ..model.objectives import Objective
from ..model.outcome import RunStats
from ..operators.encodings.genes import decode
from ..operators.scalarisation import keep_extreme_point
from ..planner.run import require_plannable
from ..plans.draft import past_and_promised_plan
from ..runs.run import Run
from ..runs.stopping import seeded, until_ctrl_c
from ..runs.tracker import FrontTracker
from ..single.exact.optimum import ALWAYS_EXACT
from ..single.problem import Problem
from ..tcdga.base_toolbox import add_warm_start
from ..tcdga.individual import Individual
from .deadlines import FleetSpec, bound_beside_search, deadline_of, ending_by
from .front_results import best_members, exact_front_of, front_of
from .pass_results import warm_starts
from .reference_point import reference_point
from .run_function import Function, run_function
from .spec import RunSpec, is_of_fleet
from .toolboxes import unmonitored_toolbox

ALGORITHMS = "nsga2", *FOR_FRONTS, "plan", "exact"
#: This share of a fleet's time limit is kept for checking the front's plans.
_FRONT_CHECK_SHARE = 0.06
_NO_EXACT_PASS = (
    "the exact front is for distance against completion on one pass, "
    f"of up to {ALWAYS_EXACT} overlapping targets if the order is free; use nsga2"
)
_NO_EXACT_FLEET = (
    "the exact front is for instances of up to about a dozen short windows, "
    "where nothing turns on the choice of contacts; use plan or nsga2"
)


def run_for_front(spec: RunSpec[Scenario], algorithm: str) -> Front:
    problem, objectives = spec.problem, spec.objectives
    require_several(objectives)
    if algorithm == "plan":
        require_traceable(problem, objectives)
    toolbox = unmonitored_toolbox(problem, objectives, order=spec.order, law=spec.law)
    if is_of_fleet(spec):
        require_plannable(spec.problem)
        spec = replace(spec, deadline=deadline_of(spec))
    spec = replace(spec, reference=reference_point(spec))
    if front := _exact_front(spec, algorithm):
        return front
    with until_ctrl_c(spec.limits) as limits:
        spec = replace(spec, limits=limits, warm_start=_warm_genes(spec, toolbox))
        if not is_of_fleet(spec):
            return _evolve(spec, algorithm, toolbox)
        search_deadline = spec.deadline - _FRONT_CHECK_SHARE * (limits.time_limit_s or 0)
        if algorithm == "plan":
            return _trace(spec, search_deadline)
        return _evolve_with_bound(spec, algorithm, toolbox, search_deadline)


def require_several(objectives: Sequence[Objective]) -> None:
    if len(objectives) < 2 or any(objectives.count(objective) > 1 for objective in objectives):
        raise InputError("a front needs two or more different objectives")


def require_traceable(problem: Scenario, objectives: Sequence[Objective]) -> None:
    if isinstance(problem, Problem) or len(objectives) != 2 or "weight" not in objectives:
        raise InputError("plan traces a fleet's weight against one other objective; use nsga2")


def _exact_front(spec: RunSpec[Scenario], algorithm: str) -> Front | None:
    """The exact front, if it is asked for, or if the planner is and the instance is small."""
    exact = exact_front_of(spec.problem, spec.objectives, spec.order, algorithm == "exact")
    if exact is None and algorithm == "exact":
        raise InputError(_NO_EXACT_PASS if isinstance(spec.problem, Problem) else _NO_EXACT_FLEET)
    if exact is None or algorithm not in ("exact", "plan"):
        return None
    elapsed_s = time.perf_counter() - spec.began
    stats = RunStats(algorithm=algorithm, stop_reason="optimal", elapsed_s=elapsed_s)
    return front_of(spec, exact.schedules, stats, exact)


def _warm_genes(spec: RunSpec[Scenario], toolbox: base.Toolbox) -> Sequence[Sequence[float]]:
    """The genes of each schedule of the warm start: a Front, one schedule or several."""
    problem, given = spec.problem, spec.warm_start
    if isinstance(problem, Problem):
        return warm_starts(problem, given, spec.order)
    plans: list[object] = []
    if isinstance(given, Front):
        plans += map(problem.observations, given.schedules)
    elif given is not None:
        plans += [given] if is_plan(given) else given
    if problem.past:
        plans.append(past_and_promised_plan(problem))
    return [toolbox.encode(plan) for plan in plans]


def _evolve_with_bound(
    spec: FleetSpec, algorithm: str, toolbox: base.Toolbox, search_deadline: float
) -> Front:
    from ..planner.fronts.bounding import front_bound_of, has_front_bound

    problem, objectives = spec.problem, spec.objectives
    is_bounded_in_time = spec.limits.time_limit_s and "weight" in objectives
    if not is_bounded_in_time or exact_front_of(problem, objectives, "given"):
        return _evolve(ending_by(spec, search_deadline), algorithm, toolbox)
    second = objectives[bounded_columns(objectives)[1]]
    compute_bound = partial(front_bound_of, problem, second, interrupted=spec.limits.interrupted)
    is_cached = has_front_bound(problem, second)
    with bound_beside_search(spec, compute_bound, is_cached, search_deadline) as (search, bound):
        return _evolve(replace(search, front_bound=bound), algorithm, toolbox)


def _evolve(spec: RunSpec[Scenario], algorithm: str, toolbox: base.Toolbox) -> Front:
    size, senses = spec.generation_size, senses_of(spec.objectives)

    def customise(toolbox: base.Toolbox) -> base.Toolbox:
        for name, operator in spec.operators.items():
            toolbox.register(name, operator)
        add_warm_start(toolbox, spec.warm_start, senses)
        return toolbox

    def breed(
        toolbox: base.Toolbox, parents: Sequence[Individual], count: int
    ) -> Iterator[Individual]:
        if isinstance(spec.problem, Problem):
            return by_tournaments(toolbox, parents, count)
        keep_extreme_point(parents, spec.problem, spec.objectives)
        return with_neighbours(toolbox, parents, count)

    if algorithm != "nsga2":  # it is given a monitored toolbox, in place of this one
        call = baseline(algorithm)
        function = Function(algorithm, lambda toolbox: call(customise(toolbox), size), {})
        front = run_function(replace(spec, limits=spec.limits_in_evaluations()), function)
        assert isinstance(front, Front)
        return front
    assert spec.reference is not None
    with seeded(spec.seed):
        tracker = FrontTracker[list[int]](toolbox.evaluate, list, senses, spec.reference)
        run = Run(tracker, spec.limits)
        nsga2(customise(toolbox), size, run, breed)
    stats = run.stats(algorithm, spec.seed)
    return front_of(spec, best_members(spec, tracker), stats)


def _trace(spec: FleetSpec, search_deadline: float) -> Front:
    from ..planner.fronts.tracing import Tracer

    assert spec.reference is not None
    instance = spec.problem.instance
    tracker = FrontTracker(tuple, lambda starts: starts, senses_of(spec.objectives), spec.reference)
    run = Run(tracker, ending_by(spec, search_deadline).limits)
    tracer = Tracer(spec.problem, spec.objectives, run, spec.seed, spec.workers)
    bound = tracer.trace([decode(genes, instance) for genes in spec.warm_start])
    stats = run.stats("plan", spec.seed) | RunStats(engine="compiled")
    schedules = [instance.spans.encode(starts) for starts in best_members(spec, tracker)]
    return front_of(replace(spec, front_bound=lambda: bound), schedules, stats)
