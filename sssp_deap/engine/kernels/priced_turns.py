"""Label extension where turning has a price, such as the Lagrange multiplier of a battery.

A later start may then be better than an earlier one, since its attitude may be nearer to the next.
So no start dominates another, and each node looks back over all labels for its best arrivals.
"""

import math
from typing import NamedTuple

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper
from . import labels
from .labels import Labels, last_of_node, node_in_block, queue_label
from .tables import BY_DISTANCE, Tables
from .turns import TOLERANCE_S, Pose, distance_setup_s, least_setup_s, mean_pose, pose_distance


class TargetNode(NamedTuple):
    span: int
    first: int
    last: int
    mean_pose: Pose


@helper
def has_priced_attitudes(t: Tables, search: Labels, begin: int, end: int) -> bool:
    is_priced = False
    for span in range(begin, end):
        is_priced |= search.span_info[span].turn_price > 0
    return is_priced and t.satellites[t.spans[begin].satellite].kind == BY_DISTANCE


@helper
def _charged_s(t: Tables, satellite: int, setup_s: float) -> float:
    """Round a setup down, so that a turn is never charged for longer than it can last."""
    return max(0.0, min(setup_s, t.satellites[satellite].reach * t.step_s) - TOLERANCE_S)


@helper
def least_turn_s(t: Tables, search: Labels, a: int, b: int) -> float:
    """Return what a turn is charged for, whatever its starts. `a` is NONE for the empty path."""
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
def _least_cost(t: Tables, search: Labels, a: int, b: int) -> float:
    return search.span_info[b].turn_price * least_turn_s(t, search, a, b)


@helper
def _turn_s(t: Tables, search: Labels, a: int, start_a: int, node: TargetNode) -> float:
    """Return a lower bound on the turn from the node of `start_a` to another; inf if none fits."""
    satellite = t.spans[a].satellite
    sat = t.satellites[satellite]
    end = start_a + t.spans[a].duration
    gap = node.last - end
    if gap < sat.least:
        return math.inf
    width = last_of_node(t, search, a, start_a) - start_a
    between_means = pose_distance(sat.straight, mean_pose(t, a, end, end + width), node.mean_pose)
    distance = max(0.0, between_means - sat.drift * (width + node.last - node.first) / 2)
    if gap < sat.reach and distance > t.turnable[sat.turnable_at + (gap >> sat.gap_shift)]:
        return math.inf
    return _charged_s(t, satellite, distance_setup_s(t, satellite, distance))


@helper
def _extend_label(
    t: Tables, search: Labels, parent: int, node: TargetNode, least_cost: float, floor: float
) -> float:
    """Extend a label to a node, if it arrives above the floor. Returns the new floor."""
    span, start = node.span, node.first
    label, info = search.labels[parent], search.span_info[span]
    turn_s = _turn_s(t, search, np.int64(label.span), label.start, node)
    if turn_s == math.inf:
        return floor
    arrival = label.total - max(least_cost, info.turn_price * turn_s)
    if arrival <= floor:
        return floor
    memory = labels.memory_on_arrival(search, label.memory, np.int64(label.span), span)
    if memory & info.bit:
        return floor
    memory = labels.memory_after_visit(t, search, span, start, memory)
    queue_label(search, node_in_block(t, search, span, start), span, start, arrival, memory, parent)
    if not labels.is_subset(memory, info.bit):
        return floor
    info.last_parent = parent
    return arrival


@helper
def _extend_labels_of(t: Tables, search: Labels, a: int, node: TargetNode, floor: float) -> float:
    """Extend all of a span's settled labels to a node. Returns the new floor."""
    least_cost = _least_cost(t, search, a, node.span)
    index = search.span_info[a].settled
    while index != NONE and search.labels[index].best_total - least_cost > floor:
        if search.labels[index].total - least_cost > floor:
            floor = _extend_label(t, search, index, node, least_cost, floor)
        index = np.int64(search.labels[index].next_settled)
        search.sweep[0].work += 2
    return floor


@helper
def queue_arrivals(t: Tables, search: Labels, span: int, start: int) -> None:
    """Queue the labels of the node that begins at `start`. A path may always begin there."""
    sweep, info = search.sweep[0], search.span_info[span]
    first_cost = _least_cost(t, search, NONE, span)
    gain = t.spans[span].weight - info.price - info.handicap
    floor = max(-first_cost, sweep.frontier - sweep.slack - gain)  # the beam would drop any below
    last = last_of_node(t, search, span, start)
    node = TargetNode(span, start, last, mean_pose(t, span, start, last))
    if info.last_parent != NONE:  # it is likely to be good again, and so to rule out most others
        least_cost = _least_cost(t, search, np.int64(search.labels[info.last_parent].span), span)
        floor = _extend_label(t, search, info.last_parent, node, least_cost, floor)
    for other in range(sweep.opened - 1, sweep.begin - 1, -1):
        if search.span_info[other].best_so_far - first_cost <= floor:
            break
        sweep.work += 1
        could_gain = search.span_info[other].best_total - first_cost > floor
        if could_gain and t.spans[other].request != t.spans[span].request:
            floor = _extend_labels_of(t, search, other, node, floor)
    if floor == -first_cost:
        memory = labels.memory_after_visit(t, search, span, start, 0)
        queue_label(search, node_in_block(t, search, span, start), span, start, floor, memory, 0)


@helper
def settle_unconditionally(search: Labels, index: int) -> None:
    label = search.labels[index]
    info = search.span_info[label.span]
    label.next_settled = info.settled
    info.settled = index
    label.best_total = info.best_total = max(info.best_total, label.total)
    for span in range(label.span, search.sweep[0].opened):
        if search.span_info[span].best_so_far >= label.total:
            break
        search.span_info[span].best_so_far = label.total
