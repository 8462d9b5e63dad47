"""Running NSGA-II, MOEA/D, the planner or the exact solver for a Pareto front."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

from deap import base

from ..algorithms import FOR_FRONTS, baseline
from ..algorithms.nsga2 import Breed, by_tournaments, nsga2, with_neighbours
from ..errors import InputError
from ..fleet.objectives.builtin import senses_of
from ..fleet.problems.fleet import FleetProblem
from ..fleet.rules.window import is_plan
from ..model.front import Front, bounded_columns
from ..model.front_bound import FrontBound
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
from .deadlines import bound_beside_search, deadline_of, ending_by
from .exact_fronts import exact_front_of
from .front_results import FrontBudget, best_members, front_of
from .pass_results import warm_starts
from .reference_point import reference_point
from .run_function import Function, run_function
from .spec import RunSpec, Scenario, is_of_fleet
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
    if any(objectives.count(objective) > 1 for objective in objectives):
        raise InputError("a front needs two or more different objectives")
    if algorithm == "plan":
        require_traceable(problem, objectives)
    toolbox = unmonitored_toolbox(problem, objectives, order=spec.order, law=spec.law)
    budget = FrontBudget()
    if is_of_fleet(spec):
        require_plannable(spec.problem)
        budget = FrontBudget(deadline_of(spec))
    spec = replace(spec, reference=reference_point(spec))
    if front := _exact_front(spec, algorithm):
        return front
    warm = _warm_genes(spec, toolbox)
    with until_ctrl_c(spec.limits) as limits:
        spec = replace(spec, limits=limits)
        if not is_of_fleet(spec):
            return _evolve(spec, algorithm, warm, budget)
        search_deadline = budget.deadline - _FRONT_CHECK_SHARE * (limits.time_limit_s or 0)
        if algorithm == "plan":
            return _trace(ending_by(spec, search_deadline), warm, budget)
        return _evolve_with_bound(spec, algorithm, warm, budget, search_deadline)


def require_traceable(problem: Scenario, objectives: Sequence[Objective]) -> None:
    if isinstance(problem, Problem) or len(objectives) != 2 or "weight" not in objectives:
        raise InputError("plan traces a fleet's weight against one other objective; use nsga2")


def _exact_front(spec: RunSpec[Scenario], algorithm: str) -> Front | None:
    """If it is asked for, or if the planner is and the instance is small."""
    exact = exact_front_of(spec.problem, spec.objectives, spec.order, algorithm == "exact")
    if exact is None and algorithm == "exact":
        raise InputError(_NO_EXACT_PASS if isinstance(spec.problem, Problem) else _NO_EXACT_FLEET)
    if exact is None or algorithm not in ("exact", "plan"):
        return None
    elapsed_s = time.perf_counter() - spec.began
    stats = RunStats(algorithm=algorithm, stop_reason="optimal", elapsed_s=elapsed_s)
    return front_of(spec, exact.schedules, stats, exact=exact)


def _warm_genes(spec: RunSpec[Scenario], toolbox: base.Toolbox) -> list[Individual]:
    """The genes of each schedule of the warm start: a Front, one schedule or several."""
    problem, given = spec.problem, spec.warm_start
    if isinstance(problem, Problem):
        return [Individual(starts) for starts in warm_starts(problem, given, spec.order)]
    plans: list[object] = []
    if isinstance(given, Front):
        plans += map(problem.observations, given.schedules)
    elif given is not None:
        plans += [given] if is_plan(given) else given
    if problem.past:
        plans.append(past_and_promised_plan(problem))
    return [toolbox.encode(plan) for plan in plans]


def _evolve_with_bound(
    spec: RunSpec[FleetProblem],
    algorithm: str,
    warm: list[Individual],
    budget: FrontBudget,
    search_deadline: float,
) -> Front:
    from ..planner.fronts.bounding import front_bound_of, has_front_bound

    problem, objectives = spec.problem, spec.objectives
    is_bounded_in_time = spec.limits.time_limit_s and "weight" in objectives
    if not is_bounded_in_time or exact_front_of(problem, objectives, "given"):
        return _evolve(ending_by(spec, search_deadline), algorithm, warm, budget)
    second = objectives[bounded_columns(objectives)[1]]

    def compute_bound(most_s: float) -> FrontBound:
        return front_bound_of(problem, second, most_s, spec.limits.interrupted)

    is_cached = has_front_bound(problem, second)
    with bound_beside_search(spec, compute_bound, is_cached, search_deadline) as (search, bound):
        return _evolve(search, algorithm, warm, budget._replace(bound=bound))


def _evolve(
    spec: RunSpec[Scenario], algorithm: str, warm: list[Individual], budget: FrontBudget
) -> Front:
    size, senses = spec.generation_size, senses_of(spec.objectives)

    def customise(toolbox: base.Toolbox) -> base.Toolbox:
        for name, operator in spec.operators.items():
            toolbox.register(name, operator)
        add_warm_start(toolbox, warm, senses)
        return toolbox

    if algorithm != "nsga2":
        call = baseline(algorithm)
        function = Function(algorithm, lambda toolbox: call(customise(toolbox), size), {})
        spec = replace(spec, limits=spec.limits_in_evaluations())
        front = run_function(spec, function, front_budget=budget)
        assert isinstance(front, Front)
        return front
    toolbox = unmonitored_toolbox(spec.problem, spec.objectives, order=spec.order, law=spec.law)
    with seeded(spec.seed):
        tracker = FrontTracker[list[int]](toolbox.evaluate, list, senses, reference_point(spec))
        run = Run(tracker, spec.limits)
        nsga2(customise(toolbox), size, run, _breeding(spec))
    stats = run.stats(algorithm, spec.seed)
    return front_of(spec, best_members(spec, tracker), stats, budget)


def _breeding(spec: RunSpec[Scenario]) -> Breed:
    if isinstance(problem := spec.problem, Problem):
        return by_tournaments

    def breed(
        toolbox: base.Toolbox, parents: Sequence[Individual], count: int
    ) -> Iterator[Individual]:
        keep_extreme_point(parents, problem, spec.objectives)
        return with_neighbours(toolbox, parents, count)

    return breed


def _trace(spec: RunSpec[FleetProblem], warm: list[Individual], budget: FrontBudget) -> Front:
    from ..planner.fronts.tracing import Tracer

    instance, senses = spec.problem.instance, senses_of(spec.objectives)
    tracker = FrontTracker(tuple, lambda starts: starts, senses, reference_point(spec))
    run = Run(tracker, spec.limits)
    tracer = Tracer(spec.problem, spec.objectives, run, spec.seed, spec.workers)
    bound = tracer.trace([decode(genes, instance) for genes in warm])
    stats = run.stats("plan", spec.seed) | RunStats(engine="compiled")
    schedules = [instance.spans.encode(starts) for starts in best_members(spec, tracker)]
    return front_of(spec, schedules, stats, budget._replace(bound=lambda: bound))
