"""The links between requests (Together, Apart and Coverage), as arrays."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...fleet.problems.instance import Instance
from ...fleet.rules.links import Apart, Coverage, Link, Together
from ...fleet.rules.spans import NONE
from ...model.setups import TOLERANCE_S
from ..kernels.tables import CORNER, FAR, LINK


def connected_labels(count: int, keys: np.ndarray, items: np.ndarray) -> np.ndarray:
    """Label the connected components of `count` items, where `items[k]` touches `keys[k]`."""
    if not len(items):
        return np.arange(count)
    size = count + keys.max() + 1
    edges = items.astype(np.int32), (count + keys).astype(np.int32)
    graph = coo_array((np.ones(len(items)), edges), (size, size))
    return connected_components(graph, directed=False)[1][:count].astype(np.int64)


class LinkTables:
    """The links that have any effect. Other arrays refer to a link by its index in `rows`."""

    def __init__(self, instance: Instance, links: Sequence[Link]) -> None:
        self._instance, self._spans = instance, instance.spans
        self.links = [link for link in links if self._has_effect(link)]
        self.rows = np.zeros(len(self.links), LINK)
        members = [self._requests_of(link) for link in self.links]
        self.members = np.concatenate([np.zeros(0, np.int64), *members])
        self.rows["end"] = np.cumsum([len(requests) for requests in members])
        self.rows["begin"][1:] = self.rows["end"][:-1]
        #: For each request, its link of each kind, or NONE.
        self.together, self.apart, self.coverage = np.full((3, len(instance.ids)), NONE)
        by_kind = {Together: self.together, Apart: self.apart, Coverage: self.coverage}
        for row, (link, requests) in enumerate(zip(self.links, members, strict=True)):
            by_kind[type(link)][requests] = row
        #: For each span, the pass or satellite that it must share with the rest of its Together.
        self.place = self._places()
        self._set_spacings()
        self.corners = self._tabulate_curves()

    def __len__(self) -> int:
        return len(self.links)

    def _requests_of(self, link: Link) -> np.ndarray:
        return np.array([self._instance.index[name] for name in link.ids])

    def _whole_weight(self, link: Link) -> float:
        return float(self._instance.weights[self._requests_of(link)].sum())

    def _has_effect(self, link: Link) -> bool:
        if isinstance(link, Coverage):
            return any(x != y for x, y in link.curve) and self._whole_weight(link) > 0
        return len(link.ids) > 1 and (isinstance(link, Together) or link.least_s > TOLERANCE_S)

    def members_of(self, row: int) -> np.ndarray:
        return self.members[self.rows["begin"][row] : self.rows["end"][row]]

    def spans_of(self, row: int) -> np.ndarray:
        return np.concatenate([self._spans.of_request[member] for member in self.members_of(row)])

    def rows_of(self, kind: type[Link]) -> list[int]:
        return [row for row, link in enumerate(self.links) if isinstance(link, kind)]

    def _places(self) -> np.ndarray:
        spans = self._spans
        place = np.zeros(len(spans), np.int64)
        for row, link in enumerate(self.links):
            if isinstance(link, Together) and link.same:
                own = self.spans_of(row)
                place_of_span = spans.pass_index if "pass" in link.same else spans.exact.satellite
                place[own] = place_of_span[own]
        # Keys are built on these being fewer than the spans. After a past, passes may not be.
        return np.unique(place, return_inverse=True)[1]

    def _set_spacings(self) -> None:
        """Give each Apart its spacing in ticks, or FAR if no two starts are that far apart."""
        ticks, step_s = self._spans.exact_ticks, self._instance.step_s
        for row, link in enumerate(self.links):
            if isinstance(link, Apart):
                own = self.spans_of(row)
                least = np.ceil((link.least_s - TOLERANCE_S) / step_s)
                widest = ticks.last[own].max(initial=0) - ticks.first[own].min(initial=FAR)
                self.rows["least"][row] = least if least <= widest else FAR

    def _tabulate_curves(self) -> np.ndarray:
        corners: list[tuple[float, float]] = []
        for row, link in zip(self.rows, self.links, strict=True):
            row["curve_begin"] = len(corners)
            if isinstance(link, Coverage):
                served, earned = self._whole_weight(link) * link.corners
                corners += zip(served, earned - served, strict=True)
            row["curve_end"] = len(corners)
        return np.array(corners, CORNER)

    def curve_of(self, row: int) -> slice:
        return slice(self.rows["curve_begin"][row], self.rows["curve_end"][row])

    def write_into(self, spans: np.ndarray) -> None:
        """Fill in the fields of the kernels' spans that are about links."""
        real, request = spans[: len(self._spans)], self._spans.exact.request
        for name in "together", "apart", "coverage":
            spans[name] = NONE
            real[name] = getattr(self, name)[request]
        real["place"] = self.place

    def _joined_by(self, *kinds: np.ndarray) -> np.ndarray:
        rows = np.array(kinds)
        kind, request = np.nonzero(rows != NONE)
        return connected_labels(rows.shape[1], rows[kind, request], request)

    @cached_property
    def group(self) -> np.ndarray:
        """For each request, a label that it shares with those on which its worth depends."""
        return self._joined_by(self.together, self.coverage)

    @cached_property
    def cluster(self) -> np.ndarray:
        """For each request, a label that it shares with all that any chain of links leads to."""
        return self._joined_by(self.together, self.coverage, self.apart)

    def have_partners(self, usable: np.ndarray) -> np.ndarray:
        """Narrow a mask of spans to those whose whole Together is usable at the same `place`."""
        request = self._spans.exact.request
        linked = np.flatnonzero(usable & (self.together[request] != NONE))
        row = self.together[request[linked]]
        # An option is one Together at one place. It is whole if all its requests are present.
        _, option = np.unique(row * len(request) + self.place[linked], return_inverse=True)
        options_and_requests = np.unique(option * len(self.together) + request[linked])
        present = np.bincount(options_and_requests // len(self.together))
        is_whole = usable.copy()
        is_whole[linked] = present[option] == (self.rows["end"] - self.rows["begin"])[row]
        return is_whole

    def bonuses(self, spans: np.ndarray, worths: np.ndarray) -> np.ndarray:
        """What the curves add to these spans' worths. Give all of a Coverage's used spans."""
        row = self.coverage[self._spans.exact.request[spans]]
        served = np.bincount(row + 1, worths, len(self) + 1)[1:]
        factors = np.zeros(len(self) + 1)  # the last is for no coverage
        covered = np.flatnonzero(served)
        wholes, axis = self._all_curves
        places = 2 * covered + (served[covered] / wholes[covered]).clip(0, 1)
        factors[covered] = np.interp(places, axis, self.corners["bonus"]) / served[covered]
        return factors[row] * worths

    @cached_property
    def _all_curves(self) -> tuple[np.ndarray, np.ndarray]:
        """Each link's whole weight, and all corners on one axis, with link n from 2n to 2n + 1."""
        sizes = self.rows["curve_end"] - self.rows["curve_begin"]
        wholes = self.corners["served"][self.rows["curve_end"] - 1]
        origins = np.repeat(2 * np.arange(len(self)), sizes)
        return wholes, origins + self.corners["served"] / np.repeat(wholes, sizes)
