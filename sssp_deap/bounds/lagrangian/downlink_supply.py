"""The downlink's part of the relaxation: the best use of the stations when memory has prices."""

import numpy as np

from ...errors import require
from ...fleet.problems.instance import Instance

#: This makes a station better than a dummy, for a sender whose memory has the price 0.
_STATION_TIEBREAK = 1e-14


class DownlinkSupply:
    """Time is cut into slices wherever a contact window or a memory's constraint row changes.

    A sender is a satellite in one slice, and a receiver is a station in one slice. The best use of
    the stations is a maximum-weight matching of the two. It ignores the stations' time to turn and
    the energy of a contact, which can only raise the bound.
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
                lengths_s = cuts_s[slices + 1] - cuts_s[slices]
                gb = memory.downlink_gb_s * lengths_s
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
