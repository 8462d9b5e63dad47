"""How full one satellite's memory is over time, and when each of its images is delivered."""

import math
from collections.abc import Sequence

import numpy as np

from ..rules.downlink import Contact, Memory
from ..rules.rounding import OVERDRAFT

_ROUNDING_S = 1e-9


def _elapsed_s(begin_s: np.ndarray, end_s: np.ndarray, t_s: np.ndarray) -> np.ndarray:
    """How long these intervals have lasted in all, by each of the times `t_s`."""

    def total_since(edges_s: np.ndarray) -> np.ndarray:
        edges_s = np.sort(edges_s)
        passed = np.searchsorted(edges_s, t_s)
        return passed * t_s - np.r_[0, np.cumsum(edges_s)][passed]

    return total_since(begin_s) - total_since(end_s)


class MemoryCurve:
    """A memory's level `level_gb`, which is linear between the times `t_s` and may overflow."""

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
        # The curve has one more corner wherever the memory runs empty during a contact.
        emptying = np.flatnonzero((level_gb[:-1] > 0) & (level_gb[1:] == 0))
        shares = level_gb[emptying] / -np.diff(unbounded_gb)[emptying]
        self.t_s = np.unique(np.r_[t_s, t_s[emptying] + shares * np.diff(t_s)[emptying]])
        self.level_gb = self._levels(self.t_s)[0]
        self._sent_gb = np.maximum.accumulate(self._stored_gb(self.t_s) - self.level_gb)

    def _stored_gb(self, t_s: np.ndarray) -> np.ndarray:
        """All that has been written by each time, whether or not it has been sent since."""
        imaged_s = _elapsed_s(self._start_s, self._end_s, t_s)
        return self._memory.initial_gb + self._memory.imaging_gb_s * imaged_s

    def _levels(self, t_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The level, and what it would be if it could go below zero."""
        in_contact_s = _elapsed_s(self._links_s[0], self._links_s[1], t_s)
        unbounded_gb = self._stored_gb(t_s) - self._memory.downlink_gb_s * in_contact_s
        return unbounded_gb - np.minimum.accumulate(np.minimum(unbounded_gb, 0)), unbounded_gb

    def _crossing_s(
        self, series: np.ndarray, after: np.ndarray | np.intp, value: np.ndarray
    ) -> np.ndarray:
        """When a series over `t_s` reaches a value, between its entries `after - 1` and `after`."""
        before = np.maximum(after - 1, 0)
        rise = np.maximum(series[after] - series[before], 1e-300)
        share = (value - series[before]).clip(0, rise) / rise
        return self.t_s[before] + share * (self.t_s[after] - self.t_s[before])

    @property
    def overflow_s(self) -> int | None:
        """The first whole second by which the level has passed the capacity, if it ever does."""
        most_gb = np.array(self._memory.capacity_gb + self._tolerance_gb)
        if not (over := self.level_gb > most_gb).any():
            return None
        return math.floor(self._crossing_s(self.level_gb, over.argmax(), most_gb)) + 1

    @property
    def delivered_s(self) -> np.ndarray:
        """When each image is down, first in and first out. It is NaN for one that never is."""
        due_gb = self._stored_gb(self._end_s)
        after = np.searchsorted(self._sent_gb, due_gb - self._tolerance_gb)
        times_s = self._crossing_s(self._sent_gb, after.clip(0, len(self.t_s) - 1), due_gb)
        return np.where(after < len(self.t_s), np.maximum(times_s, self._end_s).round(6), np.nan)

    def trim_contacts(self, contacts: Sequence[Contact]) -> list[Contact]:
        """Cut contacts to the whole seconds in which anything is sent, and drop the idle ones."""
        is_sending = np.diff(self._sent_gb) > self._tolerance_gb * 1e-3
        begin_s, end_s = self.t_s[:-1][is_sending], self.t_s[1:][is_sending]
        kept = []
        for contact in contacts:
            first, stop = np.searchsorted(begin_s, contact[2:])
            if first < stop:
                start_s = math.floor(begin_s[first])
                stop_s = math.ceil(end_s[stop - 1] - _ROUNDING_S)
                if start_s < stop_s:
                    kept.append(contact._replace(start_s=start_s, end_s=stop_s))
        return kept
