"""The editing kernels behind a few methods, for the planner and the DEAP operators alike."""

import math
import threading
from typing import Any, NamedTuple

import numpy as np

from ..fleet.checking.contact_choice import attach_contacts
from ..fleet.rules.contact_allocation import ContactAllocation
from ..fleet.rules.spans import NONE
from ..jit import random_state
from .kernels.filling import fill
from .kernels.linked_list import clear, copy_state, new_state
from .kernels.loading import load_each, load_whole
from .kernels.ruin import COST
from .kernels.tables import ALONE, IF_WHOLE
from .kernels.timing import CHOICES, best_timing, put_off
from .past import past_stays_feasible
from .shared_state import Prices
from .tables.problem_data import ProblemData
from .tables.worth_scale import usual

#: In crossing plans, each request served adds at most this share of the usual worth.
_COUNT_SHARE = 1e-5


class Merit(NamedTuple):
    """Ranks plans by worth, then by count, then by turnaround."""

    worth: float = -math.inf
    served: int = 0
    haste: float = 0.0


class PlanEditor:
    """Holds one plan, which is always feasible. Each thread needs a bench of its own."""

    def __init__(self, tables: ProblemData, seed: int = 0) -> None:
        self.tables, self.t = tables, tables.for_plans
        self.allocation = tables.instance.sharing.usual
        self.state = new_state(self.t, random_state(seed))
        self.rng = np.random.default_rng(seed)
        exact = tables.spans.exact
        turn_s = self.t.satellites["least_s"] + self.t.satellites["reach"] * self.t.step_s
        #: What each span takes of its satellite's time, before its neighbours are known.
        self.usual_busy_s = exact.duration_s + turn_s[exact.satellite] / 4
        self.rank()

    def rank(self) -> None:
        """Work out what follows from the tables' worths."""
        tables, scale = self.tables, self.tables.scale
        #: Worth for the time taken: the order in which to insert.
        self.urgency = (np.maximum(tables.weight, 0) + 1e-9 * scale.usual) / self.usual_busy_s
        #: A small price on a busy second, which makes an insertion prefer short turns.
        self.time_price = 0.2 * usual(self.urgency)
        #: So small that no count of requests makes up for the least step in worth.
        least_step = scale.unit or _COUNT_SHARE * scale.usual
        self._tie = min(_COUNT_SHARE * scale.usual, least_step / (2 * len(tables.instance.ids)))

    def costs(self, prices: Prices | None = None) -> np.ndarray:
        """What each span gains, and what it takes: its time, and any resources that have prices."""
        duration_s, costs = self.tables.spans.exact.duration_s, np.zeros(len(self.urgency), COST)
        costs["gain"] = self.urgency * self.usual_busy_s
        costs["usual_turn_s"] = self.usual_busy_s - duration_s
        costs["fixed"] = self.time_price * duration_s
        costs["turning"] = self.time_price + self.tables.turn_price
        if prices is not None:
            costs["fixed"] += prices.fixed
            costs["turning"] += prices.turning
        return costs

    def copy(self) -> "PlanEditor":
        twin = object.__new__(PlanEditor)
        vars(twin).update(vars(self), state=copy_state(self.state))
        return twin

    def set_allocation(self, allocation: ContactAllocation) -> None:
        """Go by another share-out of the stations. The plan must then be loaded again."""
        if allocation != self.allocation:
            self.allocation, self.t = allocation, self.tables.with_allocation(allocation)

    def allows_allocation(self, allocation: ContactAllocation) -> bool:
        """Whether a past, which is taken on trust, does as well under it as under the usual one."""
        return self.tables.instance.past is None or past_stays_feasible(self.tables, allocation)

    def observations(self, starts: np.ndarray | None = None) -> Any:
        """Of the plan that it holds, or another that it could; with their contacts, if any."""
        rows = self.tables.observations(self.starts if starts is None else starts)
        return attach_contacts(self.tables.instance, rows, self.allocation)

    def reseed(self, seed: int) -> None:
        self.rng, self.state.random[:] = np.random.default_rng(seed), random_state(seed)

    def set_left_shifted(self, left_shifted: bool | np.ndarray) -> None:
        """Say whether each satellite keeps its starts at their earliest. It empties the plan."""
        self.state.left_shifted[:] = left_shifted
        clear(self.t, self.state)

    @property
    def starts(self) -> np.ndarray:
        self.tables.raise_pending()
        return self.state.visits["start"][: self.t.span_count].copy()

    @property
    def worth(self) -> float:
        return self.tables.scale.tidy(self.state.totals["worth"].item())

    def try_load(self, starts: np.ndarray) -> bool:
        """Take a plan if it is feasible as it stands. Otherwise the bench has a part of it."""
        is_whole = load_whole(self.t, self.state, self.tables.spans.in_order(starts), starts)
        self.tables.raise_pending()
        return is_whole

    def load(self, starts: np.ndarray, rank: np.ndarray | None = None) -> np.ndarray:
        """Take as much of a plan as fits, in order of `rank` or else of urgency."""
        if not self.try_load(starts):
            used = np.flatnonzero(starts != NONE)
            order = np.argsort(-(self.urgency if rank is None else rank)[used], kind="stable")
            load_each(self.t, self.state, used[order], starts)
        return self.starts

    def load_in_order(self, paths: np.ndarray) -> np.ndarray:
        """Take as much as fits of starts that are only about right, keeping their order."""
        starts, spans = paths.copy(), self.tables.spans.in_order(paths)
        if not self.tables.worth_rises:
            starts[spans] = 0
        put_off(self.t, spans, starts)
        return self.load(starts)

    def trim(self, starts: np.ndarray, satellite: int, rank: np.ndarray) -> None:
        """Cut one satellite's part of a plan down to its resources. `rank` is of its spans."""
        begin, end = self.tables.spans.begin[satellite : satellite + 2]
        used = np.flatnonzero(starts[begin:end] != NONE)
        spans = begin + used[np.argsort(starts[begin + used])]
        if load_whole(self.t, self.state, spans, starts):
            return
        if self.t.stores["turning"].any():
            self._retime(starts, spans, self.time_price)
        if not load_whole(self.t, self.state, spans, starts):
            load_each(self.t, self.state, begin + used[np.argsort(-rank[used])], starts)
        starts[begin:end] = self.state.visits["start"][begin:end]

    def fill(self, blur: float = 0.0, once: bool = False) -> np.ndarray:
        """Insert unserved requests by blurred urgency, until no more fit, or only `once`."""
        keys = np.zeros(len(self.state.server))
        np.maximum.at(keys, self.tables.request, self.urgency)
        if blur:
            keys *= 1 + blur * (self.rng.random(len(keys)) - 0.5)
        if len(self.tables.links):  # an area's scenes follow each other
            group = self.tables.links.group
            keys = np.bincount(group, keys)[group] / np.bincount(group)[group]
        order = np.argsort(-keys, kind="stable")
        while fill(self.t, self.state, order, self.time_price, False) and not once:
            pass
        return self.starts

    def retime(self, satellite: int, turn_price: float) -> None:
        """Time one satellite exactly: for the most worth, less the price of turning."""
        before = self.starts
        starts, order = before.copy(), self.tables.spans.in_order(before)
        self._retime(
            starts, order[self.tables.spans.exact.satellite[order] == satellite], turn_price
        )
        if not self.try_load(starts):
            self.try_load(before)

    def _retime(self, starts: np.ndarray, spans: np.ndarray, turn_price: float) -> None:
        scratch = (np.empty((len(spans), CHOICES), kind) for kind in (float, np.int64))
        best_timing(self.t, spans, starts, turn_price, *scratch)

    def could_insert(self, request: int) -> bool:
        fitted = fill(self.t, self.state, np.array([request]), 0.0, True)
        self.tables.raise_pending()
        return fitted > 0

    def energy_limited(self) -> np.ndarray:
        """For each satellite, whether the plan nearly empties a store that turning draws on."""
        low = np.zeros(len(self.t.satellites), bool)
        for satellite, sat in enumerate(self.t.satellites):
            own = slice(sat["begin"], sat["end"])
            levels = self.state.levels["level"][own][self.state.visits["start"][own] != NONE]
            for column, store in enumerate(self.t.stores[sat["stores_begin"] : sat["stores_end"]]):
                if len(levels) and store["turning"] > 0:
                    usual_use = store["imaging"] * self.usual_busy_s[own].mean()
                    low[satellite] |= levels[:, column].min() < 2 * usual_use
        return low

    def counts(self, starts: np.ndarray) -> np.ndarray:
        """For each span, whether it counts in this plan. After a past, one in use may not."""
        is_used = starts != NONE
        if not self.t.credits.any():
            return is_used
        credits = self.t.credits[self.tables.request]
        is_whole = self.tables.links.have_partners(is_used)
        return is_used & ((credits == ALONE) | (credits == IF_WHOLE) & is_whole)

    def worth_of(self, starts: np.ndarray) -> float:
        """Of any plan, under this share-out."""
        return math.fsum(self.tables.worths(starts, np.flatnonzero(self.counts(starts))).tolist())

    def scores(self, starts: np.ndarray, spans: np.ndarray) -> np.ndarray:
        """These spans' worth, with far smaller terms for the count served and the turnaround."""
        tables, counts, scores = self.tables, self.counts(starts)[spans], np.zeros(len(spans))
        haste = 1 - 0.01 * tables.waits_s(starts, spans[counts]) / tables.instance.longest_wait_s
        scores[counts] = tables.worths(starts, spans[counts]) + self._tie * haste
        return scores

    def merit(self, starts: np.ndarray) -> Merit:
        counted, unit = np.flatnonzero(self.counts(starts)), self.tables.scale.unit
        worth = self.worth_of(starts)
        waited_s = float(self.tables.waits_s(starts, counted).sum())
        return Merit(round(worth / unit) if unit else worth, len(counted), -waited_s)


def thread_editor(tables: ProblemData, left_shifted: bool) -> PlanEditor:
    """A bench that is kept for this thread, for work that leaves nothing on it."""
    memo, key = tables.instance.memo, ("editor", threading.get_ident(), left_shifted)
    if key not in memo:
        memo[key] = PlanEditor(tables)
        memo[key].set_left_shifted(left_shifted)
    return memo[key]
