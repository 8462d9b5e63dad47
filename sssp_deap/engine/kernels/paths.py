"""The most valuable path through a block of one satellite's spans, by a labelling algorithm.

It sweeps through the time buckets, and settles and extends the labels of each; see `labels.py`.
"""

import numpy as np
from numpy import ndarray

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from . import labels
from .labels import FIRST_NODE, NO_START, UNKNOWN, Labels, bucket_of, floor_at, node_in_block
from .priced_turns import has_priced_attitudes, least_turn_s, queue_arrivals, settle_unconditionally
from .struct import record
from .tables import Tables
from .turns import earliest_after

#: A path is written from its last visit to its first.
PATH = record(span=np.int64, start=np.int64, worth=np.float64, turn_s=np.float64)
DONE, PAUSED, OUT_OF_LABELS = range(3)
#: Work is counted in look-ups of an arc. An extension, and computing an arc, take about so many.
_EXTENSION_WORK, _ARC_WORK = 10, 40


@helper
def _extend_to(t: Tables, search: Labels, parent: int, span: int, start: int, memory: int) -> None:
    """Extend the label `parent` to this start's node, unless the result is dominated."""
    info = search.span_info[span]
    search.sweep[0].work += _EXTENSION_WORK
    arrival = search.labels[parent].total
    if info.turn_price > 0:
        arrival -= info.turn_price * least_turn_s(t, search, search.labels[parent].span, span)
    node = node_in_block(t, search, span, start)
    if arrival > floor_at(search, span, node):
        start = labels.first_of_node(t, search, span, start)
        memory = labels.memory_after_visit(t, search, span, start, memory)
        if not labels.is_outside_beam(search, span, arrival + t.spans[span].weight - info.price):
            labels.queue_label(search, node, span, start, arrival, memory, parent)
        if labels.is_subset(memory, info.bit):
            labels.raise_floor(search, node, span, arrival)


@helper
def _open_span(t: Tables, search: Labels, span: int) -> None:
    """Extend the empty path, and the best free labels, to a span that opens now."""
    row, sweep = t.spans[span], search.sweep[0]
    start = earliest_after(t, t.satellites[row.satellite].head, 0, span, 0)
    if sweep.begin != t.satellites[row.satellite].begin:
        start = row.first  # an earlier block may have gone before
    if start != NONE:
        _extend_to(t, search, 0, span, start, 0)
    if search.span_info[span].turn_price == 0 and row.ready == 0:
        if sweep.free:
            _extend_to(t, search, sweep.free, span, row.first, 0)
        return
    for other in range(sweep.begin, span):  # it matters where the turn is from
        parent = search.span_info[other].best_free
        if parent != NONE:
            start = earliest_after(t, other, search.labels[parent].start, span, 0)
            start = start if row.ready else row.first
            if start != NONE:
                _extend_to(t, search, parent, span, start, 0)


@helper
def _extend(t: Tables, search: Labels, index: int) -> None:
    """Extend a label to each span that opens before the label is free."""
    label, sweep = search.labels[index], search.sweep[0]
    a, start, total = np.int64(label.span), label.start, label.total
    sat = t.satellites[t.spans[a].satellite]
    end = start + t.spans[a].duration
    soonest, free_at = end + sat.least, end + sat.reach
    closed, beyond = sweep.closed, a
    while beyond < sweep.end and t.spans[beyond].opens < free_at:
        beyond += 1
    sweep.work += beyond - closed
    arcs, floors, node_at = search.arcs, search.floors, search.node_at
    node_a = node_at[a] + labels.node_in_span(t, search, a, start)
    arcs_at = labels.reserve_arcs(search, node_a, beyond - closed)
    first_node = node_at[sweep.begin]
    # Unsigned indices spare Numba's test for a negative one, in this innermost loop.
    for unsigned in range(np.uint64(closed), np.uint64(beyond)):
        b = np.int64(unsigned)
        entry = np.uint64(arcs_at + b - closed if arcs_at else 0)
        node = np.int64(arcs[entry])
        if total <= floors[np.uint64(node_at[unsigned] - first_node + node)]:
            continue
        if node == UNKNOWN:
            if soonest > t.spans[b].last:
                continue
            soonest_node = node_in_block(t, search, b, max(soonest, t.spans[b].first))
            if total <= floor_at(search, b, soonest_node):
                continue  # it would be dominated even after the shortest turn
            node = labels.successor_node(t, search, a, start, b)
            arcs[entry] = node if arcs_at else UNKNOWN
            sweep.work += _ARC_WORK
        memory = labels.memory_on_arrival(search, label.memory, a, b)
        if node != NO_START and not memory & search.span_info[b].bit:
            start_b = t.spans[b].opens + ((node - FIRST_NODE) << search.shifts[b])
            _extend_to(t, search, index, b, start_b, memory)


@helper
def _extend_by_waiting(t: Tables, search: Labels, index: int) -> None:
    """Queue a label at its span's next node too, if a later start may be worth more."""
    label = search.labels[index]
    span = np.int64(label.span)
    row = t.spans[span]
    later = labels.last_of_node(t, search, span, label.start) + 1
    if later <= min(row.rises_until, row.last):
        memory = label.memory & search.open_bits[bucket_of(search, later + row.duration)]
        node = node_in_block(t, search, span, later)
        labels.queue_label(search, node, span, later, label.arrival, memory, np.int64(label.parent))


