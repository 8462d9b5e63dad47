"""Upper bounds on the weight that any plan can serve."""

import math
from concurrent.futures import Executor, ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from ...jit import kernel
from ..kernels import layout
from ..kernels.layout import DURATION, FIRST, LAST, PASS, SATELLITE, TASK, Arrays
from ..kernels.paths import best_path, new_cache
from .agent import Agent
from .tables import FleetTables

#: Pairs of starts that one step may have to look at. Past this only `capacity_bound` is used.
_MAX_STEP_WORK = 3e8
_MAX_STEPS = 2000


def _energy(tables: FleetTables) -> tuple[np.ndarray, np.ndarray]:
    """The least that each window's observation takes, and the most each satellite can spare."""
    t = tables.loose
    craft, mine = t.craft, t.windows[:, SATELLITE]
    settling_wh = craft[:, layout.SLEWING] * craft[:, layout.SETTLING]
    gained = craft[:, layout.CHARGE] * tables.most_sunlight_s - craft[:, layout.IDLE] * t.horizon_s
    use = craft[mine, layout.IMAGING] * t.windows[:, DURATION] + settling_wh[mine]
    return use, np.maximum(craft[:, layout.INITIAL] + gained, 0)


def capacity_bound(tables: FleetTables) -> float:
    """The visible weight, or what fits in the fleet's time, heat or energy as one knapsack."""
    t = tables.loose
    windows, mine, weight = t.windows, t.windows[:, SATELLITE], t.weight[tables.visible]
    busy_s, time_s = windows[:, DURATION] + t.craft[mine, layout.SETTLING], 0.0
    for begin, end in pairwise(t.begin):
        ends = np.maximum.accumulate(windows[begin:end, LAST] + busy_s[begin:end])
        time_s += (ends - np.maximum(windows[begin:end, FIRST], np.r_[0, ends][:-1])).sum()
    heat_s = t.craft[mine[np.unique(windows[:, PASS], return_index=True)[1]], layout.ROOM].sum()
    energy_wh, spare_wh = _energy(tables)
    bound = float(weight.sum())
    for uses, room in (
        (busy_s, time_s),
        (windows[:, DURATION] + t.craft[mine, layout.RE_WARM], heat_s),
        (energy_wh + 1e-12, spare_wh.sum() + 1e-6),
    ):
        least = np.full(len(t.weight), np.inf)
        np.minimum.at(least, windows[:, TASK], uses)
        use = least[tables.visible]
        if room < use.sum():
            order = np.argsort(-weight / use)
            filled, gained = np.cumsum(np.r_[0, use[order]]), np.cumsum(np.r_[0, weight[order]])
            bound = min(bound, float(np.interp(room, filled, gained)))
    return bound


def rounded_down(bound: float, weights: np.ndarray) -> float:
    """If all weights are multiples of one unit, so is the weight of every plan."""
    thousandths = weights * 1000
    if abs(thousandths - np.rint(thousandths)).max() > 1e-9:
        return bound
    unit = int(np.gcd.reduce(np.rint(thousandths).astype(np.int64)))
    return math.floor(bound * 1000 / unit + 1e-6) * unit / 1000 if unit else 0.0


@kernel
def _relaxed_paths(
    t: Arrays,
    satellites: np.ndarray,
    value: np.ndarray,
    cache: np.ndarray,
    visits: np.ndarray,
    totals: np.ndarray,
) -> None:
    at = np.empty(len(value), np.int32)
    for s in satellites:
        usable = np.arange(t.begin[s], t.begin[s + 1])
        totals[s] = best_path(t, s, usable, value, True, cache, at, visits)


