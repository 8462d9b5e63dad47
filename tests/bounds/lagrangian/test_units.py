"""The cliques of an Apart, against every subset of some ranges of starts."""

import itertools

import numpy as np
import pytest

from sssp_deap.bounds.lagrangian.units import spacing_cliques


@pytest.mark.parametrize("seed", range(10))
def test_the_cliques_are_just_the_largest_sets_that_conflict(seed):
    rng = np.random.default_rng(seed)
    first = rng.integers(0, 15, 8)
    last = first + rng.integers(0, 4, 8)
    subsets = (
        list(each) for size in range(2, 9) for each in itertools.combinations(range(8), size)
    )
    conflicting = [set(each) for each in subsets if last[each].max() - first[each].min() < 6]
    largest = [each for each in conflicting if not any(each < other for other in conflicting)]
    found = [sorted(clique) for clique in spacing_cliques(first, last, 6)]
    assert sorted(found) == sorted(map(sorted, largest))