@helper
def _process_label(t: Tables, search: Labels, index: int) -> None:
    """Add the visit's worth to a queued label. Unless it is dominated, settle and extend it."""
    label, sweep = search.labels[index], search.sweep[0]
    span, start = np.int64(label.span), label.start
    info = search.span_info[span]
    end = start + t.spans[span].duration
    if label.arrival < floor_at(search, span, node_in_block(t, search, span, start)):
        return
    if not sweep.by_attitude:
        _extend_by_waiting(t, search, index)
    label.total = label.arrival + labels.node_worth(t, search, span, start) - info.price
    if labels.is_outside_beam(search, span, label.total):
        return
    if sweep.by_attitude:
        settle_unconditionally(search, index)
    elif labels.try_settle(search, index, search.open_bits[bucket_of(search, end)]):
        free_in = bucket_of(search, end + t.satellites[t.spans[span].satellite].reach)
        label.next_queued = search.freed[free_in]
        search.freed[free_in] = index
        _extend(t, search, index)
    else:
        return
    if label.total > search.labels[sweep.best].total:
        sweep.best = index
    sweep.frontier = max(sweep.frontier, label.total - info.handicap)


@helper
def _update_best_free(search: Labels) -> None:
    """Take account of the labels that become free in this bucket."""
    sweep = search.sweep[0]
    index = search.freed[sweep.bucket]
    while index != NONE:
        label = search.labels[index]
        info = search.span_info[label.span]
        if info.best_free == NONE or label.total > search.labels[info.best_free].total:
            info.best_free = index
        if label.total > search.labels[sweep.free].total:
            sweep.free = index
        index = label.next_queued


@helper
def _process_node(t: Tables, search: Labels, span: int, now: int) -> None:
    """Process the labels of a span's node if its stride ends `now`, when no more can reach it."""
    ends_stride = now == labels.stride_end(search, span, now)
    if not ends_stride or now < t.spans[span].first or _has_closed(t, search, span, now):
        return
    if search.sweep[0].by_attitude:
        queue_arrivals(t, search, span, labels.first_of_node(t, search, span, now))
    queued = search.queued[node_in_block(t, search, span, now)]
    while queued != NONE:
        index = np.int64(queued)
        queued = search.labels[index].next_queued  # processing overwrites this field
        _process_label(t, search, index)


@helper
def _has_closed(t: Tables, search: Labels, span: int, now: int) -> bool:
    return labels.stride_end(search, span, t.spans[span].last) < now


@helper
def _process_bucket(t: Tables, search: Labels) -> None:
    sweep = search.sweep[0]
    now = ((sweep.first_bucket + sweep.bucket + 1) << search.bucket_shift) - 1  # its last tick
    _update_best_free(search)
    while sweep.opened < sweep.end and t.spans[sweep.opened].opens <= now:
        info = search.span_info[sweep.opened]
        if info.usable and not sweep.by_attitude:
            _open_span(t, search, sweep.opened)
        if sweep.opened > sweep.begin:
            info.best_so_far = search.span_info[sweep.opened - 1].best_so_far
        sweep.opened += 1
    while sweep.closed < sweep.opened and _has_closed(t, search, sweep.closed, now):
        sweep.closed += 1
    for span in range(sweep.closed, sweep.opened):
        if search.span_info[span].usable:
            _process_node(t, search, span, now)
    sweep.work += 1 + sweep.opened - sweep.closed
    sweep.bucket += 1
    if sweep.by_attitude and sweep.closed == sweep.opened and sweep.opened < sweep.end:
        sweep.bucket = bucket_of(search, t.spans[sweep.opened].opens)  # no span is open until then


@helper
def _write_path(t: Tables, search: Labels, path: ndarray) -> None:
    sweep = search.sweep[0]
    index = sweep.best
    while index:
        label, visit = search.labels[index], path[sweep.path_length]
        visit.span, visit.start = label.span, label.start
        visit.worth = labels.node_worth(t, search, visit.span, visit.start)
        index = np.int64(label.parent)
        turn_price = search.span_info[visit.span].turn_price
        paid = search.labels[index].total - label.arrival
        visit.turn_s = paid / turn_price if turn_price > 0 else 0.0
        sweep.path_length += 1


@kernel
def best_paths(t: Tables, search: Labels, blocks: ndarray, until_work: int, path: ndarray) -> int:
    """Begin or resume writing each block's best path. Returns DONE, PAUSED or OUT_OF_LABELS.

    A block is a row of first span, end and ticks. Only a sweep of infinite `slack` is exact.
    """
    sweep = search.sweep[0]
    while sweep.blocks_done < len(blocks):
        block = blocks[sweep.blocks_done]
        if sweep.bucket == NONE:
            labels.begin_block(t, search, block[0], block[1], block[2])
            sweep.by_attitude = has_priced_attitudes(t, search, block[0], block[1])
        while sweep.closed < sweep.end:
            if sweep.work >= until_work:
                return PAUSED
            _process_bucket(t, search)
            if sweep.labels > len(search.labels):
                return OUT_OF_LABELS
        _write_path(t, search, path)
        sweep.blocks_done += 1
        sweep.bucket = NONE
    return DONE
