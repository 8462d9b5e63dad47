"""Find an order in which every target fits, or explain why there is none.

In this module `reach` has an entry for each start of a target: 0 if the targets before it can be
scheduled so as to allow that start, and infinity if not.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..errors import InfeasibleError, choice
from .tables import Tables
from .trimming import TrimmedWindows, trim_windows

_ORDER_SEARCH_STEPS = 400_000


def is_free(order: str) -> bool:
    """Whether an `order` argument is "free". Raises InputError unless it is that or "given"."""
    return choice("order", order, ("given", "free")) == "free"


def feasible_windows(tables: Tables, free: bool) -> TrimmedWindows:
    """The windows of the given order or, if `free`, of any that fits. Raises InfeasibleError."""
    if tables.thermal_complaint:
        raise InfeasibleError(tables.thermal_complaint)
    trimmed = trim_windows(tables, tables.given_order)
    if trimmed.feasible:
        return trimmed
    if not free:
        raise InfeasibleError(_describe_collision(tables, tables.given_order))
    if "order" not in tables.memo:
        tables.memo["order"] = find_order(tables, _by_deadline(tables), _ORDER_SEARCH_STEPS)
    order, finished = tables.memo["order"]
    if order is None:
        raise no_order_error(tables, proved=finished)
    return trim_windows(tables, order)


def _by_deadline(tables: Tables) -> tuple[int, ...]:
    ends = [last + tables.duration_s[n] for n, (_, last) in enumerate(tables.windows)]
    return tables.sequence(ends, free=True)


def no_order_error(tables: Tables, proved: bool) -> InfeasibleError:
    verdict = "no order fits" if proved else "no order was found that fits (one may exist)"
    collision = _describe_collision(tables, _by_deadline(tables))
    return InfeasibleError(f"{verdict}. Taken by deadline, {collision}")


def _describe_collision(tables: Tables, order: Sequence[int]) -> str:
    """Name the first run of targets that cannot all fit in this order, and by how much."""
    reach = np.zeros(tables.widths[order[0]])
    run_begins = 0
    for k, (i, j) in enumerate(pairwise(order), 1):
        transition = tables.transition(i, j)
        next_reach = transition.least_before(reach)
        if np.isinf(next_reach).all():
            last = tables.windows[j][1]
            reachable = tables.seconds(i)[reach == 0].tolist()
            short = min(transition.shortfall(start, last) for start in reachable)
            names = ", ".join(tables.ids[n] for n in order[run_begins:k])
            return (
                f"{names} and {tables.ids[j]} collide by {short} s: {tables.ids[j]} cannot start "
                f"before {last + short} s, and its window closes at {last} s"
            )
        if np.isfinite(next_reach).all():  # the earlier targets do not hold this one up
            run_begins = k
        reach = next_reach
    raise AssertionError("this order is feasible")


def find_order(
    tables: Tables, preferred: Sequence[int], steps: int
) -> tuple[tuple[int, ...] | None, bool]:
    """Search depth first for a feasible order, trying `preferred` first.

    Returns the order or None, and whether the search finished within `steps`.
    """
    closes = [last for _, last in tables.windows]
    # For a set of targets (a bit mask) and the last of them: the starts already searched from.
    searched: dict[tuple[int, int], np.ndarray] = {}
    order: list[int] = []
    stack = [(0, np.zeros(0), list(preferred), iter(preferred))]
    steps += tables.size  # the first descent is free
    while stack and steps > 0:
        imaged, reach, remaining, untried = stack[-1]
        j = next(untried, None)
        if j is None:
            stack.pop()
            del order[-1:]
            continue
        steps -= 1
        if order:
            reach = tables.transition(order[-1], j).least_before(reach)
        else:
            reach = np.zeros(tables.widths[j])
        imaged |= 1 << j
        reachable = reach == 0
        known = searched.get((imaged, j), np.False_)
        if not (reachable & ~known).any():
            continue
        searched[imaged, j] = reachable | known
        others = [n for n in remaining if n != j]
        if not others:
            return (*order, j), True
        if tables.earliest_ready(j) + int(reachable.argmax()) <= min(closes[n] for n in others):
            order.append(j)
            stack.append((imaged, reach, others, iter(others)))
    return None, not stack
