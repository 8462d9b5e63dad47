"""The choice of targets on a crowded pass, against trying every subset."""

import dataclasses
import itertools
import random

import pytest

import sssp_deap as sssp
from sssp_deap.single.subset import select_targets
from tests.support.passes import tiny


def fits(problem, targets):
    try:
        return bool(sssp.init_individual(problem.replace(targets=targets)))
    except sssp.InfeasibleError:
        return False


@pytest.mark.parametrize("thermal", [None, sssp.Thermal(185)], ids=["cool", "thermal"])
@pytest.mark.parametrize("seed", range(6))
def test_the_heaviest_subset_is_kept(seed, thermal):
    rng = random.Random(seed)
    problem = tiny(seed, sssp.ConstantSetup(4.5), size=6).replace(thermal=thermal)
    targets = [dataclasses.replace(target, weight=rng.randint(1, 5)) for target in problem.targets]
    kept, reasons = select_targets(problem.orbit, problem.satellite, targets, problem.windows)
    subsets = (subset for size in range(1, 7) for subset in itertools.combinations(targets, size))
    heaviest = max(sum(t.weight for t in subset) for subset in subsets if fits(problem, subset))
    assert fits(problem, kept) and sum(target.weight for target in kept) == heaviest
    assert sorted([*reasons, *(target.id for target in kept)]) == list(problem.ids)
