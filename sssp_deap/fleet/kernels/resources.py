"""Kernels that hold a satellite's path to the setup, thermal and battery rules."""

import numpy as np

from ...jit import kernel
from .layout import (
    CAPACITY,
    CHARGE,
    DURATION,
    IDLE,
    IMAGING,
    INITIAL,
    LAST,
    LONGEST,
    PASS,
    RE_WARM,
    ROOM,
    SLEWING,
    Arrays,
)
from .turning import NADIR, setup_s

_RESERVE_WH = 1e-6
_EASING_TRIES = 8


@kernel
def path_of(t: Arrays, s: int, at: np.ndarray) -> np.ndarray:
    """The windows that satellite `s` uses, in order of start."""
    path, count = np.empty(t.begin[s + 1] - t.begin[s], np.int64), 0
    for w in range(t.begin[s], t.begin[s + 1]):
        if at[w] >= 0:
            k, count = count, count + 1
            while k and at[path[k - 1]] > at[w]:
                path[k], k = path[k - 1], k - 1
            path[k] = w
    return path[:count]


@kernel
def typical_energy_wh(craft: np.ndarray, s: int, duration_s: int) -> float:
    """What an observation costs, before its neighbours are known."""
    return craft[s, IMAGING] * duration_s + craft[s, SLEWING] * craft[s, LONGEST] / 3 + 1e-9


@kernel
def trim(t: Arrays, s: int, value: np.ndarray, at: np.ndarray, prices: np.ndarray) -> float:
    """Drop observations of satellite `s` until its path is feasible. Returns the energy used.

    Those worth least for what they use go first. `prices` has an entry for each satellite's
    energy and then for each pass's heat, and is raised to the best worth per unit dropped.
    """
    if t.craft[s, ROOM] < np.inf:
        _cool(t, s, value, at, prices)
    while True:
        path = path_of(t, s, at)
        setups, a, end = np.zeros(len(path)), NADIR, 0
        for k, b in enumerate(path):
            setups[k] = setup_s(t, a, end, b, at[b])
            if at[b] - end < setups[k] - 1e-6:
                at[b] = -1
            else:
                a, end = b, at[b] + t.windows[b, DURATION]
        if t.craft[s, CAPACITY] == np.inf:
            return 0.0
        kept = at[path] >= 0
        energy_wh = _drain(t, s, value, at, prices, path[kept], setups[kept])
        if energy_wh >= 0:
            return energy_wh


@kernel
def _cool(t: Arrays, s: int, value: np.ndarray, at: np.ndarray, prices: np.ndarray) -> None:
    """(6), pass by pass: keep what is worth most for its heat, while there is room."""
    windows, path, begin = t.windows, path_of(t, s, at), 0
    for end in range(1, len(path) + 1):
        if end < len(path) and windows[path[end], PASS] == windows[path[begin], PASS]:
            continue
        members, room, begin = path[begin:end], t.craft[s, ROOM] + 1e-9, end
        heat = np.empty(len(members))
        for k, w in enumerate(members):
            heat[k] = windows[w, DURATION] + t.craft[s, RE_WARM]
        if heat.sum() <= room:
            continue
        for k in np.argsort(-value[members] / heat, kind="mergesort"):
            w = members[k]
            if heat[k] <= room:
                room -= heat[k]
            else:
                row = len(t.craft) + windows[w, PASS]
                at[w], prices[row] = -1, max(prices[row], value[w] / heat[k])


@kernel
def _drain(
    t: Arrays,
    s: int,
    value: np.ndarray,
    at: np.ndarray,
    prices: np.ndarray,
    path: np.ndarray,
    setups: np.ndarray,
) -> float:
    """Follow the battery along a path. Returns the energy used, or -1 if it had to drop any."""
    windows, craft, light = t.windows, t.craft, t.light
    level, now, edge, since, dropped = craft[s, INITIAL], 0.0, 0, 0, False
    costs = np.zeros(len(path))
    for event in range(3 * len(path) + 1):  # idle, slew and image for each; then idle
        k, phase = divmod(event, 3)
        until, load = float(t.horizon_s), 0.0
        if k < len(path):
            until = at[path[k]] + (
                -setups[k] if phase == 0 else 0.0 if phase == 1 else windows[path[k], DURATION]
            )
            load = 0.0 if phase == 0 else craft[s, SLEWING] if phase == 1 else craft[s, IMAGING]
            costs[k] += load * max(0.0, until - now)
        while now < until:
            stop = min(until, light[s, edge])
            level += (craft[s, CHARGE] * (edge % 2) - craft[s, IDLE] - load) * (stop - now)
            now, edge = stop, edge + (stop == light[s, edge])
            if level >= craft[s, CAPACITY]:
                level, since = craft[s, CAPACITY], k
            while level < _RESERVE_WH:
                worst, least = -1, np.inf
                for n in range(since, k + (phase > 0)):
                    if costs[n] > 0 and value[path[n]] / costs[n] < least:
                        worst, least = n, value[path[n]] / costs[n]
                if worst < 0:  # idling alone drains it, as far as the cautious sunlight shows
                    if not dropped:
                        at[path] = -1
                    return -1.0 if len(path) else craft[s, IDLE] * t.horizon_s
                level, costs[worst], dropped = level + costs[worst], -np.inf, True
                prices[s] = max(prices[s], least)
    if dropped:
        at[path[costs < 0]] = -1
        return -1.0
    return costs.sum() + craft[s, IDLE] * t.horizon_s


@kernel
def trim_all(t: Arrays, value: np.ndarray, at: np.ndarray, prices: np.ndarray) -> float:
    """`trim` for every satellite."""
    energy_wh = 0.0
    for s in range(len(t.craft)):
        energy_wh += trim(t, s, value, at, prices)
    return energy_wh


@kernel
def ease(t: Arrays, s: int, at: np.ndarray) -> None:
    """Move each start of a path, within its slack, to where its two turns take least energy."""
    windows, path, step = t.windows, path_of(t, s, at), t.step_s
    for k in range(len(path) - 1, -1, -1):
        w, duration = path[k], windows[path[k], DURATION]
        a = path[k - 1] if k else NADIR
        end, last = at[a] + windows[a, DURATION] if k else 0, windows[w, LAST]
        if k + 1 < len(path):
            last = min(last, at[path[k + 1]] - duration)
        least, stride = np.inf, step * (1 + (last - at[w]) // (step * _EASING_TRIES))
        for start in range(at[w], last + 1, stride):
            seconds, after = setup_s(t, a, end, w, start), 0.0
            fits = start - end >= seconds
            if k + 1 < len(path):
                after = setup_s(t, w, start + duration, path[k + 1], at[path[k + 1]])
                fits &= at[path[k + 1]] - start - duration >= after
            if fits and seconds + after < least:
                least, at[w] = seconds + after, start
