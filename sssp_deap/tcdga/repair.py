"""Our repair, which makes any list of start times feasible. The paper has none."""

from ..single.feasibility import feasible_windows, find_order, is_free
from ..single.problem import Problem
from ..single.tables import Tables
from ..single.trimming import TrimmedWindows, trim_windows
from .evaluation import whole_seconds
from .individual import Genes, GenesT, assign

_ORDER_SEARCH_STEPS_PER_TARGET = 3


def repair(individual: GenesT, problem: Problem, order: str = "given") -> tuple[GenesT]:
    """Our repair: move each start in turn to the nearest second that leaves room for the rest.

    A feasible individual is unchanged. One that changes loses its fitness values.
    """
    _, starts = repair_starts(individual, problem, is_free(order))
    if starts != list(individual) and hasattr(individual, "fitness"):
        del individual.fitness.values
    assign(individual, starts)
    return (individual,)


def repair_starts(genes: Genes, problem: Problem, free: bool) -> tuple[TrimmedWindows, list[int]]:
    """The trimmed windows of a feasible order near these genes, and the genes fitted into them."""
    starts = whole_seconds(genes, len(problem.targets))
    trimmed = _feasible_windows_near(problem.tables, starts, free)
    return trimmed, trimmed.fit(starts)


def _feasible_windows_near(tables: Tables, starts: list[int], free: bool) -> TrimmedWindows:
    """Try the order that the starts are in, then orders close to it, then any feasible order."""
    if free and not tables.thermal_complaint:
        clipped = [tables.clip(n, start) for n, start in enumerate(starts)]
        trimmed = trim_windows(tables, tables.sequence(clipped, free=True))
        if trimmed.feasible:
            return trimmed
        order, _ = find_order(tables, trimmed.order, _ORDER_SEARCH_STEPS_PER_TARGET * tables.size)
        if order:
            return trim_windows(tables, order)
    return feasible_windows(tables, free)
