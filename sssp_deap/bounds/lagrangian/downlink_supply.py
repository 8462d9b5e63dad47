"""The most that the stations' time can be worth, when room in memory has prices."""

import numpy as np

from ...errors import require
from ...fleet.problems.instance import Instance

#: Makes a station better than a dummy, for a sender whose room is worth nothing.
_FOR_A_STATION = 1e-14


class DownlinkSupply:
    """Time is cut wherever a contact window or a row begins or ends.

    In each slice, the best use of the stations is a matching with the satellites. Their time to
    turn is left out, and so is the energy of a contact, which can only raise a bound.
    """

    def __init__(self, instance: Instance, rows: dict[int, tuple[int, np.ndarray]]) -> None:
        """`rows` has, for each satellite, its first row and the times at which the others begin."""
        sharing, links = instance.sharing, []
        stations = {name: n for n, name in enumerate(instance.station_turns_s)}
        edges = [window[2:] for window in sharing.windows]
        cuts_s = np.unique(np.concatenate([*edges, *(begin_s for _, begin_s in rows.values())]))
        for window, s in zip(sharing.windows, sharing.satellite, strict=True):
            if s in rows:
                slices = np.arange(*np.searchsorted(cuts_s, window[2:]))
                row = rows[s][0] + np.searchsorted(rows[s][1], cuts_s[slices], "right")
                sender = slices * len(instance.satellites) + s
                receiver = slices * len(stations) + stations[window.station]
                gb = instance.memories[s].downlink_gb_s * (cuts_s[slices + 1] - cuts_s[slices])
                links.append(np.array([sender, receiver, row, gb]))
        sender, receiver, row, gb = np.unique(np.hstack([np.zeros((4, 0)), *links]), axis=1)
        _, first, self._sender = np.unique(sender, return_index=True, return_inverse=True)
        self._receiver = np.unique(receiver, return_inverse=True)[1]
        #: Of each sender, which is a satellite in one slice.
        self._row, self._gb = row[first].astype(int), gb[first]
        self._contested = len(receiver) > len(np.unique(receiver))

    def most(self, size: int) -> np.ndarray:
        """What each of `size` rows gets if it has the stations to itself."""
        return np.bincount(self._row, self._gb, size).astype(float)

    def best(self, prices: np.ndarray) -> np.ndarray:
        """What each row gets when the stations earn most."""
        if not self._contested:
            return self.most(len(prices))
        sparse = require("scipy.sparse", "compiled")
        matching = require("scipy.sparse.csgraph", "compiled").min_weight_full_bipartite_matching
        senders, receivers = len(self._row), self._receiver.max() + 1
        worth = prices[self._row] * self._gb
        # Each sender has a dummy of its own, and 0 is no link, so every entry is raised by 1.
        shares = worth / (worth.max() or 1)
        entries = np.r_[1 + _FOR_A_STATION + shares[self._sender], np.ones(senders)]
        own = np.arange(senders)
        links = np.r_[self._sender, own], np.r_[self._receiver, receivers + own]
        graph = sparse.csr_array((entries, np.array(links, np.int32)))
        sender, receiver = matching(graph, maximize=True)
        served = sender[receiver < receivers]
        return np.bincount(self._row[served], self._gb[served], len(prices))
