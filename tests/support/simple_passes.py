"""Passes whose schedules can be worked out by hand, and other aids for testing operators."""

import os
from collections import Counter

import pytest
from scipy import stats

import sssp_deap as sssp
from sssp_deap.single.checker import check_pass
from sssp_deap.single.generator import PAPER_ORBIT
from tests.support.passes import every_schedule

#: In `pass_with`, the least time between two starts: 3 s of imaging and 2 s of setup.
STEP = 5

#: mutmut wraps each function. A wrapper hides the real caller, and a toolbox cannot pickle it.
IS_UNDER_MUTMUT = "MUTANT_UNDER_TEST" in os.environ
not_under_mutmut = pytest.mark.skipif(IS_UNDER_MUTMUT, reason="mutmut's wrappers")


def pass_with(*windows, durations=None, **changes):
    """A pass with these windows. Its targets are overhead at about 1,100 s."""
    durations = durations or [3] * len(windows)
    targets = [
        sssp.Target(f"T{n}", 25 - 0.1 * n, 121, durations[n], window)
        for n, window in enumerate(windows)
    ]
    satellite = sssp.Satellite(setup=sssp.ConstantSetup(2))
    return sssp.Problem(PAPER_ORBIT, satellite, targets).replace(**changes)


def valid_schedules(problem, order="given"):
    return {starts for starts in every_schedule(problem) if not check_pass(problem, starts, order)}


def scored(genes, *values):
    """An individual with these fitness values, all minimised."""
    individual = sssp.Individual(genes, (-1.0,) * len(values))
    individual.fitness.values = values
    return individual


def is_uniform(draws, outcomes):
    """Whether the draws are these outcomes, all of them, and about equally often."""
    counts = Counter(draws)
    return set(counts) == set(outcomes) and stats.chisquare(list(counts.values())).pvalue > 0.001


class Recorder:
    """A fitness function that keeps the genes that it was called with."""

    def __init__(self, function):
        self.function = function
        self.calls = []

    def __call__(self, individual):
        self.calls.append(list(individual))
        return self.function(individual)
