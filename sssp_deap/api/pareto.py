"""`pareto`: trade objectives against each other."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from deap import base

from ..algorithms import FOR_FRONTS, baseline
from ..algorithms.nsga2 import Breed, by_tournaments, nsga2, with_neighbours
from ..cores import cores
from ..errors import InputError, choice, whole
from ..fleet.problems.fleet import Fleet, FleetProblem
from ..fleet.problems.instance import Instance
from ..fleet.rules.problem import origin
from ..fleet.rules.window import is_plan
from ..limits import MAX_POPULATION
from ..model.front import Front, bounded_columns
from ..model.front_bound import FrontBound
from ..model.objectives import Objective, senses_of
from ..operators.encodings.genes import decode
from ..operators.scalarisation import keep_extreme_point
from ..planner.run import require_idle_is_valid
from ..plans.draft import carried_on
from ..runs.run import Run
from ..runs.stopping import (
    PAPER_TIME_LIMIT_S,
    Limits,
    Progress,
    pick_seed,
    search_limits,
    seeded,
    until_ctrl_c,
)
from ..runs.thinning import thinned
from ..runs.tracker import FrontTracker
from ..single.exact.optimum import ALWAYS_EXACT
from ..single.problem import Problem
from ..tcdga.base_toolbox import begin_with
from ..tcdga.individual import Individual
from .front_results import MOST_POINTS, exact_of, front_of, genes_of_plan
from .pass_results import warm_starts
from .primitives import objectives_for, unwatched_toolbox
from .reference_point import reference_of
from .supervised import Terms, refereed
from .timing import bound_beside, deadline_of, in_evaluations, until

ALGORITHMS = "nsga2", *FOR_FRONTS, "plan", "exact"
_PASS_POPULATION, _FLEET_POPULATION = 100, 24
#: Of a fleet's time limit, for checking the front's plans.
_CHECKING_SHARE = 0.06
_NO_EXACT_PASS = (
    "the exact front is for distance against completion on one pass, "
    f"of up to {ALWAYS_EXACT} overlapping targets if the order is free; use nsga2"
)
_NO_EXACT_FLEET = (
    "the exact front is for instances of up to about a dozen short windows, "
    "where nothing turns on the choice of contacts; use plan or nsga2"
)


def pareto(
    problem: Problem | Fleet | Instance,
    algorithm: str = "nsga2",
    *,
    seed: int | None = None,
    objectives: Sequence[Objective] | None = None,
    order: str = "given",
    population: int | None = None,
    max_generations: int | None = None,
    max_evaluations: int | None = None,
    time_limit_s: float | None = None,
    stall: int | None = None,
    stop: Callable[[Progress], bool] | None = None,
    reference: Sequence[float] | None = None,
    law: Any = None,
    mate: Callable[..., Any] | None = None,
    mutate: Callable[..., Any] | None = None,
    warm_start: Any = None,
    workers: int | None = None,
) -> Front:
    """A Pareto front: the non-dominated ones of all schedules that were scored, even after Ctrl-C.

    A fleet's is thinned to at most 200 points. Its time limit covers their check and its bound.

    Parameters
    ----------
    algorithm
        "nsga2" or "moead". "plan" has the planner trace weight against one other objective, and
        gives the tightest bound. "exact" is for a pass's distance against completion, and for
        small instances.
    population
        By default 100 for a pass, and 24 for a fleet.
    objectives
        Two or more, as in `make_toolbox`. The default is distance and completion for a pass,
        and weight and turnaround for a fleet.
    reference
        The corner for the hypervolume. docs/deap.md gives the default.
    warm_start
        A Front, or one schedule or plan or a list of them, for the first population.
    workers
        Threads, for a fleet; by default one for each core. Only "plan" searches on more than one.

    The other keywords are those of `solve`.
    """
    began, problem = time.perf_counter(), origin(problem)
    choice("algorithm", algorithm, ALGORITHMS)
    goals = objectives_for(problem, objectives, 2)
    if len(goals) < 2 or any(goals.count(goal) > 1 for goal in goals):
        raise InputError("a front needs two or more different objectives")
    limits = search_limits(max_generations, max_evaluations, time_limit_s, stall, stop)
    if algorithm == "plan":
        require_plannable(problem, goals)
        if (max_generations, max_evaluations) == (None, None):
            limits = Limits(None, None, time_limit_s or PAPER_TIME_LIMIT_S, stall, stop)
    size = population_of(problem, population)
    threads = cores() if workers is None else whole("workers", workers, 1, 1024)
    toolbox = unwatched_toolbox(problem, goals, order=order, law=law)
    deadline = math.inf
    if not isinstance(problem, Problem):
        require_idle_is_valid(problem)
        deadline = deadline_of(problem, limits, began, progress=False)
    corner = reference_of(problem, goals, order, reference)
    if front := _exact(problem, algorithm, goals, order, corner, began):
        return front
    with until_ctrl_c(limits) as limits:
        options = {"order": order, "law": law}
        terms = Terms(problem, goals, limits, pick_seed(seed), options, corner, None, deadline)
        parts = _Parts(size, mate, mutate, _warm_genes(problem, toolbox, warm_start, order))
        if algorithm == "plan":
            return _traced(terms, parts.warm, threads)
        search = partial(_nsga2, toolbox) if algorithm == "nsga2" else partial(_named, algorithm)
        if isinstance(problem, Problem):
            return search(terms, parts)
        return _beside_its_bound(search, terms, parts, threads)


def population_of(problem: Problem | FleetProblem, given: int | None) -> int:
    if given is None:
        return _PASS_POPULATION if isinstance(problem, Problem) else _FLEET_POPULATION
    return whole("population", given, 2, MAX_POPULATION)


def require_plannable(problem: Problem | FleetProblem, goals: Sequence[Objective]) -> None:
    if isinstance(problem, Problem) or len(goals) != 2 or "weight" not in goals:
        raise InputError("plan traces a fleet's weight against one other objective; use nsga2")


@dataclass(frozen=True)
class _Parts:
    """What a user gave for the toolbox."""

    size: int
    mate: Callable[..., Any] | None
    mutate: Callable[..., Any] | None
    warm: list[Any]

    def register(self, toolbox: base.Toolbox, goals: Sequence[Objective]) -> None:
        for name, operator in ("mate", self.mate), ("mutate", self.mutate):
            toolbox.register(name, operator or getattr(toolbox, name))
        begin_with(toolbox, self.warm, senses_of(goals))


def _exact(
    problem: Problem | FleetProblem,
    algorithm: str,
    goals: tuple[Objective, ...],
    order: str,
    corner: tuple[float, ...],
    began: float,
) -> Front | None:
    """If it is asked for, or the planner is and the instance is small."""
    exact = exact_of(problem, goals, order, is_asked_for=algorithm == "exact")
    if exact is None and algorithm == "exact":
        raise InputError(_NO_EXACT_PASS if isinstance(problem, Problem) else _NO_EXACT_FLEET)
    if exact is None or algorithm not in ("exact", "plan"):
        return None
    fields: dict[str, Any] = {"stop_reason": "optimal", "elapsed_s": time.perf_counter() - began}
    return front_of(
        problem, goals, order, exact.schedules, corner, exact=exact, algorithm=algorithm, **fields
    )


def _search_deadline(terms: Terms) -> float:
    return terms.deadline - _CHECKING_SHARE * (terms.limits.time_limit_s or 0)


def _beside_its_bound(
    search: Callable[[Terms, _Parts], Front], terms: Terms, parts: _Parts, threads: int
) -> Front:
    from ..planner.fronts.bounding import has_outer_bound, outer_bound

    problem, goals, deadline = terms.problem, terms.goals, _search_deadline(terms)
    if not terms.limits.time_limit_s:
        return search(terms, parts)
    if "weight" not in goals or exact_of(problem, goals, "given"):
        return search(terms._replace(limits=until(terms.limits, deadline)), parts)
    second = goals[bounded_columns(goals)[1]]

    def bound(most_s: float) -> FrontBound:
        return outer_bound(problem, second, most_s, terms.limits.interrupted)

    is_made = has_outer_bound(problem, second)
    with bound_beside(bound, is_made, terms.limits, threads, deadline) as (limits, answer):
        return search(terms._replace(limits=limits, bound=answer), parts)


def _nsga2(toolbox: base.Toolbox, terms: Terms, parts: _Parts) -> Front:
    parts.register(toolbox, terms.goals)
    with seeded(terms.seed):
        tracker = FrontTracker(toolbox.evaluate, senses_of(terms.goals), terms.reference)
        run = Run(tracker, terms.limits)
        nsga2(toolbox, parts.size, run, _breeding(terms))
    return _front_of_run(terms, tracker, run, "nsga2", list)


def _breeding(terms: Terms) -> Breed:
    if isinstance(terms.problem, Problem):
        return by_tournaments

    def breed(
        toolbox: base.Toolbox, parents: Sequence[Individual], count: int
    ) -> Iterator[Individual]:
        keep_extreme_point(parents, terms.problem, terms.goals)
        return with_neighbours(toolbox, parents, count)

    return breed


def _named(name: str, terms: Terms, parts: _Parts) -> Front:
    def search(toolbox: base.Toolbox) -> None:
        parts.register(toolbox, terms.goals)
        baseline(name)(toolbox, population=parts.size)

    return refereed(
        terms._replace(limits=in_evaluations(terms.limits, parts.size)), search, name, {}
    )


def _traced(terms: Terms, warm: list[Any], threads: int) -> Front:
    from ..planner.fronts.tracing import Tracer

    problem, instance = terms.problem, terms.problem.instance
    tracker = FrontTracker(
        tuple, senses_of(terms.goals), terms.reference, keep=lambda starts: starts
    )
    run = Run(tracker, until(terms.limits, _search_deadline(terms)))
    tracer = Tracer(problem, terms.goals, run, terms.seed, threads)
    bound = tracer.trace([decode(genes, instance) for genes in warm])
    terms = terms._replace(bound=lambda: bound)
    return _front_of_run(terms, tracker, run, "plan", partial(genes_of_plan, problem))


def _front_of_run(
    terms: Terms, tracker: FrontTracker, run: Run, algorithm: str, genes_of: Callable[..., Any]
) -> Front:
    problem, goals = terms.problem, terms.goals
    fields: dict[str, Any] = run.outcome() | {"algorithm": algorithm, "seed": terms.seed}
    fields["engine"] = "compiled" if algorithm == "plan" else "deap"
    most = len(tracker.members) if isinstance(problem, Problem) else MOST_POINTS
    members = [
        genes_of(tracker.members[n]) for n in thinned(tracker.points, senses_of(goals), most)
    ]
    order, corner = terms.options["order"], terms.reference
    return front_of(problem, goals, order, members, corner, terms.bound, terms.deadline, **fields)


def _warm_genes(problem: Any, toolbox: Any, warm_start: Any, order: str) -> list[Any]:
    """A Front, one schedule or several, as the genes of each."""
    if isinstance(problem, Problem):
        return warm_starts(problem, warm_start, order)
    if isinstance(warm_start, Front):
        warm_start = [problem.observations(genes) for genes in warm_start.schedules]
    several = [] if warm_start is None else [warm_start] if is_plan(warm_start) else warm_start
    several = [*several, carried_on(problem)] if problem.past else several
    return [toolbox.encode(one) for one in several]
