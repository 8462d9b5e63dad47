"""PlanEditor: the editing kernels behind a few methods, for the planner and the operators alike."""

import math
import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..fleet.checking.contact_choice import attach_contacts
from ..fleet.rules.contact_allocation import ContactAllocation
from ..fleet.rules.spans import NONE
from ..fleet.rules.window import Observation
from ..jit import random_state
from .kernels.insertion import fill
from .kernels.levels import simulate_stores
from .kernels.linked_list import clear, copy_state, new_state
from .kernels.loading import load_each, try_load_whole
from .kernels.ruin import COST
from .kernels.tables import ALONE, IF_WHOLE, Tables
from .kernels.timing import CHOICES, delay_visits, optimise_starts
from .shared_state import Prices
from .tables.problem_data import ProblemData
from .tables.worths import usual

#: To break ties in a crossover, each request served adds at most this share of the usual worth.
_COUNT_SHARE = 1e-5


class Merit(NamedTuple):
    """Plans are ranked by these, in order."""

    worth: float = -math.inf
    served: int = 0
    minus_turnaround_s: float = 0.0


class Snapshot(NamedTuple):
    starts: np.ndarray
    allocation: ContactAllocation
    t: Tables


class PlanEditor:
    """Holds one plan, and keeps it feasible. Each thread needs an editor of its own."""

    def __init__(self, tables: ProblemData, seed: int = 0) -> None:
        self.tables, self.t = tables, tables.for_plans
        self.allocation = tables.instance.sharing.usual
        self.state = new_state(self.t, random_state(seed))
        self.rng = np.random.default_rng(seed)
        exact = tables.spans.exact
        turn_s = self.t.satellites["least_s"] + self.t.satellites["reach"] * self.t.step_s
        #: For each span, an estimate of the time for its observation and the turn before it.
        self.usual_busy_s = exact.duration_s + turn_s[exact.satellite] / 4
        self.update_rates()

    def update_rates(self) -> None:
        """Compute all that depends on the tables' worths. Call it again when they change."""
        tables, scale = self.tables, self.tables.scale
        #: Each span's worth per busy second, which is the order of greedy insertion.
        self.worth_rate = (np.maximum(tables.weight, 0) + 1e-9 * scale.usual) / self.usual_busy_s
        #: A small cost of a busy second, which makes an insertion prefer short turns.
        self.time_price = 0.2 * usual(self.worth_rate)
        # The tie-break is so small that no count of requests makes up for the least step in worth.
        least_step = scale.unit or _COUNT_SHARE * scale.usual
        most_tie_break = least_step / (2 * len(tables.instance.ids))
        self._tie_break = min(_COUNT_SHARE * scale.usual, most_tie_break)

    def costs(self, prices: Prices | None = None) -> np.ndarray:
        """Each span's gain, and its cost in time and in the resources that have `prices`."""
        duration_s = self.tables.spans.exact.duration_s
        costs = np.zeros(len(self.worth_rate), COST)
        costs["gain"] = self.worth_rate * self.usual_busy_s
        costs["usual_turn_s"] = self.usual_busy_s - duration_s
        costs["fixed"] = self.time_price * duration_s
        costs["turning"] = self.time_price + self.tables.turn_price
        if prices is not None:
            costs["fixed"] += prices.fixed
            costs["turning"] += prices.turning
        return costs

    def copy(self) -> "PlanEditor":
        """An editor with a copy of the plan. It shares the tables and `rng` with this one."""
        twin = object.__new__(PlanEditor)
        vars(twin).update(vars(self), state=copy_state(self.state))
        return twin

    def snapshot(self) -> Snapshot:
        return Snapshot(self.starts, self.allocation, self.t)

    def restore(self, snapshot: Snapshot) -> None:
        self.allocation, self.t = snapshot.allocation, snapshot.t
        self.try_load(snapshot.starts)

    def set_allocation(self, allocation: ContactAllocation) -> None:
        """Use another allocation of the contacts. The plan must then be loaded again."""
        if allocation != self.allocation:
            self.allocation, self.t = allocation, self.tables.with_allocation(allocation)

    def allows_allocation(self, allocation: ContactAllocation) -> bool:
        """Whether a fixed past stays feasible under an allocation. Loading does not check that.

        No store may run out, unless it does so under the usual allocation too.
        """
        if self.tables.instance.past is None:
            return True
        lasted = _stores_that_last(self.tables, self.tables.for_plans)
        lasts = _stores_that_last(self.tables, self.tables.with_allocation(allocation))
        return bool(lasts[lasted].all())

    def observations(self, starts: np.ndarray | None = None) -> Sequence[Observation]:
        """The observations of the plan held, or of `starts`, with the contacts that they use."""
        rows = self.tables.observations(self.starts if starts is None else starts)
        return attach_contacts(self.tables.instance, rows, self.allocation)

    def reseed(self, seed: int) -> None:
        self.rng, self.state.random[:] = np.random.default_rng(seed), random_state(seed)

    def set_left_shifted(self, left_shifted: bool | np.ndarray) -> None:
        """Say whether each satellite keeps its starts at their earliest. This empties the plan."""
        self.state.left_shifted[:] = left_shifted
        clear(self.t, self.state)

    @property
    def starts(self) -> np.ndarray:
        self.tables.raise_pending()
        return self.state.visits["start"][: self.t.span_count].copy()

    @property
    def worth(self) -> float:
        return self.tables.scale.round_off(self.state.totals["worth"].item())

    def try_load(self, starts: np.ndarray) -> bool:
        """Replace the plan held. Returns False if `starts` is infeasible, and then holds a part."""
        is_whole = try_load_whole(self.t, self.state, self.tables.spans.in_order(starts), starts)
        self.tables.raise_pending()
        return is_whole

    def load(self, starts: np.ndarray, rank: np.ndarray | None = None) -> np.ndarray:
        """Hold and return as much of a plan as fits, by falling `rank` or else worth rate."""
        if not self.try_load(starts):
            used = np.flatnonzero(starts != NONE)
            order = np.argsort(-(self.worth_rate if rank is None else rank)[used], kind="stable")
            load_each(self.t, self.state, used[order], starts)
        return self.starts

    def load_in_order(self, rough_starts: np.ndarray) -> np.ndarray:
        """Like `load`, for starts that are only about right. They are retimed in the same order."""
        spans = self.tables.spans.in_order(rough_starts)
        starts = rough_starts.copy()
        if not self.tables.worth_rises:
            starts[spans] = 0
        delay_visits(self.t, spans, starts)
        return self.load(starts)

    def trim(self, starts: np.ndarray, satellite: int, rank: np.ndarray) -> None:
        """Cut one satellite's part of `starts` down to its resources, in place.

        `rank` has a value for each of that satellite's spans, and the highest are kept first.
        """
        begin, end = self.tables.spans.begin[satellite : satellite + 2]
        used = np.flatnonzero(starts[begin:end] != NONE)
        spans = begin + used[np.argsort(starts[begin + used])]
        if try_load_whole(self.t, self.state, spans, starts):
            return
        if self.t.stores["turning"].any():
            self._set_best_starts(starts, spans, self.time_price)
        if not try_load_whole(self.t, self.state, spans, starts):
            load_each(self.t, self.state, begin + used[np.argsort(-rank[used])], starts)
        starts[begin:end] = self.state.visits["start"][begin:end]

    def fill(self, blur: float = 0.0, once: bool = False) -> np.ndarray:
        """Insert unserved requests greedily, by worth rate with the relative noise `blur`.

        It goes through the requests until no more fit, or only `once`.
        """
        keys = self.tables.most_by_request(self.worth_rate)
        if blur:
            keys *= 1 + blur * (self.rng.random(len(keys)) - 0.5)
        if len(self.tables.links):  # linked requests share their mean key, and so come together
            group = self.tables.links.group
            keys = np.bincount(group, keys)[group] / np.bincount(group)[group]
        order = np.argsort(-keys, kind="stable")
        while True:
            inserted = fill(self.t, self.state, order, self.time_price, False)
            if once or not inserted:
                return self.starts

    def retime(self, satellite: int, turn_price: float) -> None:
        """Give a satellite's sequence the starts with the most worth, less the cost of turning."""
        before = self.snapshot()
        starts = before.starts.copy()
        used = self.tables.spans.in_order(starts)
        own = used[self.tables.spans.exact.satellite[used] == satellite]
        self._set_best_starts(starts, own, turn_price)
        if not self.try_load(starts):
            self.restore(before)

    def _set_best_starts(self, starts: np.ndarray, spans: np.ndarray, turn_price: float) -> None:
        scratch = np.empty((len(spans), CHOICES)), np.empty((len(spans), CHOICES), np.int64)
        optimise_starts(self.t, spans, starts, turn_price, *scratch)

    def could_insert(self, request: int) -> bool:
        """Whether an unserved request fits in the plan, which is left as it is."""
        fitted = fill(self.t, self.state, np.array([request]), 0.0, True)
        self.tables.raise_pending()
        return fitted > 0

    def energy_limited(self) -> np.ndarray:
        """For each satellite, whether the plan nearly empties a store that turning draws on."""
        is_low = np.zeros(len(self.t.satellites), bool)
        for satellite, sat in enumerate(self.t.satellites):
            own = slice(sat["begin"], sat["end"])
            levels = self.state.levels["level"][own][self.state.visits["start"][own] != NONE]
            for column, store in enumerate(self.t.stores[sat["stores_begin"] : sat["stores_end"]]):
                if len(levels) and store["turning"] > 0:
                    usual_use = store["imaging"] * self.usual_busy_s[own].mean()
                    is_low[satellite] |= levels[:, column].min() < 2 * usual_use
        return is_low

    def earning_spans(self, starts: np.ndarray) -> np.ndarray:
        """For each span, whether it earns in a plan. With a fixed past, a used span may not."""
        is_used = starts != NONE
        if not self.t.credits.any():
            return is_used
        credits = self.t.credits[self.tables.request]
        is_whole = self.tables.links.have_partners(is_used)
        return is_used & ((credits == ALONE) | ((credits == IF_WHOLE) & is_whole))

    def worth_of(self, starts: np.ndarray) -> float:
        """The worth of any plan, under the present allocation of the contacts."""
        earning = np.flatnonzero(self.earning_spans(starts))
        return math.fsum(self.tables.worths(starts, earning).tolist())

    def scores(self, starts: np.ndarray, spans: np.ndarray) -> np.ndarray:
        """These spans' worths, plus far smaller terms for the count served and the turnaround."""
        tables = self.tables
        earns = self.earning_spans(starts)[spans]
        earning = spans[earns]
        earliness = 1 - 0.01 * tables.waits_s(starts, earning) / tables.instance.longest_wait_s
        scores = np.zeros(len(spans))
        scores[earns] = tables.worths(starts, earning) + self._tie_break * earliness
        return scores

    def merit(self, starts: np.ndarray) -> Merit:
        counted = np.flatnonzero(self.earning_spans(starts))
        worth, unit = self.worth_of(starts), self.tables.scale.unit
        turnaround_s = float(self.tables.waits_s(starts, counted).sum())
        return Merit(round(worth / unit) if unit else worth, len(counted), -turnaround_s)


def thread_editor(tables: ProblemData, left_shifted: bool) -> PlanEditor:
    """This thread's cached editor. Its other users overwrite the plan that it holds."""
    memo, key = tables.instance.memo, ("editor", threading.get_ident(), left_shifted)
    if key not in memo:
        memo[key] = PlanEditor(tables)
        memo[key].set_left_shifted(left_shifted)
    return memo[key]


def _stores_that_last(tables: ProblemData, t: Tables) -> np.ndarray:
    """For each store of `t`, whether it lasts through the least plan that the past allows."""
    memo, key = tables.instance.memo, ("least plan", threading.get_ident())
    if key not in memo:
        memo[key] = new_state(tables.for_plans, random_state(0))
    least_plan = memo[key]
    stores = t.stores.copy()
    for sat in t.satellites:
        # Images of the past may stay on board, unless the satellite has a Together to finish.
        if least_plan.visits["before"][sat["head"] + 1] == sat["last_past"]:
            stores["final"][sat["stores_begin"] : sat["stores_end"]] = 0
    lasts = np.zeros(len(stores), bool)
    simulate_stores(t.with_fields(stores=stores), least_plan, lasts)
    return lasts
