"""The search for prices that make the relaxation tight, on a clock that grows finer."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...engine.pausing import Pausing
from ...engine.shared_state import SharedState
from .relaxation import Descent, Relaxation, Solution


class Stage(NamedTuple):
    steps: int
    first_length: float
    last_length: float
    momentum: float
    #: The least width of the beam, where passes are crowded.
    beam: float

    def stretched(self, factor: float) -> "Stage":
        """With this many times the steps, the last of which are shorter."""
        return self._replace(
            steps=round(factor * self.steps), last_length=self.last_length / factor
        )


STAGES = (
    Stage(12, 0.2, 0.1, 0.3, 0.15),
    Stage(30, 0.12, 0.03, 0.3, 0.2),
    Stage(60, 0.05, 0.012, 0.6, 0.35),
    Stage(120, 0.025, 0.005, 0.7, 0.5),
    Stage(240, 0.01, 0.002, 0.7, 0.7),
    Stage(480, 0.004, 0.0005, 0.7, math.inf),
)
#: Steps begin on a clock that makes a search about this much work, with at least so many strides
#: in an observation; and on a coarser one still if that would be more than the most work.
_FIRST_WORK, _FEWEST_STRIDES, _MOST_WORK = 2e7, 6, 5e8
#: From this stage on, the clock is refined if a step then stays under this much work, until an
#: observation has so many strides.
_FIRST_FINE_STAGE, _STEP_WORK, _MOST_STRIDES = 2, 5e7, 24
#: How much longer a search takes on a clock twice as fine: without and with a price on turns.
_GROWTH, _PRICED_GROWTH = 2.2, 3.8
#: Steps end in time for this many full searches, and a little more.
_SEARCHES_KEPT, _CLOSING_S = 1.5, 0.15
#: Forbidden cycles slow a search down, so the next is taken to last at least so many steps.
_STEPS_A_SEARCH = 4
#: On a coarse clock, up to this share of the time is kept for full searches on finer ones.
_REFINING_SHARE = 0.3
#: Once a full search is more work than a step may be, only cycles of so many visits are forbidden.
_SHORT_CYCLE = 5
#: A full search is made again, with its cycles forbidden, if this share of its visits were repeats.
_MANY_REPEATS, _MOST_RETESTS = 0.2, 2
#: A beam is widened if it misses this share of the gap, and this share of the bound.
_MISSED_GAP, _MISSED_BOUND = 0.2, 0.003
#: It is also widened, by this factor, whenever it finds less than the best plan.
_WIDENING = 1.3


def _circles(solution: Solution) -> bool:
    spans = solution.visits["span"]
    return len(np.unique(spans)) < (1 - _MANY_REPEATS) * len(spans)


class Pricing:
    """`report` is given each solution, and whether its value is a bound.

    `began_s` is when, by the board's clock, work on these tables began.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        prices: np.ndarray,
        shared: SharedState,
        report: Callable[[Solution, bool], None],
        began_s: float = 0.0,
    ) -> None:
        self._began_s = began_s
        self._relaxation, self._labelling = relaxation, relaxation.labelling
        self._shared, self._report = shared, report
        self.descent = Descent(relaxation, prices)
        #: The prices that the last full search was given.
        self._tested = prices
        finest = relaxation.finest
        #: With no clock to stop it, a search is kept short.
        self._finest = finest if shared.clock.planned_s < math.inf else finest.within(_MOST_WORK)
        first = finest.within(_FIRST_WORK, finest.shift_for(_FEWEST_STRIDES)).within(_MOST_WORK)
        self._set_shift(first.shift)
        self._least_beam = 0.0 if relaxation.blocks.crowded else math.inf
        self._step_work = self._step_s = self._search_s = 0.0
        #: Whether it has stopped early: for lack of time, or of memory.
        self.cut_short = False

    @property
    def _shift(self) -> int:
        return self._labelling.resolution.shift

    @property
    def _prices_turns(self) -> bool:
        return bool(self._labelling.stops["turn_price"].any())

    @property
    def _growth(self) -> float:
        return _PRICED_GROWTH if self._prices_turns else _GROWTH

    def _set_shift(self, shift: int) -> None:
        if shift != self._shift:
            self._labelling.set_resolution(self._labelling.resolution.at(shift))

    def stage(self, number: int) -> Iterator[None]:
        """Take a stage's steps, and then test their mean prices by a full search."""
        stage = STAGES[number]
        if number >= _FIRST_FINE_STAGE and not self._prices_turns:
            yield from self._refine_steps()
        yield from self._descend(stage)
        if self.cut_short and self._search_s:
            return
        beam = max(stage.beam, self._least_beam)
        exact = yield from self._test()
        for _ in range(_MOST_RETESTS):
            if exact and _circles(exact) and not self.cut_short and not self._time_is_short():
                exact = yield from self._test()
        if exact and beam < math.inf and not self.cut_short:
            yield from self._check_beam(beam, exact.value)

    def probe(self, stage: Stage) -> Pausing[None]:
        """Take these steps, and conclude."""
        yield from self._descend(stage)
        yield from self.conclude()

    def _descend(self, stage: Stage) -> Iterator[None]:
        for length in np.geomspace(stage.first_length, stage.last_length, stage.steps):
            yield from self._step(length, stage.momentum, max(stage.beam, self._least_beam))
            self.cut_short |= self._time_is_short()
            if self.cut_short:
                break

    def refine(self) -> Iterator[None]:
        """Test the mean prices on ever finer clocks, passing over those that time allows it to."""
        is_tested = self._tested is self.descent.mean
        while self._shift > self._finest.shift or not is_tested:
            shift, time_s = self._shift - is_tested, self._shared.clock.planned_s / 2
            while shift > self._finest.shift and self._expected_s(shift - 1) < time_s:
                shift -= 1
            self._set_shift(shift)
            if not (yield from self._test()):
                return
            is_tested = True

    def conclude(self) -> Pausing[None]:
        """One full search, on the finest clock that keeps it short."""
        if not self._prices_turns:
            self._set_shift(min(self._shift, self._finest.within(_MOST_WORK).shift))
        yield from self._test()

    def _step(self, length: float, momentum: float, beam: float) -> Iterator[None]:
        work, began_s = self._labelling.work, self._shared.clock.elapsed_s
        solution = yield from self.descent.step(length, momentum, beam)
        self._step_work = self._labelling.work - work
        self._step_s = self._shared.clock.elapsed_s - began_s
        if solution is None:
            self.cut_short = True
            return
        self._report(solution, beam == math.inf)
        if solution.value < self._shared.worth:
            self._least_beam = _WIDENING * beam
        yield

    def _test(self) -> Pausing[Solution | None]:
        clock, self._tested = self._shared.clock, self.descent.mean
        began_s, work = clock.elapsed_s, self._labelling.work
        if solution := (yield from self._relaxation.solve(self._tested)):
            if self._labelling.work - work > _STEP_WORK:
                self._labelling.longest_cycle = _SHORT_CYCLE
            self._labelling.forbid_cycles(solution.visits["span"])
            self._report(solution, True)
        self._search_s = clock.elapsed_s - began_s
        self.cut_short |= solution is None
        yield
        return solution

    def _check_beam(self, beam: float, exact: float) -> Iterator[None]:
        """Prices that suit a narrow beam may not suit the full search."""
        if narrow := (yield from self._relaxation.solve(self._tested, beam)):
            allowed = max(_MISSED_GAP * (exact - self._shared.worth), _MISSED_BOUND * exact)
            if exact - narrow.value > allowed:
                self._least_beam = 2 * beam

    def _refine_steps(self) -> Iterator[None]:
        """Under a time limit, the finer clock's gain is taken at once: the stage may never end."""
        shift, work = self._shift, self._step_work
        finest = max(self._finest.shift, self._finest.shift_for(_MOST_STRIDES))
        while shift > finest and work * self._growth <= _STEP_WORK:
            shift, work = shift - 1, work * self._growth
        is_finer, self._search_s = shift < self._shift, self._expected_s(shift)
        self._set_shift(shift)
        if is_finer and self._shared.clock.planned_s < math.inf:
            yield from self._test()

    def _expected_s(self, shift: int) -> float:
        return self._search_s * self._growth ** (self._shift - shift)

    def _time_is_short(self) -> bool:
        """Whether what is left is needed for full searches."""
        clock = self._shared.clock
        if not self._search_s:  # there is no telling how long the first will take
            return clock.planned_s < 2 * (clock.elapsed_s - self._began_s)
        search_s = max(self._search_s, _STEPS_A_SEARCH * self._step_s)
        needed_s = _SEARCHES_KEPT * search_s + _CLOSING_S
        if self._shift > self._finest.shift:
            refining_s = 2 * _SEARCHES_KEPT * self._expected_s(self._finest.shift)
            needed_s = max(needed_s, min(refining_s, _REFINING_SHARE * clock.limit_s))
        return clock.planned_s < needed_s
