"""The minimum cut, against all subsets of two plans' observations."""

import itertools

import numpy as np
import pytest

from sssp_deap.engine.kernels.min_cut import EDGE, VERTEX, cut
from sssp_deap.fleet.rules.spans import NONE
from tests.engine.kernels.editable import Editable
from tests.support.instances import Rules, crowded_instance

pytestmark = pytest.mark.xdist_group("fleet")


class Graph:
    """The observations of two random plans, with random weights."""

    def __init__(self, seed):
        instance = crowded_instance(seed, 12)
        plans = [Editable(instance).fill_at_random(seed + n) for n in range(2)]
        self.t, self.rules = plans[0].t, Rules(instance)
        spans = [instance.spans.in_order(plan.starts) for plan in plans]
        self.split = len(spans[0])
        vertices = self.vertices = np.zeros(self.split + len(spans[1]), VERTEX)
        vertices["span"] = np.concatenate(spans)
        vertices["start"] = np.r_[plans[0].starts[spans[0]], plans[1].starts[spans[1]]]
        vertices["leader"], vertices["edges"] = np.arange(len(vertices)), NONE
        vertices["residual"] = self.weights = np.random.default_rng(seed).integers(
            1, 9, len(vertices)
        )
        requests = instance.spans.exact.request[vertices["span"]]
        self.holder = np.full(len(instance.ids), NONE)
        self.holder[requests[: self.split]] = np.arange(self.split)
        vertices["counterpart"] = self.holder[requests]
        windows = instance.spans.window[vertices["span"]].tolist()
        self.options = list(zip(windows, vertices["start"].tolist(), strict=True))

    def cut(self, most_edges):
        edges, queue = np.empty(most_edges, EDGE), np.empty(len(self.vertices) + 1, np.int64)
        return cut(self.t, self.vertices, self.split, self.holder, edges, queue)

    def conflicts(self):
        for pair in itertools.product(range(self.split), range(self.split, len(self.vertices))):
            early, late = sorted((self.options[k] for k in pair), key=lambda option: option[1])
            is_same_request = self.rules.windows[early[0]].id == self.rules.windows[late[0]].id
            if is_same_request or not self.rules.follows(early, late):
                yield pair


@pytest.mark.parametrize("seed", range(10))
def test_the_cut_gives_a_heaviest_set_with_no_conflict(seed):
    graph = Graph(seed)
    conflicts = list(graph.conflicts())
    best = 0
    for taken in itertools.product([False, True], repeat=graph.split):
        kept = np.r_[taken, np.ones(len(graph.vertices) - graph.split, bool)]
        kept[[second for first, second in conflicts if taken[first]]] = False
        best = max(best, graph.weights[kept].sum())

    assert len(conflicts) <= graph.cut(1000) <= 1000
    kept = graph.vertices["marked"] == (np.arange(len(graph.vertices)) < graph.split)
    assert not any(kept[first] and kept[second] for first, second in conflicts)
    assert graph.weights[kept].sum() == best


def test_with_one_edge_too_few_it_says_how_many_it_needs_and_marks_nothing():
    needed = Graph(1).cut(1000)
    short, enough = Graph(1), Graph(1)
    assert short.cut(needed - 1) == enough.cut(needed) == needed
    assert enough.vertices["marked"].any() and not short.vertices["marked"].any()
