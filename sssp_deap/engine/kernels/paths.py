"""The most valuable path through a block of one satellite's spans, by a sweep over time."""

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .labels import (
    FIRST_NODE,
    NO_START,
    UNKNOWN,
    Labels,
    add_label,
    beat_of,
    carried,
    falls_behind,
    first_of_node,
    floor_at,
    following_node,
    last_of_node,
    memory_at,
    node_of,
    node_worth,
    own_node,
    raise_floor,
    reset,
    settle,
    steps_row,
    stride_end,
)
from .priced_turns import enter, gather_arrivals, goes_by_attitude, least_turn_s
from .struct import record
from .tables import Tables
from .turns import earliest_after

#: A path, from its last visit to its first.
PATH = record(span=np.int64, start=np.int64, worth=np.float64, turn_s=np.float64)
DONE, PAUSED, OUT_OF_LABELS = range(3)
#: Work is counted in look-ups of a step. These take about so many each.
_ARRIVAL_WORK, _FOLLOWING_WORK = 10, 40


@helper
def _arrive(t: Tables, search: Labels, parent: int, span: int, start: int, memory: int) -> None:
    """Queue the label that extends `parent` to this start's node, if it can be of use."""
    stop, arrival = search.stops[span], search.labels[parent].total
    search.sweep[0].work += _ARRIVAL_WORK
    if stop.turn_price > 0:
        arrival -= stop.turn_price * least_turn_s(t, search, search.labels[parent].span, span)
    node = node_of(t, search, span, start)
    if arrival > floor_at(search, span, node):
        start = first_of_node(t, search, span, start)
        memory = memory_at(t, search, span, start, memory)
        if not falls_behind(search, span, arrival + t.spans[span].weight - stop.price):
            add_label(search, node, span, start, arrival, memory, parent)
        if memory & ~stop.bit == 0:
            raise_floor(search, node, span, arrival)


@helper
def _open(t: Tables, search: Labels, span: int) -> None:
    """Reach a span that opens now: as the first of a path, and from labels that are free."""
    row, sweep = t.spans[span], search.sweep[0]
    start = earliest_after(t, t.satellites[row.satellite].head, 0, span, 0)
    if sweep.begin != t.satellites[row.satellite].begin:
        start = row.first  # an earlier block may have gone before
    if start != NONE:
        _arrive(t, search, 0, span, start, 0)
    if search.stops[span].turn_price == 0 and row.ready == 0:
        if sweep.free:
            _arrive(t, search, sweep.free, span, row.first, 0)
        return
    for other in range(sweep.begin, span):  # it matters where the turn is from
        parent = search.stops[other].best_free
        if parent != NONE:
            start = earliest_after(t, other, search.labels[parent].start, span, 0)
            start = start if row.ready else row.first
            if start != NONE:
                _arrive(t, search, parent, span, start, 0)


@helper
def _could_gain(t: Tables, search: Labels, total: float, span: int, soonest: int) -> bool:
    """Whether a label would be of use at a span, if it got there as soon as any turn allows."""
    row = t.spans[span]
    if soonest > row.last:
        return False
    return total > floor_at(search, span, node_of(t, search, span, max(soonest, row.first)))


@helper
def _extend(t: Tables, search: Labels, index: int) -> None:
    """Go on from a label to each span that opens before the label is free."""
    label, sweep = search.labels[index], search.sweep[0]
    a, start, closed = np.int64(label.span), label.start, sweep.closed
    sat, end = t.satellites[t.spans[a].satellite], start + t.spans[a].duration
    free_at = end + sat.reach
    beyond = a
    while beyond < sweep.end and t.spans[beyond].opens < free_at:
        beyond += 1
    sweep.work += beyond - closed
    row = steps_row(search, search.node_at[a] + own_node(t, search, a, start), beyond - closed)
    steps, floors, node_at = search.steps, search.floors, search.node_at
    total, first_node = label.total, node_at[sweep.begin]
    for unsigned in range(np.uint64(closed), np.uint64(beyond)):  # so that no index is wrapped
        b = np.int64(unsigned)
        entry = np.uint64(row + b - closed if row else 0)
        node = np.int64(steps[entry])
        if total <= floors[np.uint64(node_at[unsigned] - first_node + node)]:
            continue
        if node == UNKNOWN:
            if not _could_gain(t, search, total, b, end + sat.least):
                continue
            node = following_node(t, search, a, start, b)
            steps[entry] = node if row else UNKNOWN
            sweep.work += _FOLLOWING_WORK
        memory = carried(search, label.memory, a, b)
        if node != NO_START and not memory & search.stops[b].bit:
            following = t.spans[b].opens + ((node - FIRST_NODE) << search.shifts[b])
            _arrive(t, search, index, b, following, memory)


@helper
def _wait(t: Tables, search: Labels, index: int) -> None:
    """Queue a label at its span's next node too, if a later start may be worth more."""
    label = search.labels[index]
    span = np.int64(label.span)
    row, later = t.spans[span], last_of_node(t, search, span, label.start) + 1
    if later <= min(row.rises_until, row.last):
        memory = label.memory & search.alive[beat_of(search, later + row.duration)]
        node = node_of(t, search, span, later)
        add_label(search, node, span, later, label.arrival, memory, np.int64(label.parent))


