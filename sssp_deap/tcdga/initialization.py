"""Step A: draw feasible individuals, gene by gene.

Each start is drawn from its target's trimmed window (TTOW): the part of the window that is left
once the previous image and the setup after it are over (17, 18).
"""

from collections.abc import Callable, Sequence
from typing import overload

from ..errors import InputError, show, whole
from ..model.objectives import name_of
from ..single.feasibility import feasible_windows, is_free
from ..single.problem import Problem
from ..single.trimming import trim_windows
from .distributions import LAWS, Law, law_of
from .individual import Individual, T

#: After so many rejected draws in a row, step A trims the windows from both ends.
MAX_REJECTIONS = 200


@overload
def init_population(
    problem: Problem, n: int, law: str | Law = ..., order: str = ...
) -> list[Individual]: ...
@overload
def init_population(
    problem: Problem,
    n: int,
    law: str | Law = ...,
    order: str = ...,
    individual: Callable[[list[int]], T] = ...,
) -> list[T]: ...
def init_population(
    problem: Problem,
    n: int,
    law: str | Law = "cauchy",
    order: str = "given",
    individual: Callable[[list[int]], object] = Individual,
) -> Sequence[object]:
    """Step A: draw `n` feasible individuals, of the class `individual`.

    `law` is the distribution of each start: the paper's "cauchy" or "uniform", our "mixed", or your
    own ``f(problem, n, low, high)``. `order` is "given", as in the paper, or "free".
    """
    sampler = Sampler(problem, law, is_free(order))
    return [individual(sampler.draw()) for _ in range(whole("n", n, 0))]


@overload
def init_individual(problem: Problem, law: str | Law = ..., order: str = ...) -> Individual: ...
@overload
def init_individual(
    problem: Problem,
    law: str | Law = ...,
    order: str = ...,
    individual: Callable[[list[int]], T] = ...,
) -> T: ...
def init_individual(
    problem: Problem,
    law: str | Law = "cauchy",
    order: str = "given",
    individual: Callable[[list[int]], object] = Individual,
) -> object:
    """Step A for one feasible individual. The arguments are those of `init_population`."""
    return individual(Sampler(problem, law, is_free(order)).draw())


class Sampler:
    """Draws feasible start times.

    The paper rejects a draw that leaves no room for a later target, which on a crowded pass is
    nearly every draw. So after MAX_REJECTIONS in a row, this sampler changes for good to a draw of
    ours that cannot fail, and sets `trimmed_both_ends`.
    """

    def __init__(self, problem: Problem, law: str | Law, free: bool) -> None:
        if not isinstance(problem, Problem):
            raise InputError(
                "this draws start times for a single-pass Problem; "
                "for a fleet, use init_greedy, init_cauchy or toolbox.population"
            )
        self.problem = problem
        self.free = free
        self.trimmed_both_ends = False
        self._given_law = law_of(law)
        self._law: Law = self._given_law if self._given_law in LAWS.values() else self._checked_law
        self._fallback = feasible_windows(problem.tables, free)

    def draw(self) -> list[int]:
        if not self.trimmed_both_ends:
            for _ in range(MAX_REJECTIONS):
                if starts := self._draw_forward(self._draw_order()):
                    return starts
            self.trimmed_both_ends = True
        return self._draw_with_both_ends_trimmed(self._draw_order())

    def _draw_forward(self, order: tuple[int, ...]) -> list[int] | None:
        """The paper's draw over TTOWs (17, 18). Returns None if it is rejected."""
        problem, tables = self.problem, self.problem.tables
        starts = [0] * tables.size
        previous = order[0]
        starts[previous] = self._law(problem, previous, *tables.windows[previous])
        for n in order[1:]:
            transition = tables.transition(previous, n)
            low, high = transition.earliest(starts[previous]), transition.last_b
            if low > high:
                return None
            starts[n] = self._law(problem, n, low, high)
            # If the setup depends on the pointing, even a start inside the TTOW can break (8).
            if tables.setup_varies and transition.shortfall(starts[previous], starts[n]) > 0:
                return None
            previous = n
        return starts

    def _draw_with_both_ends_trimmed(self, order: tuple[int, ...]) -> list[int]:
        """Our draw: each window also ends early enough to leave room for the later targets."""
        trimmed = trim_windows(self.problem.tables, order)
        if not trimmed.feasible:
            trimmed = self._fallback
        starts = [0] * len(order)
        previous_start = 0
        for k, n in enumerate(trimmed.order):
            drawn = self._law(self.problem, n, *trimmed.window(k, previous_start))
            previous_start = starts[n] = trimmed.nearest(k, previous_start, drawn)
        return starts

    def _draw_order(self) -> tuple[int, ...]:
        """The given order or, if it is free, the order of one draw from each untrimmed window."""
        problem = self.problem
        if not self.free:
            return problem.tables.given_order
        draws = [self._law(problem, n, *window) for n, window in enumerate(problem.windows)]
        return problem.tables.sequence(draws, free=True)

    def _checked_law(self, problem: Problem, n: int, low: int, high: int) -> int:
        """Draw from the user's own distribution, check the draw, and round it to a second."""
        start = self._given_law(problem, n, low, high)
        if not low - 0.5 <= start <= high + 0.5:
            raise InputError(
                f"the law {name_of(self._given_law)} drew {show(start)}, outside {low} to {high}"
            )
        return min(max(round(start), low), high)
