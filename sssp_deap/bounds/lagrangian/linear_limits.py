"""Resources as linear limits that every plan keeps, for the bound to put prices on."""

from typing import NamedTuple

import numpy as np

from ...engine.blocks import Blocks
from ...engine.tables.problem_data import ProblemData
from ...engine.tables.resources import Accounts
from ...fleet.rules.rounding import SUM_ERROR
from ...fleet.rules.spans import NONE
from ...fleet.rules.stores import Store
from ...fleet.rules.window import WindowArrays
from .downlink_supply import DownlinkSupply

_BALANCING_ROUNDS = 12
#: In steps, the stations' supply moves this far toward their best use.
_SUPPLY_PACE = 0.15
#: A price is trifling if it charges a visit less than this share of the usual worth.
_TRIFLE = 0.01


class Tolls(NamedTuple):
    """What each span is charged: in all, and for each second of the turn before it."""

    fixed: np.ndarray
    turning: np.ndarray


class _Draw(NamedTuple):
    """What some spans take from their store, and in which row."""

    spans: np.ndarray
    rows: np.ndarray
    imaging: np.ndarray
    turning: float


class LinearLimits:
    """A row for each cap of the accounts, and for each store in each pass.

    A row's use is at most its own supply, plus what the row before carries over, less what it
    carries over itself. A store must carry enough for the coming eclipse, and can carry no more
    than it holds. So energy has a price for each stretch between full charges.

    Memory has a row for each time between passes too, and the stations supply its rows.
    """

    def __init__(self, tables: ProblemData, blocks: Blocks, accounts: Accounts) -> None:
        self._accounts, self._size = accounts, len(tables.spans)
        self._draws: list[_Draw] = []
        self._battery_rows: list[slice] = []
        nothing = np.zeros(len(accounts.caps))
        #: Each row's own supply, and the least and the most that it carries over.
        self._supply, self._least, self._most = accounts.bound_caps, nothing, nothing
        self._memory_rows: dict[int, tuple[int, np.ndarray]] = {}
        for store in tables.instance.stores(safe=False):
            if tables.spans.begin[store.satellite] == tables.spans.begin[store.satellite + 1]:
                continue
            if store.name == "memory":
                self._add_memory(store, tables)
            else:
                self._add_store(store, tables, blocks)
        self.rows = len(self._supply)
        self._stations = (
            DownlinkSupply(tables.instance, self._memory_rows) if self._memory_rows else None
        )
        self._sent = self._stations.most(self.rows) if self._stations else np.zeros(self.rows)
        self._carried = self._least.copy()
        every = np.arange(self._size)
        counts = self._sums(every, tables.least_turn_s, counting=True)
        usual_use = self.used(every, 2 * tables.least_turn_s) / np.maximum(counts, 1)
        for first, begin_s in self._memory_rows.values():  # nothing is used between passes
            own = usual_use[first : first + len(begin_s) + 1]
            own[::2] = own[1::2].mean()
        usual_use[usual_use == 0] = 1  # nothing draws on these, so any scale will do
        self._trifling = _TRIFLE * tables.scale.usual / usual_use
        #: About the most that a row can give.
        self.size = np.maximum(self._supply + self._sent + np.r_[0, self._most][:-1], usual_use)
        #: How far a row's use falls as its price rises, if a visit is worth 1.
        self.stiffness = usual_use * self.size

    def _add_store(self, store: Store, tables: ProblemData, blocks: Blocks) -> None:
        sat, step_s = tables.for_bounds.satellites[store.satellite], tables.for_bounds.step_s
        spans = np.arange(sat["begin"], sat["end"])
        own = tables.spans.exact.where(spans)
        opens_block = np.diff(blocks.of_span[spans], prepend=-1) > 0
        free_s = np.maximum.accumulate(own.last_s + own.duration_s) + sat["reach"] * step_s
        opens_row = own.first_s > np.r_[-1, free_s[:-1]]
        opens_row |= np.diff(own.pass_number, prepend=-1) != 0
        begins = np.flatnonzero(opens_row)
        lead_s = np.where(opens_block[begins], sat["least_s"], sat["reach"] * step_s)
        turn_s = np.minimum.reduceat(own.first_s, begins) - lead_s
        begin_s = np.maximum(np.minimum.accumulate(turn_s[::-1])[::-1], 0)
        end_s = np.maximum.accumulate(np.maximum.reduceat(own.last_s + own.duration_s, begins))
        supply, least, most = _store_rows(store, begin_s, end_s, tables.instance.duration_s)
        rows = len(self._supply) + np.cumsum(opens_row) - 1
        self._draws.append(_Draw(spans, rows, store.imaging * own.duration_s, store.turning))
        self._battery_rows.append(slice(rows[0], rows[-1] + 1))
        self._add_rows(supply, least, most)

    def _add_memory(self, store: Store, tables: ProblemData) -> None:
        """Rows are in turn a stretch in which it can image, and the time until the next."""
        spans = np.arange(*tables.spans.begin[store.satellite : store.satellite + 2])
        own = tables.spans.exact.where(spans)
        begin_s, end_s = _stretches(own, store)
        rows = len(self._supply) + 2 * np.searchsorted(begin_s, own.first_s, "right") - 1
        self._draws.append(_Draw(spans, rows, store.imaging * own.duration_s, 0.0))
        self._memory_rows[store.satellite] = len(self._supply), np.c_[begin_s, end_s].ravel()
        supply, least = np.zeros((2, 2 * len(begin_s) + 1))
        # What must be emptied is taken to start empty, since an idle satellite need not empty it.
        supply[0], least[-1] = store.capacity if store.final else store.initial, store.final
        self._add_rows(supply, least, np.full(len(supply), store.capacity))

    def _add_rows(self, supply: np.ndarray, least: np.ndarray, most: np.ndarray) -> None:
        """A store's last row carries nothing to the next store."""
        self._supply = np.r_[self._supply, supply[:-1], supply[-1] - least[-1]]
        self._least, self._most = np.r_[self._least, least[:-1], 0], np.r_[self._most, most[:-1], 0]

    def income(self, prices: np.ndarray) -> float:
        """The most that the supplies can be worth at these prices."""
        rise = np.diff(prices, append=0)
        supply = self._supply + self._stations.best(prices) if self._stations else self._supply
        return float(prices @ supply + rise @ np.where(rise > 0, self._most, self._least))

    def stepped(self, prices: np.ndarray, used: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """Prices after a step on the excess, with as much carried over as evens them out."""
        if self._stations:
            self._sent += _SUPPLY_PACE * (self._stations.best(prices) - self._sent)
        carried, pace = self._carried, 0.5 / (lengths + np.r_[lengths[1:], 0])
        for _ in range(_BALANCING_ROUNDS if self._draws else 1):
            supply = self._supply + self._sent + np.r_[0, carried][:-1] - carried
            moved = (prices + lengths * (used - supply)).clip(0)
            carried[:] = (carried + pace * np.diff(moved, append=0)).clip(self._least, self._most)
        for rows in self._battery_rows:
            if (moved[rows] < self._trifling[rows]).all() and self._lasts(rows, used):
                moved[rows] = 0  # what balancing leaves would loosen the bound, and slow the search
        return moved

    def _lasts(self, rows: slice, used: np.ndarray) -> bool:
        """Whether a store's rows allow this use, if each carries over all that it can."""
        left = np.cumsum(self._supply[rows] - used[rows])
        spilled = np.maximum.accumulate(np.maximum(left - self._most[rows], 0))
        return bool((left - spilled >= self._least[rows] - SUM_ERROR * abs(left)).all())

    def tolls(self, prices: np.ndarray) -> Tolls:
        fixed = (np.r_[prices, 0][self._accounts.rows] * self._accounts.uses).sum(axis=1)
        turning = np.zeros(self._size)
        for draw in self._draws:
            fixed[draw.spans] += prices[draw.rows] * draw.imaging
            turning[draw.spans] += prices[draw.rows] * draw.turning
        return Tolls(fixed, turning)

    def used(self, spans: np.ndarray, turn_s: np.ndarray) -> np.ndarray:
        """Of each row, by visits to these spans after turns of these lengths."""
        return self._sums(spans, turn_s, counting=False)

    def _sums(self, spans: np.ndarray, turn_s: np.ndarray, counting: bool) -> np.ndarray:
        rows, uses = self._accounts.rows[spans], self._accounts.uses[spans]
        sums = np.zeros(self.rows)
        np.add.at(sums, rows[rows != NONE], 1 if counting else uses[rows != NONE])
        visits = np.bincount(spans, minlength=self._size)
        turns_s = np.bincount(spans, turn_s, self._size)
        for draw in self._draws:
            amounts = visits[draw.spans] * draw.imaging + turns_s[draw.spans] * draw.turning
            sums += np.bincount(draw.rows, visits[draw.spans] if counting else amounts, self.rows)
        return sums


def _stretches(spans: WindowArrays, memory: Store) -> tuple[np.ndarray, np.ndarray]:
    """Runs of overlapping windows. Two are joined if nothing can be sent in or between them."""
    closed_s = np.maximum.accumulate(spans.last_s + spans.duration_s)
    opens = spans.first_s >= np.r_[0, closed_s[:-1]]
    begin_s, end_s = spans.first_s[opens], closed_s[np.r_[opens[1:], True]]
    contacts_by = np.r_[0, np.cumsum(memory.rates > 0)]
    first = np.searchsorted(memory.until_s, begin_s[:-1], "right")
    apart = contacts_by[np.searchsorted(memory.until_s, end_s[1:]) + 1] > contacts_by[first]
    return begin_s[np.r_[True, apart]], end_s[np.r_[apart, True]]


def _store_rows(
    store: Store, begin_s: np.ndarray, end_s: np.ndarray, horizon_s: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For stretches in which a store is drawn on: each one's supply, and what it carries over."""
    grid_s = np.unique(
        np.r_[0, begin_s, end_s, horizon_s, store.until_s[store.until_s < horizon_s]]
    )
    rates = store.rates[np.searchsorted(store.until_s, grid_s[:-1], "right")]
    inflow = np.r_[0, np.cumsum(rates * np.diff(grid_s))]
    spilled = np.maximum.accumulate(np.maximum(store.initial + inflow - store.capacity, 0))
    begin, end = np.searchsorted(grid_s, begin_s), np.searchsorted(grid_s, end_s)
    held = (store.initial + inflow - spilled)[begin]  # were nothing observed
    following = np.r_[begin[1:], len(grid_s) - 1]
    rests = zip(end, np.maximum(end, following), strict=True)
    least = np.array([inflow[first] - inflow[first : last + 1].min() for first, last in rests])
    gained = np.minimum(inflow[begin[1:]] - inflow[end[:-1]], held[1:] - least[:-1])
    supply = np.r_[held[0], gained] + inflow[end] - inflow[begin]
    return supply, least, np.r_[held[1:] - gained, least[-1]]
