"""The subgradient method: a search for prices (Lagrange multipliers) that give a low bound.

To be cheap, the steps solve the relaxation on a coarse time grid, and by beam search where passes
are crowded. A beam search proves nothing, so each stage ends with an exact solve at the mean
prices. The grid is then refined. At a `shift` of n, its time buckets are 2 ** n ticks long.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...engine.pausing import Pausable
from ...engine.shared_state import SharedState
from .relaxation import Descent, Relaxation, Solution


class Stage(NamedTuple):
    """A run of subgradient steps, whose lengths fall geometrically."""

    steps: int
    first_length: float
    last_length: float
    momentum: float
    #: The least width of the beam, where passes are crowded.
    beam: float

    def scale_steps(self, factor: float) -> "Stage":
        """The same stage with `factor` times the steps, the last of which are shorter."""
        steps = round(factor * self.steps)
        return self._replace(steps=steps, last_length=self.last_length / factor)


STAGES = (
    Stage(12, 0.2, 0.1, 0.3, 0.15),
    Stage(30, 0.12, 0.03, 0.3, 0.2),
    Stage(60, 0.05, 0.012, 0.6, 0.35),
    Stage(120, 0.025, 0.005, 0.7, 0.5),
    Stage(240, 0.01, 0.002, 0.7, 0.7),
    Stage(480, 0.004, 0.0005, 0.7, math.inf),
)
#: The first grid makes a solve about this much work, but keeps so many buckets in an observation.
#: It is coarser still if a solve would otherwise exceed the most work.
_FIRST_WORK, _FEWEST_BUCKETS, _MOST_WORK = 2e7, 6, 5e8
#: From this stage on, the grid is refined if a step then stays under this much work, until an
#: observation has so many buckets.
_FIRST_FINE_STAGE, _STEP_WORK, _MOST_BUCKETS = 2, 5e7, 24
#: A solve takes this many times as long on a grid twice as fine, without and with a price on turns.
_GROWTH, _PRICED_GROWTH = 2.2, 3.8
#: The steps end in time for this many exact solves, and so many seconds more.
_SOLVES_RESERVED, _CLOSING_S = 1.5, 0.15
#: Forbidden cycles slow a solve down, so an exact one is taken to last at least so many steps.
_STEPS_PER_SOLVE = 4
#: On a coarse grid, up to this share of the time is reserved for exact solves on finer ones.
_REFINING_SHARE = 0.3
#: Once an exact solve is more work than a step may be, only cycles up to this length are forbidden.
_SHORT_CYCLE = 5
#: An exact solve is repeated, with its cycles forbidden, if this share of its visits were revisits.
_MANY_REVISITS, _MOST_REPEATS = 0.2, 2
#: The beam is doubled if it misses both this share of the gap and this share of the bound.
_MISSED_GAP, _MISSED_BOUND = 0.2, 0.003
#: The beam is also widened, by this factor, whenever it finds less than the best plan.
_WIDENING = 1.3


def _has_many_revisits(solution: Solution) -> bool:
    spans = solution.visits["span"]
    return len(np.unique(spans)) < (1 - _MANY_REVISITS) * len(spans)


class SubgradientSearch:
    """The stages of the method. `report` is given each solution, and whether its value is a bound.

    `began_s` is the time on the run's clock at which work on this relaxation began.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        prices: np.ndarray,
        shared: SharedState,
        report: Callable[[Solution, bool], None],
        began_s: float = 0.0,
    ) -> None:
        self.relaxation, self._labelling = relaxation, relaxation.labelling
        self._shared, self._report, self._began_s = shared, report, began_s
        self.descent = Descent(relaxation, prices)
        #: The prices of the last exact solve.
        self._solved_prices = prices
        finest = relaxation.finest
        #: With no time limit to stop it, a solve is kept short.
        self._finest = finest if shared.clock.planned_s < math.inf else finest.within(_MOST_WORK)
        first = finest.within(_FIRST_WORK, finest.shift_for(_FEWEST_BUCKETS)).within(_MOST_WORK)
        self._set_shift(first.shift)
        self._least_beam = 0.0 if relaxation.blocks.crowded else math.inf
        #: What the last step and the last exact solve cost.
        self._step_work = self._step_s = self._solve_s = 0.0
        #: Whether the method has stopped early, for lack of time or of memory.
        self.cut_short = False

    @property
    def _shift(self) -> int:
        return self._labelling.resolution.shift

    @property
    def _has_turn_prices(self) -> bool:
        return bool(self._labelling.span_info["turn_price"].any())

    @property
    def _growth(self) -> float:
        return _PRICED_GROWTH if self._has_turn_prices else _GROWTH

    def _set_shift(self, shift: int) -> None:
        if shift != self._shift:
            self._labelling.set_resolution(self._labelling.resolution.at(shift))

    def run_stage(self, number: int) -> Iterator[None]:
        """Take a stage's steps, and then get a bound by an exact solve at their mean prices."""
        stage = STAGES[number]
        if number >= _FIRST_FINE_STAGE and not self._has_turn_prices:
            yield from self._refine_grid_of_steps()
        yield from self._descend(stage)
        if self.cut_short and self._solve_s:
            return
        beam = max(stage.beam, self._least_beam)
        exact = yield from self._solve_exactly()
        for _ in range(_MOST_REPEATS):
            if exact and _has_many_revisits(exact) and not (self.cut_short or self._is_late()):
                exact = yield from self._solve_exactly()
        if exact and beam < math.inf and not self.cut_short:
            yield from self._check_beam(beam, exact.value)

    def probe(self, stage: Stage) -> Pausable[None]:
        yield from self._descend(stage)
        yield from self.conclude()

    def refine(self) -> Iterator[None]:
        """Solve at the mean prices on ever finer grids. With time to spare, some are skipped."""
        is_solved = self._solved_prices is self.descent.mean
        while self._shift > self._finest.shift or not is_solved:
            shift = self._shift - 1 if is_solved else self._shift
            allowed_s = self._shared.clock.planned_s / 2
            while shift > self._finest.shift and self._expected_s(shift - 1) < allowed_s:
                shift -= 1
            self._set_shift(shift)
            if not (yield from self._solve_exactly()):
                return
            is_solved = True

    def conclude(self) -> Pausable[None]:
        """Make one exact solve, on the finest grid that keeps it short."""
        if not self._has_turn_prices:
            self._set_shift(min(self._shift, self._finest.within(_MOST_WORK).shift))
        yield from self._solve_exactly()

    def _descend(self, stage: Stage) -> Iterator[None]:
        for length in np.geomspace(stage.first_length, stage.last_length, stage.steps):
            beam = max(stage.beam, self._least_beam)
            work, began_s = self._labelling.work, self._shared.clock.elapsed_s
            solution = yield from self.descent.step(length, stage.momentum, beam)
            self._step_work = self._labelling.work - work
            self._step_s = self._shared.clock.elapsed_s - began_s
            if solution:
                self._report(solution, beam == math.inf)
                if solution.value < self._shared.worth:
                    self._least_beam = _WIDENING * beam
                yield
            self.cut_short |= solution is None or self._is_late()
            if self.cut_short:
                return

    def _solve_exactly(self) -> Pausable[Solution | None]:
        self._solved_prices = self.descent.mean
        work, began_s = self._labelling.work, self._shared.clock.elapsed_s
        if solution := (yield from self.relaxation.solve(self._solved_prices)):
            if self._labelling.work - work > _STEP_WORK:
                self._labelling.longest_cycle = _SHORT_CYCLE
            self._labelling.forbid_cycles(solution.visits["span"])
            self._report(solution, True)
        self._solve_s = self._shared.clock.elapsed_s - began_s
        self.cut_short |= solution is None
        yield
        return solution

    def _check_beam(self, beam: float, exact: float) -> Iterator[None]:
        """Widen a beam that misses much, since prices that suit it may not suit the exact solve."""
        if narrow := (yield from self.relaxation.solve(self._solved_prices, beam)):
            allowed = max(_MISSED_GAP * (exact - self._shared.worth), _MISSED_BOUND * exact)
            if exact - narrow.value > allowed:
                self._least_beam = 2 * beam

    def _refine_grid_of_steps(self) -> Iterator[None]:
        """Under a time limit the stage may never end, so the finer grid is solved on at once."""
        shift, work = self._shift, self._step_work
        finest = max(self._finest.shift, self._finest.shift_for(_MOST_BUCKETS))
        while shift > finest and work * self._growth <= _STEP_WORK:
            shift -= 1
            work *= self._growth
        is_finer = shift < self._shift
        self._solve_s = self._expected_s(shift)
        self._set_shift(shift)
        if is_finer and self._shared.clock.planned_s < math.inf:
            yield from self._solve_exactly()

    def _expected_s(self, shift: int) -> float:
        return self._solve_s * self._growth ** (self._shift - shift)

    def _is_late(self) -> bool:
        """Whether the time that is left is needed for exact solves."""
        clock = self._shared.clock
        if not self._solve_s:  # There is no telling how long the first one will take.
            return clock.planned_s < 2 * (clock.elapsed_s - self._began_s)
        solve_s = max(self._solve_s, _STEPS_PER_SOLVE * self._step_s)
        needed_s = _SOLVES_RESERVED * solve_s + _CLOSING_S
        if self._shift > self._finest.shift:
            refining_s = 2 * _SOLVES_RESERVED * self._expected_s(self._finest.shift)
            needed_s = max(needed_s, min(refining_s, _REFINING_SHARE * clock.limit_s))
        return clock.planned_s < needed_s
