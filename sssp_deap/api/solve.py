"""`solve`: schedule one pass for one objective."""

from collections.abc import Callable, Sequence
from typing import Literal

from deap import tools

from ..errors import choice, whole
from ..limits import MAX_POPULATION
from ..model.objectives import UNITS, Objective
from ..runs.stopping import PAPER_STALL, Limits, Progress, pick_seed
from ..single.feasibility import is_free
from ..single.problem import Problem
from ..single.result import Result
from ..tcdga.distributions import Law
from .run import run_algorithm
from .run_pass import ALGORITHMS, ENGINES, RANDOM_SEARCHES
from .spec import Operator, PassSchedule, RunSpec, given_operators, require_pass


def solve(
    problem: Problem,
    algorithm: str = "tcdga",
    *,
    seed: int | None = None,
    objective: Objective = "distance",
    order: str = "given",
    engine: str = "deap",
    population: int = 100,
    max_generations: int | None = None,
    max_evaluations: int | None = None,
    time_limit_s: float | None = None,
    stall: int | Literal["auto"] | None = "auto",
    stop: Callable[[Progress], bool] | None = None,
    law: str | Law | None = None,
    mate: Operator | None = None,
    mutate: Operator | None = None,
    select: Operator | None = None,
    stats: tools.Statistics | None = None,
    halloffame: tools.HallOfFame | None = None,
    warm_start: PassSchedule | Sequence[PassSchedule] | None = None,
) -> Result:
    """Schedule a pass. Ctrl-C keeps the best schedule so far.

    Parameters
    ----------
    algorithm
        "uda", "udga", "tcda", "tcdga", "memetic" or "exact".
    seed
        Fixes the run. If None, one is drawn from `random` and kept in the result.
    objective
        "distance", "completion", "slew", "off_nadir", or ``f(problem, starts)``.
    order
        "given" or "free".
    engine
        "deap", or "compiled" for the paper's four algorithms.
    max_generations, max_evaluations, time_limit_s
        The budget. If none is given it is the paper's: 300 generations and 30 s. UDA and TCDA
        count `population` draws as a generation, so they get the GA's evaluations.
    stall
        Stop after this many generations with no improvement. "auto" is the paper's 100, and
        no such rule for UDA and TCDA. None turns it off.
    stop
        Your own rule: takes a `Progress` after each generation, and returns True to stop.
    law, mate, mutate, select
        Replace the algorithm's start-time law or operators. `mutate` acts on every child.
    stats, halloffame
        DEAP's Statistics and HallOfFame, in place of the default ones.
    warm_start
        A Result or start times, or a list of those, for the first population.

    Raises
    ------
    InfeasibleError
        If no schedule exists. The message says which targets collide.
    """
    require_pass(problem)
    choice("algorithm", algorithm, ALGORITHMS)
    choice("engine", engine, ENGINES)
    if not callable(objective):
        choice("objective", objective, UNITS)
    is_free(order)  # it refuses an unknown order
    population = whole("population", population, 2, MAX_POPULATION)
    if stall == "auto":
        stall = None if algorithm in RANDOM_SEARCHES else PAPER_STALL
    limits = Limits(max_generations, max_evaluations, time_limit_s, stall, stop)
    spec = RunSpec(
        problem,
        (objective,),
        limits.or_papers_budget(),
        seed=0 if algorithm == "exact" else pick_seed(seed),
        order=order,
        law=law,
        engine=engine,
        population=population,
        operators=given_operators(mate=mate, mutate=mutate, select=select),
        stats=stats,
        halloffame=halloffame,
        warm_start=warm_start,
    )
    result = run_algorithm(spec, algorithm)
    assert isinstance(result, Result)
    return result
