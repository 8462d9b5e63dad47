"""The labels of the path search: paths that arrive at some span at some start.

A label remembers, as bits, spans that it has visited and may not visit again. Only spans that
have been given a bit are remembered, and only on arrival at spans that keep that bit: the
ng-routes of Baldacci, Mingozzi and Roberti (2011).
"""

import math
from dataclasses import dataclass

import numpy as np

from ...jit import helper
from .bundle import Bundle, record
from .tables import NONE, Tables
from .turns import earliest_after, earliest_waiting, least_setup_s

LABEL = record(
    arrival=np.float64,  # the worth of the path before this span
    total=np.float64,  # and with it, once the label is settled
    memory=np.int64,
    span=np.int32,
    start=np.int32,
    parent=np.int32,
    sibling=np.int32,  # the next label at this start; once settled, the next that is free as soon
    rival=np.int32,  # the next settled label of this span
)
#: What the search is told about each span, and what it keeps and reports for it.
STOP = record(
    usable=np.bool_,
    price=np.float64,  # is taken off the worth of each start
    turn_price=np.float64,  # of each second of the turn before it
    handicap=np.float64,  # for the time that it takes, when labels are compared in a beam
    bit=np.int64,
    keeps=np.int64,
    settled=np.int64,
    best_free=np.int64,  # its best label that can by now reach anything
)
COUNTS = record(labels=np.int64, steps=np.int64, block=np.int64)

#: A span has a node for each start, after two that stand for "not yet computed" and "no start".
UNKNOWN, NO_START, FIRST_NODE = range(3)


@dataclass(frozen=True, eq=False)
class Labels(Bundle):
    relaxed: int  # whether turns are judged at their most favourable, as a bound needs
    stops: np.ndarray
    counts: np.ndarray  # one record
    labels: np.ndarray
    node_at: np.ndarray  # [span]: its first node, counted over all blocks
    floors: np.ndarray  # [node in the block]: a label that arrives with no more is of no use
    queued: np.ndarray  # [node in the block]: its first label
    alive: np.ndarray  # [time in the block]: the bits of the spans that are open
    freed: np.ndarray  # [time in the block]: the labels that can reach anything from then on
    steps_at: np.ndarray  # [node]: its row in `steps`, or 0
    steps: np.ndarray  # the node of each span nearby that can follow; kept between searches
    pairs_at: np.ndarray  # [span]: its row in `least_turns_s`, or NONE
    least_turns_s: np.ndarray  # negative until computed


@helper
def steps_row(search: Labels, node: int, width: int) -> int:
    """Where a node's steps are kept; 0 if memory has run out."""
    counts = search.counts[0]
    if search.steps_at[node] == 0 and counts.steps + width < len(search.steps):
        search.steps_at[node] = counts.steps + 1
        counts.steps += width
    return search.steps_at[node]


@helper
def following_node(t: Tables, search: Labels, a: int, start: int, b: int) -> int:
    """The first start in `b` that can follow, as one of its nodes."""
    found = NONE
    if t.spans[a].request != t.spans[b].request:
        found = (
            earliest_waiting(t, a, start, b)
            if search.relaxed
            else earliest_after(t, a, start, b, 0)
        )
    return NO_START if found == NONE else FIRST_NODE + found - t.spans[b].opens


@helper
def least_turn_s(t: Tables, search: Labels, a: int, b: int) -> float:
    """What a turn is charged for: no more than it can take, nor than `reach`."""
    craft = t.crafts[t.spans[b].satellite]
    if a == NONE or search.pairs_at[a] == NONE:
        return craft.least_s if a != NONE or craft.turns_first else 0.0
    entry = search.pairs_at[a] + b - search.counts[0].block
    if search.least_turns_s[entry] < 0:
        search.least_turns_s[entry] = min(least_setup_s(t, a, b), craft.reach * t.step_s)
    return search.least_turns_s[entry]


@helper
def node_of(t: Tables, search: Labels, span: int, start: int) -> int:
    """Its place among the block's nodes."""
    first_node = search.node_at[span] - search.node_at[search.counts[0].block]
    return first_node + FIRST_NODE + start - t.spans[span].opens


@helper
def add_label(
    t: Tables, search: Labels, span: int, start: int, arrival: float, memory: int, parent: int
) -> None:
    """Queue a label, unless one at that start is as good. Those that it beats are dropped."""
    labels, node = search.labels, node_of(t, search, span, start)
    other, previous = search.queued[node], NONE
    while other != NONE:
        if labels[other].arrival >= arrival and labels[other].memory & ~memory == 0:
            return
        if labels[other].arrival > arrival or memory & ~labels[other].memory:
            previous = other
        elif previous == NONE:
            search.queued[node] = labels[other].sibling
        else:
            labels[previous].sibling = labels[other].sibling
        other = labels[other].sibling
    index = search.counts[0].labels
    search.counts[0].labels = index + 1
    if index < len(labels):
        label = labels[index]
        label.arrival, label.memory, label.parent = arrival, memory, parent
        label.span, label.start, label.sibling = span, start, search.queued[node]
        search.queued[node] = index


@helper
def raise_floor(t: Tables, search: Labels, span: int, start: int, arrival: float) -> None:
    """A label that remembers nothing beats all that arrive later with no more."""
    first = node_of(t, search, span, start)
    for node in range(first, first + t.spans[span].last - start + 1):
        if search.floors[node] >= arrival:
            break
        search.floors[node] = arrival


@helper
def settle(search: Labels, index: int, alive: int) -> bool:
    """Enter a label among its span's settled ones. False if an earlier one is as good."""
    labels = search.labels
    label, stop = labels[index], search.stops[labels[index].span]
    other, previous = stop.settled, NONE
    while other != NONE:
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
    label.rival, stop.settled = stop.settled, index
    return True


@helper
def reset(t: Tables, search: Labels, begin: int, end: int, ticks: int) -> None:
    """Ready for a block of spans, whose labels are all free within `ticks`. Label 0 is no path."""
    counts, origin = search.counts[0], t.spans[begin].opens
    counts.block, counts.labels = begin, 1
    search.labels[0].total, search.labels[0].span = 0.0, NONE
    for time in range(ticks):
        search.alive[time], search.freed[time] = 0, NONE
    for span in range(begin, end):
        stop = search.stops[span]
        stop.settled = stop.best_free = NONE
        first_node = search.node_at[span] - search.node_at[begin]
        for node in range(first_node, search.node_at[span + 1] - search.node_at[begin]):
            search.floors[node] = -math.inf if stop.usable else math.inf
            search.queued[node] = NONE
        search.floors[first_node + NO_START] = math.inf
        for start in range(t.spans[span].first, t.spans[span].last + 1 if stop.bit else 0):
            search.alive[start - origin] |= stop.bit
