"""MOEA/D (Zhang and Li, 2007): each individual is the best for one weighting of the objectives.

It works on either problem, with any number of objectives.
"""

import random
from itertools import count

import numpy as np
from deap import base, tools

import sssp_deap as sssp


def moead(
    toolbox: base.Toolbox,
    population: int = 24,
    neighbours: int = 6,
    mating: float = 0.5,
    most_replaced: int = 2,
) -> None:
    """Parents come from neighbouring weightings, and a child replaces those that it betters.

    It goes by Tchebycheff's distance from the best values met, on the population's own range.
    """
    members = toolbox.population(n=population)
    for member in members:
        member.fitness.values = toolbox.evaluate(member)
    scores = np.array([member.fitness.wvalues for member in members])
    weightings, ideal = spread_weightings(scores.shape[1], population), scores.max(axis=0)
    apart = np.linalg.norm(weightings[:, None] - weightings, axis=2)
    nearest = np.argsort(apart, axis=1)[:, :neighbours].tolist()
    chosen = [distances(scores, one, ideal, scores).argmin() for one in weightings]
    members, scores = [members[n] for n in chosen], scores[chosen]
    while True:
        for own, near in enumerate(nearest):
            child = bred(toolbox, members[own], members[random.choice(near)], mating)
            score = np.array(child.fitness.wvalues)
            ideal = np.maximum(ideal, score)
            rivals = np.array(random.sample(near, len(near)))
            new, old = (
                distances(s, weightings[rivals], ideal, scores) for s in (score, scores[rivals])
            )
            for rival in rivals[new <= old][:most_replaced]:
                members[rival], scores[rival] = child, score


def bred(
    toolbox: base.Toolbox, first: sssp.Individual, second: sssp.Individual, mating: float
) -> sssp.Individual:
    child = toolbox.clone(first)
    if random.random() < mating:
        child, _ = toolbox.mate(child, toolbox.clone(second))
    (child,) = toolbox.mutate(child)
    child.fitness.values = toolbox.evaluate(child)
    return child


def spread_weightings(objectives: int, most: int) -> np.ndarray:
    """The finest even lattice that has no more points than this, or else the coarsest."""
    lattice = tools.uniform_reference_points(objectives, 1)
    for divisions in count(2):
        if len(finer := tools.uniform_reference_points(objectives, divisions)) > most:
            break
        lattice = finer
    return np.maximum(lattice, 1e-4)


def distances(
    scores: np.ndarray, weightings: np.ndarray, ideal: np.ndarray, everyone: np.ndarray
) -> np.ndarray:
    extent = ideal - everyone.min(axis=0)
    return (weightings * (ideal - scores) / np.where(extent > 0, extent, 1)).max(axis=-1)
