"""The optimal crossover: the best plan that uses only the observations of two parents."""

from collections.abc import Sequence

import numpy as np

from ..fleet.rules.spans import NONE
from .editor import PlanEditor
from .kernels.min_cut import EDGE, VERTEX, cut
from .tables.links import connected_labels


def optimal_crossover(editor: PlanEditor, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Cross two feasible plans. The child is never worse than either of them.

    The minimum cut ignores resources. If its plan overdraws one, two others are tried: as much of
    that plan as fits, and a plan that takes each pass whole from one parent.
    """
    child = _cross_by_cut(editor, first, second)
    if editor.try_load(child):
        return max(first, second, editor.starts, key=editor.merit)
    repaired = editor.load(child)
    by_passes = editor.load(_cross_by_passes(editor, first, second))
    return max(first, second, repaired, by_passes, key=editor.merit)


def _cross_by_cut(editor: PlanEditor, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Take each request, or each group that a Together or a Coverage joins, from one parent."""
    tables, parents = editor.tables, (first, second)
    is_common = ~_differs_in_group(tables.links.group[tables.request], first, second)
    own_spans = [tables.spans.in_order(np.where(is_common, NONE, parent)) for parent in parents]
    nodes = _conflict_nodes(editor, parents, own_spans)
    split = len(own_spans[0])
    node_of_request = np.full(len(tables.instance.ids), NONE)
    node_of_request[tables.request[own_spans[0]]] = np.arange(split)
    queue = np.empty(len(nodes) + 1, np.int64)
    edges = np.empty(8 * len(nodes), EDGE)
    while (needed := cut(editor.t, nodes, split, node_of_request, edges, queue)) > len(edges):
        nodes["edges"] = NONE  # there were more conflicts than room for them, so start again
        edges = np.empty(needed, EDGE)
    # The child has the first parent's nodes that the cut marks, and the second's that it does not.
    is_of_first = np.arange(len(nodes)) < split
    kept = nodes[nodes["marked"][nodes["leader"]] == is_of_first]
    child = np.where(is_common, first, NONE)
    child[kept["span"]] = kept["start"]
    return child


def _differs_in_group(group: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    differs = np.zeros(group.max(initial=0) + 1, bool)
    differs[group[first != second]] = True
    return differs[group]


def _conflict_nodes(
    editor: PlanEditor, parents: Sequence[np.ndarray], own_spans: Sequence[np.ndarray]
) -> np.ndarray:
    """A node for each observation that only one parent has. One node leads each linked group."""
    tables = editor.tables
    nodes = np.zeros(sum(map(len, own_spans)), VERTEX)
    nodes["edges"] = NONE
    leader_of = np.full(len(tables.instance.ids), NONE)
    begin = 0
    for parent, spans in zip(parents, own_spans, strict=True):
        own = nodes[begin : begin + len(spans)]
        group = tables.links.group[tables.request[spans]]
        own["span"], own["start"] = spans, parent[spans]
        own["counterpart"] = leader_of[group]  # for the second parent, it is the first's leader
        leader_of[group] = begin + np.arange(len(spans))
        own["leader"] = leader = leader_of[group]
        own["residual"] = np.bincount(leader - begin, editor.scores(parent, spans), len(spans))
        begin += len(spans)
    return nodes


def _cross_by_passes(editor: PlanEditor, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Take each pass from the better parent. Passes that share a changed request go together."""
    tables = editor.tables
    pass_of = tables.spans.pass_index
    pass_count = pass_of.max(initial=0) + 1
    lead_of_first = np.zeros(pass_count)
    for sign, parent in (1, first), (-1, second):
        used = np.flatnonzero(parent != NONE)
        lead_of_first += sign * np.bincount(pass_of[used], editor.scores(parent, used), pass_count)
    cluster = tables.links.cluster[tables.request]
    changed = _differs_in_group(cluster, first, second) & ((first != NONE) | (second != NONE))
    group = connected_labels(pass_count, cluster[changed], pass_of[changed])
    first_is_better = np.bincount(group, lead_of_first, pass_count)[group] >= 0
    return np.where(first_is_better[pass_of], first, second)
