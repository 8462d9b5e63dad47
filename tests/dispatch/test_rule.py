"""Rules: the priorities that they give, in Python and in compiled code."""

import random

import numpy as np
import pytest
from deap import gp

import sssp_deap as sssp

pytestmark = pytest.mark.xdist_group("fleet")


def step_to_the_end(episode, priorities_of):
    while not episode.done:
        with np.errstate(all="ignore"):
            priorities = priorities_of(**episode.features) + np.zeros(len(episode.candidates))
        wanted = [(-priority, n) for n, priority in enumerate(priorities) if priority >= 0]
        episode.take(min(wanted)[1] if wanted else None)
    return episode


def test_a_compiled_rule_gives_the_plan_of_deaps_own_compile(day):
    random.seed(1)
    toolbox, weights = sssp.make_toolbox(sssp.Episode(day, 5, 0.8), encoding="rule"), set()
    for rule in toolbox.population(n=60):
        function = gp.compile(gp.PrimitiveTree(rule), sssp.Rule.primitives)
        episode = step_to_the_end(sssp.Episode(day, 5, 0.8), function)
        assert toolbox.decode(rule) == episode.observations
        assert toolbox.evaluate(rule) == (episode.weight,)
        weights.add(episode.weight)
    assert len(weights) > 10


def test_a_tree_that_cannot_be_compiled_is_refused(day):
    evaluate = sssp.make_toolbox(day, encoding="rule").evaluate
    with pytest.raises(sssp.InputError, match="'sin' is not in Rule.primitives"):
        evaluate([gp.Primitive("sin", [object], object), *sssp.Rule("1")])
    with pytest.raises(sssp.InputError, match="not one whole tree"):
        evaluate(list(sssp.Rule("1 + 2"))[:2])


@pytest.mark.parametrize(
    ("weights", "chosen"),
    [([1, 5, 5], 1), ([-1, 0], 1), ([np.nan, 2], 1), ([-1, -0.5], None), ([np.nan], None)],
)
def test_the_choice_is_the_first_highest_priority_that_is_not_negative(weights, chosen):
    assert sssp.Rule("weight").choice({"weight": np.array(weights, float)}) == chosen
