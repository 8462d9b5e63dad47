"""`pareto`: trade objectives against each other."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from ..errors import choice, whole
from ..fleet.problems.fleet import Fleet
from ..fleet.problems.instance import Instance
from ..fleet.rules.problem import origin
from ..limits import MAX_POPULATION
from ..model.front import Front
from ..model.objectives import Objective
from ..runs.stopping import PAPER_TIME_LIMIT_S, Limits, Progress, pick_seed
from ..single.problem import Problem
from ..tcdga.distributions import Law
from .run import run_algorithm
from .run_front import ALGORITHMS, require_several
from .spec import Operator, RunSpec, WarmStart, given_operators, objectives_for, worker_count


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
    law: str | Law | None = None,
    mate: Operator | None = None,
    mutate: Operator | None = None,
    warm_start: WarmStart | None = None,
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
        The reference point of the hypervolume. docs/deap.md gives the default.
    warm_start
        A Front, or one schedule or plan or a list of them, for the first population.
    workers
        Threads, for a fleet; by default one for each core. Only "plan" searches on more than one.

    The other keywords are those of `solve`.
    """
    began = time.perf_counter()
    problem = origin(problem)
    choice("algorithm", algorithm, ALGORITHMS)
    objectives = objectives_for(problem, objectives, 2)
    require_several(objectives)
    limits = Limits(max_generations, max_evaluations, time_limit_s, stall, stop)
    if algorithm == "plan" and not limits.has_budget:
        limits = replace(limits, time_limit_s=PAPER_TIME_LIMIT_S)
    if population is not None:
        population = whole("population", population, 2, MAX_POPULATION)
    spec = RunSpec(
        problem,
        objectives,
        limits.or_papers_budget(),
        seed=0 if algorithm == "exact" else pick_seed(seed),
        order=order,
        law=law,
        population=population,
        operators=given_operators(mate=mate, mutate=mutate),
        reference=reference,
        warm_start=warm_start,
        workers=worker_count(workers),
        began=began,
    )
    result = run_algorithm(spec, algorithm)
    assert isinstance(result, Front)
    return result
