"""Moves from one feasible schedule to another, for our mutation and local search.

`starts` is indexed by target. A position is an index into the order of imaging, `trimmed.order`.
"""

from ..single.tables import Tables
from ..single.trimming import TrimmedWindows, trim_windows

_MAX_POSITIONS_MOVED = 3


def shift_starts(
    trimmed: TrimmedWindows, starts: list[int], first: int, last: int, shift_s: int
) -> list[int]:
    """Shift positions `first` to `last` by up to `shift_s`, pushing the targets in their way."""
    order, transitions = trimmed.order, trimmed.transitions
    moved = list(starts)
    for k in range(first, last + 1):
        moved[order[k]] = min(max(starts[order[k]] + shift_s, trimmed.low[k]), trimmed.high[k])
    for k in range(first, len(transitions)):  # push the later targets on
        earliest = transitions[k].earliest(moved[order[k]])
        if earliest > moved[order[k + 1]]:
            moved[order[k + 1]] = min(earliest, trimmed.high[k + 1])
        elif k >= last:
            break
    for k in range(first - 1, -1, -1):  # push the earlier targets back
        latest = transitions[k].latest(moved[order[k + 1]])
        if latest >= moved[order[k]]:
            break
        moved[order[k]] = max(latest, trimmed.low[k])
    return trimmed.fit(moved) if trimmed.has_holes else moved


def block_around(trimmed: TrimmedWindows, starts: list[int], position: int) -> tuple[int, int]:
    """The first and last position of the block of targets with no idle time between them."""
    order, transitions = trimmed.order, trimmed.transitions

    def no_idle_time_after(k: int) -> bool:
        return transitions[k].shortfall(starts[order[k]], starts[order[k + 1]]) >= 0

    first = last = position
    while first > 0 and no_idle_time_after(first - 1):
        first -= 1
    while last < len(transitions) and no_idle_time_after(last):
        last += 1
    return first, last


def nearby_positions(position: int, size: int) -> range:
    """The positions at which a target may be reinserted, with its own among them."""
    reach = _MAX_POSITIONS_MOVED
    return range(max(0, position - reach), min(size, position + reach + 1))


def reinsert_target(
    tables: Tables, trimmed: TrimmedWindows, starts: list[int], old: int, new: int
) -> tuple[TrimmedWindows, list[int]]:
    """Move the target at position `old` to position `new`, if that order is feasible.

    The idle times between positions stay as they were, as far as the windows allow.
    """
    order = list(trimmed.order)
    order.insert(new, order.pop(old))
    retrimmed = trim_windows(tables, tuple(order))
    if not retrimmed.feasible:
        return trimmed, starts
    moved = list(starts)
    delay_s = 0
    for k in range(min(old, new), max(old, new) + 1):
        arriving, leaving = order[k], trimmed.order[k]
        moved[arriving] = starts[leaving] + delay_s
        delay_s += tables.duration_s[arriving] - tables.duration_s[leaving]
    return retrimmed, retrimmed.fit(moved)
