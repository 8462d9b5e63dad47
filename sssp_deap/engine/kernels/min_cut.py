"""The optimal crossover: the best plan that can be made from the observations of two plans.

Each parent is free of conflicts, so conflicts form a bipartite graph. Its heaviest independent
set comes from a minimum cut (Aggarwal, Orlin and Tai, 1997), found here by augmenting paths.
The first parent's vertices come before `split`, and each parent's are sorted by satellite and time.
"""

import numpy as np
from numpy import ndarray

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .struct import record
from .tables import Tables
from .turns import earliest_after

#: A vertex is an observation that only one parent has.
VERTEX = record(
    span=np.int64,
    start=np.int64,
    leader=np.int64,  # the vertex that stands for it and for those of its parent linked with it
    residual=np.float64,  # a leader's residual capacity: its worth, less the flow through it
    counterpart=np.int64,  # for the second parent: the first's vertex for the same group, or NONE
    edges=np.int64,  # the first in the linked list of its edges
    via=np.int64,  # the edge by which the search reached it
    marked=np.bool_,
)
#: An edge is a conflict. It has a vertex of each parent, and the next edge of each of those.
EDGE = record(
    first=np.int64, second=np.int64, next_first=np.int64, next_second=np.int64, flow=np.float64
)


@helper
def _conflict(t: Tables, a: int, start_a: int, b: int, start_b: int) -> bool:
    if start_a > start_b:
        a, start_a, b, start_b = b, start_b, a, start_a
    return earliest_after(t, a, start_a, b, start_b) != start_b


@helper
def _add_edge(vertices: ndarray, edges: ndarray, count: int, first: int, second: int) -> int:
    """Join two vertices' leaders. Returns the new count, which rises even if `edges` is full."""
    if count < len(edges):
        first, second = vertices[first].leader, vertices[second].leader
        edge = edges[count]
        edge.first, edge.second, edge.flow = first, second, 0.0
        edge.next_first, edge.next_second = vertices[first].edges, vertices[second].edges
        vertices[first].edges = vertices[second].edges = count
    return count + 1


@helper
def _add_edges(t: Tables, vertices: ndarray, split: int, holder: ndarray, edges: ndarray) -> int:
    count = 0
    first_in_reach = 0
    for second in range(split, len(vertices)):
        row, start = t.spans[vertices[second].span], vertices[second].start
        reach = t.satellites[row.satellite].reach
        if vertices[second].counterpart != NONE:
            count = _add_edge(vertices, edges, count, vertices[second].counterpart, second)
        if row.apart != NONE:
            link = t.links[row.apart]
            for k in range(link.begin, link.end):
                first = holder[t.members[k]]
                if first != NONE and abs(vertices[first].start - start) < link.least:
                    count = _add_edge(vertices, edges, count, first, second)
        for first in range(first_in_reach, split):
            other, other_start = t.spans[vertices[first].span], vertices[first].start
            is_over = other_start + other.duration + reach <= start
            if other.satellite < row.satellite or (other.satellite == row.satellite and is_over):
                first_in_reach = first + 1
            elif other.satellite > row.satellite or other_start >= start + row.duration + reach:
                break
            elif _conflict(t, vertices[first].span, other_start, vertices[second].span, start):
                count = _add_edge(vertices, edges, count, first, second)
    return count


@helper
def _find_sink(vertices: ndarray, split: int, edges: ndarray, queue: ndarray, source: int) -> int:
    """Search breadth first for an augmenting path. With none, what was reached stays marked."""
    queue[0] = source
    vertices[source].marked = True
    done, count = 0, 1
    while done < count:
        vertex = queue[done]
        done += 1
        is_of_first = vertex < split
        at = vertices[vertex].edges
        while at != NONE:
            edge = edges[at]
            other = edge.second if is_of_first else edge.first
            if not vertices[other].marked and (is_of_first or edge.flow > 0):
                vertices[other].marked, vertices[other].via = True, at
                queue[count] = other
                count += 1
                if other >= split and vertices[other].residual > 0:
                    for k in range(count):
                        vertices[queue[k]].marked = False
                    return other
            at = edge.next_first if is_of_first else edge.next_second
    return NONE


@helper
def _augment(vertices: ndarray, edges: ndarray, source: int, sink: int) -> None:
    amount = min(vertices[source].residual, vertices[sink].residual)
    vertex = edges[vertices[sink].via].first
    while vertex != source:
        back = edges[vertices[vertex].via]
        amount = min(amount, back.flow)
        vertex = edges[vertices[back.second].via].first
    vertices[source].residual -= amount
    vertices[sink].residual -= amount
    while True:
        forward = edges[vertices[sink].via]
        forward.flow += amount
        if forward.first == source:
            return
        back = edges[vertices[forward.first].via]
        back.flow -= amount
        sink = back.second


@kernel
def cut(
    t: Tables, vertices: ndarray, split: int, holder: ndarray, edges: ndarray, queue: ndarray
) -> int:
    """Mark leaders: the child has the marked ones before `split`, and the unmarked after it.

    `holder` is the first parent's vertex for each request. Returns the number of edges needed;
    if `edges` has fewer, nothing is marked.
    """
    count = _add_edges(t, vertices, split, holder, edges)
    if count > len(edges):
        return count
    for source in range(split):
        while vertices[source].residual > 0 and not vertices[source].marked:
            sink = _find_sink(vertices, split, edges, queue, source)
            if sink != NONE:
                _augment(vertices, edges, source, sink)
    return count
