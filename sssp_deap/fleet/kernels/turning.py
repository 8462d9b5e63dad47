"""Kernels for the setup time between two observations. They mirror `model.setups`."""

import math

import numpy as np

from ...jit import kernel
from .layout import (
    CONSTANT,
    DRIFT,
    DURATION,
    EARTH_ANGLE,
    EARTH_RATE,
    FIRST,
    KIND,
    LAST,
    MARGIN,
    RATE,
    ROLL_PITCH,
    SATELLITE,
    SECOND_RATE,
    SETTLING,
    TASK,
    TRACK_STEP_S,
    Arrays,
)

Vector = tuple[float, float, float]
NADIR = -1


@kernel
def _attitude(
    track: np.ndarray, craft: np.ndarray, place: np.ndarray, s: int, task: int, t: int
) -> Vector:
    """The line of sight or, for the roll and pitch model, those two angles."""
    k, h = t // TRACK_STEP_S, TRACK_STEP_S
    u = (t - k * h) / h  # cubic Hermite interpolation, good to a fraction of a metre
    b, c, d = u * u * (3 - 2 * u), h * u * (1 - u) ** 2, h * u * u * (u - 1)
    px = (
        (1 - b) * track[s, k, 0]
        + b * track[s, k + 1, 0]
        + c * track[s, k, 3]
        + d * track[s, k + 1, 3]
    )
    py = (
        (1 - b) * track[s, k, 1]
        + b * track[s, k + 1, 1]
        + c * track[s, k, 4]
        + d * track[s, k + 1, 4]
    )
    pz = (
        (1 - b) * track[s, k, 2]
        + b * track[s, k + 1, 2]
        + c * track[s, k, 5]
        + d * track[s, k + 1, 5]
    )
    x, y, z = -px, -py, -pz
    if task != NADIR:
        angle = craft[s, EARTH_ANGLE] + craft[s, EARTH_RATE] * t
        cos, sin = math.cos(angle), math.sin(angle)
        x += cos * place[task, 0] - sin * place[task, 1]
        y += sin * place[task, 0] + cos * place[task, 1]
        z += place[task, 2]
    length = math.sqrt(x * x + y * y + z * z)
    x, y, z = x / length, y / length, z / length
    if craft[s, KIND] != ROLL_PITCH:
        return x, y, z
    vx = (1 - u) * track[s, k, 3] + u * track[s, k + 1, 3]
    vy = (1 - u) * track[s, k, 4] + u * track[s, k + 1, 4]
    vz = (1 - u) * track[s, k, 5] + u * track[s, k + 1, 5]
    radius = math.sqrt(px * px + py * py + pz * pz)
    dx, dy, dz = -px / radius, -py / radius, -pz / radius
    rx, ry, rz = dy * vz - dz * vy, dz * vx - dx * vz, dx * vy - dy * vx
    length = math.sqrt(rx * rx + ry * ry + rz * rz)
    ahead = (x * (ry * dz - rz * dy) + y * (rz * dx - rx * dz) + z * (rx * dy - ry * dx)) / length
    roll = math.atan2((x * rx + y * ry + z * rz) / length, x * dx + y * dy + z * dz)
    return math.degrees(roll), math.degrees(math.asin(ahead)), 0.0


@kernel
def _between(craft: np.ndarray, s: int, a: Vector, b: Vector) -> float:
    """Setup time between attitudes, with the margin added to each angle."""
    rate, second, margin = craft[s, RATE], craft[s, SECOND_RATE], craft[s, MARGIN]
    if craft[s, KIND] == ROLL_PITCH:
        seconds = (abs(a[0] - b[0]) + margin) / rate + (abs(a[1] - b[1]) + margin) / second
    else:
        chord = math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2)
        angle = max(0.0, math.degrees(2 * math.asin(min(1.0, chord / 2))) + margin)
        coasts = angle > rate * rate / second
        seconds = angle / rate + rate / second if coasts else 2 * math.sqrt(angle / second)
    return max(0.0, seconds) + craft[s, SETTLING]


@kernel
def setup_s(t: Arrays, a: int, end: int, b: int, start: int) -> float:
    """Setup time from window `a`, ended at `end`, to `b`. From NADIR for a first observation."""
    windows, track, craft, place = t.windows, t.track, t.craft, t.place
    s = windows[b, SATELLITE]
    if craft[s, KIND] == CONSTANT:
        return craft[s, SETTLING]
    task, when = (NADIR, start) if a == NADIR else (windows[a, TASK], end)
    before = _attitude(track, craft, place, s, task, when)
    return _between(craft, s, before, _attitude(track, craft, place, s, windows[b, TASK], start))


@kernel
def earliest(t: Arrays, a: int, start: int, b: int, may_wait: bool) -> int:
    """The first start in window `b` after starting `a` at `start`, or -1.

    With `may_wait`, `a` may also start later, which now and then shortens the turn enough.
    """
    windows, track, craft, place, step = t.windows, t.track, t.craft, t.place, t.step_s
    s = windows[b, SATELLITE]
    end = 0 if a == NADIR else start + windows[a, DURATION]
    ready = math.ceil((end + craft[s, SETTLING] - 1e-6) / step) * step
    if craft[s, KIND] == CONSTANT or a == NADIR:
        for now in range(max(windows[b, FIRST], ready), windows[b, LAST] + 1, step):
            if now - end >= setup_s(t, a, end, b, now) - 1e-6:
                return now
        return -1
    now, drift = max(windows[b, FIRST], ready), craft[s, DRIFT]
    last_end = windows[a, LAST] + windows[a, DURATION] if may_wait else end
    at_end = _attitude(track, craft, place, s, windows[a, TASK], end)
    while now <= windows[b, LAST]:
        after, before, left = _attitude(track, craft, place, s, windows[b, TASK], now), at_end, end
        while True:
            if now - left >= _between(craft, s, before, after):
                return now
            short, rate = _short_deg(craft, s, before, after, now - left)
            left += max(1, int(short / drift / step)) * step
            if left > last_end or left > now - craft[s, SETTLING]:
                break
            before = _attitude(track, craft, place, s, windows[a, TASK], left)
        now += step if may_wait else max(1, int(short / (drift + rate) / step)) * step
    return -1


@kernel
def _short_deg(craft: np.ndarray, s: int, a: Vector, b: Vector, gap_s: int) -> tuple[float, float]:
    """How far a turn falls short in this time, at least, and how fast waiting makes that up.

    No line of sight moves faster than DRIFT, so these say which seconds can be skipped.
    """
    rate, second, needed_s = craft[s, RATE], craft[s, SECOND_RATE], _between(craft, s, a, b)
    if craft[s, KIND] == ROLL_PITCH:
        rate = 1 / (1 / rate + 1 / second)
        return (needed_s - gap_s) * rate, rate
    short = 0.0
    for sign, seconds in ((1, needed_s), (-1, float(gap_s))):
        moving_s = max(0.0, seconds - craft[s, SETTLING])
        coasts = moving_s > 2 * rate / second
        short += sign * (rate * (moving_s - rate / second) if coasts else second * moving_s**2 / 4)
    return short, rate
