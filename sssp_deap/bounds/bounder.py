"""The task that works on the bound."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from ..engine.pausing import finish
from ..engine.shared_state import Candidate, Prices, SharedState
from ..engine.tables.problem_data import ProblemData
from ..engine.tables.relaxed import relaxed
from .guard import trusted
from .lagrangian import subgradient as pricing
from .lagrangian.branching import Tree, coarsen, suits_branching, suits_early_branching
from .lagrangian.knapsack import capacity_bound
from .lagrangian.relaxation import Relaxation, Solution
from .milp.model import Model, is_packing, stride_for
from .milp.starts import start_counts
from .subset_dp import Exhaustive, is_tiny

#: Where branching pays early, it begins once the prices have had this share of the time.
_PRICING_SHARE = 0.1
#: The integer programme comes after this stage of the prices, and gets this share of the time left.
_PROGRAMME_STAGE, _PROGRAMME_SHARE = 1, 0.6
#: It never gets more than this, since a run that ends meanwhile cannot stop it.
_MOST_PROGRAMME_S = 60
#: With a store or a link, and up to this many starts, it comes first, and is solved in full.
_FEW_STARTS, _MOST_NODES = 250, 2000
#: With no clock to stop it, it takes at most so many spans, and so many nodes of its search.
_UNTIMED_SPANS, _UNTIMED_PACKED_SPANS, _UNTIMED_NODES = 100, 700, 50
_POLLING_S, _LEAST_PROGRAMME_S = 0.05, 0.2


class Bounder:
    """`bound` is true at every moment. `prices` and `paths` are for the other tasks.

    If it is to be `quick`, only an instance with few starts gets more than the linear programme.
    """

    long_steps, counted_steps = True, 6

    def __init__(
        self,
        tables: ProblemData,
        usual_busy_s: np.ndarray,
        shared: SharedState,
        quick: bool = False,
    ) -> None:
        self._quick, tables = quick, relaxed(tables)
        self._tables, self._usual_busy_s, self._shared = tables, usual_busy_s, shared
        self._bound = tables.scale.rounded_down(capacity_bound(tables))
        self.prices: Prices | None = None
        self.paths: np.ndarray | None = None
        #: Whether it has come to branching, and whether the solver is running on a thread.
        self.branching = self.solving = False
        #: How many solutions of the relaxation it has found.
        self.steps = 0
        #: An exact solver's plan, and the last paths of the relaxation, until they are harvested.
        self._exact: Candidate | None = None
        self._unseen: Candidate | None = None
        self._relaxation: Relaxation | None = None
        self._pricing: pricing.Pricing | None = None
        self._work: Iterator[None] | None = self._tighten()

    @property
    def bound(self) -> float:
        if self._tables.scale.exceeds(self._shared.worth, self._bound):
            self._bound = trusted(self._bound, self._shared.worth, self._tables.instance)
            self._work = self._pricing = None
        return self._bound

    @property
    def finished(self) -> bool:
        return not self._can_beat(self.bound) or self._work is None

    @property
    def work(self) -> int:
        return self._relaxation.labelling.work if self._relaxation else 0

    def step(self, shared: SharedState) -> None:
        """Up to the next pause; or, under a count of rounds, to the end of a search.

        An exact solver's plan may settle the matter, so work waits until that is harvested.
        """
        steps = self.steps
        while self._work is not None and self._exact is None and self._can_beat(self._bound):
            if next(self._work, StopIteration) is StopIteration:
                self._work = None
            if shared.clock.decides or self.steps > steps or shared.clock.halt():
                return

    def take_candidate(self) -> Candidate | None:
        found, self._exact, self._unseen = self._exact or self._unseen, None, None
        return found

    def conclude(self) -> None:
        """Make the most of the steps taken, when there are to be no more."""
        if self._pricing is not None and not self.finished:
            finish(self._pricing.conclude(), self._shared.clock.halt)

    def _lower_to(self, bound: float) -> None:
        if bound < self._bound:
            self._bound = min(self._bound, self._tables.scale.rounded_down(bound))

    def _can_beat(self, bound: float) -> bool:
        scale = self._tables.scale
        return scale.exceeds(scale.rounded_down(bound), self._shared.worth)

    def _tighten(self) -> Iterator[None]:
        tables = self._tables
        escapes_enumeration = len(tables.for_bounds.stores) + len(tables.links) > 0
        needs_programme = escapes_enumeration or len(tables.for_bounds.caps) > 0
        if is_tiny(tables):
            yield from self._enumerate()
            if escapes_enumeration and start_counts(tables).sum() <= _FEW_STARTS:
                yield from self._solve_programme(_MOST_NODES)
                needs_programme = False
        if is_packing(tables):  # no prices do better than its linear programme
            yield from self._solve_programme(0)
            if not self._quick:
                yield from self._solve_programme(self._nodes_allowed())
            return
        self._relaxation = relaxation = Relaxation(tables)
        if len(tables.spans) and relaxation.labelling.resolution.searchable.all():
            yield from self._find_prices(relaxation, needs_programme)

    def _enumerate(self) -> Iterator[None]:
        if solved := (yield from Exhaustive(self._tables).solve()):
            self._lower_to(solved[0])
            self._exact = Candidate(solved[1])
            yield

    def _solve_programme(self, most_nodes: int) -> Iterator[None]:
        """HiGHS cannot be interrupted, so it runs on a thread that can be left behind."""
        tables, clock = self._tables, self._shared.clock
        is_timed = clock.planned_s < math.inf
        if not is_timed and not self._is_small_enough_untimed(most_nodes):
            return
        if clock.planned_s < _LEAST_PROGRAMME_S or (stride := stride_for(tables)) is None:
            return
        spare_s = 0.0
        if is_timed:
            spare_s = clock.planned_s - min(_PROGRAMME_SHARE * clock.planned_s, _MOST_PROGRAMME_S)

        def solve() -> tuple[float, Candidate | None]:
            model = Model(tables, stride)
            tables.raise_pending()
            return model.solve(most_nodes, max(clock.left_s - spare_s, _POLLING_S))

        solver = ThreadPoolExecutor(1)
        solving = solver.submit(solve)
        solver.shutdown(wait=False)
        self.solving = True
        while not wait([solving], _POLLING_S).done:
            yield
        self.solving = False
        bound, self._exact = solving.result()
        self._lower_to(bound)
        yield

    def _is_small_enough_untimed(self, most_nodes: int) -> bool:
        if is_packing(self._tables):
            return not most_nodes or len(self._tables.spans) <= _UNTIMED_PACKED_SPANS
        return len(self._tables.spans) <= _UNTIMED_SPANS

    def _find_prices(self, relaxation: Relaxation, needs_programme: bool) -> Iterator[None]:
        first_prices = relaxation.first_prices(self._usual_busy_s)
        self._pricing = search = pricing.Pricing(relaxation, first_prices, self._shared, self._note)
        self.prices = relaxation.published(first_prices)
        yield
        branches_early = suits_early_branching(relaxation, self._shared) and not self._quick
        yield from self._take_stages(search, relaxation, needs_programme, branches_early)
        if branches_early and not search.cut_short:
            coarsen(relaxation)
        else:
            yield from search.refine()
        self._pricing = None
        if search.cut_short:
            return
        if branches_early or suits_branching(relaxation, self._bound, self._shared):
            yield from self._branch(
                Tree(relaxation, search.descent.mean, self._bound, self._shared)
            )

    def _take_stages(
        self,
        search: pricing.Pricing,
        relaxation: Relaxation,
        needs_programme: bool,
        earliest_only: bool,
    ) -> Iterator[None]:
        clock = self._shared.clock
        for number in range(len(pricing.STAGES)):
            yield from search.stage(number)
            self.prices = relaxation.published(search.descent.mean)
            if search.cut_short:
                return
            if number == _PROGRAMME_STAGE and needs_programme:
                yield from self._solve_programme(self._nodes_allowed())
            is_late = clock.decides and clock.elapsed_s > _PRICING_SHARE * clock.limit_s
            if earliest_only and is_late and number >= _PROGRAMME_STAGE:
                return

    def _nodes_allowed(self) -> int:
        if self._quick:
            return 0
        return _MOST_NODES if self._shared.clock.planned_s < math.inf else _UNTIMED_NODES

    def _branch(self, tree: Tree) -> Iterator[None]:
        self.branching = True
        for solution in tree.grow(self._can_beat):
            self._lower_to(max(tree.bound, self._shared.worth))
            self._note(solution, False)
            yield
        self._lower_to(max(tree.bound, self._shared.worth))

    def _note(self, solution: Solution, is_bound: bool) -> None:
        self.steps += 1
        if is_bound:
            self._lower_to(solution.value)
        starts = self._tables.spans.empty_plan()
        starts[solution.visits["span"]] = solution.visits["start"]
        self.paths, self._unseen = starts, Candidate(starts)
