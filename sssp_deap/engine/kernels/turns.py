"""How long a turn takes, and how soon one visit can follow another.

Throughout, `a` is the earlier span, or a satellite's head, and `b` is the later span.
"""

import math

from ...fleet.rules.spans import NONE
from ...jit import helper, inlined
from .setup_callback import callback_earliest, callback_earliest_waiting, callback_setup_s
from .tables import BY_CALLBACK, BY_DISTANCE, BY_MATRIX, Tables

#: An attitude has three coordinates, and its distance from nadir.
Pose = tuple[float, float, float, float]
TOLERANCE_S = 1e-6


@inlined
def _pose(t: Tables, span: int, time: int) -> Pose:
    poses = t.poses
    ticks = time - t.spans[span].opens
    shift = t.spans[span].pose_shift
    at = t.spans[span].pose_at + (ticks >> shift)
    if shift == 0:
        return poses[at, 0], poses[at, 1], poses[at, 2], poses[at, 3]
    share = (ticks & ((1 << shift) - 1)) / (1 << shift)
    return (
        poses[at, 0] + share * (poses[at + 1, 0] - poses[at, 0]),
        poses[at, 1] + share * (poses[at + 1, 1] - poses[at, 1]),
        poses[at, 2] + share * (poses[at + 1, 2] - poses[at, 2]),
        poses[at, 3] + share * (poses[at + 1, 3] - poses[at, 3]),
    )


@inlined
def _turn_distance(t: Tables, a: int, end: int, b: int, start: int) -> float:
    sat = t.satellites[t.spans[b].satellite]
    after = _pose(t, b, start)
    if a == sat.head:
        return after[3]  # the first turn is from nadir
    return pose_distance(sat.straight, _pose(t, a, end), after)


@inlined
def pose_distance(straight: bool, before: Pose, after: Pose) -> float:
    x, y, z = after[0] - before[0], after[1] - before[1], after[2] - before[2]
    return math.sqrt(x * x + y * y + z * z) if straight else abs(x) + abs(y)


@helper
def mean_pose(t: Tables, span: int, first: int, last: int) -> Pose:
    """No pose from `first` to `last` is further from this one than the drift in half that time."""
    early, late = _pose(t, span, first), _pose(t, span, last)
    return (early[0] + late[0]) / 2, (early[1] + late[1]) / 2, (early[2] + late[2]) / 2, 0.0


@inlined
def distance_setup_s(t: Tables, satellite: int, distance: float) -> float:
    entry = int(math.sqrt(distance) * t.satellites[satellite].curve_scale)
    return t.curves_s[satellite, min(entry, t.curves_s.shape[1] - 1)]


@helper
def _matrix_s(t: Tables, a: int, b: int) -> float:
    sat = t.satellites[t.spans[b].satellite]
    row_at = sat.matrix_at + t.spans[a].matrix_row * sat.matrix_width
    return t.matrix_s[row_at + t.spans[b].matrix_row]


@helper
def _matrix_ticks(t: Tables, a: int, b: int) -> int:
    return math.ceil((_matrix_s(t, a, b) - TOLERANCE_S) / t.step_s)


@inlined
def least_gap(t: Tables, a: int, b: int) -> int:
    """Return a quick lower bound on the ticks of a turn between real spans. It reads no pose."""
    before, after = t.spans[a], t.spans[b]
    sat = t.satellites[after.satellite]
    if sat.steepest == 0:
        return sat.least
    distance = max(before.least_x - after.most_x, after.least_x - before.most_x)
    shortfall = distance - t.turnable[sat.turnable_at + (sat.least >> sat.gap_shift)]
    return min(sat.least + int(max(shortfall, 0.0) / sat.steepest), sat.reach)


