"""The planner's searches as DEAP operators. Whatever goes in, what comes out keeps every rule."""

from typing import TYPE_CHECKING

import numpy as np

from ..errors import number, whole
from ..evolution.individual import Individual
from ..fleet.orbital import FleetProblem
from ..fleet.search.recipes import MUTATION
from .genes import Maker, genes_of, made, read, workshop_of, written

if TYPE_CHECKING:
    from .workshop import Workshop


def init_greedy(
    problem: FleetProblem, blur: float = 0.5, individual: Maker | None = None
) -> Individual:
    """Insert the requests by worth for the time that they take, until no more fit.

    It hides one greedy plan.

    Parameters
    ----------
    blur
        Each request's rank is scaled by a random factor in a range this wide, round 1. With 0
        every plan is the same, and with 2 they differ most.
    individual
        Your own class, such as one from `deap.creator`.
    """
    shop = workshop_of(problem)
    return made(genes_of(shop.greedy(number("blur", blur, 0, 2)), shop), individual)


def mut_ruin(
    individual: Individual,
    problem: FleetProblem,
    moves: int = 100,
    temperature: float = MUTATION.hot,
    time_price: float = MUTATION.time_price,
    longest_run: int = MUTATION.longest_run,
    offers: int = MUTATION.most_offers,
    keep_gains: bool = True,
) -> tuple[Individual]:
    """Ruin and recreate: take out a few neighbours, fill the hole, and accept as annealing does.

    It hides `moves` such changes, each of which is scored.

    Parameters
    ----------
    temperature
        A share of the usual worth of an observation. It counts four times where turns are far
        longer than images.
    time_price
        A second of imaging or turning costs this share of what the plan earns in one, so that a
        move which frees time is a gain. It counts twice where energy is short.
    longest_run, offers
        The most observations that a move takes out at one place, and the most that it tries.
    keep_gains
        End with `cx_optimal` of the result and the parent, so that weight is never lost.
    """
    shop, heat = workshop_of(problem), number("temperature", temperature, 0)
    recipe = MUTATION._replace(
        time_price=number("time_price", time_price, 0),
        hot=heat,
        cold=heat,
        longest_run=whole("longest_run", longest_run, 1, 100),
        most_offers=whole("offers", offers, 1, 256),
    )
    parent = read(individual, shop)
    child = shop.annealed(parent, recipe, whole("moves", moves, 0, 10**12))
    return (written(individual, _settled(child, parent, keep_gains, shop), shop),)


def mut_replan(
    individual: Individual,
    problem: FleetProblem,
    contested: float = 0.15,
    blur: float = 0.3,
    keep_gains: bool = True,
) -> tuple[Individual]:
    """Give one satellite its best path under blurred weights, as the planner's auction does.

    It hides a search of that satellite's paths: quick on a sparse day, and slow on a crowded one.

    Parameters
    ----------
    contested
        The share of the requests that it may take from other satellites, for half their worth.
    blur, keep_gains
        As in `init_greedy` and `mut_ruin`.
    """
    shop = workshop_of(problem)
    parent = read(individual, shop)
    child = shop.replanned(parent, number("contested", contested, 0, 1), number("blur", blur, 0, 2))
    return (written(individual, _settled(child, parent, keep_gains, shop), shop),)


def _settled(
    child: np.ndarray, parent: np.ndarray, keep_gains: bool, shop: "Workshop"
) -> np.ndarray:
    return shop.crossed(child, parent) if keep_gains else child


def cx_optimal(
    ind1: Individual, ind2: Individual, problem: FleetProblem
) -> tuple[Individual, Individual]:
    """The first becomes the best plan that can be made of both parents' observations.

    The second stays as it is. It hides one minimum cut, which knows of turns and of each request
    being served once. If a resource spoils its plan, what fits is kept, or else the better parent.
    """
    shop = workshop_of(problem)
    first, second = read(ind1, shop), read(ind2, shop)
    return written(ind1, shop.crossed(first, second), shop), written(ind2, second, shop)
