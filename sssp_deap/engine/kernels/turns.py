"""How soon one observation can follow another. `a` is the earlier span, or a satellite's head."""

import math

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, inlined
from .setup_callback import asked_earliest, asked_earliest_waiting, asked_setup_s
from .tables import BY_CALLBACK, BY_DISTANCE, BY_MATRIX, Tables

Pose = tuple[float, float, float, float]
TOLERANCE_S = 1e-6


@inlined
def _pose(t: Tables, span: int, time: int) -> Pose:
    poses, ticks, shift = t.poses, time - t.spans[span].opens, t.spans[span].pose_shift
    row = t.spans[span].pose_at + (ticks >> shift)
    if shift == 0:
        return poses[row, 0], poses[row, 1], poses[row, 2], poses[row, 3]
    share = (ticks & (1 << shift) - 1) / (1 << shift)
    return (
        poses[row, 0] + share * (poses[row + 1, 0] - poses[row, 0]),
        poses[row, 1] + share * (poses[row + 1, 1] - poses[row, 1]),
        poses[row, 2] + share * (poses[row + 1, 2] - poses[row, 2]),
        poses[row, 3] + share * (poses[row + 1, 3] - poses[row, 3]),
    )


@inlined
def distance(t: Tables, a: int, end: int, b: int, start: int) -> float:
    sat = t.satellites[t.spans[b].satellite]
    after = _pose(t, b, start)
    if a == sat.head:
        return after[3]
    before = _pose(t, a, end)
    return between(sat.straight, before, after)


@inlined
def between(straight: bool, before: Pose, after: Pose) -> float:
    x, y, z = after[0] - before[0], after[1] - before[1], after[2] - before[2]
    return math.sqrt(x * x + y * y + z * z) if straight else abs(x) + abs(y)


@helper
def mean_pose(t: Tables, span: int, first: int, last: int) -> Pose:
    """No pose from `first` to `last` is further from it than the drift in half that time."""
    one, other = _pose(t, span, first), _pose(t, span, last)
    return (one[0] + other[0]) / 2, (one[1] + other[1]) / 2, (one[2] + other[2]) / 2, 0.0


@inlined
def curve_s(t: Tables, satellite: int, length: float) -> float:
    """The setup for a turn of this length."""
    entry = int(math.sqrt(length) * t.satellites[satellite].curve_scale)
    return t.curves_s[satellite, min(entry, t.curves_s.shape[1] - 1)]


@helper
def matrix_s(t: Tables, a: int, b: int) -> float:
    sat = t.satellites[t.spans[b].satellite]
    row = sat.matrix_at + t.spans[a].matrix_row * sat.matrix_width
    return t.matrix_s[row + t.spans[b].matrix_row]


@helper
def _matrix_ticks(t: Tables, a: int, b: int) -> int:
    return math.ceil((matrix_s(t, a, b) - TOLERANCE_S) / t.step_s)


@inlined
def least_gap(t: Tables, a: int, b: int) -> int:
    """No turn between two real spans takes fewer ticks. It is quick, since it reads no pose."""
    before, after = t.spans[a], t.spans[b]
    sat = t.satellites[after.satellite]
    if sat.steepest == 0:
        return sat.least
    apart = max(before.least_x - after.most_x, after.least_x - before.most_x)
    short = apart - t.turnable[sat.turnable_at + (sat.least >> sat.gap_shift)]
    return min(sat.least + int(max(short, 0.0) / sat.steepest), sat.reach)


@inlined
def _delay(t: Tables, a: int, end: int, b: int, start: int, table_at: int) -> int:
    """0 if the turn fits. Else how many ticks the gap must grow by, at least."""
    sat = t.satellites[t.spans[b].satellite]
    if start - end >= sat.reach:
        return 0
    turnable = t.turnable[table_at + ((start - end) >> sat.gap_shift)]
    short = distance(t, a, end, b, start) - turnable
    return 0 if short <= 0 else min(1 + int(short / sat.closing), sat.reach - start + end)


@inlined
def _first_turnable(t: Tables, a: int, end: int, b: int, start: int, table_at: int) -> int:
    while start <= t.spans[b].last:
        delay = _delay(t, a, end, b, start, table_at)
        if delay == 0:
            return start
        start += delay
    return NONE


