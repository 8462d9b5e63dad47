"""How the relaxation treats links: which requests share a price, and which starts conflict.

- A bundle is one way to serve something: a single request, or all requests of a Together at one
  place (a satellite or a pass, if the link asks for the same one).
- A unit is a set of bundles of which a plan takes at most one. With no links, it is one request.
- A slot is one request's part in a bundle of several.

An Apart that cannot be made a unit becomes clique constraints on its spans.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ...engine.kernels.tables import FAR
from ...engine.tables.problem_data import ProblemData
from ...engine.tables.resources import Accounts, sparse_accounts
from ...fleet.rules.links import Apart, Together
from ...fleet.rules.spans import NONE


class Units:
    """A unit has the number of one of its requests, all of which must be in the same Coverage.

    So a Together that reaches over several Coverages is ignored, which can only raise the bound.
    """

    def __init__(self, tables: ProblemData) -> None:
        self._tables, self._links = tables, tables.links
        requests = np.arange(len(tables.instance.ids))
        #: For each request, the first request of its Together, or itself.
        self.leader = requests.copy()
        for row in self._links.rows_of(Together):
            members = self._links.members_of(row)
            if len(set(self._links.coverage[members].tolist())) == 1:
                self.leader[members] = members[0]
        self.bundle_size = np.bincount(self.leader)[self.leader]
        #: For each leader, the most worth that it and its partners bring to their Coverage.
        self.plain_worths = np.bincount(self.leader, tables.plain.request_worths, len(requests))
        self._unit_of_leader = requests.copy()
        possible = self._links.have_partners(np.ones(len(tables.spans), bool))
        self._is_possible = np.bincount(tables.request[possible], minlength=len(requests)) > 0
        self._is_merged = np.zeros(len(requests), bool)
        self.unmerged_aparts = []
        for row in self._links.rows_of(Apart):
            if not self._try_merge(row):
                self.unmerged_aparts.append(row)
        self.of_request = self._unit_of_leader[self.leader]
        self.of_span = self.of_request[tables.request]
        self._number_slots()

    def _try_merge(self, row: int) -> bool:
        """Make one unit of an Apart that lets only one request be served, if that can be done."""
        leaders = self.leader[self._links.members_of(row)]
        if self._links.rows["least"][row] < FAR or len(set(leaders.tolist())) < len(leaders):
            return False
        if self._is_merged[leaders].any():
            return len(set(self._unit_of_leader[leaders].tolist())) == 1
        coverage = self._links.coverage[leaders]
        worths = self.plain_worths[leaders][self._is_possible[leaders]]
        # A unit is one item on one curve, so its bundles must agree in curve and in worth.
        if np.ptp(coverage) > 0 or (coverage[0] != NONE and len(set(worths.tolist())) > 1):
            return False
        self._unit_of_leader[leaders] = max(leaders, key=self._is_possible.item)
        self._is_merged[leaders] = True
        return True

    def _number_slots(self) -> None:
        request, span_count = self._tables.request, len(self._tables.spans)
        self.slotted_spans = np.flatnonzero(self.bundle_size[request] > 1)
        keys = request[self.slotted_spans] * span_count + self._links.place[self.slotted_spans]
        slots, self.slot = np.unique(keys, return_inverse=True)
        slot_request, place = np.divmod(slots, max(span_count, 1))
        bundles = self.leader[slot_request] * span_count + place
        self._bundle_of_slot = np.unique(bundles, return_inverse=True)[1]
        self.slot_count = len(slots)

    def centre(self, of_slots: np.ndarray) -> np.ndarray:
        """Subtract from each slot's value the mean over its bundle."""
        bundle = self._bundle_of_slot
        return of_slots - (np.bincount(bundle, of_slots) / np.bincount(bundle))[bundle]

    def worths(self) -> np.ndarray:
        """The most that each unit earns, without curves. Fronts change it, so it is not cached."""
        of_requests = self._tables.request_worths
        if not len(self._links):
            return of_requests
        worths = np.zeros(len(of_requests))
        np.maximum.at(worths, self.of_request, np.bincount(self.leader, of_requests)[self.leader])
        return worths


def spacing_cliques(first: np.ndarray, last: np.ndarray, least: int) -> Iterator[np.ndarray]:
    """Yield the largest sets of these ranges in which any two starts are under `least` apart.

    Under an Apart with that spacing, a plan uses at most one range of each set.
    """
    order = np.argsort(first, kind="stable")
    first, last = first[order], last[order]
    previous_limit = -1
    for begin in np.unique(first, return_index=True)[1].tolist():
        limit = first[begin] + least
        inside = begin + np.flatnonzero(last[begin : np.searchsorted(first, limit)] < limit)
        if len(inside) > 1 and last[inside].max() >= previous_limit:
            yield order[inside]
        previous_limit = limit


def spacing_rows(tables: ProblemData, aparts: Sequence[int]) -> Accounts:
    """The cliques of these Apart links, each as a budget with a cap of one span."""
    ticks = tables.spans.exact_ticks
    cliques = []
    for row in aparts:
        own, least = tables.links.spans_of(row), tables.links.rows["least"].item(row)
        cliques += [own[each] for each in spacing_cliques(ticks.first[own], ticks.last[own], least)]
    spans = np.concatenate([np.zeros(0, np.int64), *cliques])
    rows = np.repeat(np.arange(len(cliques)), [len(clique) for clique in cliques])
    caps, names = np.ones(len(cliques)), ["spacing"] * len(cliques)
    return sparse_accounts(len(tables.spans), spans, rows, np.ones(len(spans)), caps, names)
