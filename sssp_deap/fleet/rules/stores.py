"""Stores, or renewable resources: levels that observations use up and that time restores."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .downlink import Contact, Memory
from .rounding import BOUND_OVERDRAFT


class Store(NamedTuple):
    """A battery's charge, or the free room in a memory. Rates are per second.

    The level changes at `rates[k]` until `until_s[k]`, less `imaging` during an observation and
    `turning` during a slew. It stops at `capacity`, must not fall below 0, and must end the
    horizon with at least `final`.
    """

    name: str
    satellite: int
    capacity: float
    initial: float
    imaging: float
    turning: float
    until_s: np.ndarray
    rates: np.ndarray
    final: float = 0.0

    def with_inflow(self, contacts: Sequence[Contact], rate: float) -> "Store":
        """A copy into which this much more flows while any of these contacts lasts."""
        if not contacts or not rate:
            return self
        begin_s, end_s = np.sort(np.array([one[2:] for one in contacts], float).T)
        until_s = np.unique(np.r_[self.until_s, begin_s, end_s])
        in_contact = np.searchsorted(begin_s, until_s) > np.searchsorted(end_s, until_s)
        rates = self.rates[np.searchsorted(self.until_s, until_s)] + rate * in_contact
        return self._replace(until_s=until_s, rates=rates)

    def with_overdraft(self) -> "Store":
        """A copy with room for all that the checker tolerates, as an upper bound needs."""
        extra = BOUND_OVERDRAFT * self.capacity
        return self._replace(capacity=self.capacity + extra, initial=self.initial + extra)

    def lowest_when_idle(self, horizon_s: float) -> float:
        """The lowest level over the horizon in a plan with no observations."""
        lengths_s = np.diff(np.minimum(self.until_s, horizon_s), prepend=0)
        uncapped = self.initial + np.r_[0, np.cumsum(self.rates * lengths_s)]
        spilled = np.maximum.accumulate(np.maximum(uncapped - self.capacity, 0))
        return float((uncapped - spilled).min())


def memory_store(
    satellite: int, memory: Memory, contacts: Sequence[Contact], horizon_s: float, emptied: bool
) -> Store:
    """The free room in a memory. If only what is delivered counts, it must end up `emptied`."""
    capacity_gb = memory.most_held_gb(horizon_s)
    levels = capacity_gb, capacity_gb - memory.initial_gb
    loads = memory.imaging_gb_s, 0.0
    no_inflow = np.array([np.inf]), np.zeros(1)
    final_gb = capacity_gb if emptied else 0.0
    store = Store("memory", satellite, *levels, *loads, *no_inflow, final_gb)
    return store.with_inflow(contacts, memory.downlink_gb_s)