@helper
def earliest_after(t: Tables, a: int, start_a: int, b: int, not_before: int) -> int:
    """The first start in `b`, from `not_before` on, that can follow. NONE if there is none."""
    span = t.spans[b]
    sat = t.satellites[span.satellite]
    end = start_a + t.spans[a].duration
    start = max(not_before, span.first)
    if a != sat.head or sat.turns_first:
        start = max(start, end + (sat.least if a == sat.head else least_gap(t, a, b)))
        if sat.kind == BY_DISTANCE:
            return _first_turnable(t, a, end, b, start, sat.turnable_at)
        if sat.kind == BY_MATRIX:
            start = max(start, max(end, span.ready) + _matrix_ticks(t, a, b))
        elif start <= span.last:
            return asked_earliest(t, a, start_a, b, start)
    return start if start <= span.last else NONE


@helper
def latest_before(t: Tables, a: int, not_after: int, b: int, start_b: int) -> int:
    """The last start in `a`, up to `not_after`, that `b` can follow. NONE if there is none."""
    span = t.spans[a]
    sat = t.satellites[span.satellite]
    start = min(not_after, span.last, start_b - least_gap(t, a, b) - span.duration)
    if sat.kind == BY_MATRIX:
        turn_begins = start_b - _matrix_ticks(t, a, b)
        start = min(start, turn_begins - span.duration)
        return start if start >= span.first and turn_begins >= t.spans[b].ready else NONE
    while start >= span.first:
        if sat.kind == BY_DISTANCE:
            delay = _delay(t, a, start + span.duration, b, start_b, sat.turnable_at)
        else:
            delay = int(asked_earliest(t, a, start, b, start_b) != start_b)
        if delay == 0:
            return start
        start -= delay
    return NONE


@helper
def earliest_waiting(t: Tables, a: int, start_a: int, b: int) -> int:
    """The first start in `b` if `a` may also start later, which can shorten a turn enough."""
    sat = t.satellites[t.spans[b].satellite]
    end = start_a + t.spans[a].duration
    if sat.kind == BY_CALLBACK:
        return asked_earliest_waiting(t, a, start_a, b) if end <= t.spans[b].last else NONE
    at_once = earliest_after(t, a, start_a, b, 0)
    if sat.waiting_at == sat.turnable_at:
        return at_once
    start = max(t.spans[b].first, end + sat.least)
    while True:
        start = _first_turnable(t, a, end, b, start, sat.waiting_at)
        is_settled = start in (NONE, at_once) or sat.gap_shift > 0  # or ticks are too many to try
        if is_settled or latest_before(t, a, start, b, start) >= start_a:
            return start
        start += 1


@helper
def setup_s(t: Tables, a: int, start_a: int, b: int, start_b: int) -> float:
    satellite = t.spans[b].satellite
    sat = t.satellites[satellite]
    end = start_a + t.spans[a].duration
    if a == sat.head and not sat.turns_first:
        return 0.0
    if sat.kind == BY_DISTANCE:
        return curve_s(t, satellite, distance(t, a, end, b, start_b))
    has_stores = sat.stores_end > sat.stores_begin
    if sat.kind == BY_CALLBACK:
        return asked_setup_s(t, a, start_a, b, start_b, has_stores)
    wait_s = max(0, t.spans[b].ready - end) * t.step_s if has_stores else 0
    return wait_s + matrix_s(t, a, b)


@helper
def least_setup_s(t: Tables, a: int, b: int) -> float:
    """No setup from `a` to `b` is shorter, whatever their starts."""
    before, after = t.spans[a], t.spans[b]
    sat = t.satellites[after.satellite]
    if sat.kind != BY_DISTANCE:
        return matrix_s(t, a, b) if sat.kind == BY_MATRIX else 0.0
    shortest = math.inf
    for start_a in range(before.first, before.last + 1):
        end = start_a + before.duration
        start = _first_turnable(t, a, end, b, max(after.first, end + sat.least), sat.turnable_at)
        while NONE < start <= after.last:
            length = distance(t, a, end, b, start)
            shortest = min(shortest, length)
            start += 1 + int((length - shortest) / sat.drift)
    return sat.least_s if shortest == math.inf else curve_s(t, after.satellite, shortest)


@inlined
def worth(t: Tables, span: int, start: int) -> float:
    return worth_in(t.spans, t.worths, span, start)


@inlined
def worth_in(spans: np.ndarray, worths: np.ndarray, span: int, start: int) -> float:
    row = spans[span]
    return row.weight if row.worth_at == NONE else worths[row.worth_at + start - row.opens]
