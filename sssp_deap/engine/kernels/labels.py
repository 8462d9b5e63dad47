"""The labels of the path search: paths that arrive at some span at some start.

A label remembers spans that it has visited and may not visit again, but only for as long as it goes
by spans that keep them in mind: the ng-routes of Baldacci, Mingozzi and Roberti (2011). Its memory
is a set of bits. Far more spans than bits may be remembered, so each span says whose its bits are.

A node is a stride of a span's starts, and a beat the least stride; see `search.resolution`.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, lowest_bit
from .struct import Struct, record
from .tables import Tables
from .turns import earliest_after, earliest_waiting, worth

LABEL = record(
    arrival=np.float64,  # the worth of the path before this span
    total=np.float64,  # and with it, once the label is settled
    best_total=np.float64,  # of it and its rivals, where turns go by attitude
    memory=np.int64,
    start=np.int64,  # the first of its node
    span=np.int32,
    parent=np.int32,
    sibling=np.int32,  # the next label at this node; once settled, the next that is free as soon
    rival=np.int32,  # the next settled label of this span
)
#: What the search is told about each span, and what it keeps and reports for it.
STOP = record(
    usable=np.bool_,
    price=np.float64,  # is taken off the worth of each start
    turn_price=np.float64,  # of each second of the turn before it
    handicap=np.float64,  # for the time that it takes, when labels are compared in a beam
    bit=np.int64,  # by which it is remembered; 0 if it is not
    keeps=np.int64,  # the bits of the spans that it keeps in mind
    floored=np.int64,  # its floors are kept up to this node, and later ones wait to be needed
    settled=np.int64,
    best_total=np.float64,  # of its settled labels
    best_so_far=np.float64,  # and of those of all spans up to it
    last_parent=np.int64,  # the best for its last node, where turns go by attitude
    best_free=np.int64,  # its best label that can by now reach anything
)
#: Where a search stands, so that it can be stopped and go on.
SWEEP = record(
    labels=np.int64,  # how many are in use
    steps=np.int64,  # likewise
    work=np.int64,
    forgetful=np.bool_,
    blocks_done=np.int64,
    path_length=np.int64,
    begin=np.int64,  # the spans of this block
    end=np.int64,
    by_attitude=np.bool_,  # whether its turns have a price, which depends on their starts
    first_beat=np.int64,
    beat=np.int64,  # NONE between blocks
    opened=np.int64,  # spans before this have opened
    closed=np.int64,  # and before this, closed
    free=np.int64,  # the best label that can by now reach anything
    best=np.int64,
    frontier=np.float64,  # the best total so far, less its handicap
    slack=np.float64,  # a label that falls further behind that is dropped
)

#: A span's nodes come after two that stand for "not yet computed" and "no start".
UNKNOWN, NO_START, FIRST_NODE = range(3)
#: In a forgetful search, a label forgets where it has been once so many others are queued at its
#: node, or settled at its span. That only lets more paths through, and keeps their number down.
_MOST_QUEUED, _MOST_SETTLED = 48, 192


@dataclass(frozen=True, eq=False)
class Labels(Struct):
    relaxed: int  # whether turns are judged at their most favourable, as a bound needs
    beat_shift: int
    shifts: np.ndarray  # [span]: a node has 2 ** this starts
    stops: np.ndarray
    owners: np.ndarray  # [span, place of a bit]: the span that the bit stands for there
    sweep: np.ndarray  # one record
    labels: np.ndarray
    node_at: np.ndarray  # [span]: its first node, counted over all blocks
    floors: np.ndarray  # [node in the block]: a label that arrives with no more is of no use
    queued: np.ndarray  # [node in the block]: its first label
    alive: np.ndarray  # [beat in the block]: the bits of the spans that are open
    freed: np.ndarray  # [beat in the block]: the labels that can reach anything from then on
    steps_at: np.ndarray  # [node]: its row in `steps`, or 0
    steps: np.ndarray  # the node of each span nearby that can follow; kept between searches
    pairs_at: np.ndarray  # [span]: its row in `least_turns_s`, or NONE
    least_turns_s: np.ndarray  # negative until computed


@helper
def beat_of(search: Labels, time: int) -> int:
    """Its place among the block's beats."""
    return (time >> search.beat_shift) - search.sweep[0].first_beat


