"""Step A: feasible individuals, drawn gene by gene over trimmed windows."""

from collections.abc import Callable
from typing import Any

from ..errors import InputError, show, whole
from ..model.objectives import name_of
from ..single.feasibility import feasible_corridor, is_free
from ..single.problem import Problem
from ..single.trimming import Corridor, corridor_of
from .distributions import LAWS, Law, law_of
from .individual import Individual

#: Rejected draws in a row after which step A trims windows from both ends.
MAX_REJECTIONS = 200


class Sampler:
    """Draws schedules. Once it has had to trim from both ends, it goes on doing so."""

    def __init__(self, problem: Problem, law: str | Law, free: bool) -> None:
        self.problem, self.free, self.trimmed_both_ends = problem, free, False
        self._own_law = law_of(law)
        self._law: Law = self._own_law if self._own_law in LAWS.values() else self._checked
        self._fallback = feasible_corridor(problem.tables, free)

    def _checked(self, problem: Problem, n: int, low: int, high: int) -> int:
        start = self._own_law(problem, n, low, high)
        if not low - 0.5 <= start <= high + 0.5:
            raise InputError(
                f"the law {name_of(self._own_law)} drew {show(start)}, outside {low} to {high}"
            )
        return min(max(round(start), low), high)

    def draw(self) -> list[int]:
        if not self.trimmed_both_ends:
            for _ in range(MAX_REJECTIONS):
                if starts := self._forward(self._order()):
                    return starts
            self.trimmed_both_ends = True
        corridor = corridor_of(self.problem.tables, self._order())
        return self._both_ends(corridor if corridor.feasible else self._fallback)

    def _order(self) -> tuple[int, ...]:
        """The given order or, if it is free, that of one draw from each untrimmed window."""
        problem = self.problem
        if not self.free:
            return problem.tables.given
        draws = [self._law(problem, n, *window) for n, window in enumerate(problem.windows)]
        return problem.tables.sequence(draws, True)

    def _forward(self, order: tuple[int, ...]) -> list[int] | None:
        """The paper's draw over TTOWs (17, 18). None if it runs out of room."""
        problem, tables, law = self.problem, self.problem.tables, self._law
        starts, i = [0] * tables.size, order[0]
        start = starts[i] = law(problem, i, *tables.windows[i])
        for j in order[1:]:
            link = tables.link(i, j)
            low = link.earliest(start)
            if low > link.last_b:
                return None
            start = starts[j] = law(problem, j, low, link.last_b)
            if tables.constant is None and link.shortfall(starts[i], start) > 0:
                return None
            i = j
        return starts

    def _both_ends(self, corridor: Corridor) -> list[int]:
        starts, start = [0] * len(corridor.order), 0
        for k, n in enumerate(corridor.order):
            drawn = self._law(self.problem, n, *corridor.window(k, start))
            start = starts[n] = corridor.nearest(k, start, drawn)
        return starts


def init_individual(
    problem: Problem,
    law: str | Law = "cauchy",
    order: str = "given",
    individual: Callable[..., Any] = Individual,
) -> Any:
    """One feasible individual. `law` is "cauchy", "uniform", "mixed" or your own."""
    return individual(Sampler(problem, law, is_free(order)).draw())


def init_population(
    problem: Problem,
    n: int,
    law: str | Law = "cauchy",
    order: str = "given",
    individual: Callable[..., Any] = Individual,
) -> list[Any]:
    """`n` feasible individuals: the paper's step A."""
    sampler = Sampler(problem, law, is_free(order))
    return [individual(sampler.draw()) for _ in range(whole("n", n, 0))]
