"""The planner's task that tightens the upper bound, step by step.

It begins with the knapsack bound. As far as the instance suits them, it goes on to dynamic
programming, the Lagrangian relaxation, the MILP, and branch and bound. A price is a Lagrange
multiplier. Each method is a generator that yields often, so that the planner can pause or stop it.
"""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from ..engine.pausing import finish
from ..engine.shared_state import Candidate, Prices, SharedState
from ..engine.tables.problem_data import ProblemData
from ..engine.tables.relaxed import relaxed
from .guard import guard_bound
from .lagrangian import subgradient
from .lagrangian.branching import BranchAndBound, coarsen, suits_branching, suits_early_branching
from .lagrangian.knapsack import capacity_bound
from .lagrangian.relaxation import Relaxation, Solution
from .lagrangian.subgradient import SubgradientSearch
from .milp.model import MilpModel, is_packing, stride_for
from .milp.starts import start_counts
from .subset_dp import SubsetDp, is_tiny

#: Early branching begins once the subgradient method has had this share of the time.
_SUBGRADIENT_SHARE = 0.1
#: The MILP comes after this stage of the subgradient method, and gets this share of the time left.
_MILP_STAGE, _MILP_SHARE = 1, 0.6
#: With less time the MILP is not begun. It gets no more, since a run that ends cannot stop it.
_LEAST_MILP_S, _MOST_MILP_S = 0.2, 60
#: With a store or a link, and up to this many starts, the MILP comes first and gets all its nodes.
_FEW_STARTS, _MOST_NODES = 250, 2000
#: With no time limit, these limit the MILP's spans and its branch-and-bound nodes.
_UNTIMED_SPANS, _UNTIMED_PACKING_SPANS, _UNTIMED_NODES = 100, 700, 50
_POLLING_S = 0.05


