"""The seconds of contact that satellites compete for, or that cost energy."""

import math

import numpy as np

from ...fleet.problems.instance import Instance
from ...fleet.rules.contact_allocation import ContactAllocation
from ...fleet.rules.downlink import Contact
from .solver import Milp

#: Up to this many seconds in dispute, each is chosen by itself.
_MOST_SECONDS = 1500


class ContactSlices:
    """A variable for each slice of a contact window is how many seconds are booked.

    Slices of one second keep every rule. Longer ones, which end at `cuts_s`, only count the
    stations' turns, and do not place them.
    """

    def __init__(self, programme: Milp, instance: Instance, cuts_s: np.ndarray) -> None:
        self._programme, self._sharing = programme, instance.sharing
        windows, disputed = instance.sharing.windows, instance.sharing.in_dispute
        #: The other windows, which are always booked in full.
        self.settled = [one for n, one in enumerate(windows) if n not in disputed]
        self._by_second = (
            sum(windows[n].end_s - windows[n].start_s for n in disputed) <= _MOST_SECONDS
        )
        cuts_s = np.unique(np.concatenate([cuts_s, *(windows[n][2:] for n in disputed)]))
        slices = [np.zeros((0, 3), int)]
        for n in disputed:
            opens, closes = windows[n][2:]
            inside = (opens <= cuts_s) & (cuts_s <= closes)
            edges_s = np.arange(opens, closes + 1) if self._by_second else cuts_s[inside]
            slices.append(np.c_[np.full(len(edges_s) - 1, n), edges_s[:-1], edges_s[1:]])
        self._window, self.begin_s, self.end_s = np.concatenate(slices).T
        self.satellite = np.array(self._sharing.satellite, int)[self._window]
        lengths_s = self.end_s - self.begin_s
        self.columns = programme.variables(len(lengths_s), lengths_s, whole=self._by_second)
        stations = np.unique([one.station for one in windows], return_inverse=True)[1]
        for user in self.satellite, stations[self._window]:
            self._add_one_at_a_time(user)
        for n in disputed if self._by_second else ():
            self._add_station_turns(n)
        for n, name in enumerate(np.unique([one.station for one in windows]).tolist()):
            turn_s = math.ceil(instance.station_turns_s[name])
            own = np.flatnonzero(stations[self._window] == n)
            for stretch in self._stretches(own) if turn_s and len(own) else ():
                self._add_changes_of_satellite(stretch, turn_s)

    def _add_one_at_a_time(self, user: np.ndarray) -> None:
        _, first, slot = np.unique(
            np.c_[user, self.begin_s], return_index=True, return_inverse=True, axis=0
        )
        rows = self._programme.rows(len(first), (self.end_s - self.begin_s)[first])
        self._programme.add(rows[slot.ravel()], self.columns)

    def _add_station_turns(self, n: int) -> None:
        """A booked second bars the rivals' seconds within a turn of it."""
        own = np.flatnonzero(self._window == n)
        for rival, gap_s in self._sharing.rivals[n]:
            theirs = np.flatnonzero(self._window == rival)
            near = abs(self.begin_s[own, None] - self.begin_s[theirs]) <= gap_s
            if gap_s and rival < n:
                counts = near.sum(axis=1)
                rows = self._programme.rows(len(own), counts)
                self._programme.add(rows, self.columns[own], counts)
                row, column = np.nonzero(near)
                self._programme.add(rows[row], self.columns[theirs[column]])

    def _stretches(self, slices: np.ndarray) -> list[np.ndarray]:
        """These slices, in runs with no time between them."""
        slices = slices[np.argsort(self.begin_s[slices], kind="stable")]
        ended_s = np.maximum.accumulate(self.end_s[slices])
        return np.split(slices, np.flatnonzero(self.begin_s[slices][1:] > ended_s[:-1]) + 1)

    def _add_changes_of_satellite(self, slices: np.ndarray, turn_s: int) -> None:
        """In a stretch of one station's time, each satellite but the first costs it a turn."""
        programme, begin_s, end_s = self._programme, self.begin_s[slices], self.end_s[slices]
        satellites, user = np.unique(self.satellite[slices], return_inverse=True)
        is_served = programme.variables(len(satellites), whole=True)
        rows = programme.rows(len(slices), 0)
        programme.add(rows, self.columns[slices], 1)
        programme.add(rows, is_served[user], begin_s - end_s)
        row = programme.rows(1, end_s.max() - begin_s.min() + turn_s)
        programme.add(row, self.columns[slices], 1)
        programme.add(row, is_served, turn_s)

    def allocation(self, values: np.ndarray) -> ContactAllocation | None:
        """Of a solution. None if its slices are too long to tell."""
        if not self._by_second:
            return None
        booked = values[self.columns] > 0.5
        rows = np.c_[self._window, self.begin_s, self.end_s][booked].tolist()
        contacts = [Contact(*self._sharing.windows[n][:2], *times_s) for n, *times_s in rows]
        return self._sharing.of_contacts(contacts)
