"""The kernel that everything else is built on: one satellite's most valuable path of windows.

A label is a path that ends in some window at some start. Labels are taken in order of time,
and only one that beats all earlier labels of its window is extended.
"""

import numpy as np

from ...jit import kernel
from .layout import DURATION, FIRST, LAST, LONGEST, TASK, Arrays
from .turning import NADIR, earliest

_LABEL_BITS = 32
_LABEL_MASK = 2**_LABEL_BITS - 1
_WINDOW, _START, _PARENT = range(3)
#: Past this many pairs of a start and a window within reach, a path that need not be a bound
#: is found by beam search: of the labels that end in each slot of time, only the best few go on.
_FULL_SEARCH_PAIRS, _BEAM_SLOT_S, _BEAM_WIDTH = 200_000, 10, 3


def new_cache(windows: int) -> np.ndarray:
    """Room to remember `earliest`: a row of key and answer for each slot. One for each thread."""
    return np.full((1 << min(21, (64 * windows).bit_length()), 2), -1, np.int64)


@kernel
def _push(heap: np.ndarray, size: int, key: int) -> None:
    while size and heap[(size - 1) // 2] > key:
        heap[size] = heap[(size - 1) // 2]
        size = (size - 1) // 2
    heap[size] = key


@kernel
def _pop(heap: np.ndarray, size: int) -> None:
    """Drop the least key, leaving `size` keys."""
    key, at = heap[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and heap[child + 1] < heap[child]:
            child += 1
        if heap[child] >= key:
            break
        heap[at], at = heap[child], child
    heap[at] = key


@kernel
def _admit(beam: np.ndarray, end: int, worth: float) -> bool:
    """Enter a label's worth among the best of its slot, if it belongs there."""
    slot, k = end // _BEAM_SLOT_S, 0
    if worth <= beam[slot, 0]:
        return False
    while k + 1 < _BEAM_WIDTH and beam[slot, k + 1] < worth:
        beam[slot, k], k = beam[slot, k + 1], k + 1
    beam[slot, k] = worth
    return True


@kernel
def best_path(
    t: Arrays,
    s: int,
    usable: np.ndarray,
    value: np.ndarray,
    relaxed: bool,
    cache: np.ndarray,
    at: np.ndarray,
    visits: np.ndarray,
) -> float:
    """Write satellite `s`'s best path through the `usable` windows into `at`; return its value.

    If `relaxed`, the value is an upper bound: a path may come back to a request, and turns
    are judged at their most favourable. `visits` then counts the uses of each window.
    """
    windows, room, pairs, reach = t.windows, 16 * len(usable) + 16, 0, 0
    for k, w in enumerate(usable):
        until = windows[w, LAST] + windows[w, DURATION] + t.craft[s, LONGEST]
        while reach < len(usable) and windows[usable[reach], FIRST] < until:
            reach += 1
        pairs += (reach - k) * ((windows[w, LAST] - windows[w, FIRST]) // t.step_s + 1)
    slots = 0 if relaxed or pairs <= _FULL_SEARCH_PAIRS else t.horizon_s // _BEAM_SLOT_S + 1
    while True:
        beam = np.full((slots, _BEAM_WIDTH), -np.inf)  # each slot's best worths, least first
        total, fits = _search(t, s, usable, value, relaxed, cache, at, visits, beam, room)
        if fits:
            return total
        room *= 4


@kernel
def _search(
    t: Arrays,
    s: int,
    usable: np.ndarray,
    value: np.ndarray,
    relaxed: bool,
    cache: np.ndarray,
    at: np.ndarray,
    visits: np.ndarray,
    beam: np.ndarray,
    room: int,
) -> tuple[float, bool]:
    windows, count, longest = t.windows, len(usable), int(t.craft[s, LONGEST])
    labels, worth, heap = np.empty((room, 3), np.int32), np.empty(room), np.empty(room, np.int64)
    settled = np.full(count, -np.inf)  # the best label taken so far in each window
    waiting = np.full(count, -1)  # and the best one in the heap
    # Label 0 is the empty path. `free` is the best label that can reach anything by now.
    labels[0, _WINDOW], labels[0, _START], labels[0, _PARENT], worth[0] = -1, 0, 0, 0.0
    made, size, opened, closed, free, best = 1, 1, 0, 0, 0, 0
    heap[0] = 0  # a key is a time, a bit for 'becomes free' as against 'starts', and a label

    while size or opened < count:
        if made + count >= room:
            return 0.0, False
        now = heap[0] >> _LABEL_BITS + 1 if size else 2**40
        if opened < count and windows[usable[opened], FIRST] < now:
            k, opened = opened, opened + 1
            first, reached = windows[usable[k], FIRST], worth[free] + value[usable[k]]
            rival = waiting[k]
            if first >= longest and (
                rival < 0 or labels[rival, _START] > first or worth[rival] < reached
            ):
                labels[made, _WINDOW], labels[made, _START], labels[made, _PARENT] = k, first, free
                worth[made] = reached
                _push(heap, size, np.int64(first) << _LABEL_BITS + 1 | made)
                made, size = made + 1, size + 1
            continue
        label, frees = heap[0] & _LABEL_MASK, heap[0] >> _LABEL_BITS & 1
        size -= 1
        _pop(heap, size)
        if frees:
            free = label if worth[label] > worth[free] else free
            continue
        a, end, k = NADIR, 0, labels[label, _WINDOW]
        if label:
            a, end = usable[k], now + windows[usable[k], DURATION]
            if worth[label] <= settled[k]:
                continue
            if len(beam) and worth[label] < beam[end // _BEAM_SLOT_S, 0]:
                continue
            settled[k] = worth[label]
            best = label if worth[label] > worth[best] else best
            _push(heap, size, ((end + longest) * 2 + 1) << _LABEL_BITS | label)
            size += 1

        while closed < count and windows[usable[closed], LAST] < now:
            closed += 1
        for k in range(closed, count):
            b = usable[k]
            first, reached = windows[b, FIRST], worth[label] + value[b]
            if first >= end + longest:
                break
            rival = waiting[k]
            if windows[b, LAST] < end or reached <= settled[k]:
                continue
            beaten_from = labels[rival, _START] if rival >= 0 and worth[rival] >= reached else 2**40
            if beaten_from <= max(first, end):
                continue
            if (
                len(beam)
                and reached <= beam[(max(first, end) + windows[b, DURATION]) // _BEAM_SLOT_S, 0]
            ):
                continue
            repeats, earlier = False, label
            while (
                earlier and not repeats and (earlier == label or labels[earlier, _START] >= first)
            ):
                repeats = windows[usable[labels[earlier, _WINDOW]], TASK] == windows[b, TASK]
                earlier = 0 if relaxed else labels[earlier, _PARENT]
            if repeats:
                continue
            key = ((a + 1) << 20 | (b - a) & 0xFFFFF) << 18 | now & 0x3FFFF
            slot = (key * 0x1E3779B97F4A7C15) >> 40 & len(cache) - 1
            if cache[slot, 0] != key:
                cache[slot, 0], cache[slot, 1] = key, earliest(t, a, now, b, relaxed)
            start = cache[slot, 1]
            if 0 <= start < beaten_from:
                if len(beam) and not _admit(beam, start + windows[b, DURATION], reached):
                    continue
                labels[made, _WINDOW], labels[made, _START], labels[made, _PARENT] = k, start, label
                worth[made] = reached
                waiting[k] = made if beaten_from == 2**40 else rival
                _push(heap, size, start << _LABEL_BITS + 1 | made)
                made, size = made + 1, size + 1

    at[t.begin[s] : t.begin[s + 1]] = -1
    total = worth[best]
    while best:
        at[usable[labels[best, _WINDOW]]] = labels[best, _START]
        if relaxed:
            visits[usable[labels[best, _WINDOW]]] += 1
        best = labels[best, _PARENT]
    return total, True
