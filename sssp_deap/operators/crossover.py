"""Crossovers of two plans: the optimal one, and the paper's cut at one instant."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import Objective
from ..plans.draft import draft_of
from ..tcdga.individual import Individual
from .cauchy import joined_at, random_seam
from .directions import WEIGHT, steering_for
from .encodings.genes import read, search_of, written

if TYPE_CHECKING:
    pass


def cx_optimal(
    ind1: Individual,
    ind2: Individual,
    problem: FleetProblem,
    objectives: Sequence[Objective] = WEIGHT,
    direction: Sequence[float] | None = None,
) -> tuple[Individual, Individual]:
    """The first becomes the best plan that can be made of both parents' observations.

    The second stays as it is. It hides one minimum cut, which knows of turns and of each request
    being served once. If a resource spoils its plan, what fits is kept, or else the better parent.
    With `objectives`, best means in the first parent's direction, as in `mut_ruin`.
    """
    steering = steering_for(problem, objectives)
    second = read(ind2, steering.plain)
    search, first = steering.aimed(ind1, steering.heading(ind1, direction))
    child = search.crossed(first, search.pruned(second))
    return written(ind1, child, search), written(ind2, second, search)


def cx_instant(
    ind1: Individual,
    ind2: Individual,
    problem: FleetProblem,
    spread: float = 0.1,
    seam_s: float = 100,
) -> tuple[Individual, Individual]:
    """The single-point crossover: the plans swap all that they do after a random instant.

    What starts within up to `seam_s` of it is drawn again, so that the halves can join. So are the
    requests that a child has lost.
    """
    search = search_of(problem)
    first, second = (draft_of(problem, read(one, search)) for one in (ind1, ind2))
    seam, rng = random_seam(problem.instance, seam_s), search.editor.rng
    return (
        written(ind1, joined_at(first, second, seam, spread, rng), search),
        written(ind2, joined_at(second, first, seam, spread, rng), search),
    )