@inlined
def _delay(t: Tables, a: int, end: int, b: int, start: int, table_at: int) -> int:
    """Return 0 if the turn fits, and otherwise a lower bound on how far its gap must grow."""
    sat = t.satellites[t.spans[b].satellite]
    gap = start - end
    if gap >= sat.reach:
        return 0
    turnable = t.turnable[table_at + (gap >> sat.gap_shift)]
    shortfall = _turn_distance(t, a, end, b, start) - turnable
    return 0 if shortfall <= 0 else min(1 + int(shortfall / sat.closing), sat.reach - gap)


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
    """Return the first start of `b`, from `not_before` on, that can follow `a`, or NONE."""
    row = t.spans[b]
    sat = t.satellites[row.satellite]
    end = start_a + t.spans[a].duration
    start = max(not_before, row.first)
    if a != sat.head or sat.turns_first:
        start = max(start, end + (sat.least if a == sat.head else least_gap(t, a, b)))
        if sat.kind == BY_DISTANCE:
            return _first_turnable(t, a, end, b, start, sat.turnable_at)
        if sat.kind == BY_MATRIX:
            start = max(start, max(end, row.ready) + _matrix_ticks(t, a, b))
        elif start <= row.last:
            return callback_earliest(t, a, start_a, b, start)
    return start if start <= row.last else NONE


@helper
def latest_before(t: Tables, a: int, not_after: int, b: int, start_b: int) -> int:
    """Return the last start of `a`, up to `not_after`, that `b` can follow, or NONE."""
    row = t.spans[a]
    sat = t.satellites[row.satellite]
    start = min(not_after, row.last, start_b - least_gap(t, a, b) - row.duration)
    if sat.kind == BY_MATRIX:
        turn_begins = start_b - _matrix_ticks(t, a, b)
        start = min(start, turn_begins - row.duration)
        return start if start >= row.first and turn_begins >= t.spans[b].ready else NONE
    while start >= row.first:
        if sat.kind == BY_DISTANCE:
            delay = _delay(t, a, start + row.duration, b, start_b, sat.turnable_at)
        else:
            delay = 0 if callback_earliest(t, a, start, b, start_b) == start_b else 1
        if delay == 0:
            return start
        start -= delay
    return NONE


@helper
def earliest_waiting(t: Tables, a: int, start_a: int, b: int) -> int:
    """Return the first start of `b` if `a` may also start later, which can shorten the turn."""
    sat = t.satellites[t.spans[b].satellite]
    end = start_a + t.spans[a].duration
    if sat.kind == BY_CALLBACK:
        return callback_earliest_waiting(t, a, start_a, b) if end <= t.spans[b].last else NONE
    without_waiting = earliest_after(t, a, start_a, b, 0)
    if sat.waiting_at == sat.turnable_at:
        return without_waiting
    start = max(t.spans[b].first, end + sat.least)
    while True:
        start = _first_turnable(t, a, end, b, start, sat.waiting_at)
        # With a gap shift the ticks are too many to try, so the table's lower bound is returned.
        is_final = start in (NONE, without_waiting) or sat.gap_shift > 0
        if is_final or latest_before(t, a, start, b, start) >= start_a:
            return start
        start += 1


@helper
def setup_s(t: Tables, a: int, start_a: int, b: int, start_b: int) -> float:
    """Return a turn's length. A wait for `ready` counts only if the satellite has stores."""
    satellite = t.spans[b].satellite
    sat = t.satellites[satellite]
    end = start_a + t.spans[a].duration
    if a == sat.head and not sat.turns_first:
        return 0.0
    if sat.kind == BY_DISTANCE:
        return distance_setup_s(t, satellite, _turn_distance(t, a, end, b, start_b))
    has_stores = sat.stores_end > sat.stores_begin
    if sat.kind == BY_CALLBACK:
        return callback_setup_s(t, a, start_a, b, start_b, has_stores)
    wait_s = max(0, t.spans[b].ready - end) * t.step_s if has_stores else 0
    return wait_s + _matrix_s(t, a, b)


@helper
def least_setup_s(t: Tables, a: int, b: int) -> float:
    """Return a lower bound on the setup from `a` to `b`, whatever their starts."""
    before, after = t.spans[a], t.spans[b]
    sat = t.satellites[after.satellite]
    if sat.kind != BY_DISTANCE:
        return _matrix_s(t, a, b) if sat.kind == BY_MATRIX else 0.0
    shortest = math.inf
    for start_a in range(before.first, before.last + 1):
        end = start_a + before.duration
        start = _first_turnable(t, a, end, b, max(after.first, end + sat.least), sat.turnable_at)
        while start != NONE and start <= after.last:
            distance = _turn_distance(t, a, end, b, start)
            shortest = min(shortest, distance)
            start += 1 + int((distance - shortest) / sat.drift)  # no start before is nearer
    return sat.least_s if shortest == math.inf else distance_setup_s(t, after.satellite, shortest)
