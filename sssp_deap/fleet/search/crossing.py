"""The best plan that can be made of the observations of two plans."""

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from ..kernels import merging
from ..kernels.tables import NONE
from .workbench import Workbench


def crossed(bench: Workbench, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Never worse than either parent, which must both be feasible.

    The minimum cut knows nothing of resources. If they spoil its plan, the choice is between what
    fits of it and a plan of whole passes.
    """
    child = _by_cut(bench, first, second)
    if bench.holds(child):
        return max(first, second, bench.starts, key=bench.merit)
    children = bench.load(child), bench.load(_by_passes(bench, first, second))
    return max(first, second, *children, key=bench.merit)


def _by_cut(bench: Workbench, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    tables, is_common = bench.tables, first == second
    parts = [tables.spans.in_order(np.where(is_common, NONE, one)) for one in (first, second)]
    split = len(parts[0])
    rivals = np.zeros(split + len(parts[1]), merging.RIVAL)
    for own, parent, spans in zip(np.split(rivals, [split]), (first, second), parts, strict=True):
        own["span"], own["start"] = spans, parent[spans]
        own["spare"] = bench.scores(parent, spans)
    holder = np.full(len(tables.instance.ids), NONE)
    holder[tables.request[parts[0]]] = np.arange(split)
    queue, size, needed = np.empty(len(rivals) + 1, np.int64), -1, 8 * len(rivals)
    while needed > size:
        size, rivals["edges"] = needed, NONE
        needed = merging.cut(bench.t, rivals, split, holder, np.empty(size, merging.EDGE), queue)
    kept = rivals[rivals["marked"] == (np.arange(len(rivals)) < split)]
    child = np.where(is_common, first, NONE)
    child[kept["span"]] = kept["start"]
    return child


def _by_passes(bench: Workbench, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Each pass as the better parent has it. Passes between which a request moves go together."""
    tables, pass_of = bench.tables, bench.tables.spans.pass_index
    count = pass_of.max(initial=0) + 1
    gains, served_in = np.zeros(count), np.full((2, len(tables.instance.ids)), NONE)
    for sign, parent, own in zip((1, -1), (first, second), served_in, strict=True):
        used = np.flatnonzero(parent != NONE)
        gains += sign * np.bincount(pass_of[used], bench.scores(parent, used), count)
        own[tables.request[used]] = pass_of[used]
    has_moved = (served_in != NONE).all(axis=0) & (served_in[0] != served_in[1])
    groups = DisjointSet(range(count))
    for one, other in served_in[:, has_moved].T.tolist():
        groups.merge(one, other)
    group = np.array([groups[number] for number in range(count)])
    first_is_better = np.bincount(group, gains, count)[group] >= 0
    return np.where(first_is_better[pass_of], first, second)
