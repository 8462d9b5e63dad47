"""`solve`: schedule one pass for one objective."""

import time
from collections.abc import Callable
from typing import Any, Literal

from deap import tools

from ..errors import InputError, choice, whole
from ..limits import MAX_POPULATION
from ..model.objectives import UNITS, Objective
from ..runs.run import Run, default_statistics
from ..runs.stopping import PAPER_STALL, Progress, pick_seed, search_limits, seeded, until_ctrl_c
from ..runs.tracker import BestTracker
from ..single.exact.optimum import nearest_of_best, optimum_of, reordered
from ..single.feasibility import is_free
from ..single.problem import Problem
from ..single.result import Result
from ..tcdga import algorithm as algorithms
from ..tcdga.base_toolbox import begin_with
from ..tcdga.distributions import Law
from ..tcdga.individual import Individual
from ..tcdga.initialization import Sampler
from ..tcdga.toolbox import pass_toolbox
from .pass_results import pass_result, require_pass, warm_starts

#: The paper's algorithms: the start-time law, and whether the GA follows the draws.
PAPER = {
    "uda": ("uniform", False),
    "udga": ("uniform", True),
    "tcda": ("cauchy", False),
    "tcdga": ("cauchy", True),
}
ALGORITHMS = (*PAPER, "memetic", "exact")
ENGINES = ("deap", "compiled")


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
    mate: Callable[..., Any] | None = None,
    mutate: Callable[..., Any] | None = None,
    select: Callable[..., Any] | None = None,
    stats: Any = None,
    halloffame: Any = None,
    warm_start: Any = None,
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
    free, size = is_free(order), whole("population", population, 2, MAX_POPULATION)
    default_law, genetic = PAPER.get(algorithm, (None, True))
    if stall == "auto":
        stall = PAPER_STALL if genetic else None
    limits = search_limits(max_generations, max_evaluations, time_limit_s, stall, stop)
    operators = {k: v for k, v in (("mate", mate), ("mutate", mutate), ("select", select)) if v}
    if operators and (algorithm == "exact" or not genetic):
        raise InputError(f"{algorithm} has no use for {' or '.join(operators)}")
    if engine == "compiled":
        own = {"law": law, "stop": stop, "stats": stats, "halloffame": halloffame, **operators}
        own["warm start"] = warm_start
        refuse_compiled(algorithm, objective, free, [k for k, v in own.items() if v is not None])
    if algorithm == "exact":
        return _exact(problem, objective, order)
    if isinstance(objective, str):
        optimum_of(problem, objective, free)  # an infeasible problem fails here, explained

    seed = pick_seed(seed)
    if engine == "compiled":
        from ..tcdga.compiled.driver import run_compiled

        with until_ctrl_c(limits) as limits:
            fields = run_compiled(
                problem, str(objective), str(default_law), genetic, size, limits, seed
            )
        return pass_result(problem, objective, order, algorithm=algorithm, seed=seed, **fields)

    toolbox, sampler = _toolbox(problem, algorithm, objective, order, law or default_law, operators)
    begin_with(toolbox, warm_starts(problem, warm_start, order), (-1.0,))
    stats = default_statistics() if stats is None else stats
    halloffame = tools.HallOfFame(1) if halloffame is None else halloffame
    with seeded(seed), until_ctrl_c(limits) as limits:
        run = Run(BestTracker(toolbox.evaluate), limits, stats, halloffame)
        if algorithm == "memetic":
            niche = (lambda starts: problem.tables.sequence(starts, True)) if free else tuple
            algorithms.memetic(toolbox, size, run, niche)
        else:
            (algorithms.genetic if genetic else algorithms.keep_best)(toolbox, size, run)
    if not run.tracker.members:
        raise InputError("the objective's values must be below 1e12; scale it down")
    fields = run.outcome() | {"algorithm": algorithm, "seed": seed, "halloffame": halloffame}
    fields["trimmed_both_ends"] = sampler.trimmed_both_ends
    return pass_result(problem, objective, order, run.tracker.members[0], **fields)


def _toolbox(
    problem: Problem,
    algorithm: str,
    objective: Objective,
    order: str,
    law: Any,
    operators: dict[str, Callable[..., Any]],
) -> tuple[Any, Sampler]:
    """The paper's algorithms have no mutation, unless the user gives one."""
    toolbox = pass_toolbox(problem, (objective,), order, law)
    sampler = Sampler(problem, toolbox.population.keywords["law"], is_free(order))
    toolbox.register("population", lambda n: [Individual(sampler.draw()) for _ in range(n)])
    if algorithm == "memetic":
        operators = {"mate": toolbox.mate_feasible, "mutate": toolbox.mutate_shift} | operators
    toolbox.unregister("mutate")
    for name, operator in operators.items():
        toolbox.register(name, operator)
    return toolbox, sampler


def refuse_compiled(algorithm: object, objective: object, free: bool, own: list[str]) -> None:
    """Raise if the compiled engine is asked for something that it cannot run."""
    cannot = [f"your own {name}" for name in own]
    if algorithm not in PAPER:
        cannot.append(f"{algorithm} (it has {', '.join(PAPER)})")
    if objective not in ("distance", "completion", "off_nadir"):
        cannot.append("this objective (it has distance, completion and off_nadir)")
    if free:
        cannot.append("a free order")
    if cannot:
        raise InputError(f"the compiled engine cannot run {' or '.join(cannot)}; use engine deap")


def _exact(problem: Problem, objective: Objective, order: str) -> Result:
    if not isinstance(objective, str):
        raise InputError(f"the exact solver knows only the objectives {', '.join(UNITS)}")
    began = time.perf_counter()
    best = nearest_of_best(problem, objective, is_free(order))
    return pass_result(
        problem,
        objective,
        order,
        best or reordered(problem.tables, objective),
        algorithm="exact",
        stop_reason="optimal" if best else None,
        elapsed_s=time.perf_counter() - began,
    )
