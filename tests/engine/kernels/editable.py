"""A plan's arrays with nothing round them, so that a test can call the kernels themselves.

The instances of these tests have a step of one second, so a tick is a second.
"""

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.engine.kernels.insertion import fill
from sssp_deap.engine.kernels.linked_list import new_state
from sssp_deap.engine.tables.problem_data import problem_data
from sssp_deap.fleet.rules.spans import NONE
from sssp_deap.jit import random_state


class Editable:
    def __init__(self, instance, left_shifted=False):
        self.instance, self.spans = instance, instance.spans
        self.t = problem_data(instance).for_plans
        self.state = new_state(self.t, random_state(0))
        self.state.left_shifted[:] = left_shifted

    @property
    def starts(self):
        return self.state.visits["start"][: len(self.spans)].copy()

    @property
    def observations(self):
        return self.spans.observations(self.starts)

    @property
    def served(self):
        return {observation.id for observation in self.observations}

    def requests(self, *ids):
        return np.array([self.instance.index[name] for name in ids], np.int64)

    def fill(self, requests, trial=False):
        return fill(self.t, self.state, np.array(requests, np.int64), 0.01, trial)

    def fill_at_random(self, seed):
        self.fill(np.random.default_rng(seed).permutation(len(self.instance.ids)))
        return self

    def options(self, span):
        """Each start of a span, as `Rules` names it: by its window and its second."""
        window = self.spans.window.item(span)
        return [(window, int(start)) for start in self.spans.starts_s(span)]

    def snapshot(self):
        """All that an undo must restore exactly."""
        visits = self.state.visits[: len(self.spans)]
        return visits[self.starts != NONE].tolist(), self.state.server.tolist()

    def assert_valid(self):
        """The checker accepts the plan, and agrees with the totals that the kernels keep."""
        verdict = sssp.check(self.instance, self.observations)
        assert verdict, verdict.violations
        assert self.state.totals["count"].item() == len(self.observations)
        assert self.state.totals["worth"].item() == pytest.approx(verdict.scores["weight"])
