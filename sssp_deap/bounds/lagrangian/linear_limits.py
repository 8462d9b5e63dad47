"""Budgets, batteries and memories as linear constraint rows that every plan satisfies.

The relaxation gives each row a price (a Lagrange multiplier). A store is a battery or a memory.
"""

from typing import NamedTuple

import numpy as np

from ...engine.blocks import Blocks
from ...engine.tables.problem_data import ProblemData
from ...engine.tables.resources import Accounts
from ...errors import require
from ...fleet.problems.instance import Instance
from ...fleet.rules.rounding import SUM_ERROR
from ...fleet.rules.spans import NONE
from ...fleet.rules.stores import Store
from ...fleet.rules.window import WindowArrays

_BALANCING_ROUNDS = 12
#: In each subgradient step, the downlink moves this share of the way toward the best matching.
_DOWNLINK_SMOOTHING = 0.15
#: A price is negligible if it charges a visit less than this share of the usual worth.
_NEGLIGIBLE = 0.01
#: This makes a station better than a dummy, for a sender whose memory has the price 0.
_STATION_TIEBREAK = 1e-14


class _StoreUse(NamedTuple):
    """What one satellite's spans take from a store, and the row that each of them uses."""

    spans: np.ndarray
    rows: np.ndarray
    imaging: np.ndarray
    turning: float


