"""The labels of the labelling algorithm in `paths.py`, and the dominance between them.

A label is a path that arrives at a node, which is a stride of one span's starts. Time moves on in
buckets, as long as the shortest stride; see `engine.discretisation`. A label is free once its
longest turn is over, so that any span can follow it. A price is a Lagrange multiplier.

Paths are ng-routes (Baldacci, Mingozzi and Roberti, 2011): a label may not return to a span in its
memory, and forgets that span on reaching one whose neighbourhood lacks it. A memory is a set of
bits. There are far more spans than bits, so each span records which span each bit stands for.

One label dominates another if it has earned no less, and its memory is a subset of the other's.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, inlined, lowest_bit
from .serving import worth
from .struct import Struct, record
from .tables import Tables
from .turns import earliest_after, earliest_waiting

LABEL = record(
    arrival=np.float64,  # what the path has earned before this span
    total=np.float64,  # what it has earned with this span, once the label is settled
    best_total=np.float64,  # the best total from it on in `next_settled`; for `priced_turns.py`
    memory=np.int64,
    start=np.int64,  # the first start of its node
    span=np.int32,
    parent=np.int32,
    next_queued=np.int32,  # the next label at its node; once settled, the next in its `freed` list
    next_settled=np.int32,  # the next settled label of its span
)
#: What the search is told about each span, down to `neighbours`, and what it keeps for it.
SPAN_INFO = record(
    usable=np.bool_,
    price=np.float64,  # this is taken off the worth of each start
    turn_price=np.float64,  # the price of each second of the turn before it
    handicap=np.float64,  # a charge for the time that it takes, when labels are compared in a beam
    bit=np.int64,  # its bit in a memory; 0 if it is never remembered
    neighbours=np.int64,  # the bits of its ng-neighbourhood
    floored=np.int64,  # the last node whose floor is up to date
    settled=np.int64,  # its first settled label
    best_total=np.float64,  # the best total of its settled labels
    best_so_far=np.float64,  # the best `best_total` of all spans up to it
    last_parent=np.int64,  # the best parent at its last node; for `priced_turns.py`
    best_free=np.int64,  # its best free label
)
#: Where a search stands, so that it can pause and resume.
SWEEP = record(
    labels=np.int64,  # how many labels are in use
    arcs=np.int64,  # how many entries of `Labels.arcs` are in use
    work=np.int64,
    forgetful=np.bool_,
    blocks_done=np.int64,
    path_length=np.int64,
    begin=np.int64,  # the spans of this block
    end=np.int64,
    by_attitude=np.bool_,  # whether its turns have a price that depends on their starts
    first_bucket=np.int64,
    bucket=np.int64,  # the present bucket; NONE between blocks
    opened=np.int64,  # the spans before this have opened
    closed=np.int64,  # the spans before this have closed
    free=np.int64,  # the best free label
    best=np.int64,  # the best label
    frontier=np.float64,  # the best total so far, less its handicap
    slack=np.float64,  # the beam's width: a label that is further behind the frontier is dropped
)

#: A span's nodes come after two that stand for "not yet computed" and "no start".
UNKNOWN, NO_START, FIRST_NODE = range(3)
#: In a forgetful search, a label loses its memory once so many others are queued at its node, or
#: settled at its span. That is a relaxation, and keeps the number of labels down.
_MOST_QUEUED, _MOST_SETTLED = 48, 192


@dataclass(frozen=True, eq=False)
class Labels(Struct):
    relaxed: int  # whether turns are judged at their most favourable, as a bound needs
    bucket_shift: int  # a bucket has 2 ** this ticks
    shifts: np.ndarray  # [span]: a node has 2 ** this starts
    span_info: np.ndarray  # [span]
    owners: np.ndarray  # [span, position of a bit]: the span that the bit stands for there
    sweep: np.ndarray  # one record
    labels: np.ndarray
    node_at: np.ndarray  # [span]: its first node, counted over all blocks
    floors: np.ndarray  # [node in the block]: a label that arrives with no more is dominated
    queued: np.ndarray  # [node in the block]: its first label
    open_bits: np.ndarray  # [bucket in the block]: the bits of the spans that are open
    freed: np.ndarray  # [bucket in the block]: the first of the labels that become free in it
    arcs_at: np.ndarray  # [node]: its first entry in `arcs`, or 0
    arcs: np.ndarray  # a cache of arcs: the first node of each span nearby that can follow
    pairs_at: np.ndarray  # [span]: its first entry in `least_turns_s`, or NONE
    least_turns_s: np.ndarray  # negative until computed


@inlined
def is_subset(memory: int, other: int) -> bool:
    return (memory & ~other) == 0


@helper
def bucket_of(search: Labels, time: int) -> int:
    return (time >> search.bucket_shift) - search.sweep[0].first_bucket


@helper
def node_in_span(t: Tables, search: Labels, span: int, start: int) -> int:
    shift = search.shifts[span]
    return FIRST_NODE + (start >> shift) - (t.spans[span].opens >> shift)


@helper
def node_in_block(t: Tables, search: Labels, span: int, start: int) -> int:
    first_node = search.node_at[span] - search.node_at[search.sweep[0].begin]
    return first_node + node_in_span(t, search, span, start)


@helper
def first_of_node(t: Tables, search: Labels, span: int, start: int) -> int:
    shift = search.shifts[span]
    return max(start >> shift << shift, t.spans[span].first)


@helper
def stride_end(search: Labels, span: int, time: int) -> int:
    return time | ((1 << search.shifts[span]) - 1)


@helper
def last_of_node(t: Tables, search: Labels, span: int, start: int) -> int:
    return min(stride_end(search, span, start), t.spans[span].last)


@helper
def node_worth(t: Tables, search: Labels, span: int, start: int) -> float:
    """Return the most that a node earns, from this start on."""
    most = worth(t, span, start)
    last = min(last_of_node(t, search, span, start), t.spans[span].rises_until)
    for later in range(start + 1, last + 1):
        most = max(most, worth(t, span, later))
    return most


@helper
def is_outside_beam(search: Labels, span: int, total: float) -> bool:
    sweep = search.sweep[0]
    return total - search.span_info[span].handicap < sweep.frontier - sweep.slack


@helper
def reserve_arcs(search: Labels, node: int, count: int) -> int:
    """Return where a node's arcs are cached, making room at first use; 0 if the cache is full."""
    sweep = search.sweep[0]
    if search.arcs_at[node] == 0 and sweep.arcs + count < len(search.arcs):
        search.arcs_at[node] = sweep.arcs + 1
        sweep.arcs += count
    return search.arcs_at[node]


