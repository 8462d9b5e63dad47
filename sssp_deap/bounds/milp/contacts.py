"""The MILP's rows for contact windows in dispute: those that compete, or that cost energy."""

import math

import numpy as np

from ...fleet.problems.instance import Instance
from ...fleet.rules.contact_allocation import ContactAllocation
from ...fleet.rules.downlink import Contact
from .solver import Milp

#: With up to this many seconds in dispute, each second has a binary variable of its own.
_MOST_SECONDS = 1500


class ContactSlices:
    """Each slice of a contact window has a variable, which is how many seconds are booked in it.

    Slices of one second keep every rule. Longer ones, which end at `cuts_s`, are a relaxation: they
    count the time that the stations take to turn, but do not schedule it.
    """

    def __init__(self, milp: Milp, instance: Instance, cuts_s: np.ndarray) -> None:
        self._milp, self._sharing = milp, instance.sharing
        windows, disputed = self._sharing.windows, self._sharing.contested
        #: These windows are always booked in full.
        self.undisputed = [window for n, window in enumerate(windows) if n not in disputed]
        disputed_s = sum(windows[n].end_s - windows[n].start_s for n in disputed)
        self._by_second = disputed_s <= _MOST_SECONDS
        self._window, self.begin_s, self.end_s = self._cut_windows(cuts_s).T
        self.satellite = np.array(self._sharing.satellite, int)[self._window]
        lengths_s = self.end_s - self.begin_s
        self.columns = milp.add_variables(len(lengths_s), lengths_s, integer=self._by_second)
        names, stations = np.unique([window.station for window in windows], return_inverse=True)
        self._add_one_at_a_time(self.satellite)
        self._add_one_at_a_time(stations[self._window])
        if self._by_second:
            for window in disputed:
                self._add_station_turns(window)
        for station, name in enumerate(names.tolist()):
            turn_s = math.ceil(instance.station_turns_s[name])
            own = np.flatnonzero(stations[self._window] == station)
            if turn_s and len(own):
                for run in self._unbroken_runs(own):
                    self._add_changes_of_satellite(run, turn_s)

    def _cut_windows(self, cuts_s: np.ndarray) -> np.ndarray:
        """Return a row for each slice: its window, its beginning and its end."""
        windows, disputed = self._sharing.windows, self._sharing.contested
        limits_s = [(windows[n].start_s, windows[n].end_s) for n in disputed]
        cuts_s = np.unique(np.concatenate([cuts_s, *limits_s]))
        slices = [np.zeros((0, 3), int)]
        for window, (start_s, end_s) in zip(disputed, limits_s, strict=True):
            inside = (start_s <= cuts_s) & (cuts_s <= end_s)
            edges_s = np.arange(start_s, end_s + 1) if self._by_second else cuts_s[inside]
            slices.append(np.c_[np.full(len(edges_s) - 1, window), edges_s[:-1], edges_s[1:]])
        return np.concatenate(slices)

    def _add_one_at_a_time(self, owner: np.ndarray) -> None:
        """Slices of one satellite, or of one station, share the time that they have in common."""
        keys = np.c_[owner, self.begin_s]
        _, first, group = np.unique(keys, return_index=True, return_inverse=True, axis=0)
        rows = self._milp.add_rows(len(first), (self.end_s - self.begin_s)[first])
        self._milp.add_terms(rows[group.ravel()], self.columns)

    def _add_station_turns(self, window: int) -> None:
        """A booked second of this window bars its rivals' seconds within a turn of it."""
        own = np.flatnonzero(self._window == window)
        for rival, gap_s in self._sharing.conflicts[window]:
            if gap_s and rival < window:
                theirs = np.flatnonzero(self._window == rival)
                near = abs(self.begin_s[own, None] - self.begin_s[theirs]) <= gap_s
                counts = near.sum(axis=1)
                rows = self._milp.add_rows(len(own), counts)
                self._milp.add_terms(rows, self.columns[own], counts)
                row, column = np.nonzero(near)
                self._milp.add_terms(rows[row], self.columns[theirs[column]])

    def _unbroken_runs(self, slices: np.ndarray) -> list[np.ndarray]:
        slices = slices[np.argsort(self.begin_s[slices], kind="stable")]
        ended_s = np.maximum.accumulate(self.end_s[slices])
        return np.split(slices, np.flatnonzero(self.begin_s[slices][1:] > ended_s[:-1]) + 1)

    def _add_changes_of_satellite(self, slices: np.ndarray, turn_s: int) -> None:
        """In a run of one station's slices, each satellite but the first costs it a turn."""
        milp, begin_s, end_s = self._milp, self.begin_s[slices], self.end_s[slices]
        satellites, owner = np.unique(self.satellite[slices], return_inverse=True)
        is_served = milp.add_variables(len(satellites), integer=True)
        rows = milp.add_rows(len(slices), 0)
        milp.add_terms(rows, self.columns[slices], 1)
        milp.add_terms(rows, is_served[owner], begin_s - end_s)
        row = milp.add_rows(1, end_s.max() - begin_s.min() + turn_s)
        milp.add_terms(row, self.columns[slices], 1)
        milp.add_terms(row, is_served, turn_s)

    def allocation(self, values: np.ndarray) -> ContactAllocation | None:
        """The contacts that a solution books, or None if its slices are too long to tell."""
        if not self._by_second:
            return None
        booked = values[self.columns] > 0.5
        rows = np.c_[self._window, self.begin_s, self.end_s][booked].tolist()
        contacts = [Contact(*self._sharing.windows[n][:2], *times_s) for n, *times_s in rows]
        return self._sharing.allocation_of(contacts)
