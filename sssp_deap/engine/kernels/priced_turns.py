"""Arrivals in the path search where turning has a price, as it does when a battery pays for it.

A later start may then be better than an earlier one, since its attitude may be nearer to the
next. So no label waits, and each node looks back over all labels for its best arrivals.
"""

import math

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper
from .labels import Labels, add_label, carried, last_of_node, memory_at, node_of
from .tables import BY_DISTANCE, Tables
from .turns import TOLERANCE_S, Pose, between, curve_s, least_setup_s, mean_pose

#: The node to arrive at: its span, its first and last start, and its mean attitude.
Goal = tuple[int, int, int, Pose]


@helper
def goes_by_attitude(t: Tables, search: Labels, begin: int, end: int) -> bool:
    priced = False
    for span in range(begin, end):
        priced |= search.stops[span].turn_price > 0
    return priced and t.satellites[t.spans[begin].satellite].kind == BY_DISTANCE


@helper
def _charged_s(t: Tables, satellite: int, setup_s: float) -> float:
    """No more than a turn can draw for, nor than `reach`."""
    return max(0.0, min(setup_s, t.satellites[satellite].reach * t.step_s) - TOLERANCE_S)


@helper
def least_turn_s(t: Tables, search: Labels, a: int, b: int) -> float:
    """What a turn is charged for, whatever its starts. `a` is NONE before a block's first."""
    satellite = t.spans[b].satellite
    sat = t.satellites[satellite]
    if a == NONE and not sat.turns_first:
        return 0.0
    if a == NONE or search.pairs_at[a] == NONE:
        return _charged_s(t, satellite, sat.least_s)
    entry = search.pairs_at[a] + b - search.sweep[0].begin
    if search.least_turns_s[entry] < 0:
        search.least_turns_s[entry] = _charged_s(t, satellite, least_setup_s(t, a, b))
        search.sweep[0].work += 10 * (t.spans[a].last - t.spans[a].first)
    return search.least_turns_s[entry]


@helper
def _least_toll(t: Tables, search: Labels, a: int, b: int) -> float:
    return search.stops[b].turn_price * least_turn_s(t, search, a, b)


@helper
def _turn_s(t: Tables, search: Labels, a: int, start_a: int, goal: Goal) -> float:
    """The least from the node that begins at `start_a`. Infinite if none fits."""
    _, first, last, pose = goal
    satellite = t.spans[a].satellite
    sat, end = t.satellites[satellite], start_a + t.spans[a].duration
    gap = last - end
    if gap < sat.least:
        return math.inf
    width = last_of_node(t, search, a, start_a) - start_a
    between_means = between(sat.straight, mean_pose(t, a, end, end + width), pose)
    length = max(0.0, between_means - sat.drift * (width + last - first) / 2)
    if gap < sat.reach and length > t.turnable[sat.turnable_at + (gap >> sat.gap_shift)]:
        return math.inf
    return _charged_s(t, satellite, curve_s(t, satellite, length))


@helper
def _from_label(
    t: Tables, search: Labels, parent: int, goal: Goal, least_toll: float, floor: float
) -> float:
    """Queue the arrival from one label, if it is above the floor. Returns the floor, raised."""
    span, start, _, _ = goal
    label, stop = search.labels[parent], search.stops[span]
    turn_s = _turn_s(t, search, np.int64(label.span), label.start, goal)
    if turn_s == math.inf:
        return floor
    arrival = label.total - max(least_toll, stop.turn_price * turn_s)
    if arrival <= floor:
        return floor
    memory = carried(search, label.memory, np.int64(label.span), span)
    if memory & stop.bit:
        return floor
    memory = memory_at(t, search, span, start, memory)
    add_label(search, node_of(t, search, span, start), span, start, arrival, memory, parent)
    if memory & ~stop.bit:
        return floor
    stop.last_parent = parent
    return arrival


@helper
def _from_span(t: Tables, search: Labels, a: int, goal: Goal, floor: float) -> float:
    """The same for all of a span's labels."""
    least_toll = _least_toll(t, search, a, goal[0])
    index = search.stops[a].settled
    while index != NONE and search.labels[index].best_total - least_toll > floor:
        if search.labels[index].total - least_toll > floor:
            floor = _from_label(t, search, index, goal, least_toll, floor)
        index = np.int64(search.labels[index].rival)
        search.sweep[0].work += 2
    return floor


@helper
def gather_arrivals(t: Tables, search: Labels, span: int, start: int) -> None:
    """Queue the labels of the node that begins at `start`. A path may always begin there."""
    sweep, stop, request = search.sweep[0], search.stops[span], t.spans[span].request
    first_toll = _least_toll(t, search, NONE, span)
    gain = t.spans[span].weight - stop.price - stop.handicap
    floor = max(-first_toll, sweep.frontier - sweep.slack - gain)  # what the beam would drop
    last = last_of_node(t, search, span, start)
    goal = span, start, last, mean_pose(t, span, start, last)
    if stop.last_parent != NONE:  # it is likely to be good again, and so to spare most others
        least_toll = _least_toll(t, search, np.int64(search.labels[stop.last_parent].span), span)
        floor = _from_label(t, search, stop.last_parent, goal, least_toll, floor)
    for other in range(sweep.opened - 1, sweep.begin - 1, -1):
        if search.stops[other].best_so_far - first_toll <= floor:
            break
        sweep.work += 1
        may_lead = search.stops[other].best_total - first_toll > floor
        if may_lead and t.spans[other].request != request:
            floor = _from_span(t, search, other, goal, floor)
    if floor == -first_toll:
        memory = memory_at(t, search, span, start, 0)
        add_label(search, node_of(t, search, span, start), span, start, floor, memory, 0)


@helper
def enter(search: Labels, index: int) -> None:
    """Enter a label among its span's settled ones. No other start can stand for its own."""
    label = search.labels[index]
    stop = search.stops[label.span]
    label.rival, stop.settled = stop.settled, index
    label.best_total = stop.best_total = max(stop.best_total, label.total)
    for span in range(label.span, search.sweep[0].opened):
        if search.stops[span].best_so_far >= label.total:
            break
        search.stops[span].best_so_far = label.total
