"""From schedules to a Front. Every point passes the checker here, before a user sees it."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ..fleet.checking.contact_choice import choose_contacts
from ..fleet.objectives.builtin import checked_values, senses_of
from ..fleet.objectives.custom import is_mean
from ..fleet.problems.fleet import FleetProblem
from ..io import suite
from ..io.formats.scenario import Scenario
from ..model.front import Front, bounded_columns
from ..model.front_bound import Cut, FrontBound
from ..model.indicators import is_nondominated
from ..model.objectives import name_of
from ..model.outcome import RunStats
from ..plans.building import plan_of_genes
from ..runs.thinning import thin_front
from ..runs.tracker import FrontTracker, Kept
from ..single.costs import value_of
from ..single.exact.front import exact_front
from ..single.feasibility import is_free
from ..single.problem import Problem
from .pass_results import checked_starts, pass_result
from .spec import AnyResult, Objectives, RunSpec, is_of_fleet
from .toolboxes import unmonitored_toolbox

Genes = tuple[int, ...]

#: A fleet's front keeps at most this many points, since each must be checked.
MOST_POINTS = 200
#: If time is short it keeps fewer, but never fewer than this.
_FEWEST_POINTS = 12
#: A point's check takes about this share of the time that the largest plan's does.
_USUAL_CHECK_SHARE = 0.75
#: The checks may take this long, however little time is left.
_LEAST_CHECKING_S = 0.4


class ExactFront(NamedTuple):
    points: np.ndarray
    schedules: list[Genes]


def exact_front_of(
    problem: Scenario, objectives: Objectives, order: str, is_asked_for: bool = False
) -> ExactFront | None:
    """Unless it `is_asked_for`, a fleet's is tried only briefly, and for built-in objectives."""
    if isinstance(problem, Problem):
        if objectives not in (("distance", "completion"), ("completion", "distance")):
            return None
        if (schedules := exact_front(problem.tables, is_free(order))) is None:
            return None
        points = ([value_of(problem, name, starts) for name in objectives] for starts in schedules)
        return ExactFront(np.array(sorted(points)), schedules)
    if any(map(callable, objectives)):
        return _exact_of_fleet(problem, objectives, is_asked_for) if is_asked_for else None
    memo, key = problem.instance.memo, ("exact front", objectives, is_asked_for)
    if key not in memo:
        memo[key] = _exact_of_fleet(problem, objectives, is_asked_for)
    return memo[key]


def _exact_of_fleet(fleet: FleetProblem, objectives: Objectives, fully: bool) -> ExactFront | None:
    from ..planner.fronts import exact

    found = exact.exact_front(fleet, objectives, exact.FULL_WORK if fully else exact.QUICK_WORK)
    if found is None:
        return None
    encode = fleet.instance.spans.encode
    return ExactFront(found.points, [tuple(encode(starts)) for starts in found.plans])


def best_members(spec: RunSpec[Scenario], tracker: FrontTracker[Kept]) -> list[Kept]:
    """The non-dominated members: all of them for a pass, and at most MOST_POINTS for a fleet."""
    points = tracker.points
    most = len(points) if isinstance(spec.problem, Problem) else MOST_POINTS
    return [tracker.members[n] for n in thin_front(points, senses_of(spec.objectives), most)]


