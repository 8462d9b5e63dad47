"""Kernels in which the satellites re-plan in turn, bidding against each other for requests."""

import numpy as np

from ...jit import kernel, uniform
from .layout import DURATION, FIRST, PASS, RE_WARM, SETTLING, TASK, Arrays
from .paths import best_path
from .resources import ease, trim, typical_energy_wh

#: Where windows are denser than this many in `_BIN_S` seconds, each turn looks at a sample.
_WINDOWS_PER_BIN = 24
_BIN_S = 120


@kernel
def coverage(t: Arrays, at: np.ndarray) -> np.ndarray:
    """How many times each request is served."""
    windows, cover = t.windows, np.zeros(len(t.weight), np.int32)
    for w in range(len(at)):
        if at[w] >= 0:
            cover[windows[w, TASK]] += 1
    return cover


@kernel
def deduplicate(t: Arrays, at: np.ndarray, state: np.ndarray) -> None:
    """Keep one observation of each request, at random."""
    windows, cover = t.windows, coverage(t, at)
    for w in range(len(at)):
        task = windows[w, TASK]
        if at[w] >= 0:
            if cover[task] and uniform(state) * cover[task] < 1:
                cover[task] = 0
            else:
                at[w], cover[task] = -1, max(0, cover[task] - 1)


@kernel
def replan(
    t: Arrays,
    satellites: np.ndarray,
    at: np.ndarray,
    alone: np.ndarray,
    shared: np.ndarray,
    noise: float,
    prices: np.ndarray,
    shown: np.ndarray,
    cache: np.ndarray,
    state: np.ndarray,
) -> None:
    """Give each of `satellites` in turn its best feasible path, the others staying as they are.

    A request is worth `alone` if no other observation serves it, else `shared`, less the price
    of its heat and energy. `shown` receives the prices that trimming finds.
    """
    windows, craft, cover = t.windows, t.craft, coverage(t, at)
    gross, net = np.empty(len(at)), np.empty(len(at))
    lucky, seen = np.empty(len(cover), np.int64), np.zeros(len(cover), np.int32)
    for s in satellites:
        mine = range(t.begin[s], t.begin[s + 1])
        for w in mine:  # an unserved request is offered in only one of this satellite's windows
            task = windows[w, TASK]
            seen[task] += 1
            if seen[task] == 1 or uniform(state) * seen[task] < 1:
                lucky[task] = w
        # Some turns fill spare time with what is not worth its price; others leave it for easing.
        floor, markup = (1e-3, 1.0) if uniform(state) < 0.5 else (0.0, 0.7 + 0.6 * uniform(state))
        for w in mine:
            task, duration = windows[w, TASK], windows[w, DURATION]
            sole = cover[task] == 1 if at[w] >= 0 else cover[task] == 0 and lucky[task] == w
            gross[w] = (alone[task] if sole else shared[task]) * (
                1 + noise * (uniform(state) - 0.5)
            )
            cost = prices[s] * typical_energy_wh(craft, s, duration)
            cost += prices[len(craft) + windows[w, PASS]] * (duration + craft[s, RE_WARM])
            net[w], seen[task] = max(gross[w] - markup * cost, floor * gross[w]), 0
        usable = _sample(t, s, net, at, state)
        for w in mine:
            cover[windows[w, TASK]] -= at[w] >= 0
        best_path(t, s, usable, net, False, cache, at, cover[:0])
        if prices[s] > 0:
            ease(t, s, at)
        trim(t, s, gross, at, shown)
        for w in mine:
            cover[windows[w, TASK]] += at[w] >= 0


@kernel
def _sample(t: Arrays, s: int, value: np.ndarray, at: np.ndarray, state: np.ndarray) -> np.ndarray:
    """The windows worth a look: those in use, and in each bin the best by a blurred ranking."""
    windows, stop = t.windows, t.begin[s + 1]
    usable, rank = np.empty(stop - t.begin[s], np.int64), np.empty(stop - t.begin[s])
    count = opened = 0
    for w in range(t.begin[s], stop):
        if value[w] > 0:
            usable[count], count = w, count + 1
        if w + 1 < stop and windows[w + 1, FIRST] // _BIN_S == windows[w, FIRST] // _BIN_S:
            continue
        if count - opened > _WINDOWS_PER_BIN:
            for k in range(opened, count):
                density = value[usable[k]] / (windows[usable[k], DURATION] + t.craft[s, SETTLING])
                rank[k] = np.inf if at[usable[k]] >= 0 else density * (0.5 + uniform(state))
            least, members = np.sort(rank[opened:count])[-_WINDOWS_PER_BIN], range(opened, count)
            count = opened
            for k in members:
                if rank[k] >= least:
                    usable[count], count = usable[k], count + 1
        opened = count
    return usable[:count]
