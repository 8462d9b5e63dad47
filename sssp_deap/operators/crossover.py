"""Crossovers of two plans: optimal recombination, and the paper's cut at one instant."""

from collections.abc import Sequence

from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import Objective
from ..plans.draft import draft_of
from ..tcdga.individual import Individual
from .cauchy import draw_seam, splice
from .common import seeded_search
from .encodings.genes import assign_plan, decode_feasible
from .scalarisation import WEIGHT_ONLY, choose_weight_vector, set_heading, weight_vectors_for


def cx_optimal(
    ind1: Individual,
    ind2: Individual,
    problem: FleetProblem,
    objectives: Sequence[Objective] = WEIGHT_ONLY,
    direction: Sequence[float] | None = None,
) -> tuple[Individual, Individual]:
    """Make `ind1` the best plan that uses only its parents' observations. `ind2` is only repaired.

    The child comes from one minimum cut. It is guaranteed to be the best when the only constraints
    are slew times and one image per request, and is never worse than either parent. With several
    `objectives`, plans are compared as in `mut_ruin`, by `direction` or else by `ind1.heading`.
    """
    from ..engine.crossover import optimal_crossover

    search = seeded_search(problem)
    second = decode_feasible(ind2, search)
    first = decode_feasible(ind1, search)

    vectors = weight_vectors_for(problem, objectives)
    vector = choose_weight_vector(vectors, search.rng, direction, ind1)
    search = vectors.search_for(vector, search.seed, near=first)
    child = optimal_crossover(search.editor, search.prune(first), search.prune(second))

    set_heading(ind1, vector)
    return assign_plan(ind1, child, problem), assign_plan(ind2, second, problem)


def cx_instant(
    ind1: Individual,
    ind2: Individual,
    problem: FleetProblem,
    spread: float = 0.1,
    seam_s: float = 100,
) -> tuple[Individual, Individual]:
    """Single-point crossover in time: the plans swap everything after a random instant.

    Starts within up to `seam_s` of that instant are drawn again, so that the halves can join. So
    are those of the parents' requests that a child lacks. `spread` is as in `init_cauchy`.
    """
    search = seeded_search(problem)
    first = draft_of(problem, decode_feasible(ind1, search))
    second = draft_of(problem, decode_feasible(ind2, search))
    seam = draw_seam(problem.instance, seam_s)
    child1 = splice(first, second, seam, spread, search.rng)
    child2 = splice(second, first, seam, spread, search.rng)
    return assign_plan(ind1, child1, problem), assign_plan(ind2, child2, problem)