class Relaxation:
    """Lagrange multipliers on "each request once", on each pass's heat and each battery's total.

    What is left is a longest path for each satellite. Every `step` gives a valid bound;
    `value` is the least so far. `bids` is what each request is worth to a path.
    """

    def __init__(self, tables: FleetTables, workers: int) -> None:
        self._t = t = tables.loose
        windows, craft = t.windows, t.craft
        self._weight = np.where(tables.visible, t.weight, 0)
        self.value = rounded_down(capacity_bound(tables), t.weight)
        self.bids = self._weight / 2
        self.steps = 0
        self.affordable = len(windows) > 0 and _step_work(t) <= _MAX_STEP_WORK
        if not self.affordable:
            return
        self._shares = np.array_split(np.arange(len(craft)), min(workers, len(craft)))
        self._caches = [new_cache(len(windows)) for _ in self._shares]

        # Two resource rows for each window, scaled to weigh about as much as a request's row.
        mine, duration = craft[windows[:, SATELLITE]], windows[:, DURATION]
        self._rows = np.array([windows[:, SATELLITE], len(craft) + windows[:, PASS]])
        energy_wh, spare_wh = _energy(tables)
        use = np.array([energy_wh, duration + mine[:, layout.RE_WARM]])
        scale = np.maximum(use.mean(axis=1), 1e-9) * [math.sqrt(len(windows) / len(craft)), 4]
        room = np.full(self._rows.max() + 1, np.inf)
        room[: len(craft)] = spare_wh / scale[0]
        room[self._rows[1]] = mine[:, layout.ROOM] / scale[1]
        self._use = use / scale[:, None] * np.isfinite(room)[self._rows]
        self._room = np.where(np.isfinite(room), room, 0)
        self._point = np.r_[self.bids, np.zeros(len(room))]
        self._ceiling = np.r_[self._weight, np.full(len(room), np.inf)]
        self._heading = np.zeros(len(self._point))
        self._least, self._pace, self._idle = math.inf, 1.0, 0

    def load_kernels(self) -> None:
        if self.affordable:
            none = np.zeros(0)
            _relaxed_paths(
                self._t, np.arange(0), none, self._caches[0], none.astype(np.int32), none
            )

    def worth_a_step(self, served: float) -> bool:
        if not self.affordable or self.value <= served * (1 + 1e-12):
            return False
        return self._pace > 2e-3 and self.steps < _MAX_STEPS

    def step(self, served: float, pool: Executor) -> None:
        """One deflected subgradient step (Polyak's length), given a weight known to be served."""
        t, tasks = self._t, len(self.bids)
        bids, prices = self._point[:tasks], self._point[tasks:]
        value = bids[t.windows[:, TASK]] - (prices[self._rows] * self._use).sum(axis=0)
        visits, totals = np.zeros(len(value), np.int32), np.zeros(len(t.craft))
        list(
            pool.map(
                lambda s, c: _relaxed_paths(t, s, value, c, visits, totals),
                self._shares,
                self._caches,
            )
        )
        bound = float((self._weight - bids).sum() + totals.sum() + (prices * self._room).sum())
        self.steps, self._idle = self.steps + 1, self._idle + 1
        if bound < self._least:
            self._idle = 0 if bound < self._least * (1 - 1e-6) else self._idle
            self._least, self.bids = bound, bids.copy()
            self.value = min(self.value, rounded_down(bound * (1 + 1e-12), t.weight))
        if self._idle >= 20:
            self._pace, self._idle = self._pace * 0.7, 0

        used = np.bincount(self._rows.ravel(), (self._use * visits).ravel(), len(prices))
        descent = np.r_[1 - np.bincount(t.windows[:, TASK], visits, tasks), used - self._room]
        heading = 0.7 * self._heading + 0.3 * descent
        heading[
            (self._point <= 0) & (heading < 0) | (self._point >= self._ceiling) & (heading > 0)
        ] = 0
        self._heading, norm = heading, float((heading * heading).sum())
        if norm < 1e-12:
            self._pace = 0.0
            return
        boldness = 0.1 + 0.3 * 0.95**self.steps  # a large fleet has time for only the first steps
        length = boldness * self._pace * max(bound - served, 0) / norm
        self._point = np.clip(self._point + length * heading, 0, self._ceiling)


def _step_work(t: Arrays) -> float:
    """Starts times the windows open at once, summed: roughly what a relaxed step costs."""
    work = 0.0
    for s in range(len(t.craft)):
        rows = t.windows[t.begin[s] : t.begin[s + 1]]
        reach = rows[:, LAST] + rows[:, DURATION] + t.craft[s, layout.LONGEST]
        open_ = np.searchsorted(rows[:, FIRST], reach) - np.searchsorted(
            np.sort(rows[:, LAST]), rows[:, FIRST]
        )
        turn = (
            1
            if t.craft[s, layout.KIND] == layout.CONSTANT
            else 1 + t.craft[s, layout.LONGEST] / t.step_s / 4
        )
        work += turn * (open_ * ((rows[:, LAST] - rows[:, FIRST]) / t.step_s + 1)).sum()
    return work


def upper_bound(tables: FleetTables) -> float:
    """The bound on its own, for plans that did not come from the planner. Computed once."""
    if "bound" not in tables.memo:
        relaxation, agent = Relaxation(tables, 1), Agent(tables, 0)
        served = agent.served(agent.improved(tables.empty_plan()))
        with ThreadPoolExecutor(1) as pool:
            while relaxation.worth_a_step(served):
                relaxation.step(served, pool)
        tables.memo["bound"] = relaxation.value
    return tables.memo["bound"]