class Bounder:
    """`bound` is true at every moment. `prices` and `paths` guide the planner's other tasks.

    With `quick`, the MILP is solved only as a linear program, unless the instance has few starts.
    """

    long_steps = True
    counted_steps = 6

    def __init__(
        self, tables: ProblemData, busy_s: np.ndarray, shared: SharedState, quick: bool = False
    ) -> None:
        self._tables = relaxed(tables)
        self._usual_busy_s, self._shared, self._quick = busy_s, shared, quick
        self._bound = self._tables.scale.rounded_down(capacity_bound(self._tables))
        self.prices: Prices | None = None
        self.paths: np.ndarray | None = None
        #: Whether branch and bound has begun, and whether the MILP solver is running on a thread.
        self.branching = self.solving = False
        #: How many times the relaxation has been solved.
        self.steps = 0
        #: These two wait for `take_candidate`: an exact method's plan, and the latest paths.
        self._exact_plan: Candidate | None = None
        self._new_paths: Candidate | None = None
        self._relaxation: Relaxation | None = None
        self._search: SubgradientSearch | None = None
        self._remaining: Iterator[None] | None = self._tighten()

    @property
    def bound(self) -> float:
        """The lowest bound so far. Should a plan exceed it, it is replaced and work on it ends."""
        if self._tables.scale.exceeds(self._shared.worth, self._bound):
            self._bound = guard_bound(self._bound, self._shared.worth, self._tables.instance)
            self._remaining = self._search = None
        return self._bound

    @property
    def finished(self) -> bool:
        return not self._leaves_gap(self.bound) or self._remaining is None

    @property
    def work(self) -> int:
        return self._relaxation.labelling.work if self._relaxation else 0

    def step(self, shared: SharedState) -> None:
        """Work until the next pause or, in a run of counted rounds, until the next solution.

        An exact method's plan may close the gap, so work waits until that plan has been taken.
        """
        steps = self.steps
        while self._remaining and self._exact_plan is None and self._leaves_gap(self._bound):
            try:
                next(self._remaining)
            except StopIteration:
                self._remaining = None
            if shared.clock.is_timed or self.steps > steps or shared.clock.halt():
                return

    def take_candidate(self) -> Candidate | None:
        candidate = self._exact_plan or self._new_paths
        self._exact_plan = self._new_paths = None
        return candidate

    def conclude(self) -> None:
        """Turn the subgradient steps so far into a bound, when there are to be no more."""
        if self._search is not None and not self.finished:
            finish(self._search.conclude(), self._shared.clock.halt)

    def _lower_to(self, bound: float) -> None:
        if bound < self._bound:
            self._bound = min(self._bound, self._tables.scale.rounded_down(bound))

    def _leaves_gap(self, bound: float) -> bool:
        """Whether this bound leaves room for a better plan than the best so far."""
        scale = self._tables.scale
        return scale.exceeds(scale.rounded_down(bound), self._shared.worth)

    def _tighten(self) -> Iterator[None]:
        tables = self._tables
        has_stores_or_links = len(tables.for_bounds.stores) + len(tables.links) > 0
        needs_milp = has_stores_or_links or len(tables.for_bounds.caps) > 0
        if is_tiny(tables):
            if solved := (yield from SubsetDp(tables).solve()):
                optimum, starts = solved
                self._lower_to(optimum)
                self._exact_plan = Candidate(starts)
                yield
            if has_stores_or_links and start_counts(tables).sum() <= _FEW_STARTS:
                yield from self._solve_milp(_MOST_NODES)
                needs_milp = False
        if is_packing(tables):  # No prices give a tighter bound than its linear program does.
            yield from self._solve_milp(most_nodes=0)
            if not self._quick:
                yield from self._solve_milp(self._nodes_allowed())
            return
        self._relaxation = relaxation = Relaxation(tables)
        if len(tables.spans) and relaxation.labelling.resolution.searchable.all():
            yield from self._find_prices(relaxation, needs_milp)

    def _solve_milp(self, most_nodes: int) -> Iterator[None]:
        """HiGHS cannot be interrupted, so it runs on a thread that can be left behind."""
        tables, clock = self._tables, self._shared.clock
        is_timed = clock.planned_s < math.inf
        if not is_timed and not self._is_small_enough_untimed(most_nodes):
            return
        if clock.planned_s < _LEAST_MILP_S or (stride := stride_for(tables)) is None:
            return
        spare_s = 0.0
        if is_timed:
            spare_s = clock.planned_s - min(_MILP_SHARE * clock.planned_s, _MOST_MILP_S)

        def solve() -> tuple[float, Candidate | None]:
            model = MilpModel(tables, stride)
            tables.raise_pending()
            return model.solve(most_nodes, max(clock.left_s - spare_s, _POLLING_S))

        executor = ThreadPoolExecutor(1)
        future = executor.submit(solve)
        executor.shutdown(wait=False)
        self.solving = True
        while not wait([future], _POLLING_S).done:
            yield
        self.solving = False
        bound, self._exact_plan = future.result()
        self._lower_to(bound)
        yield

    def _is_small_enough_untimed(self, most_nodes: int) -> bool:
        if is_packing(self._tables):
            return most_nodes == 0 or len(self._tables.spans) <= _UNTIMED_PACKING_SPANS
        return len(self._tables.spans) <= _UNTIMED_SPANS

    def _nodes_allowed(self) -> int:
        if self._quick:
            return 0
        return _MOST_NODES if self._shared.clock.planned_s < math.inf else _UNTIMED_NODES

    def _find_prices(self, relaxation: Relaxation, needs_milp: bool) -> Iterator[None]:
        """Run the subgradient method, and then branch and bound where that is likely to pay."""
        shared, prices = self._shared, relaxation.first_prices(self._usual_busy_s)
        self._search = search = SubgradientSearch(relaxation, prices, shared, self._record)
        self.prices = relaxation.export_prices(prices)
        yield
        branches_early = suits_early_branching(relaxation, shared) and not self._quick
        yield from self._run_stages(search, needs_milp, branches_early)
        if branches_early and not search.cut_short:
            coarsen(relaxation)
        else:
            yield from search.refine()
        self._search = None
        if search.cut_short:
            return
        if branches_early or suits_branching(relaxation, self._bound, shared):
            yield from self._branch(relaxation, search.descent.mean)

    def _run_stages(
        self, search: SubgradientSearch, needs_milp: bool, branches_early: bool
    ) -> Iterator[None]:
        clock = self._shared.clock
        for number in range(len(subgradient.STAGES)):
            yield from search.run_stage(number)
            self.prices = search.relaxation.export_prices(search.descent.mean)
            if search.cut_short:
                return
            if number == _MILP_STAGE and needs_milp:
                yield from self._solve_milp(self._nodes_allowed())
            is_late = clock.is_timed and clock.elapsed_s > _SUBGRADIENT_SHARE * clock.limit_s
            if branches_early and is_late and number >= _MILP_STAGE:
                return

    def _branch(self, relaxation: Relaxation, prices: np.ndarray) -> Iterator[None]:
        tree = BranchAndBound(relaxation, prices, self._bound, self._shared)
        self.branching = True
        for solution in tree.grow(self._leaves_gap):
            self._lower_to(max(tree.bound, self._shared.worth))
            self._record(solution, is_bound=False)  # Its value bounds only its own node.
            yield
        self._lower_to(max(tree.bound, self._shared.worth))

    def _record(self, solution: Solution, is_bound: bool) -> None:
        self.steps += 1
        if is_bound:
            self._lower_to(solution.value)
        starts = self._tables.spans.empty_plan()
        starts[solution.visits["span"]] = solution.visits["start"]
        self.paths = starts
        self._new_paths = Candidate(starts)
