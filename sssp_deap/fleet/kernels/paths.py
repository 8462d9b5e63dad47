"""The most valuable path through a block of one satellite's spans, by a sweep over time."""

import numpy as np

from ...jit import helper, kernel
from .bundle import record
from .labels import (
    FIRST_NODE,
    NO_START,
    UNKNOWN,
    Labels,
    add_label,
    following_node,
    least_turn_s,
    node_of,
    raise_floor,
    reset,
    settle,
    steps_row,
)
from .tables import NONE, Tables
from .turns import earliest_after, worth

#: A path, from its last visit to its first.
PATH = record(span=np.int64, start=np.int64, worth=np.float64, turn_s=np.float64)
OUT_OF_LABELS = -1


@helper
def _arrive(t: Tables, search: Labels, parent: int, span: int, start: int, memory: int) -> None:
    """Queue the label that extends `parent` to this start, if it can be of use."""
    stop, arrival = search.stops[span], search.labels[parent].total
    if stop.turn_price > 0:
        arrival -= stop.turn_price * least_turn_s(t, search, search.labels[parent].span, span)
    if arrival > search.floors[node_of(t, search, span, start)]:
        end = start + t.spans[span].duration - t.spans[search.counts[0].block].opens
        memory = (memory & stop.keeps | stop.bit) & search.alive[end]
        add_label(t, search, span, start, arrival, memory, parent)
        if memory & ~stop.bit == 0:
            raise_floor(t, search, span, start, arrival)


@helper
def _open(t: Tables, search: Labels, span: int, free: int) -> None:
    """Reach a span that opens now: as the first of a path, and from labels that are free."""
    row = t.spans[span]
    start = earliest_after(t, t.crafts[row.satellite].head, 0, span, 0)
    if search.counts[0].block != t.crafts[row.satellite].begin:
        start = row.first  # an earlier block may have gone before
    if start != NONE:
        _arrive(t, search, 0, span, start, 0)
    if search.stops[span].turn_price == 0 and row.ready == 0:
        if free:
            _arrive(t, search, free, span, row.first, 0)
        return
    for other in range(search.counts[0].block, span):  # it matters where the turn is from
        parent = search.stops[other].best_free
        if parent != NONE:
            start = earliest_after(t, other, np.int64(search.labels[parent].start), span, 0)
            start = start if row.ready else row.first
            if start != NONE:
                _arrive(t, search, parent, span, start, 0)


@helper
def _extend(t: Tables, search: Labels, index: int, closed: int, block_end: int) -> None:
    """Go on from a label to each span that opens before the label is free."""
    label = search.labels[index]
    a, start = np.int64(label.span), np.int64(label.start)
    end = start + t.spans[a].duration
    free_at = end + t.crafts[t.spans[a].satellite].reach
    beyond = a
    while beyond < block_end and t.spans[beyond].opens < free_at:
        beyond += 1
    row = steps_row(search, search.node_at[a] + start - t.spans[a].opens, beyond - closed)
    steps, floors, node_at = search.steps, search.floors, search.node_at
    total, first_node = label.total, node_at[search.counts[0].block]
    for b in range(np.uint64(closed), np.uint64(beyond)):  # unsigned, so no index is wrapped
        entry = np.uint64(row + np.int64(b) - closed if row else 0)
        node = np.int64(steps[entry])
        if total <= floors[np.uint64(node_at[b] - first_node + node)]:
            continue
        if node == UNKNOWN:
            node = following_node(t, search, a, start, np.int64(b))
            steps[entry] = node if row else UNKNOWN
        if node != NO_START and not label.memory & search.stops[b].bit:
            following = t.spans[b].opens + node - FIRST_NODE
            memory = label.memory if following <= free_at else 0
            _arrive(t, search, index, np.int64(b), following, memory)


@helper
def _take(t: Tables, search: Labels, index: int, least: float) -> bool:
    """Start a queued label now. Returns whether it is settled. It also waits for a better start."""
    label, origin = search.labels[index], t.spans[search.counts[0].block].opens
    span, start = np.int64(label.span), np.int64(label.start)
    row = t.spans[span]
    if label.arrival < search.floors[node_of(t, search, span, start)]:
        return False
    end = start + row.duration - origin
    if start < min(row.rises_until, row.last):
        memory = label.memory & search.alive[end + 1]
        add_label(t, search, span, start + 1, label.arrival, memory, np.int64(label.parent))
    label.total = label.arrival + worth(t, span, start) - search.stops[span].price
    if label.total - search.stops[span].handicap < least or not settle(
        search, index, search.alive[end]
    ):
        return False
    free_at = end + t.crafts[row.satellite].reach
    label.sibling, search.freed[free_at] = search.freed[free_at], index
    return True


@helper
def _release(search: Labels, time: int, free: int) -> int:
    """Take in the labels that become free now. Returns the best of all that are."""
    labels, index = search.labels, search.freed[time]
    while index != NONE:
        stop = search.stops[labels[index].span]
        if stop.best_free == NONE or labels[index].total > labels[stop.best_free].total:
            stop.best_free = index
        free = index if labels[index].total > labels[free].total else free
        index = labels[index].sibling
    return free


@helper
def _sweep(t: Tables, search: Labels, begin: int, end: int, ticks: int, slack: float) -> int:
    """Returns the best label."""
    labels, origin = search.labels, t.spans[begin].opens
    opened = closed = begin
    free = best = 0
    frontier = 0.0
    for now in range(origin, origin + ticks):
        free = _release(search, now - origin, free)
        while opened < end and t.spans[opened].opens == now:
            if search.stops[opened].usable:
                _open(t, search, opened, free)
            opened += 1
        while closed < opened and t.spans[closed].last < now:
            closed += 1
        for span in range(closed, opened):
            if (
                not search.stops[span].usable
                or not t.spans[span].first <= now <= t.spans[span].last
            ):
                continue
            queued = search.queued[node_of(t, search, span, now)]
            while queued != NONE:
                index, queued = int(queued), labels[queued].sibling
                if _take(t, search, index, frontier - slack):
                    best = index if labels[index].total > labels[best].total else best
                    frontier = max(frontier, labels[index].total - search.stops[span].handicap)
                    _extend(t, search, index, closed, end)
        if search.counts[0].labels > len(labels):
            break
    return best


@kernel
def best_paths(
    t: Tables, search: Labels, blocks: np.ndarray, slack: float, path: np.ndarray
) -> int:
    """Write the best path of each block, and return their length, or OUT_OF_LABELS.

    A block is a row of first span, end and ticks. A label that, less its handicap, falls more
    than `slack` behind the best so far is dropped, so only an infinite slack is exact.
    """
    length = 0
    for k in range(len(blocks)):
        begin, end, ticks = blocks[k, 0], blocks[k, 1], blocks[k, 2]
        reset(t, search, begin, end, ticks)
        index = _sweep(t, search, begin, end, ticks, slack)
        if search.counts[0].labels > len(search.labels):
            return OUT_OF_LABELS
        while index:
            label, visit = search.labels[index], path[length]
            visit.span, visit.start = label.span, label.start
            visit.worth, visit.turn_s = worth(t, visit.span, visit.start), 0.0
            index = np.int64(label.parent)
            if search.stops[visit.span].turn_price > 0:
                before = np.int64(search.labels[index].span)
                visit.turn_s = least_turn_s(t, search, before, visit.span)
            length += 1
    return length
