"""Find an order in which every target fits, or explain why there is none."""

from collections.abc import Sequence

import numpy as np

from ..errors import InfeasibleError, choice
from .tables import Tables
from .trimming import Corridor, corridor_of

_ORDER_SEARCH_STEPS = 400_000


def is_free(order: str) -> bool:
    """Check an `order` argument."""
    return choice("order", order, ("given", "free")) == "free"


def feasible_corridor(tables: Tables, free: bool) -> Corridor:
    """The corridor of the given order or, if `free`, of any that fits. Else InfeasibleError."""
    if tables.thermal_complaint:
        raise InfeasibleError(tables.thermal_complaint)
    corridor = corridor_of(tables, tables.given)
    if corridor.feasible:
        return corridor
    if not free:
        raise InfeasibleError(collision(tables, tables.given))
    if "order" not in tables.memo:
        tables.memo["order"] = find_order(tables, by_deadline(tables), _ORDER_SEARCH_STEPS)
    order, exhaustive = tables.memo["order"]
    if order is None:
        raise no_order(tables, exhaustive)
    return corridor_of(tables, order)


def by_deadline(tables: Tables) -> tuple[int, ...]:
    """The targets by the latest time at which each can end."""
    return tables.sequence(
        [w[1] + p for w, p in zip(tables.windows, tables.duration, strict=True)], True
    )


def no_order(tables: Tables, proved: bool) -> InfeasibleError:
    """The error for a free order that could not be found."""
    verdict = "no order fits" if proved else "no order was found that fits (one may exist)"
    return InfeasibleError(
        f"{verdict}. Taken by deadline, {collision(tables, by_deadline(tables))}"
    )


def collision(tables: Tables, order: Sequence[int]) -> str:
    """Name the first run of targets that cannot all fit in this order, and by how much."""
    reach, begin = np.zeros(tables.widths[order[0]]), 0
    for k in range(1, len(order)):
        i, j = order[k - 1], order[k]
        link = tables.link(i, j)
        after = link.best_before(reach)
        if np.isinf(after).all():
            last = tables.windows[j][1]
            short = min(link.shortfall(a, last) for a in tables.seconds(i)[reach == 0].tolist())
            names = ", ".join(tables.ids[n] for n in order[begin:k])
            return (
                f"{names} and {tables.ids[j]} collide by {short} s: {tables.ids[j]} cannot start "
                f"before {last + short} s, and its window closes at {last} s"
            )
        if np.isfinite(after).all():
            begin = k
        reach = after
    raise AssertionError("this order is feasible")


def find_order(
    tables: Tables, preferred: Sequence[int], steps: int
) -> tuple[tuple[int, ...] | None, bool]:
    """Search depth first for a feasible order, trying `preferred` first.

    Returns the order or None, and whether the search ended within `steps`.
    """
    closes, tried = [last for _, last in tables.windows], dict[tuple[int, int], np.ndarray]()
    order: list[int] = []
    stack = [(0, np.zeros(0), list(preferred), iter(preferred))]
    steps += tables.size
    while stack and steps > 0:
        done, reach, rest, untried = stack[-1]
        j = next(untried, None)
        if j is None:
            stack.pop()
            del order[-1:]
            continue
        steps -= 1
        after = (
            tables.link(order[-1], j).best_before(reach) if order else np.zeros(tables.widths[j])
        )
        open_ = after == 0
        key = done | 1 << j, j
        if not (open_ & ~tried[key] if key in tried else open_).any():
            continue
        tried[key] = open_ | tried.get(key, False)
        others = [n for n in rest if n != j]
        if not others:
            return (*order, j), True
        ready = tables.windows[j][0] + int(open_.argmax()) + tables.duration[j]
        if ready + (tables.constant or 0) <= min(closes[n] for n in others):
            order.append(j)
            stack.append((key[0], after, others, iter(others)))
    return None, not stack