@helper
def _take(t: Tables, search: Labels, index: int) -> None:
    """Start a queued label now. Unless it is beaten, it is settled and goes on."""
    label, sweep = search.labels[index], search.sweep[0]
    span, start = np.int64(label.span), label.start
    stop, end = search.stops[span], start + t.spans[span].duration
    if label.arrival < floor_at(search, span, node_of(t, search, span, start)):
        return
    if not sweep.by_attitude:
        _wait(t, search, index)
    label.total = label.arrival + node_worth(t, search, span, start) - stop.price
    if falls_behind(search, span, label.total):
        return
    if sweep.by_attitude:
        enter(search, index)
    elif settle(search, index, search.alive[beat_of(search, end)]):
        free_at = beat_of(search, end + t.satellites[t.spans[span].satellite].reach)
        label.sibling, search.freed[free_at] = search.freed[free_at], index
        _extend(t, search, index)
    else:
        return
    if label.total > search.labels[sweep.best].total:
        sweep.best = index
    sweep.frontier = max(sweep.frontier, label.total - stop.handicap)


@helper
def _release(search: Labels) -> None:
    """Take in the labels that become free on this beat."""
    labels, sweep = search.labels, search.sweep[0]
    index = search.freed[sweep.beat]
    while index != NONE:
        stop = search.stops[labels[index].span]
        if stop.best_free == NONE or labels[index].total > labels[stop.best_free].total:
            stop.best_free = index
        if labels[index].total > labels[sweep.free].total:
            sweep.free = index
        index = labels[index].sibling


@helper
def _take_node(t: Tables, search: Labels, span: int, now: int) -> None:
    """Take the labels of a span's node, if its stride ends `now`. No more can then reach it."""
    ends_stride = now == stride_end(search, span, now)
    if not ends_stride or now < t.spans[span].first or _has_closed(t, search, span, now):
        return
    if search.sweep[0].by_attitude:
        gather_arrivals(t, search, span, first_of_node(t, search, span, now))
    queued = search.queued[node_of(t, search, span, now)]
    while queued != NONE:
        index, queued = np.int64(queued), search.labels[queued].sibling
        _take(t, search, index)


@helper
def _has_closed(t: Tables, search: Labels, span: int, now: int) -> bool:
    return stride_end(search, span, t.spans[span].last) < now


@helper
def _beat(t: Tables, search: Labels) -> None:
    sweep = search.sweep[0]
    now = ((sweep.first_beat + sweep.beat + 1) << search.beat_shift) - 1
    _release(search)
    while sweep.opened < sweep.end and t.spans[sweep.opened].opens <= now:
        if search.stops[sweep.opened].usable and not sweep.by_attitude:
            _open(t, search, sweep.opened)
        if sweep.opened > sweep.begin:
            search.stops[sweep.opened].best_so_far = search.stops[sweep.opened - 1].best_so_far
        sweep.opened += 1
    while sweep.closed < sweep.opened and _has_closed(t, search, sweep.closed, now):
        sweep.closed += 1
    for span in range(sweep.closed, sweep.opened):
        if search.stops[span].usable:
            _take_node(t, search, span, now)
    sweep.work += 1 + sweep.opened - sweep.closed
    sweep.beat += 1
    if sweep.by_attitude and sweep.closed == sweep.opened < sweep.end:
        sweep.beat = beat_of(search, t.spans[sweep.opened].opens)


@helper
def _write_path(t: Tables, search: Labels, path: np.ndarray) -> None:
    sweep, index = search.sweep[0], search.sweep[0].best
    while index:
        label, visit = search.labels[index], path[sweep.path_length]
        visit.span, visit.start = label.span, label.start
        visit.worth, visit.turn_s = node_worth(t, search, visit.span, visit.start), 0.0
        index = np.int64(label.parent)
        turn_price = search.stops[visit.span].turn_price
        if turn_price > 0:
            visit.turn_s = (search.labels[index].total - label.arrival) / turn_price
        sweep.path_length += 1


@kernel
def best_paths(
    t: Tables, search: Labels, blocks: np.ndarray, until_work: int, path: np.ndarray
) -> int:
    """Go on writing the best path of each block. Returns DONE, PAUSED or OUT_OF_LABELS.

    A block is a row of first span, end and ticks. Only a sweep of infinite `slack` is exact.
    """
    sweep = search.sweep[0]
    while sweep.blocks_done < len(blocks):
        block = blocks[sweep.blocks_done]
        if sweep.beat == NONE:
            reset(t, search, block[0], block[1], block[2])
            sweep.by_attitude = goes_by_attitude(t, search, block[0], block[1])
        while sweep.closed < sweep.end:
            if sweep.work >= until_work:
                return PAUSED
            _beat(t, search)
            if sweep.labels > len(search.labels):
                return OUT_OF_LABELS
        _write_path(t, search, path)
        sweep.blocks_done += 1
        sweep.beat = NONE
    return DONE
