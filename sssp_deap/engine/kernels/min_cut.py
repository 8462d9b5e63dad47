"""The optimal crossover: the best plan that can be made from the observations of two plans.

Each parent is free of conflicts, so conflicts form a bipartite graph. Its heaviest independent
set comes from a minimum cut (Aggarwal, Orlin and Tai, 1997).
"""

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .struct import record
from .tables import Tables
from .turns import earliest_after

#: An observation that only one parent has. The first parent's come first, by satellite and time.
RIVAL = record(
    span=np.int64,
    start=np.int64,
    leader=np.int64,  # linked rivals of one parent are taken as one, and this stands for them
    spare=np.float64,  # a leader's worth, less the flow through it
    counterpart=np.int64,  # for the second parent: the first's rival for the same group, or NONE
    edges=np.int64,
    via=np.int64,
    marked=np.bool_,
)
#: A conflict. Each rival's edges are a linked list.
EDGE = record(
    first=np.int64, second=np.int64, next_first=np.int64, next_second=np.int64, flow=np.float64
)


@helper
def _clash(t: Tables, a: int, start_a: int, b: int, start_b: int) -> bool:
    if start_a > start_b:
        a, start_a, b, start_b = b, start_b, a, start_a
    return earliest_after(t, a, start_a, b, start_b) != start_b


@helper
def _connect(rivals: np.ndarray, edges: np.ndarray, count: int, first: int, second: int) -> int:
    if count < len(edges):
        first, second = rivals[first].leader, rivals[second].leader
        edge = edges[count]
        edge.first, edge.second, edge.flow = first, second, 0.0
        edge.next_first, edge.next_second = rivals[first].edges, rivals[second].edges
        rivals[first].edges = rivals[second].edges = count
    return count + 1


@helper
def _connect_too_near(
    t: Tables, rivals: np.ndarray, holder: np.ndarray, edges: np.ndarray, count: int, second: int
) -> int:
    link = t.links[t.spans[rivals[second].span].apart]
    for k in range(link.begin, link.end):
        first = holder[t.members[k]]
        if first != NONE and abs(rivals[first].start - rivals[second].start) < link.least:
            count = _connect(rivals, edges, count, first, second)
    return count


@helper
def _find_conflicts(
    t: Tables, rivals: np.ndarray, split: int, holder: np.ndarray, edges: np.ndarray
) -> int:
    count = past = 0
    for second in range(split, len(rivals)):
        span, start = t.spans[rivals[second].span], rivals[second].start
        sat = t.satellites[span.satellite]
        if rivals[second].counterpart != NONE:
            count = _connect(rivals, edges, count, rivals[second].counterpart, second)
        if span.apart != NONE:
            count = _connect_too_near(t, rivals, holder, edges, count, second)
        for first in range(past, split):
            other, other_start = t.spans[rivals[first].span], rivals[first].start
            over = other_start + other.duration + sat.reach <= start
            if other.satellite < span.satellite or other.satellite == span.satellite and over:
                past = first + 1
            elif (
                other.satellite > span.satellite or other_start >= start + span.duration + sat.reach
            ):
                break
            elif _clash(t, rivals[first].span, other_start, rivals[second].span, start):
                count = _connect(rivals, edges, count, first, second)
    return count


@helper
def _find_sink(
    rivals: np.ndarray, split: int, edges: np.ndarray, queue: np.ndarray, source: int
) -> int:
    """Breadth first to a rival with worth to spare. With none, what was reached stays marked."""
    queue[0], rivals[source].marked = source, True
    done, count = 0, 1
    while done < count:
        node = queue[done]
        done += 1
        at = rivals[node].edges
        while at != NONE:
            edge = edges[at]
            other = edge.second if node < split else edge.first
            if not rivals[other].marked and (node < split or edge.flow > 0):
                rivals[other].marked, rivals[other].via = True, at
                queue[count] = other
                count += 1
                if other >= split and rivals[other].spare > 0:
                    for k in range(count):
                        rivals[queue[k]].marked = False
                    return other
            at = edge.next_first if node < split else edge.next_second
    return NONE


@helper
def _augment(rivals: np.ndarray, edges: np.ndarray, source: int, sink: int) -> None:
    amount = min(rivals[source].spare, rivals[sink].spare)
    node = edges[rivals[sink].via].first
    while node != source:
        back = edges[rivals[node].via]
        amount = min(amount, back.flow)
        node = edges[rivals[back.second].via].first
    rivals[source].spare -= amount
    rivals[sink].spare -= amount
    while True:
        forward = edges[rivals[sink].via]
        forward.flow += amount
        if forward.first == source:
            return
        back = edges[rivals[forward.first].via]
        back.flow -= amount
        sink = back.second


@kernel
def cut(
    t: Tables,
    rivals: np.ndarray,
    split: int,
    holder: np.ndarray,
    edges: np.ndarray,
    queue: np.ndarray,
) -> int:
    """Mark leaders: the child has the marked ones before `split`, and the unmarked after it.

    `holder` is the first parent's rival for each request. Returns the number of edges needed;
    if `edges` has fewer, nothing is marked.
    """
    count = _find_conflicts(t, rivals, split, holder, edges)
    for source in range(split if count <= len(edges) else 0):
        while rivals[source].spare > 0 and not rivals[source].marked:
            sink = _find_sink(rivals, split, edges, queue, source)
            if sink != NONE:
                _augment(rivals, edges, source, sink)
    return count