def front_of(
    spec: RunSpec[Scenario],
    members: Sequence[Sequence[float | None]],
    stats: RunStats,
    exact: ExactFront | None = None,
) -> Front:
    """Check the schedule of each member's genes, and keep those that no other dominates."""
    assert spec.reference is not None
    problem, objectives, bound = spec.problem, spec.objectives, spec.front_bound
    schedules = [tuple(-1 if gene is None else round(gene) for gene in genes) for genes in members]
    if any(map(is_mean, objectives)):  # an empty plan has no mean
        schedules = [genes for genes in schedules if max(genes) >= 0] or schedules
    if spec.deadline < math.inf:
        if bound is not None:
            bound = cache(bound)
            bound()  # it takes its share of the time before the checks take the rest
        schedules = _checkable_in_time(spec, schedules)
    points = np.array([_checked_values(spec, genes) for genes in schedules], float)
    maximise = [sense > 0 for sense in senses_of(objectives)]
    kept = np.flatnonzero(is_nondominated(points, maximise))
    kept = kept[np.lexsort(points[kept].T[::-1])]
    exact = exact or exact_front_of(problem, objectives, spec.order)
    run_name = RunStats(algorithm=stats["algorithm"], seed=stats.get("seed"))
    expand: Callable[[Genes], AnyResult]
    if isinstance(problem, Problem):
        expand = partial(pass_result, problem, objectives[0], spec.order, **run_name)
    else:
        expand = partial(plan_of_genes, problem, **run_name)
    front = Front(
        problem=problem,
        objectives=tuple(map(name_of, objectives)),
        order=spec.order,
        points=points[kept],
        schedules=tuple(schedules[k] for k in kept),
        exact=exact.points if exact else None,
        reference=tuple(spec.reference),
        maximise=tuple(maximise),
        _expand=expand,
        **stats,
    )
    if not is_of_fleet(spec) or "weight" not in objectives:
        return front
    return _with_bounds(front, replace(spec, front_bound=bound))


def _checked_values(spec: RunSpec[Scenario], genes: Genes) -> list[float]:
    problem = spec.problem
    if isinstance(problem, Problem):
        starts = checked_starts(problem, genes, spec.order)
        return [value_of(problem, objective, starts) for objective in spec.objectives]
    plan = choose_contacts(problem, problem.observations(genes))
    return checked_values(problem, spec.objectives, plan)


def _checkable_in_time(spec: RunSpec[Scenario], schedules: list[Genes]) -> list[Genes]:
    """As many of the schedules as there is time to check, going by the largest one's check."""
    if len(schedules) <= _FEWEST_POINTS:
        return schedules
    evaluate = unmonitored_toolbox(spec.problem, spec.objectives).evaluate
    points = np.array([evaluate(genes) for genes in schedules])
    began = time.perf_counter()
    _checked_values(spec, min(schedules, key=lambda genes: genes.count(-1)))
    each_s = _USUAL_CHECK_SHARE * (time.perf_counter() - began)
    left_s = max(spec.deadline - time.perf_counter(), _LEAST_CHECKING_S)
    most = max(_FEWEST_POINTS, int(left_s / each_s))
    return [schedules[n] for n in thin_front(points, senses_of(spec.objectives), most)]


def _with_bounds(front: Front, spec: RunSpec[FleetProblem]) -> Front:
    """The front with its bound, which is computed when first read, and the suite's records."""
    from ..planner.fronts.bounding import front_bound_of, initial_front_bound, trusted_bound

    problem, objectives, given = spec.problem, spec.objectives, spec.front_bound
    columns = list(bounded_columns(objectives))
    second = objectives[columns[1]]
    senses = np.array(senses_of(objectives))[columns]

    def compute_bound() -> FrontBound:
        if front.exact is None:
            bound = given() if given else front_bound_of(problem, second)
        else:
            corners = front.exact[:, columns] * senses
            bound = FrontBound(max(corners[:, 0].max(), 0), senses[1], corners=corners)
        return trusted_bound(bound, front.points[:, columns] * senses, problem)

    known = suite.known_front_of(problem, second) if len(objectives) == 2 else None
    if known is None:
        return replace(front, _bounding=compute_bound)
    cuts = tuple(Cut(*cut) for cut in known.cuts)
    known_bound = replace(initial_front_bound(problem, second, known.plain), cuts=cuts)
    best_known = np.array(known.points)[:, columns]
    return replace(front, _bounding=compute_bound, _known_bound=known_bound, best_known=best_known)
