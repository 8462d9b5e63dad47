"""Links, as rows of the programme."""

import numpy as np

from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.links import Apart, Coverage, Together
from ..lagrangian.spacing import crowds
from .nodes import Nodes
from .solver import Milp


class LinkRows:
    """`taken` are the columns of the nodes, and `served` of the spans."""

    def __init__(
        self,
        programme: Milp,
        tables: ProblemData,
        nodes: Nodes,
        taken: np.ndarray,
        served: np.ndarray,
    ) -> None:
        self._programme, self._tables, self._links = programme, tables, tables.links
        self._nodes, self._taken, self._served = nodes, taken, served

    def add(self) -> None:
        for kind, add in (
            (Together, self._add_together),
            (Apart, self._add_apart),
            (Coverage, self._add_coverage),
        ):
            for row in self._links.rows_of(kind):
                add(row)

    def _nodes_of(self, row: int) -> np.ndarray:
        return np.flatnonzero(np.isin(self._nodes.span, self._links.spans_of(row)))

    def _add_together(self, row: int) -> None:
        """At each place, every request is served as often as the others."""
        programme, links = self._programme, self._links
        places = np.unique(links.place[links.spans_of(row)])
        is_there = programme.variables(len(places), whole=True)
        for request in links.members_of(row).tolist():
            own, rows = self._tables.spans.of_request[request], programme.rows(len(places), 0, True)
            programme.add(rows[np.searchsorted(places, links.place[own])], self._served[own])
            programme.add(rows, is_there, -1)

    def _add_apart(self, row: int) -> None:
        own, least = self._nodes_of(row), self._links.rows["least"].item(row)
        for crowd in crowds(self._nodes.first_tick[own], self._nodes.last_tick[own], least):
            self._programme.add(self._programme.rows(1, 1), self._taken[own[crowd]])

    def _add_coverage(self, row: int) -> None:
        """The worth served is a mix of two corners of the curve, at the ends of a chosen side."""
        programme, own = self._programme, self._nodes_of(row)
        corners, worths = self._links.corners[self._links.curve_of(row)], self._nodes.worth[own]
        whole, members = corners["served"][-1], len(self._links.members_of(row))
        least, most = members * worths.min(initial=0), members * worths.max(initial=0)
        served = np.unique(np.r_[least, corners["served"], max(most, whole)])
        bonus = np.interp(served, corners["served"], corners["bonus"])
        mix = programme.variables(len(served), worth=bonus)
        side = programme.variables(len(served) - 1, whole=True)
        for shares in mix, side:
            programme.add(programme.rows(1, 1, exactly=True), shares)
        at_its_ends = programme.rows(len(served), 0)
        programme.add(at_its_ends, mix)
        programme.add(at_its_ends[:-1], side, -1)
        programme.add(at_its_ends[1:], side, -1)
        balance = programme.rows(1, 0, exactly=True)
        programme.add(balance, self._taken[own], worths / whole)
        programme.add(balance, mix, -served / whole)
