"""What is in one satellite's memory, and when each image is down."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..rules.downlink import Contact, Memory
from ..rules.rounding import OVERDRAFT

_ROUNDING_S = 1e-9


def _seconds_within(begin_s: np.ndarray, end_s: np.ndarray, t_s: np.ndarray) -> np.ndarray:
    """How long these stretches have lasted in all, by each of these times."""

    def since(edges_s: np.ndarray) -> np.ndarray:
        edges_s = np.sort(edges_s)
        passed = np.searchsorted(edges_s, t_s)
        return passed * t_s - np.r_[0, np.cumsum(edges_s)][passed]

    return since(begin_s) - since(end_s)


class MemoryCurve:
    """`level_gb` is linear between the times `t_s`. It is not held to the capacity."""

    def __init__(
        self,
        memory: Memory,
        start_s: np.ndarray,
        end_s: np.ndarray,
        contacts: Sequence[Contact],
        horizon_s: float,
    ) -> None:
        self._memory, self._start_s, self._end_s = memory, start_s, end_s
        self._tolerance_gb = OVERDRAFT * memory.most_held_gb(horizon_s)
        self._links_s = np.array([one[2:] for one in contacts], float).reshape(-1, 2).T
        t_s = np.unique(np.r_[0, horizon_s, start_s, end_s, self._links_s.ravel()])
        level_gb, unbounded_gb = self._levels(t_s)
        emptying = np.flatnonzero((level_gb[:-1] > 0) & (level_gb[1:] == 0))
        shares = level_gb[emptying] / -np.diff(unbounded_gb)[emptying]
        self.t_s = np.unique(np.r_[t_s, t_s[emptying] + shares * np.diff(t_s)[emptying]])
        self.level_gb = self._levels(self.t_s)[0]
        self._sent_gb = np.maximum.accumulate(self._stored_gb(self.t_s) - self.level_gb)

    def _stored_gb(self, t_s: np.ndarray) -> np.ndarray:
        imaged_s = _seconds_within(self._start_s, self._end_s, t_s)
        return self._memory.initial_gb + self._memory.imaging_gb_s * imaged_s

    def _levels(self, t_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The level, and what it would be if it could go below zero."""
        linked_s = _seconds_within(self._links_s[0], self._links_s[1], t_s)
        unbounded_gb = self._stored_gb(t_s) - self._memory.downlink_gb_s * linked_s
        return unbounded_gb - np.minimum.accumulate(np.minimum(unbounded_gb, 0)), unbounded_gb

    def _when(self, series: np.ndarray, after: Any, value: np.ndarray) -> np.ndarray:
        """When a series has a value, which lies between an entry and the one before."""
        before = np.maximum(after - 1, 0)
        rise = np.maximum(series[after] - series[before], 1e-300)
        share = (value - series[before]).clip(0, rise) / rise
        return self.t_s[before] + share * (self.t_s[after] - self.t_s[before])

    @property
    def overflow_s(self) -> int | None:
        """The first whole second by which it has passed its capacity."""
        most_gb = np.array(self._memory.capacity_gb + self._tolerance_gb)
        if not (over := self.level_gb > most_gb).any():
            return None
        return math.floor(self._when(self.level_gb, over.argmax(), most_gb)) + 1

    @property
    def delivered_s(self) -> np.ndarray:
        """Images go down in the order taken. NaN for one that is on board at the end."""
        due_gb = self._stored_gb(self._end_s)
        after = np.searchsorted(self._sent_gb, due_gb - self._tolerance_gb)
        times_s = self._when(self._sent_gb, after.clip(0, len(self.t_s) - 1), due_gb)
        return np.where(after < len(self.t_s), np.maximum(times_s, self._end_s).round(6), np.nan)

    def in_use(self, contacts: Sequence[Contact]) -> list[Contact]:
        """The contacts, cut to the whole seconds in which anything is sent."""
        sending = np.diff(self._sent_gb) > self._tolerance_gb * 1e-3
        begin_s, end_s = self.t_s[:-1][sending], self.t_s[1:][sending]
        kept = []
        for one in contacts:
            first, end = np.searchsorted(begin_s, one[2:])
            if first < end:
                start_s = math.floor(begin_s[first])
                stop_s = math.ceil(end_s[end - 1] - _ROUNDING_S)
                kept += [one._replace(start_s=start_s, end_s=stop_s)] * (start_s < stop_s)
        return kept
