"""From schedules to a Front. None reaches a user but through the checker, here."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import moocore
import numpy as np

from ..fleet.checking.contact_choice import choose_contacts
from ..fleet.objectives.builtin import checked_values
from ..fleet.objectives.custom import is_mean
from ..fleet.problems.fleet import FleetProblem
from ..io import suite
from ..model.front import Front, bounded_columns
from ..model.front_bound import Cut, FrontBound
from ..model.objectives import Objective, name_of, senses_of
from ..plans.building import plan_of_genes
from ..runs.thinning import thinned
from ..single.costs import value_of
from ..single.exact.front import exact_front
from ..single.feasibility import is_free
from ..single.problem import Problem
from .pass_results import checked_starts, pass_result
from .primitives import unwatched_toolbox

Goals = tuple[Objective, ...]
Genes = tuple[int, ...]

#: A fleet's front keeps at most so many points, since each is checked. If time is short it keeps
#: fewer, down to the second number.
MOST_POINTS, _FEWEST_POINTS = 200, 12
#: A point's check takes about this share of the time that the largest plan's does.
_USUAL_CHECK_SHARE = 0.75
#: The checks may take this long, however little time is left.
_LEAST_CHECKING_S = 0.4


class Exact(NamedTuple):
    points: np.ndarray
    schedules: list[Genes]


def exact_of(
    problem: Problem | FleetProblem, goals: Goals, order: str, is_asked_for: bool = False
) -> Exact | None:
    """Unless it `is_asked_for`, a fleet's is tried only briefly, and for built-in objectives."""
    if isinstance(problem, Problem):
        return _exact_of_pass(problem, goals, order)
    if not all(isinstance(goal, str) for goal in goals):
        return _exact_of_fleet(problem, goals, is_asked_for) if is_asked_for else None
    memo, key = problem.instance.memo, ("exact front", goals, is_asked_for)
    if key not in memo:
        memo[key] = _exact_of_fleet(problem, goals, is_asked_for)
    return memo[key]


def _exact_of_pass(problem: Problem, goals: Goals, order: str) -> Exact | None:
    if goals not in (("distance", "completion"), ("completion", "distance")):
        return None
    if (schedules := exact_front(problem.tables, is_free(order))) is None:
        return None
    points = sorted([value_of(problem, goal, starts) for goal in goals] for starts in schedules)
    return Exact(np.array(points), schedules)


def _exact_of_fleet(problem: FleetProblem, goals: Goals, is_asked_for: bool) -> Exact | None:
    from ..planner.fronts import exact

    found = exact.exact_front(problem, goals, exact.FULL_WORK if is_asked_for else exact.QUICK_WORK)
    if found is None:
        return None
    return Exact(found.points, [genes_of_plan(problem, starts) for starts in found.plans])


def genes_of_plan(problem: FleetProblem, starts: np.ndarray) -> Genes:
    """Of a plan that is a start in ticks for each span."""
    return tuple(problem.instance.spans.encode(starts))


def front_of(
    problem: Problem | FleetProblem,
    goals: Goals,
    order: str,
    members: Sequence[Sequence[float]],
    reference: tuple[float, ...],
    bound: Callable[[], FrontBound] | None = None,
    deadline: float = math.inf,
    exact: Exact | None = None,
    **fields: Any,
) -> Front:
    """Check each schedule, and keep those that no other dominates.

    For a fleet, `bound` stands in for `outer_bound`, and the checks are to end by `deadline`.
    """
    schedules = [
        tuple(-1 if one is None else int(round(one)) for one in genes) for genes in members
    ]
    if any(map(is_mean, goals)):
        schedules = [genes for genes in schedules if max(genes) >= 0] or schedules
    if deadline < math.inf and not isinstance(problem, Problem):
        bound = bound and partial(replace, bound())  # it may need its share of the time first
        schedules = _checkable_by(deadline, problem, goals, schedules)
    points = np.array([_checked_values(problem, goals, order, genes) for genes in schedules], float)
    maximise = [sense > 0 for sense in senses_of(goals)]
    keep = np.flatnonzero(moocore.is_nondominated(points, maximise=maximise))
    keep = keep[np.lexsort(points[keep].T[::-1])]
    exact = exact or exact_of(problem, goals, order)
    named = {"algorithm": fields["algorithm"], "seed": fields.get("seed")}
    if isinstance(problem, Problem):
        fields["_expand"] = partial(pass_result, problem, goals[0], order, **named)
    else:
        fields["_expand"] = partial(plan_of_genes, problem, **named)
        fields |= _bound_fields(problem, goals, points, exact, bound)
    return Front(
        problem=problem,
        objectives=tuple(map(name_of, goals)),
        order=order,
        points=points[keep],
        schedules=tuple(schedules[k] for k in keep),
        exact=exact and exact.points,
        reference=reference,
        maximise=tuple(maximise),
        **fields,
    )


def _checked_values(
    problem: Problem | FleetProblem, goals: Goals, order: str, genes: Genes
) -> list[float]:
    if isinstance(problem, Problem):
        starts = checked_starts(problem, genes, order)
        return [value_of(problem, goal, starts) for goal in goals]
    return checked_values(problem, goals, choose_contacts(problem, problem.observations(genes)))


def _checkable_by(
    deadline: float, problem: FleetProblem, goals: Goals, schedules: list[Genes]
) -> list[Genes]:
    if len(schedules) <= _FEWEST_POINTS:
        return schedules
    points = np.array(list(map(unwatched_toolbox(problem, goals).evaluate, schedules)))
    began = time.perf_counter()
    _checked_values(problem, goals, "given", min(schedules, key=lambda genes: genes.count(-1)))
    each_s = _USUAL_CHECK_SHARE * (time.perf_counter() - began)
    most = max(_FEWEST_POINTS, int(max(deadline - time.perf_counter(), _LEAST_CHECKING_S) / each_s))
    return [schedules[n] for n in thinned(points, senses_of(goals), most)]


def _bound_fields(
    problem: FleetProblem,
    goals: Goals,
    points: np.ndarray,
    exact: Exact | None,
    bound: Callable[[], FrontBound] | None,
) -> dict[str, object]:
    from ..planner.fronts.bounding import first_bound, outer_bound, trusted_bound

    if "weight" not in goals:
        return {}
    columns = list(bounded_columns(goals))
    second, senses = goals[columns[1]], np.array(senses_of(goals))[columns]

    def bounding() -> FrontBound:
        if exact is None:
            found = bound() if bound else outer_bound(problem, second)
        else:
            corners = exact.points[:, columns] * senses
            found = FrontBound(max(corners[:, 0].max(), 0), senses[1], corners=corners)
        return trusted_bound(found, points[:, columns] * senses, problem)

    fields: dict[str, object] = {"_bounding": bounding}
    if len(goals) == 2 and (known := suite.known_front_of(problem, second)):
        cuts = tuple(Cut(*cut) for cut in known.cuts)
        fields["_known_bound"] = replace(first_bound(problem, second, known.plain), cuts=cuts)
        fields["best_known"] = np.array(known.points)[:, columns]
    return fields
