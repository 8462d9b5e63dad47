"""`pareto`: trade objectives against each other."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import moocore
import numpy as np

from ..errors import InputError, choice, number, whole
from ..evolution.meter import FrontMeter
from ..evolution.nsga2 import nsga2
from ..evolution.run import Run
from ..evolution.stopping import Progress, pick_seed, search_limits, seeded
from ..fleet.instance import Instance
from ..fleet.objectives import checked_values, worst_value
from ..fleet.orbital import Fleet
from ..fleet.search.results import plan_of_genes
from ..limits import MAX_POPULATION
from ..model.front import Front
from ..model.objectives import Objective, name_of, senses_of
from ..single.costs import costs_of, value_of
from ..single.exact.front import exact_front
from ..single.exact.optimum import ALWAYS_EXACT
from ..single.feasibility import is_free
from ..single.problem import Problem
from ..single.search.results import checked_starts, pass_result
from .primitives import make_toolbox, objectives_for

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
) -> Front:
    """A Pareto front, by "nsga2" or, for distance against completion, "exact".

    NSGA-II returns every non-dominated schedule that it scored, not only its last population.

    Parameters
    ----------
    objectives
        Two or more, as in `make_toolbox`. The default is distance and completion for a pass,
        and weight and turnaround for a fleet.
    reference
        The corner for the hypervolume. docs/deap.md gives the default.

    The other keywords are those of `solve`.
    """
    choice("algorithm", algorithm, ALGORITHMS)
    goals = objectives_for(problem, objectives, 2)
    if len(goals) < 2 or any(goals.count(goal) > 1 for goal in goals):
        raise InputError("a front needs two or more different objectives")
    size = whole("population", population, 2, MAX_POPULATION)
    limits = search_limits(max_generations, max_evaluations, time_limit_s, stall, stop)
    toolbox, began = make_toolbox(problem, goals, order=order, law=law), time.perf_counter()
    corner = reference_of(problem, goals, order, reference)
    if algorithm == "exact":
        schedules = _exact_schedules(problem, goals, order)
        if schedules is None:
            raise InputError(
                "the exact front is for distance against completion on one pass, "
                f"of up to {ALWAYS_EXACT} overlapping targets if the order is free; use nsga2"
            )
        fields = {"stop_reason": "optimal", "elapsed_s": time.perf_counter() - began}
        return front_of(problem, goals, order, schedules, corner, algorithm="exact", **fields)

    for name, operator in ("mate", mate), ("mutate", mutate):
        toolbox.register(name, operator or getattr(toolbox, name))
    seed = pick_seed(seed)
    with seeded(seed):
        meter = FrontMeter(toolbox.evaluate, senses_of(goals), corner)
        run = Run(meter, limits)
        nsga2(toolbox, size, run)
    return front_of(
        problem, goals, order, meter.members, corner, algorithm="nsga2", seed=seed, **run.outcome()
    )


def _exact_schedules(
    problem: Problem | Fleet | Instance, goals: tuple[Any, ...], order: str
) -> list[tuple[int, ...]] | None:
    if not isinstance(problem, Problem) or goals not in (
        ("distance", "completion"),
        ("completion", "distance"),
    ):
        return None
    return exact_front(problem.tables, is_free(order))


def _exact_points(problem: Any, goals: tuple[Any, ...], order: str) -> np.ndarray | None:
    if (schedules := _exact_schedules(problem, goals, order)) is None:
        return None
    return np.array(
        sorted([value_of(problem, goal, starts) for goal in goals] for starts in schedules)
    )


def _beyond(points: np.ndarray, senses: Sequence[float]) -> tuple[float, ...]:
    """The worst corner of some points, moved out by a tenth of their extent."""
    worst, extent = (points * senses).min(axis=0), np.ptp(points, axis=0)
    return tuple(((worst - np.where(extent > 0, extent / 10, 1)) * senses).tolist())


def reference_of(
    problem: Problem | Fleet | Instance,
    goals: tuple[Any, ...],
    order: str,
    given: Sequence[float] | None,
) -> tuple[float, ...] | None:
    """A corner that depends on the problem alone, so that runs compare. None for own objectives."""
    if given is not None:
        if not isinstance(given, list | tuple | np.ndarray) or len(given) != len(goals):
            raise InputError(f"reference needs a number for each of the {len(goals)} objectives")
        return tuple(number("reference", value) for value in given)
    if (exact := _exact_points(problem, goals, order)) is not None:
        return _beyond(exact, senses_of(goals))
    if not all(isinstance(goal, str) for goal in goals):
        return None
    return tuple(_worst(problem, goal) for goal in goals)


def _worst(problem: Problem | Fleet | Instance, goal: str) -> float:
    """A value that no schedule is worse than."""
    if not isinstance(problem, Problem):
        return worst_value(problem, goal)
    costs = costs_of(problem.tables, goal)
    highest = [float(row.max()) for row in costs.nodes]
    return 1 + (
        max(highest) if costs.worst else sum(highest) + 180 * costs.turns * (len(highest) - 1)
    )


def _checked_values(
    problem: Problem | Fleet | Instance, goals: tuple[Any, ...], order: str, genes: tuple[int, ...]
) -> list[float]:
    if isinstance(problem, Problem):
        starts = checked_starts(problem, genes, order)
        return [value_of(problem, goal, starts) for goal in goals]
    return checked_values(problem, goals, problem.observations(genes))


def front_of(
    problem: Problem | Fleet | Instance,
    goals: tuple[Any, ...],
    order: str,
    members: Sequence[Sequence[float]],
    reference: tuple[float, ...] | None,
    **fields: Any,
) -> Front:
    """Check each schedule, and keep those that no other dominates."""
    schedules = [
        tuple(-1 if gene is None else int(round(gene)) for gene in genes) for genes in members
    ]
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
        exact=_exact_points(problem, goals, order),
        reference=reference or _beyond(points[keep], senses_of(goals)),
        maximise=tuple(maximise),
        _expand=expand,
        **fields,
    )
