"""Moves from one feasible schedule to another."""

from collections.abc import Sequence

from ..single.feasibility import feasible_corridor, find_order
from ..single.tables import Tables
from ..single.trimming import Corridor, corridor_of

REORDER_REACH = 3


def corridor_near(tables: Tables, starts: Sequence[int], free: bool) -> Corridor:
    """The corridor of the order these starts are in, or of a feasible order close to it."""
    if free and not tables.thermal_complaint:
        inside = [min(max(q, w[0]), w[1]) for q, w in zip(starts, tables.windows, strict=True)]
        corridor = corridor_of(tables, tables.sequence(inside, True))
        if corridor.feasible:
            return corridor
        if order := find_order(tables, corridor.order, 3 * tables.size)[0]:
            return corridor_of(tables, order)
    return feasible_corridor(tables, free)


def shifted(corridor: Corridor, starts: list[int], begin: int, end: int, delta: int) -> list[int]:
    """Move positions `begin` to `end` by up to `delta` s, pushing whatever is in the way."""
    order, links, moved = corridor.order, corridor.links, list(starts)
    for k in range(begin, end + 1):
        moved[order[k]] = min(max(starts[order[k]] + delta, corridor.low[k]), corridor.high[k])
    for k in range(begin, len(links)):
        earliest = links[k].earliest(moved[order[k]])
        if earliest > moved[order[k + 1]]:
            moved[order[k + 1]] = min(earliest, corridor.high[k + 1])
        elif k >= end:
            break
    for k in range(begin - 1, -1, -1):
        latest = links[k].latest(moved[order[k + 1]])
        if latest >= moved[order[k]]:
            break
        moved[order[k]] = max(latest, corridor.low[k])
    return corridor.fit(moved) if corridor.has_holes else moved


def tight_run(corridor: Corridor, starts: list[int], k: int) -> tuple[int, int]:
    """First and last position of the run round `k` that has no slack inside it."""
    order, links = corridor.order, corridor.links

    def tight(at: int) -> bool:
        return links[at].shortfall(starts[order[at]], starts[order[at + 1]]) >= 0

    begin = end = k
    while begin > 0 and tight(begin - 1):
        begin -= 1
    while end < len(links) and tight(end):
        end += 1
    return begin, end


def reinserted(
    tables: Tables, corridor: Corridor, starts: list[int], source: int, target: int
) -> tuple[Corridor, list[int]]:
    """Move one target to another position in the order; no change if that cannot fit.

    Those that it passes keep the idle times between them.
    """
    old, order = corridor.order, list(corridor.order)
    order.insert(target, order.pop(source))
    changed = corridor_of(tables, tuple(order))
    if not changed.feasible:
        return corridor, starts
    moved, lag = list(starts), 0
    for k in range(min(source, target), max(source, target) + 1):
        moved[order[k]] = starts[old[k]] + lag
        lag += tables.duration[order[k]] - tables.duration[old[k]]
    return changed, changed.fit(moved)
