"""MOEA/D (Zhang and Li, 2007): each individual is the best for one weight vector.

It works on single passes and on fleets, with any number of objectives.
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
    """Parents come from neighbouring weight vectors, and a child replaces neighbours no better.

    Plans are compared by Tchebycheff distance from the ideal point, on the population's own range.
    """
    members = toolbox.population(n=population)
    for member in members:
        member.fitness.values = toolbox.evaluate(member)
    scores = np.array([member.fitness.wvalues for member in members])
    ideal = scores.max(axis=0)
    vectors = weight_lattice(scores.shape[1], population)
    distances = np.linalg.norm(vectors[:, None] - vectors, axis=2)
    neighbourhoods = np.argsort(distances, axis=1)[:, :neighbours].tolist()
    chosen = [tchebycheff(scores, vector, ideal, scores).argmin() for vector in vectors]
    members, scores = [members[n] for n in chosen], scores[chosen]
    while True:
        for own, neighbourhood in enumerate(neighbourhoods):
            child = breed(toolbox, members[own], members[random.choice(neighbourhood)], mating)
            score = np.array(child.fitness.wvalues)
            ideal = np.maximum(ideal, score)
            rivals = np.array(random.sample(neighbourhood, len(neighbourhood)))
            new = tchebycheff(score, vectors[rivals], ideal, scores)
            old = tchebycheff(scores[rivals], vectors[rivals], ideal, scores)
            for rival in rivals[new <= old][:most_replaced]:
                members[rival], scores[rival] = child, score


def breed(
    toolbox: base.Toolbox, first: sssp.Individual, second: sssp.Individual, mating: float
) -> sssp.Individual:
    child = toolbox.clone(first)
    if random.random() < mating:
        child, _ = toolbox.mate(child, toolbox.clone(second))
    (child,) = toolbox.mutate(child)
    child.fitness.values = toolbox.evaluate(child)
    return child


def weight_lattice(objectives: int, most: int) -> np.ndarray:
    """The finest simplex lattice with at most `most` vectors, or else the coarsest."""
    lattice = tools.uniform_reference_points(objectives, 1)
    for divisions in count(2):
        if len(finer := tools.uniform_reference_points(objectives, divisions)) > most:
            break
        lattice = finer
    return np.maximum(lattice, 1e-4)


def tchebycheff(
    scores: np.ndarray, vectors: np.ndarray, ideal: np.ndarray, all_scores: np.ndarray
) -> np.ndarray:
    extent = ideal - all_scores.min(axis=0)
    return (vectors * (ideal - scores) / np.where(extent > 0, extent, 1)).max(axis=-1)
