"""Mutations: ruin and recreate, a new path for one satellite, and the paper's Cauchy draw."""

from collections.abc import Sequence

from ..engine.params import MUTATION, AnnealingParams
from ..errors import number, whole
from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import Objective
from ..plans.draft import draft_of
from ..tcdga.individual import Individual
from .cauchy import draw_seam, splice
from .common import instance_of, seeded_search
from .encodings.genes import assign_plan, decode_feasible
from .scalarisation import WEIGHT_ONLY, choose_weight_vector, set_heading, weight_vectors_for

_DEFAULT_MOVES = 100
_WINDOWS_PER_MOVE = 30


def mut_ruin(
    individual: Individual,
    problem: FleetProblem,
    moves: int | None = None,
    temperature: float = MUTATION.hot,
    time_price: float = MUTATION.time_price,
    longest_run: int = MUTATION.longest_run,
    offers: int = MUTATION.most_offers,
    replan: float | None = None,
    keep_gains: bool = True,
    objectives: Sequence[Objective] = WEIGHT_ONLY,
    direction: Sequence[float] | None = None,
    veer: float = 0.3,
    heavy_end: int = 40,
) -> tuple[Individual]:
    """Improve a plan by a short run of simulated annealing, with moves of ruin and recreate.

    A move removes a few consecutive observations, and fills the gap greedily.

    Parameters
    ----------
    moves
        How many to try: by default 100. Objectives other than weight make a call revalue every
        window, so the default is then at least one move for every 30 windows.
    temperature
        The annealing temperature, as a share of what a usual observation is worth. It is
        multiplied by 4 where turns are far longer than images.
    time_price
        A second of imaging or turning costs this share of what the plan earns in one, so that a
        move which frees time is a gain. It is multiplied by 1.7 where energy is short.
    longest_run, offers
        The most observations that a move removes at one place, and the most windows that it tries.
    replan
        The probability of replanning one satellite as `mut_replan` does, instead of annealing. By
        default it is 0, and rises to 0.9 where later starts are worth much more than the earliest.
    keep_gains
        Whether to cross the result with the parent by `cx_optimal`, so that it is never worse.
    objectives, direction
        The search maximises a weighted sum of the objectives, each scaled by its usual size for
        one observation. `direction` is the weight vector of that sum. By default it is the
        individual's own, which is kept in its attribute `heading`, and which children inherit.
        Observations that lower the sum are dropped first.
    veer
        How much that vector is perturbed first: the sigma of a log-normal factor on each entry.
    heavy_end
        The hardest end of a front is the plan that is best in the objective "weight". So a search
        for that alone, among several objectives, gets this many times the moves. They are small,
        and cool from twice the temperature to a third of it.
    """
    from ..engine.crossover import optimal_crossover

    params = _annealing_params(temperature, time_price, longest_run, offers)
    moves = _count_moves(moves, problem, objectives)
    veer = number("veer", veer, 0, 10)
    if replan:
        replan = number("replan", replan, 0, 1)

    # Decode the individual.
    search = seeded_search(problem)
    parent = decode_feasible(individual, search)

    # Choose a weight vector, and take the search that maximises that sum of the objectives.
    vectors = weight_vectors_for(problem, objectives)
    vector = choose_weight_vector(vectors, search.rng, direction, individual, veer)
    search = vectors.search_for(vector, search.seed, near=parent)
    if len(vectors.objectives) > 1 and vectors.is_weight_only(vector):
        moves *= whole("heavy_end", heavy_end, 1, 1000)
        params = _heavy_end_params(params)

    # Run the local search.
    parent = search.prune(parent)
    child = search.anneal_or_replan(parent, params, moves, replan)
    if keep_gains:
        child = optimal_crossover(search.editor, child, parent)

    set_heading(individual, vector)
    return (assign_plan(individual, child, problem),)


def _annealing_params(
    temperature: float, time_price: float, longest_run: int, offers: int
) -> AnnealingParams:
    temperature = number("temperature", temperature, 0)
    return MUTATION._replace(
        hot=temperature,
        cold=temperature,
        time_price=number("time_price", time_price, 0),
        longest_run=whole("longest_run", longest_run, 1, 100),
        most_offers=whole("offers", offers, 1, 256),
    )


def _heavy_end_params(params: AnnealingParams) -> AnnealingParams:
    return params._replace(
        hot=2 * params.hot,
        cold=params.cold / 3,
        longest_run=min(params.longest_run, 3),
        most_offers=min(params.most_offers, 8),
    )


def _count_moves(moves: int | None, problem: FleetProblem, objectives: Sequence[Objective]) -> int:
    if moves is not None:
        return whole("moves", moves, 0, 10**12)
    if objectives == WEIGHT_ONLY:
        return _DEFAULT_MOVES
    return max(_DEFAULT_MOVES, len(instance_of(problem).arrays.request) // _WINDOWS_PER_MOVE)


def mut_replan(
    individual: Individual,
    problem: FleetProblem,
    contested: float = 0.15,
    blur: float = 0.3,
    keep_gains: bool = True,
) -> tuple[Individual]:
    """Plan one random satellite anew, as a longest path through its windows.

    It maximises weight alone. The search is quick on a sparse day, and slow on a crowded one.

    Parameters
    ----------
    contested
        The share of the requests that it may take from other satellites, for half their worth.
    blur, keep_gains
        As in `init_greedy` and `mut_ruin`.
    """
    from ..engine.crossover import optimal_crossover

    search = seeded_search(problem)
    parent = decode_feasible(individual, search)
    child = search.replan(parent, number("contested", contested, 0, 1), number("blur", blur, 0, 2))
    if keep_gains:
        child = optimal_crossover(search.editor, child, parent)
    return (assign_plan(individual, child, problem),)


def mut_cauchy(
    individual: Individual, problem: FleetProblem, spread: float = 0.1, seam_s: float = 100
) -> tuple[Individual]:
    """Draw again, as `init_cauchy` does, the starts within up to `seam_s` of a random instant.

    Unserved requests may enter there, and a request that loses its place may move to any window.
    """
    search = seeded_search(problem)
    parent = draft_of(problem, decode_feasible(individual, search))
    seam = draw_seam(problem.instance, seam_s)
    child = splice(parent, parent, seam, spread, search.rng)
    return (assign_plan(individual, child, problem),)
