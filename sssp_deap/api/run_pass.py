"""Running the paper's algorithms, the memetic one or the exact solver on a single pass."""

import time
from collections.abc import Hashable, Sequence
from dataclasses import replace

from deap import tools

from ..errors import InputError
from ..model.objectives import UNITS
from ..model.outcome import RunStats
from ..runs.run import Run, default_statistics
from ..runs.stopping import seeded, until_ctrl_c
from ..runs.tracker import BestTracker
from ..single.exact.optimum import improve_order_by_swaps, optimal_starts, optimum_of
from ..single.feasibility import is_free
from ..single.problem import Problem
from ..single.result import Result
from ..tcdga.algorithm import genetic, keep_best, memetic
from ..tcdga.base_toolbox import add_warm_start
from ..tcdga.individual import Individual
from ..tcdga.initialization import Sampler
from ..tcdga.toolbox import pass_toolbox
from .pass_results import pass_result, warm_starts
from .spec import RunSpec

#: The paper's four algorithms, with the distribution that each draws its start times from.
PAPER_LAWS = {"uda": "uniform", "udga": "uniform", "tcda": "cauchy", "tcdga": "cauchy"}
#: These only draw. The other two go on with the genetic algorithm.
RANDOM_SEARCHES = "uda", "tcda"
ALGORITHMS = *PAPER_LAWS, "memetic", "exact"
ENGINES = "deap", "compiled"


def run_on_pass(spec: RunSpec[Problem], algorithm: str) -> Result:
    (objective,) = spec.objectives
    if spec.operators and algorithm in (*RANDOM_SEARCHES, "exact"):
        raise InputError(f"{algorithm} has no use for {' or '.join(spec.operators)}")
    if spec.engine == "compiled":
        parts: dict[str, object] = {"law": spec.law, "stop": spec.limits.stop, "stats": spec.stats}
        parts |= {"halloffame": spec.halloffame, **spec.operators, "warm start": spec.warm_start}
        given = [name for name, part in parts.items() if part is not None]
        refuse_compiled(algorithm, objective, spec.order, given)
    if algorithm == "exact":
        return _run_exact(spec)
    if isinstance(objective, str):  # an infeasible problem fails here, with an explanation
        optimum_of(spec.problem, objective, is_free(spec.order))
    if spec.engine == "compiled":
        return _run_compiled(spec, algorithm)
    return _run_in_deap(spec, algorithm)


def refuse_compiled(algorithm: object, objective: object, order: object, own: list[str]) -> None:
    """Raise if the compiled engine cannot run this. `own` names the parts that the user gave."""
    cannot = [f"your own {name}" for name in own]
    if algorithm not in PAPER_LAWS:
        cannot.append(f"{algorithm} (it has {', '.join(PAPER_LAWS)})")
    if objective not in ("distance", "completion", "off_nadir"):
        cannot.append("this objective (it has distance, completion and off_nadir)")
    if order == "free":
        cannot.append("a free order")
    if cannot:
        raise InputError(f"the compiled engine cannot run {' or '.join(cannot)}; use engine deap")


def _run_exact(spec: RunSpec[Problem]) -> Result:
    problem, objective = spec.problem, spec.objectives[0]
    if not isinstance(objective, str):
        raise InputError(f"the exact solver knows only the objectives {', '.join(UNITS)}")
    best = optimal_starts(problem, objective, is_free(spec.order))
    starts = best or improve_order_by_swaps(problem.tables, objective)
    stats = RunStats(algorithm="exact", elapsed_s=time.perf_counter() - spec.began)
    stats["stop_reason"] = "optimal" if best else None
    return pass_result(problem, objective, spec.order, starts, **stats)


def _run_compiled(spec: RunSpec[Problem], algorithm: str) -> Result:
    from ..tcdga.compiled.driver import run_compiled

    problem, objective, size = spec.problem, str(spec.objectives[0]), spec.generation_size
    law, is_genetic = PAPER_LAWS[algorithm], algorithm not in RANDOM_SEARCHES
    with until_ctrl_c(spec.limits) as limits:
        found = run_compiled(problem, objective, law, is_genetic, size, limits, spec.seed)
    return pass_result(problem, objective, spec.order, algorithm=algorithm, seed=spec.seed, **found)


def _run_in_deap(spec: RunSpec[Problem], algorithm: str) -> Result:
    """The paper's algorithms have no mutation, unless the user gives one."""
    problem, size = spec.problem, spec.generation_size
    law = spec.law or PAPER_LAWS.get(algorithm)
    toolbox = pass_toolbox(problem, spec.objectives, spec.order, law)
    sampler = Sampler(problem, toolbox.population.keywords["law"], is_free(spec.order))
    toolbox.register("population", lambda n: [Individual(sampler.draw()) for _ in range(n)])
    toolbox.unregister("mutate")
    if algorithm == "memetic":
        toolbox.register("mate", toolbox.mate_feasible)
        toolbox.register("mutate", toolbox.mutate_shift)
    for name, operator in spec.operators.items():
        toolbox.register(name, operator)
    add_warm_start(toolbox, warm_starts(problem, spec.warm_start, spec.order), (-1.0,))
    statistics = default_statistics() if spec.stats is None else spec.stats
    halloffame = tools.HallOfFame(1) if spec.halloffame is None else spec.halloffame

    def niche(starts: Sequence[int]) -> Hashable:
        return problem.tables.sequence(starts, True) if sampler.free else tuple(starts)

    with seeded(spec.seed), until_ctrl_c(spec.limits) as limits:
        tracker = BestTracker[list[int]](toolbox.evaluate, keep=list)
        run = Run(tracker, limits, statistics, halloffame)
        if algorithm == "memetic":
            memetic(toolbox, size, run, niche)
        elif algorithm in RANDOM_SEARCHES:
            keep_best(toolbox, size, run)
        else:
            genetic(toolbox, size, run)
    if not tracker.members:
        raise InputError("the objective's values must be below 1e12; scale it down")
    stats = run.stats(algorithm, spec.seed)
    result = pass_result(problem, spec.objectives[0], spec.order, tracker.members[0], **stats)
    return replace(result, halloffame=halloffame, trimmed_both_ends=sampler.trimmed_both_ends)