@helper
def successor_node(t: Tables, search: Labels, a: int, start_a: int, b: int) -> int:
    """Return the first of the nodes of `b` that can follow `a`, or NO_START."""
    if t.spans[a].request == t.spans[b].request:
        return NO_START
    if search.relaxed:
        start = earliest_waiting(t, a, start_a, b)
    else:
        start = earliest_after(t, a, start_a, b, 0)
    apart = t.spans[a].apart
    if start != NONE and apart != NONE and apart == t.spans[b].apart:
        start = max(start, start_a + t.links[apart].least)
        if start > t.spans[b].last:
            return NO_START
    return NO_START if start == NONE else node_in_span(t, search, b, start)


@helper
def _drop_dominated(search: Labels, node: int, arrival: float, memory: int) -> int:
    """Drop the labels that a new one dominates. Returns how many stay; NONE if it is dominated."""
    labels = search.labels
    staying = 0
    previous, other = NONE, search.queued[node]
    while other != NONE:
        if labels[other].arrival >= arrival and is_subset(labels[other].memory, memory):
            search.sweep[0].work += staying
            return NONE
        if labels[other].arrival > arrival or not is_subset(memory, labels[other].memory):
            previous = other
            staying += 1
        elif previous == NONE:
            search.queued[node] = labels[other].next_queued
        else:
            labels[previous].next_queued = labels[other].next_queued
        other = labels[other].next_queued
    search.sweep[0].work += staying
    return staying


@helper
def queue_label(
    search: Labels, node: int, span: int, start: int, arrival: float, memory: int, parent: int
) -> None:
    """Queue a new label, unless one at that node dominates it."""
    others = _drop_dominated(search, node, arrival, memory)
    if others >= _MOST_QUEUED and search.sweep[0].forgetful:
        memory &= search.span_info[span].bit
        others = _drop_dominated(search, node, arrival, memory)
    if others == NONE:
        return
    index = search.sweep[0].labels
    search.sweep[0].labels = index + 1
    if index < len(search.labels):  # otherwise `best_paths` returns OUT_OF_LABELS
        label = search.labels[index]
        label.arrival, label.memory, label.parent = arrival, memory, parent
        label.span, label.start = span, start
        label.next_queued = search.queued[node]
        search.queued[node] = index


