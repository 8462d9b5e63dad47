"""Loading starts that may break the rules, against the checker."""

import random

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.engine.kernels.loading import load_each, try_load_whole
from sssp_deap.fleet.rules.spans import NONE
from tests.engine.kernels.editable import Editable
from tests.support.instances import SETUPS, random_instance
from tests.support.linked import with_links

pytestmark = pytest.mark.xdist_group("fleet")


def random_starts(plan, rng):
    starts = np.full(len(plan.spans), NONE)
    for span in rng.sample(range(len(plan.spans)), rng.randint(1, 4)):
        _, starts[span] = rng.choice(plan.options(span))
    return starts


@pytest.mark.parametrize("setup", SETUPS)
def test_a_plan_loads_whole_if_and_only_if_the_checker_accepts_it(setup):
    rng = random.Random(0)
    verdicts = []
    for seed in range(8):
        instance = random_instance(seed, setup, 7).replace(memory=sssp.Memory(16, 0, 2))
        plan = Editable(with_links(instance, seed) if seed % 2 else instance)
        for _ in range(12):
            starts = random_starts(plan, rng)
            spans = plan.spans.in_order(starts)
            verdicts.append(bool(sssp.check(plan.instance, plan.spans.observations(starts))))
            assert try_load_whole(plan.t, plan.state, spans, starts) == verdicts[-1]
            assert (plan.starts == starts).all() == verdicts[-1]
            load_each(plan.t, plan.state, spans, starts)
            plan.assert_valid()
    assert 10 < sum(verdicts) < len(verdicts) - 10


@pytest.mark.parametrize(("start", "fits"), [(9, False), (10, True), (15, True), (16, False)])
def test_a_start_must_lie_in_its_span(start, fits):
    plan = Editable(sssp.Instance([sssp.Window("s", "a", 10, 20, 5)]))
    assert try_load_whole(plan.t, plan.state, np.array([0]), np.array([start])) == fits