@helper
def own_node(t: Tables, search: Labels, span: int, start: int) -> int:
    """Its place among the span's nodes."""
    shift = search.shifts[span]
    return FIRST_NODE + (start >> shift) - (t.spans[span].opens >> shift)


@helper
def node_of(t: Tables, search: Labels, span: int, start: int) -> int:
    """Its place among the block's nodes."""
    first_node = search.node_at[span] - search.node_at[search.sweep[0].begin]
    return first_node + own_node(t, search, span, start)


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
    """The most that a node earns, from this start on."""
    most = worth(t, span, start)
    last = min(last_of_node(t, search, span, start), t.spans[span].rises_until)
    for later in range(start + 1, last + 1):
        most = max(most, worth(t, span, later))
    return most


@helper
def falls_behind(search: Labels, span: int, total: float) -> bool:
    """Whether a label is outside the beam."""
    sweep = search.sweep[0]
    return total - search.stops[span].handicap < sweep.frontier - sweep.slack


@helper
def steps_row(search: Labels, node: int, width: int) -> int:
    """Where a node's steps are kept; 0 if memory has run out."""
    sweep = search.sweep[0]
    if search.steps_at[node] == 0 and sweep.steps + width < len(search.steps):
        search.steps_at[node] = sweep.steps + 1
        sweep.steps += width
    return search.steps_at[node]


@helper
def following_node(t: Tables, search: Labels, a: int, start: int, b: int) -> int:
    """The first start in `b` that can follow, as one of its nodes."""
    if t.spans[a].request == t.spans[b].request:
        return NO_START
    found = (
        earliest_waiting(t, a, start, b) if search.relaxed else earliest_after(t, a, start, b, 0)
    )
    apart = t.spans[a].apart
    if found != NONE and apart != NONE and apart == t.spans[b].apart:
        found = max(found, start + t.links[apart].least)
        found = found if found <= t.spans[b].last else NONE
    return NO_START if found == NONE else own_node(t, search, b, found)


@helper
def _rivals_at(search: Labels, node: int, arrival: float, memory: int) -> int:
    """Drop the queued labels that a new one beats. Returns how many stay; NONE if it is beaten."""
    labels, staying = search.labels, 0
    other, previous = search.queued[node], NONE
    while other != NONE:
        if labels[other].arrival >= arrival and labels[other].memory & ~memory == 0:
            search.sweep[0].work += staying
            return NONE
        if labels[other].arrival > arrival or memory & ~labels[other].memory:
            previous = other
            staying += 1
        elif previous == NONE:
            search.queued[node] = labels[other].sibling
        else:
            labels[previous].sibling = labels[other].sibling
        other = labels[other].sibling
    search.sweep[0].work += staying
    return staying


@helper
def add_label(
    search: Labels, node: int, span: int, start: int, arrival: float, memory: int, parent: int
) -> None:
    """Queue a label, unless one at that node is as good."""
    labels, rivals = search.labels, _rivals_at(search, node, arrival, memory)
    if rivals >= _MOST_QUEUED and search.sweep[0].forgetful:
        memory &= search.stops[span].bit
        rivals = _rivals_at(search, node, arrival, memory)
    if rivals == NONE:
        return
    index = search.sweep[0].labels
    search.sweep[0].labels = index + 1
    if index < len(labels):
        label = labels[index]
        label.arrival, label.memory, label.parent = arrival, memory, parent
        label.span, label.start, label.sibling = span, start, search.queued[node]
        search.queued[node] = index