class LinearLimits:
    """There is a row for each cap of a budget, and for each store in each pass.

    Each row says: use <= its own supply + what the row before carries over - what it carries over.
    A battery must carry over enough for the coming eclipse, and can carry no more than it holds.
    So energy has one price for each period between full charges.

    A memory also has a row for each time between passes, and the downlink supplies its rows.
    """

    def __init__(self, tables: ProblemData, blocks: Blocks, accounts: Accounts) -> None:
        self._tables, self._accounts, self._span_count = tables, accounts, len(tables.spans)
        self._store_uses: list[_StoreUse] = []
        self._battery_rows: list[slice] = []
        self._memory_rows: dict[int, tuple[int, np.ndarray]] = {}
        self._supply = accounts.bound_caps
        #: The least and the most that each row carries over to the next.
        self._least = self._most = np.zeros(len(accounts.caps))
        for store in tables.instance.stores(safe=False):
            spans = np.arange(*tables.spans.begin[store.satellite : store.satellite + 2])
            if not len(spans):
                continue
            if store.name == "memory":
                self._add_memory(store, spans)
            else:
                self._add_battery(store, spans, blocks.of_span)
        self.rows = len(self._supply)
        self._carried = self._least.copy()
        self._downlink: DownlinkSupply | None = None
        self._sent = np.zeros(self.rows)
        if self._memory_rows:
            self._downlink = DownlinkSupply(tables.instance, self._memory_rows)
            self._sent = self._downlink.most_sent(self.rows)
        usual_use = self._usual_use()
        self._negligible_price = _NEGLIGIBLE * tables.scale.usual / usual_use
        most_supply = self._supply + self._sent + np.r_[0, self._most][:-1]
        #: About the most that each row can supply.
        self.capacity = np.maximum(most_supply, usual_use)
        #: About how fast a row's use falls as its price rises, if a visit is worth 1.
        self.sensitivity = usual_use * self.capacity

    def _usual_use(self) -> np.ndarray:
        """About how much one visit uses of each row. It only scales the subgradient steps."""
        rows = self._accounts.rows
        counts = np.bincount(rows[rows != NONE], minlength=self.rows)
        for use in self._store_uses:
            counts += np.bincount(use.rows, minlength=self.rows)
        total = self.use_by(np.arange(self._span_count), 2 * self._tables.least_turn_s)
        usual_use = total / np.maximum(counts, 1)
        for first, begin_s in self._memory_rows.values():
            own = usual_use[first : first + len(begin_s) + 1]
            own[::2] = own[1::2].mean()  # The rows between passes take the passes' scale.
        usual_use[usual_use == 0] = 1  # Nothing uses these rows, so any scale will do.
        return usual_use

    def _add_battery(self, store: Store, spans: np.ndarray, block_of_span: np.ndarray) -> None:
        """A row begins with each pass, and after each gap that is longer than any turn."""
        tables = self._tables
        satellite = tables.for_bounds.satellites[store.satellite]
        longest_turn_s = satellite["reach"] * tables.for_bounds.step_s
        own = tables.spans.exact.where(spans)
        opens_block = np.diff(block_of_span[spans], prepend=-1) > 0
        free_s = np.maximum.accumulate(own.last_s + own.duration_s) + longest_turn_s
        opens_row = own.first_s > np.r_[-1, free_s[:-1]]
        opens_row |= np.diff(own.pass_number, prepend=-1) != 0
        firsts = np.flatnonzero(opens_row)
        lead_s = np.where(opens_block[firsts], satellite["least_s"], longest_turn_s)
        turn_begins_s = np.minimum.reduceat(own.first_s, firsts) - lead_s
        begin_s = np.maximum(np.minimum.accumulate(turn_begins_s[::-1])[::-1], 0)
        end_s = np.maximum.accumulate(np.maximum.reduceat(own.last_s + own.duration_s, firsts))
        rows = len(self._supply) + np.cumsum(opens_row) - 1
        imaging = store.imaging * own.duration_s
        self._store_uses.append(_StoreUse(spans, rows, imaging, store.turning))
        self._battery_rows.append(slice(rows[0], rows[-1] + 1))
        self._add_rows(*_battery_supply(store, begin_s, end_s, tables.instance.duration_s))

    def _add_memory(self, store: Store, spans: np.ndarray) -> None:
        """The rows alternate: a time with no windows, a period of imaging, and so on."""
        own = self._tables.spans.exact.where(spans)
        begin_s, end_s = _imaging_periods(own, store)
        rows = len(self._supply) + 2 * np.searchsorted(begin_s, own.first_s, "right") - 1
        self._store_uses.append(_StoreUse(spans, rows, store.imaging * own.duration_s, 0.0))
        self._memory_rows[store.satellite] = len(self._supply), np.c_[begin_s, end_s].ravel()
        supply, least = np.zeros((2, 2 * len(begin_s) + 1))
        # A memory that must end empty is taken to start empty: an idle satellite need not empty it.
        supply[0] = store.capacity if store.final else store.initial
        least[-1] = store.final
        self._add_rows(supply, least, np.full(len(supply), store.capacity))

    def _add_rows(self, supply: np.ndarray, least: np.ndarray, most: np.ndarray) -> None:
        """Append one store's rows. Its last row carries nothing over to the next store."""
        self._supply = np.r_[self._supply, supply[:-1], supply[-1] - least[-1]]
        self._least = np.r_[self._least, least[:-1], 0]
        self._most = np.r_[self._most, most[:-1], 0]

    def supply_value(self, prices: np.ndarray) -> float:
        """The most that the rows' right-hand sides can be worth at these prices."""
        rise = np.diff(prices, append=0)
        supply = self._supply + self._downlink.best_sent(prices) if self._downlink else self._supply
        return float(prices @ supply + rise @ np.where(rise > 0, self._most, self._least))

    def step_prices(self, prices: np.ndarray, used: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """Take a subgradient step, carrying over as much as evens out the neighbours' prices."""
        if self._downlink:
            self._sent += _DOWNLINK_SMOOTHING * (self._downlink.best_sent(prices) - self._sent)
        carried = self._carried
        pace = 0.5 / (lengths + np.r_[lengths[1:], 0])
        for _ in range(_BALANCING_ROUNDS if self._store_uses else 1):
            supply = self._supply + self._sent + np.r_[0, carried][:-1] - carried
            moved = (prices + lengths * (used - supply)).clip(0)
            carried[:] = (carried + pace * np.diff(moved, append=0)).clip(self._least, self._most)
        for rows in self._battery_rows:
            if (moved[rows] < self._negligible_price[rows]).all() and self._lasts(rows, used):
                moved[rows] = 0  # Such leftovers would loosen the bound and slow the labelling.
        return moved

    def _lasts(self, rows: slice, used: np.ndarray) -> bool:
        """Whether a battery's rows allow this use, if each carries over all that it can."""
        left = np.cumsum(self._supply[rows] - used[rows])
        spilled = np.maximum.accumulate(np.maximum(left - self._most[rows], 0))
        return bool((left - spilled >= self._least[rows] - SUM_ERROR * abs(left)).all())

    def charges(self, prices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What each span is charged: for a visit, and for each second of the turn before it."""
        fixed = (np.r_[prices, 0][self._accounts.rows] * self._accounts.uses).sum(axis=1)
        turning = np.zeros(self._span_count)
        for use in self._store_uses:
            fixed[use.spans] += prices[use.rows] * use.imaging
            turning[use.spans] += prices[use.rows] * use.turning
        return fixed, turning

    def use_by(self, spans: np.ndarray, turn_s: np.ndarray) -> np.ndarray:
        """Each row's left-hand side, for visits to these spans after turns of these lengths."""
        rows, uses = self._accounts.rows[spans], self._accounts.uses[spans]
        sums = np.zeros(self.rows)
        np.add.at(sums, rows[rows != NONE], uses[rows != NONE])
        visits = np.bincount(spans, minlength=self._span_count)
        turns_s = np.bincount(spans, turn_s, self._span_count)
        for use in self._store_uses:
            amounts = visits[use.spans] * use.imaging + turns_s[use.spans] * use.turning
            sums += np.bincount(use.rows, amounts, self.rows)
        return sums


def _imaging_periods(spans: WindowArrays, memory: Store) -> tuple[np.ndarray, np.ndarray]:
    """Runs of overlapping windows. Two are joined if nothing can be sent in or between them."""
    closed_s = np.maximum.accumulate(spans.last_s + spans.duration_s)
    opens_run = spans.first_s >= np.r_[0, closed_s[:-1]]
    begin_s, end_s = spans.first_s[opens_run], closed_s[np.r_[opens_run[1:], True]]
    contacts_so_far = np.r_[0, np.cumsum(memory.rates > 0)]
    before = contacts_so_far[np.searchsorted(memory.until_s, begin_s[:-1], "right")]
    is_separate = contacts_so_far[np.searchsorted(memory.until_s, end_s[1:]) + 1] > before
    return begin_s[np.r_[True, is_separate]], end_s[np.r_[is_separate, True]]


def _battery_supply(
    store: Store, begin_s: np.ndarray, end_s: np.ndarray, horizon_s: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each period of use: its own supply, and the least and the most that it carries over."""
    changes_s = store.until_s[store.until_s < horizon_s]
    grid_s = np.unique(np.r_[0, begin_s, end_s, horizon_s, changes_s])
    rates = store.rates[np.searchsorted(store.until_s, grid_s[:-1], "right")]
    inflow = np.r_[0, np.cumsum(rates * np.diff(grid_s))]
    spilled = np.maximum.accumulate(np.maximum(store.initial + inflow - store.capacity, 0))
    begin, end = np.searchsorted(grid_s, begin_s), np.searchsorted(grid_s, end_s)
    idle_level = (store.initial + inflow - spilled)[begin]  # No plan has more as a period begins.
    next_begin = np.r_[begin[1:], len(grid_s) - 1]
    rests = zip(end, np.maximum(end, next_begin), strict=True)
    least = np.array([inflow[first] - inflow[first : last + 1].min() for first, last in rests])
    gained = np.minimum(inflow[begin[1:]] - inflow[end[:-1]], idle_level[1:] - least[:-1])
    supply = np.r_[idle_level[0], gained] + inflow[end] - inflow[begin]
    return supply, least, np.r_[idle_level[1:] - gained, least[-1]]


class DownlinkSupply:
    """The best use of the stations at memory's prices, as a maximum-weight matching.

    Time is cut into slices wherever a contact window or a memory's row changes. A sender is a
    satellite in one slice, and a receiver is a station in one slice. The matching ignores the
    stations' time to turn and the energy of a contact, which can only raise the bound.
    """

    def __init__(self, instance: Instance, rows: dict[int, tuple[int, np.ndarray]]) -> None:
        """`rows` has, for each satellite, its first row and the times at which the others begin."""
        sharing = instance.sharing
        stations = {name: n for n, name in enumerate(instance.station_turns_s)}
        limits_s = [(window.start_s, window.end_s) for window in sharing.windows]
        cuts_s = np.unique(np.concatenate([*limits_s, *(begin_s for _, begin_s in rows.values())]))
        edges = [np.zeros((4, 0))]
        for window, satellite in zip(sharing.windows, sharing.satellite, strict=True):
            if satellite in rows and (memory := instance.memories[satellite]):
                first_row, begin_s = rows[satellite]
                slices = np.arange(*np.searchsorted(cuts_s, (window.start_s, window.end_s)))
                row = first_row + np.searchsorted(begin_s, cuts_s[slices], "right")
                sender = slices * len(instance.satellites) + satellite
                receiver = slices * len(stations) + stations[window.station]
                gb = memory.downlink_gb_s * (cuts_s[slices + 1] - cuts_s[slices])
                edges.append(np.array([sender, receiver, row, gb]))
        sender, receiver, row, gb = np.unique(np.hstack(edges), axis=1)
        _, first, self._sender = np.unique(sender, return_index=True, return_inverse=True)
        self._receiver = np.unique(receiver, return_inverse=True)[1]
        #: For each sender, the row that it supplies and how much it can send.
        self._row, self._gb = row[first].astype(int), gb[first]
        self._is_contested = len(receiver) > len(np.unique(receiver))

    def most_sent(self, row_count: int) -> np.ndarray:
        """The GB that each row sends down if its satellite has the stations to itself."""
        return np.bincount(self._row, self._gb, row_count).astype(float)

    def best_sent(self, prices: np.ndarray) -> np.ndarray:
        """The GB that each row sends down in the matching that is worth most at these prices."""
        if not self._is_contested:
            return self.most_sent(len(prices))
        sparse = require("scipy.sparse", "compiled")
        matching = require("scipy.sparse.csgraph", "compiled").min_weight_full_bipartite_matching
        senders, receivers = len(self._row), self._receiver.max() + 1
        worth = prices[self._row] * self._gb
        shares = worth / (worth.max() or 1)
        # Each sender has a dummy receiver. An entry of 0 means no edge, so all are raised by 1.
        entries = np.r_[1 + _STATION_TIEBREAK + shares[self._sender], np.ones(senders)]
        dummies = np.arange(senders)
        edges = np.r_[self._sender, dummies], np.r_[self._receiver, receivers + dummies]
        graph = sparse.csr_array((entries, np.array(edges, np.int32)))
        sender, receiver = matching(graph, maximize=True)
        served = sender[receiver < receivers]
        return np.bincount(self._row[served], self._gb[served], len(prices))
