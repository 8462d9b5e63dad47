"""Which spans the bound prices as one.

A bundle is one way to serve something: a request, or all requests of a Together at one place. A
unit has bundles of which a plan takes at most one. With no links, each request is a unit.
"""

import numpy as np

from ...engine.kernels.tables import FAR
from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.links import Apart, Together
from ...fleet.rules.spans import NONE


class Units:
    """A unit goes by the number of one of its requests. All of them are in the same Coverage.

    So a Together that reaches over several coverages is not priced, which can only raise a bound.
    """

    def __init__(self, tables: ProblemData) -> None:
        self._tables, self._links = tables, tables.links
        requests = np.arange(len(tables.instance.ids))
        #: For each request: the first of its Together, or itself.
        self.leader = requests.copy()
        for row in self._links.rows_of(Together):
            members = self._links.members_of(row)
            if len(set(self._links.coverage[members].tolist())) == 1:
                self.leader[members] = members[0]
        #: For each request: how many a bundle of it has.
        self.size = np.bincount(self.leader)[self.leader]
        #: For each leader: the worth that it and its partners bring to their Coverage, at most.
        self.plain_worths = np.bincount(self.leader, tables.plain.request_worths, len(requests))
        self._unit_of_leader = requests.copy()
        possible = self._links.have_partners(np.ones(len(tables.spans), bool))
        self._is_possible = np.bincount(tables.request[possible], minlength=len(requests)) > 0
        self._is_merged = np.zeros(len(requests), bool)
        #: The rows of the Aparts that no unit stands for.
        self.unkept_aparts = [row for row in self._links.rows_of(Apart) if not self._merge(row)]
        self.of_request = self._unit_of_leader[self.leader]
        self.of_span = self.of_request[tables.request]
        self._number_slots()

    def _merge(self, row: int) -> bool:
        """If an Apart lets only one be served, make one unit of its requests, where that can be."""
        leaders = self.leader[self._links.members_of(row)]
        if self._links.rows["least"][row] < FAR or len(set(leaders.tolist())) < len(leaders):
            return False
        if self._is_merged[leaders].any():
            return len(set(self._unit_of_leader[leaders].tolist())) == 1
        coverage, worths = self._links.coverage[leaders], self.plain_worths[leaders]
        worths = worths[self._is_possible[leaders]]
        if np.ptp(coverage) or coverage[0] != NONE and len(set(worths.tolist())) > 1:
            return False
        self._unit_of_leader[leaders] = max(leaders, key=self._is_possible.item)
        self._is_merged[leaders] = True
        return True

    def _number_slots(self) -> None:
        """A slot is one request's part in a bundle of several."""
        request, spans = self._tables.request, len(self._tables.spans)
        #: The spans that are in a slot, and the slot of each.
        self.slotted = np.flatnonzero(self.size[request] > 1)
        keys = request[self.slotted] * spans + self._links.place[self.slotted]
        slots, self.slot = np.unique(keys, return_inverse=True)
        slot_request, place = np.divmod(slots, max(spans, 1))
        bundles = self.leader[slot_request] * spans + place
        self._bundle_of_slot = np.unique(bundles, return_inverse=True)[1]
        self.slots = len(slots)

    def centred(self, of_slots: np.ndarray) -> np.ndarray:
        """Less the mean of each one's bundle."""
        bundle = self._bundle_of_slot
        return of_slots - (np.bincount(bundle, of_slots) / np.bincount(bundle))[bundle]

    def worths(self) -> np.ndarray:
        """The most that each unit earns, curves apart. Read afresh, since priced tables change."""
        of_requests = self._tables.request_worths
        if not len(self._links):
            return of_requests
        worths = np.zeros(len(of_requests))
        np.maximum.at(worths, self.of_request, np.bincount(self.leader, of_requests)[self.leader])
        return worths