@helper
def memory_on_arrival(search: Labels, memory: int, a: int, b: int) -> int:
    """Return what a label of `a` remembers at `b`. If that has b's own bit, it may not go there."""
    kept = unchecked = memory & (search.span_info[b].neighbours | search.span_info[b].bit)
    while unchecked:
        position = lowest_bit(unchecked)
        unchecked &= unchecked - 1
        if search.owners[a, position] != search.owners[b, position]:
            kept &= ~(1 << position)
    return kept


@helper
def memory_after_visit(t: Tables, search: Labels, span: int, start: int, memory: int) -> int:
    """Add a span to a memory, and forget the spans that have closed by the end of the visit."""
    end = start + t.spans[span].duration
    return (memory | search.span_info[span].bit) & search.open_bits[bucket_of(search, end)]


@helper
def floor_at(search: Labels, span: int, node: int) -> float:
    """Return a node's floor. Floors are copied on to a span's later nodes only when needed."""
    info = search.span_info[span]
    while info.floored < node:
        search.floors[info.floored + 1] = search.floors[info.floored]
        info.floored += 1
    return search.floors[node]


@helper
def raise_floor(search: Labels, first_node: int, span: int, arrival: float) -> None:
    """A label that remembers no other span dominates all that arrive later with no more."""
    for node in range(first_node, search.span_info[span].floored + 1):
        if search.floors[node] >= arrival:
            break
        search.floors[node] = arrival


@helper
def try_settle(search: Labels, index: int, open_bits: int) -> bool:
    """Settle a label unless it is dominated, and drop its span's labels that it dominates."""
    labels = search.labels
    label = labels[index]
    info = search.span_info[label.span]
    others = 0
    previous, other = NONE, info.settled
    while other != NONE:
        others += 1
        search.sweep[0].work += 1
        theirs = labels[other].memory & open_bits & ~info.bit
        if labels[other].total >= label.total and is_subset(theirs, label.memory):
            return False
        if labels[other].total > label.total or not is_subset(label.memory & ~info.bit, theirs):
            previous = other
        elif previous == NONE:
            info.settled = labels[other].next_settled
        else:
            labels[previous].next_settled = labels[other].next_settled
        other = labels[other].next_settled
    if others >= _MOST_SETTLED and search.sweep[0].forgetful:
        label.memory &= info.bit
    label.next_settled = info.settled
    info.settled = index
    return True


@helper
def begin_block(t: Tables, search: Labels, begin: int, end: int, ticks: int) -> None:
    """Prepare for a block, whose labels are all free within `ticks`. Label 0 is the empty path."""
    sweep = search.sweep[0]
    origin = t.spans[begin].opens
    sweep.begin, sweep.end = begin, end
    sweep.first_bucket, sweep.bucket = origin >> search.bucket_shift, 0
    sweep.opened = sweep.closed = begin
    sweep.labels = 1
    sweep.free = sweep.best = 0
    sweep.frontier = 0.0
    search.labels[0].total, search.labels[0].span = 0.0, NONE
    for bucket in range(bucket_of(search, origin + ticks) + 1):
        search.open_bits[bucket], search.freed[bucket] = 0, NONE
    for span in range(begin, end):
        info, row = search.span_info[span], t.spans[span]
        info.settled = info.best_free = info.last_parent = NONE
        info.best_total = info.best_so_far = -math.inf
        first_node = search.node_at[span] - search.node_at[begin]
        for node in range(first_node, search.node_at[span + 1] - search.node_at[begin]):
            search.floors[node] = -math.inf if info.usable else math.inf
            search.queued[node] = NONE
        search.floors[first_node + NO_START] = math.inf
        info.floored = first_node + FIRST_NODE
        if info.bit:
            for bucket in range(bucket_of(search, row.first), bucket_of(search, row.last) + 1):
                search.open_bits[bucket] |= info.bit
