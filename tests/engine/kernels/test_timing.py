"""The best starts for a given order, against all combinations of starts."""

import itertools

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.engine.kernels.timing import CHOICES, optimise_starts
from sssp_deap.fleet.rules.spans import NONE
from tests.engine.kernels.editable import Editable
from tests.support.instances import Rules, random_instance, wavy

pytestmark = pytest.mark.xdist_group("fleet")


def retime(plan, spans, starts):
    scratch = np.empty((len(spans), CHOICES)), np.empty((len(spans), CHOICES), np.int64)
    optimise_starts(plan.t, spans, starts, 0.0, *scratch)


@pytest.mark.parametrize("setup", ["constant", "roll-pitch", "matrix"])
def test_no_other_starts_in_that_order_are_worth_more(setup):
    improved = 0
    for seed in range(4):
        instance = random_instance(seed, setup, 7, slack_s=8).replace(worth=wavy, budgets=[])
        plan, rules = Editable(instance, left_shifted=True).fill_at_random(seed), Rules(instance)
        starts = plan.starts
        order = plan.spans.in_order(starts)
        spans = order[plan.spans.exact.satellite[order] == 0][:4]
        worths = {
            tuple(start for _, start in options): sum(map(rules.worth, options))
            for options in itertools.product(*map(plan.options, spans))
            if all(map(rules.follows, (None, *options), options))
        }
        improved += worths[tuple(starts[spans])] < max(worths.values())
        retime(plan, spans, starts)
        assert worths[tuple(starts[spans])] == pytest.approx(max(worths.values()))
    assert improved


def test_a_visit_that_cannot_follow_is_dropped_and_the_next_is_kept():
    times = {"a": (0, 5), "b": (6, 11), "c": (7, 12)}
    windows = [sssp.Window("s", name, *times[name], 5) for name in times]
    starts = np.array([0, 6, 7])
    retime(Editable(sssp.Instance(windows, sssp.ConstantSetup(2))), np.arange(3), starts)
    assert starts.tolist() == [0, NONE, 7]
