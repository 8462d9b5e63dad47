"""The MILP's rows for links: Together, Apart and Coverage."""

import numpy as np

from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.links import Apart, Coverage, Together
from ..lagrangian.units import spacing_cliques
from .solver import Milp
from .starts import Nodes


def add_links(
    milp: Milp, tables: ProblemData, nodes: Nodes, taken: np.ndarray, served: np.ndarray
) -> None:
    """`taken` are the columns of the nodes, and `served` those of the spans."""
    links = tables.links
    for link in links.rows_of(Together):
        _add_together(milp, tables, link, served)
    for link in links.rows_of(Apart):
        own = np.isin(nodes.span, links.spans_of(link))
        columns, least = taken[own], links.rows["least"].item(link)
        for clique in spacing_cliques(nodes.first_tick[own], nodes.last_tick[own], least):
            milp.add_terms(milp.add_rows(1, 1), columns[clique])
    for link in links.rows_of(Coverage):
        own = np.isin(nodes.span, links.spans_of(link))
        _add_coverage(milp, tables, link, taken[own], nodes.worth[own])


def _add_together(milp: Milp, tables: ProblemData, link: int, served: np.ndarray) -> None:
    """At each place (a satellite or a pass), either every request is served or none is."""
    links = tables.links
    places = np.unique(links.place[links.spans_of(link)])
    is_there = milp.add_variables(len(places), integer=True)
    for request in links.members_of(link).tolist():
        spans = tables.spans.of_request[request]
        rows = milp.add_rows(len(places), 0, exactly=True)
        milp.add_terms(rows[np.searchsorted(places, links.place[spans])], served[spans])
        milp.add_terms(rows, is_there, -1)


def _add_coverage(
    milp: Milp, tables: ProblemData, link: int, taken: np.ndarray, worths: np.ndarray
) -> None:
    """The worth served is a convex combination of the two ends of one segment of the curve."""
    corners = tables.links.corners[tables.links.curve_of(link)]
    whole = corners["served"][-1]
    member_count = len(tables.links.members_of(link))
    least, most = member_count * worths.min(initial=0), member_count * worths.max(initial=0)
    breakpoints = np.unique(np.r_[least, corners["served"], max(most, whole)])
    bonus = np.interp(breakpoints, corners["served"], corners["bonus"])
    mix = milp.add_variables(len(breakpoints), worth=bonus)
    segment = milp.add_variables(len(breakpoints) - 1, integer=True)
    for shares in mix, segment:
        milp.add_terms(milp.add_rows(1, 1, exactly=True), shares)
    only_at_its_ends = milp.add_rows(len(breakpoints), 0)
    milp.add_terms(only_at_its_ends, mix)
    milp.add_terms(only_at_its_ends[:-1], segment, -1)
    milp.add_terms(only_at_its_ends[1:], segment, -1)
    balance = milp.add_rows(1, 0, exactly=True)
    milp.add_terms(balance, taken, worths / whole)
    milp.add_terms(balance, mix, -breakpoints / whole)