@helper
def carried(search: Labels, memory: int, a: int, b: int) -> int:
    """What a label of `a` recalls on coming to `b`. If that has b's own bit, it may not come."""
    kept = unchecked = memory & (search.stops[b].keeps | search.stops[b].bit)
    while unchecked:
        place = lowest_bit(unchecked)
        unchecked &= unchecked - 1
        if search.owners[a, place] != search.owners[b, place]:
            kept &= ~(1 << place)
    return kept


@helper
def memory_at(t: Tables, search: Labels, span: int, start: int, memory: int) -> int:
    """What a label remembers after a visit, if it came with `memory`."""
    end = start + t.spans[span].duration
    return (memory | search.stops[span].bit) & search.alive[beat_of(search, end)]


@helper
def floor_at(search: Labels, span: int, node: int) -> float:
    stop = search.stops[span]
    while stop.floored < node:
        search.floors[stop.floored + 1] = search.floors[stop.floored]
        stop.floored += 1
    return search.floors[node]


@helper
def raise_floor(search: Labels, first_node: int, span: int, arrival: float) -> None:
    """A label that remembers nothing beats all that arrive later with no more."""
    for node in range(first_node, search.stops[span].floored + 1):
        if search.floors[node] >= arrival:
            break
        search.floors[node] = arrival


@helper
def settle(search: Labels, index: int, alive: int) -> bool:
    """Enter a label among its span's settled ones. False if an earlier one is as good."""
    labels = search.labels
    label, stop = labels[index], search.stops[labels[index].span]
    other, previous, rivals = stop.settled, NONE, 0
    while other != NONE:
        rivals += 1
        search.sweep[0].work += 1
        theirs = labels[other].memory & alive & ~stop.bit
        if labels[other].total >= label.total and theirs & ~label.memory == 0:
            return False
        if labels[other].total > label.total or label.memory & ~stop.bit & ~theirs:
            previous = other
        elif previous == NONE:
            stop.settled = labels[other].rival
        else:
            labels[previous].rival = labels[other].rival
        other = labels[other].rival
    if rivals >= _MOST_SETTLED and search.sweep[0].forgetful:
        label.memory &= stop.bit
    label.rival, stop.settled = stop.settled, index
    return True


@helper
def reset(t: Tables, search: Labels, begin: int, end: int, ticks: int) -> None:
    """Ready for a block of spans, whose labels are all free within `ticks`. Label 0 is no path."""
    sweep, origin = search.sweep[0], t.spans[begin].opens
    sweep.begin, sweep.end, sweep.labels = begin, end, 1
    sweep.first_beat, sweep.beat = origin >> search.beat_shift, 0
    sweep.opened = sweep.closed = begin
    sweep.free = sweep.best = 0
    sweep.frontier = 0.0
    search.labels[0].total, search.labels[0].span = 0.0, NONE
    for beat in range(beat_of(search, origin + ticks) + 1):
        search.alive[beat], search.freed[beat] = 0, NONE
    for span in range(begin, end):
        _reset_span(t, search, span)


@helper
def _reset_span(t: Tables, search: Labels, span: int) -> None:
    stop, row, block_nodes = (
        search.stops[span],
        t.spans[span],
        search.node_at[search.sweep[0].begin],
    )
    stop.settled = stop.best_free = stop.last_parent = NONE
    stop.best_total = stop.best_so_far = -math.inf
    first_node = search.node_at[span] - block_nodes
    for node in range(first_node, search.node_at[span + 1] - block_nodes):
        search.floors[node] = -math.inf if stop.usable else math.inf
        search.queued[node] = NONE
    search.floors[first_node + NO_START] = math.inf
    stop.floored = first_node + FIRST_NODE
    if stop.bit:
        for beat in range(beat_of(search, row.first), beat_of(search, row.last) + 1):
            search.alive[beat] |= stop.bit
