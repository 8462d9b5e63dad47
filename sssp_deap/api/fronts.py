"""`pareto`: trade objectives against each other."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import moocore
import numpy as np

from ..errors import InputError, choice, whole
from ..evolution.meter import FrontMeter
from ..evolution.nsga2 import nsga2
from ..evolution.run import Run
from ..evolution.stopping import Progress, pick_seed, search_limits, seeded, until_ctrl_c
from ..evolution.toolbox import begin_with
from ..fleet.choosing_contacts import completed
from ..fleet.instance import Instance
from ..fleet.objectives import checked_values
from ..fleet.orbital import Fleet
from ..fleet.search.results import plan_of_genes
from ..fleet.window import is_plan
from ..limits import MAX_POPULATION
from ..model.front import Front
from ..model.objectives import Objective, name_of, senses_of
from ..single.costs import value_of
from ..single.exact.optimum import ALWAYS_EXACT
from ..single.problem import Problem
from ..single.search.results import checked_starts, pass_result, warm_starts
from .corners import exact_points, exact_schedules, reference_of
from .primitives import objectives_for, unwatched_toolbox

ALGORITHMS = ("nsga2", "exact")


def pareto(
    problem: Problem | Fleet | Instance,
    algorithm: str = "nsga2",
    *,
    seed: int | None = None,
    objectives: Sequence[Objective] | None = None,
    order: str = "given",
    population: int = 100,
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
) -> Front:
    """A Pareto front, by "nsga2" or, for distance against completion, "exact".

    NSGA-II returns every non-dominated schedule that it scored, not only its last population,
    and so it does after Ctrl-C.

    Parameters
    ----------
    objectives
        Two or more, as in `make_toolbox`. The default is distance and completion for a pass,
        and weight and turnaround for a fleet.
    reference
        The corner for the hypervolume. docs/deap.md gives the default.
    warm_start
        A Front, or one schedule or plan or a list of them, for the first population.

    The other keywords are those of `solve`.
    """
    choice("algorithm", algorithm, ALGORITHMS)
    goals = objectives_for(problem, objectives, 2)
    if len(goals) < 2 or any(goals.count(goal) > 1 for goal in goals):
        raise InputError("a front needs two or more different objectives")
    size = whole("population", population, 2, MAX_POPULATION)
    limits = search_limits(max_generations, max_evaluations, time_limit_s, stall, stop)
    began = time.perf_counter()
    toolbox = unwatched_toolbox(problem, goals, order=order, law=law)
    corner = reference_of(problem, goals, order, reference)
    if algorithm == "exact":
        schedules = exact_schedules(problem, goals, order)
        if schedules is None:
            raise InputError(
                "the exact front is for distance against completion on one pass, "
                f"of up to {ALWAYS_EXACT} overlapping targets if the order is free; use nsga2"
            )
        fields = {"stop_reason": "optimal", "elapsed_s": time.perf_counter() - began}
        return front_of(problem, goals, order, schedules, corner, algorithm="exact", **fields)

    for name, operator in ("mate", mate), ("mutate", mutate):
        toolbox.register(name, operator or getattr(toolbox, name))
    begin_with(toolbox, _warm_genes(problem, toolbox, warm_start, order), senses_of(goals))
    seed = pick_seed(seed)
    with seeded(seed), until_ctrl_c(limits) as limits:
        meter = FrontMeter(toolbox.evaluate, senses_of(goals), corner)
        run = Run(meter, limits)
        nsga2(toolbox, size, run)
    fields = run.outcome() | {"algorithm": "nsga2", "seed": seed}
    return front_of(problem, goals, order, meter.members, corner, **fields)


def _warm_genes(problem: Any, toolbox: Any, warm_start: Any, order: str) -> list[Any]:
    """A Front, one schedule or several, as the genes of each."""
    if isinstance(problem, Problem):
        return warm_starts(problem, warm_start, order)
    if isinstance(warm_start, Front):
        warm_start = [problem.observations(genes) for genes in warm_start.schedules]
    several = [] if warm_start is None else [warm_start] if is_plan(warm_start) else warm_start
    return [toolbox.encode(one) for one in several]


def _checked_values(
    problem: Problem | Fleet | Instance, goals: tuple[Any, ...], order: str, genes: tuple[int, ...]
) -> list[float]:
    if isinstance(problem, Problem):
        starts = checked_starts(problem, genes, order)
        return [value_of(problem, goal, starts) for goal in goals]
    return checked_values(problem, goals, completed(problem, problem.observations(genes)))


def front_of(
    problem: Problem | Fleet | Instance,
    goals: tuple[Any, ...],
    order: str,
    members: Sequence[Sequence[float]],
    reference: tuple[float, ...],
    **fields: Any,
) -> Front:
    """Check each schedule, and keep those that no other dominates."""
    schedules = [
        tuple(-1 if gene is None else int(round(gene)) for gene in genes) for genes in members
    ]
    if any(goal in ("turnaround", "quality", "delay") for goal in goals):  # means, of nothing
        schedules = [genes for genes in schedules if max(genes) >= 0] or schedules
    points = np.array([_checked_values(problem, goals, order, genes) for genes in schedules], float)
    maximise = [sense > 0 for sense in senses_of(goals)]
    keep = np.flatnonzero(moocore.is_nondominated(points, maximise=maximise))
    keep = keep[np.lexsort(points[keep].T[::-1])]
    named = {"algorithm": fields["algorithm"], "seed": fields.get("seed")}
    if not isinstance(problem, Problem):
        expand: Callable[..., Any] = partial(plan_of_genes, problem, **named)
    else:
        expand = partial(pass_result, problem, goals[0], order, **named)
    return Front(
        problem=problem,
        objectives=tuple(map(name_of, goals)),
        order=order,
        points=points[keep],
        schedules=tuple(schedules[k] for k in keep),
        exact=exact_points(problem, goals, order),
        reference=reference,
        maximise=tuple(maximise),
        _expand=expand,
        **fields,
    )
