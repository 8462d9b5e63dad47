"""The planner's searches as DEAP operators. Whatever goes in, what comes out keeps every rule.

With `objectives` other than weight alone, they search in a direction between those. A `direction`
has a number for each objective: how much it counts, in its usual size for one observation. If none
is given, an individual keeps a `heading` of its own, which its children inherit.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..engine.params import MUTATION
from ..errors import number, whole
from ..fleet.problems.fleet import FleetProblem
from ..model.objectives import Objective
from ..plans.draft import draft_of
from ..tcdga.individual import Individual
from .cauchy import joined_at, random_seam
from .directions import WEIGHT, steering_for
from .encodings.genes import instance_of, read, search_of, written

if TYPE_CHECKING:
    pass

_MOVES, _WINDOWS_A_PRICED_MOVE = 100, 30
_SMALL_RUN, _SMALL_OFFERS = 3, 8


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
    objectives: Sequence[Objective] = WEIGHT,
    direction: Sequence[float] | None = None,
    veer: float = 0.3,
    heavy_end: int = 40,
) -> tuple[Individual]:
    """Ruin and recreate: take out a few neighbours, fill the hole, and accept as annealing does.

    It hides `moves` such changes, each of which is scored.

    Parameters
    ----------
    moves
        By default 100. With other objectives than weight, a call also prices every window, so
        it then makes at least one move for every 30 windows.
    temperature
        A share of the usual worth of an observation. It counts four times where turns are far
        longer than images.
    time_price
        A second of imaging or turning costs this share of what the plan earns in one, so that a
        move which frees time is a gain. It counts 1.7 times where energy is short.
    longest_run, offers
        The most observations that a move takes out at one place, and the most that it tries.
    replan
        The chance that a search of paths, as in `mut_replan`, stands for the moves. By default it
        is 0 unless later starts are worth much more, and then up to 0.9.
    keep_gains
        End with `cx_optimal` of the result and the parent, so that worth is never lost.
    objectives, direction
        Worth is a blend of the objectives, in which `direction` says how much each counts. What
        does not pay in that blend is dropped first. By default, it is the individual's `heading`.
    veer
        That heading changes first: each share by a log-normal factor of this deviation.
    heavy_end
        Of several objectives, weight alone is the hardest: it gets this many times the moves,
        which are small and cool from twice the temperature to a third of it.
    """
    heat = number("temperature", temperature, 0)
    moves = _usual_moves(problem, objectives) if moves is None else whole("moves", moves, 0, 10**12)
    params = MUTATION._replace(
        time_price=number("time_price", time_price, 0),
        hot=heat,
        cold=heat,
        longest_run=whole("longest_run", longest_run, 1, 100),
        most_offers=whole("offers", offers, 1, 256),
    )
    steering = steering_for(problem, objectives)
    heading = steering.heading(individual, direction, number("veer", veer, 0, 10))
    if steering.is_heavy_end(heading):
        moves *= whole("heavy_end", heavy_end, 1, 1000)
        params = params._replace(
            hot=2 * heat,
            cold=heat / 3,
            longest_run=min(params.longest_run, _SMALL_RUN),
            most_offers=min(params.most_offers, _SMALL_OFFERS),
        )
    search, parent = steering.aimed(individual, heading)
    child = search.changed(parent, params, moves, replan and number("replan", replan, 0, 1))
    return (written(individual, search.crossed(child, parent) if keep_gains else child, search),)


def _usual_moves(problem: FleetProblem, objectives: Sequence[Objective]) -> int:
    if objectives == WEIGHT:
        return _MOVES
    return max(_MOVES, len(instance_of(problem).arrays.request) // _WINDOWS_A_PRICED_MOVE)


def mut_replan(
    individual: Individual,
    problem: FleetProblem,
    contested: float = 0.15,
    blur: float = 0.3,
    keep_gains: bool = True,
) -> tuple[Individual]:
    """Give one satellite its best path under blurred weights, as the planner's auction does.

    It hides a search of that satellite's paths: quick on a sparse day, and slow on a crowded one.
    It goes by weight alone.

    Parameters
    ----------
    contested
        The share of the requests that it may take from other satellites, for half their worth.
    blur, keep_gains
        As in `init_greedy` and `mut_ruin`.
    """
    search = search_of(problem)
    parent = read(individual, search)
    child = search.replanned(
        parent, number("contested", contested, 0, 1), number("blur", blur, 0, 2)
    )
    return (written(individual, search.crossed(child, parent) if keep_gains else child, search),)


def mut_cauchy(
    individual: Individual, problem: FleetProblem, spread: float = 0.1, seam_s: float = 100
) -> tuple[Individual]:
    """Draw again what starts within up to `seam_s` of a random instant."""
    search = search_of(problem)
    parent = draft_of(problem, read(individual, search))
    child = joined_at(
        parent, parent, random_seam(problem.instance, seam_s), spread, search.editor.rng
    )
    return (written(individual, child, search),)
