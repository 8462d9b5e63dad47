"""The best plan that can be made of the observations of two plans."""

from collections.abc import Sequence

import numpy as np

from ..fleet.rules.spans import NONE
from .editor import PlanEditor
from .kernels import min_cut as merging
from .tables.links import joined


def crossed(editor: PlanEditor, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Never worse than either parent, which must both be feasible.

    The minimum cut knows nothing of resources. If they spoil its plan, the choice is between what
    fits of it and a plan of whole passes.
    """
    child = _by_cut(editor, first, second)
    if editor.try_load(child):
        return max(first, second, editor.starts, key=editor.merit)
    children = editor.load(child), editor.load(_by_passes(editor, first, second))
    return max(first, second, *children, key=editor.merit)


def _by_cut(editor: PlanEditor, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """A request, or a group that a Together or a Coverage joins, is as one parent has it."""
    tables = editor.tables
    is_common = ~_differing(tables.links.group[tables.request], first, second)
    parts = [tables.spans.in_order(np.where(is_common, NONE, one)) for one in (first, second)]
    rivals, split = _rivals(editor, (first, second), parts), len(parts[0])
    holder = np.full(len(tables.instance.ids), NONE)
    holder[tables.request[parts[0]]] = np.arange(split)
    queue, size, needed = np.empty(len(rivals) + 1, np.int64), -1, 8 * len(rivals)
    while needed > size:
        size, rivals["edges"] = needed, NONE
        needed = merging.cut(editor.t, rivals, split, holder, np.empty(size, merging.EDGE), queue)
    kept = rivals[rivals["marked"][rivals["leader"]] == (np.arange(len(rivals)) < split)]
    child = np.where(is_common, first, NONE)
    child[kept["span"]] = kept["start"]
    return child


def _differing(group: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """For each span, whether the parents differ anywhere in its group."""
    differs = np.zeros(group.max(initial=0) + 1, bool)
    differs[group[first != second]] = True
    return differs[group]


def _rivals(
    editor: PlanEditor, parents: Sequence[np.ndarray], parts: Sequence[np.ndarray]
) -> np.ndarray:
    tables, begin = editor.tables, 0
    rivals = np.zeros(sum(map(len, parts)), merging.RIVAL)
    leader_of = np.full(len(tables.instance.ids), NONE)
    for parent, spans in zip(parents, parts, strict=True):
        own, group = rivals[begin : begin + len(spans)], tables.links.group[tables.request[spans]]
        own["span"], own["start"], own["counterpart"] = spans, parent[spans], leader_of[group]
        leader_of[group] = begin + np.arange(len(spans))
        own["leader"] = leader = leader_of[group]
        own["spare"] = np.bincount(leader - begin, editor.scores(parent, spans), len(spans))
        begin += len(spans)
    return rivals


def _by_passes(editor: PlanEditor, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Each pass as the better parent has it. Passes that share a changed request go together."""
    tables, pass_of = editor.tables, editor.tables.spans.pass_index
    count, cluster = pass_of.max(initial=0) + 1, tables.links.cluster[tables.request]
    gains = np.zeros(count)
    for sign, parent in (1, first), (-1, second):
        used = np.flatnonzero(parent != NONE)
        gains += sign * np.bincount(pass_of[used], editor.scores(parent, used), count)
    changed = _differing(cluster, first, second) & ((first != NONE) | (second != NONE))
    group = joined(count, cluster[changed], pass_of[changed])
    first_is_better = np.bincount(group, gains, count)[group] >= 0
    return np.where(first_is_better[pass_of], first, second)
