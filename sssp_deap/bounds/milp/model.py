"""The MILP of an instance, which chooses starts under every rule.

There is a binary variable for each node (`taken`) and for each span (`served`). A node is one start
of a span, or several if the `stride` is over 1. Other modules add the turns and the stores.
"""

import numpy as np

from ...engine.blocks import Blocks
from ...engine.shared_state import Candidate
from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.links import Apart, Coverage, Together
from ...fleet.rules.spans import NONE
from ..lagrangian.units import spacing_cliques
from .contacts import ContactSlices
from .levels import Levels, busy_times_s
from .routes import Routes, Turns, has_costly_turns, successor_ranges
from .solver import Effort, Milp
from .starts import Nodes, Starts, start_counts

#: These limit the spans, nodes and arcs of a MILP, and the turns that are computed to build it.
_MOST_SPANS, _MOST_NODES, _MOST_ARCS, _MOST_TURNS = 300, 3000, 20_000, 1e8
#: A packing problem needs no routes, so it may have this many starts.
_MOST_PACKING_STARTS = 10_000


def is_packing(tables: ProblemData) -> bool:
    """Whether it is a pure packing problem: it has budgets, and no two windows compete for time."""
    t = tables.for_bounds
    if not len(t.caps) or len(t.stores) or tables.has_setup_callback:
        return False
    return tables.start_begin[-1] <= _MOST_PACKING_STARTS and len(Blocks(t).sizes) == t.span_count


def stride_for(tables: ProblemData) -> int | None:
    """The least stride that keeps the MILP small enough, or None if no useful one does."""
    if is_packing(tables):
        return 1
    if not 0 < len(tables.spans) <= _MOST_SPANS:
        return None
    t, satellite = tables.for_bounds, tables.spans.exact.satellite
    if tables.spans.grid.is_fine and len(t.stores):  # Stores are modelled on whole seconds only.
        return None
    counts = start_counts(tables).astype(float)
    first, end = successor_ranges(tables)

    def of_successors(sizes: np.ndarray) -> np.ndarray:
        sums = np.r_[0, np.cumsum(sizes)]
        return sums[end] - sums[first]

    if counts @ of_successors(counts) > _MOST_TURNS:
        return None
    is_costly = has_costly_turns(tables)[satellite]
    reach_varies = (t.satellites["reach"] > t.satellites["least"])[satellite]
    busy = t.spans["duration"][: t.span_count] + t.satellites["least"][satellite]
    for stride in range(1, int(busy.mean() / 2) + 2):
        nodes = -(-counts // stride)
        arcs = nodes @ np.where(is_costly, of_successors(nodes), reach_varies * (end - first)) / 2
        if nodes.sum() <= _MOST_NODES and arcs <= _MOST_ARCS:
            return stride
    return None


class MilpModel:
    """With a stride of 1 it is exact, except for when, within a turn, the battery is used."""

    def __init__(self, tables: ProblemData, stride: int) -> None:
        self._tables = tables
        self._milp = milp = Milp()
        self._nodes = nodes = Nodes(Starts(tables), stride)
        self._taken = milp.add_variables(len(nodes), worth=nodes.worth, integer=True)
        served = milp.add_variables(len(tables.spans), tables.accounts.affordable, integer=True)
        rows = milp.add_rows(len(served), 0, exactly=True)
        milp.add_terms(rows[nodes.span], self._taken, 1)
        milp.add_terms(rows, served, -1)
        self._add_requests(served)
        self._add_order_of_delivery(served)
        self._add_budgets(served)
        for link in tables.links.rows_of(Together):
            self._add_together(link, served)
        for link in tables.links.rows_of(Apart):
            self._add_apart(link)
        for link in tables.links.rows_of(Coverage):
            self._add_coverage(link)
        self._contacts: ContactSlices | None = None
        if not is_packing(tables):
            self._add_stores(served, Routes(milp, tables, nodes, self._taken).turns)

    def _add_requests(self, served: np.ndarray) -> None:
        """Each request is served at most once, and those of a fixed past at least once."""
        tables, milp = self._tables, self._milp
        milp.add_terms(milp.add_rows(len(tables.instance.ids), 1)[tables.request], served)
        for request in tables.certain.tolist():
            milp.add_terms(milp.add_rows(1, -1), served[tables.spans.of_request[request]], -1)

    def _add_order_of_delivery(self, served: np.ndarray) -> None:
        """An image of the past is sent down before any that its satellite takes later."""
        spans, milp = self._tables.spans, self._milp
        for span in self._tables.waiting.tolist():
            later = served[span + 1 : spans.begin[spans.exact.satellite[span] + 1]]
            rows = milp.add_rows(len(later), 0)
            milp.add_terms(rows, later)
            milp.add_terms(rows, served[span], -1)

    def _add_stores(self, served: np.ndarray, turns: Turns) -> None:
        tables, milp, nodes = self._tables, self._milp, self._nodes
        if not len(tables.for_bounds.stores):
            return
        busy_s = busy_times_s(tables, np.arange(len(served)), nodes.stride)
        batteries = tables.instance.batteries(False).values()
        cuts_s = np.concatenate([busy_s, *(store.until_s[:-1].astype(int) for store in batteries)])
        self._contacts = contacts = ContactSlices(milp, tables.instance, cuts_s)
        for store in tables.instance.stores(False, contacts.undisputed):
            if store.satellite in tables.spans.exact.satellite:
                Levels(milp, tables, nodes, contacts, store).add(self._taken, served, turns)

    def _add_budgets(self, served: np.ndarray) -> None:
        """Each budget's row is scaled so that its cap is 1."""
        accounts = self._tables.accounts
        span, entry = np.nonzero((accounts.uses > 0) & accounts.affordable[:, None])
        account = accounts.rows[span, entry]
        rows = self._milp.add_rows(len(accounts.caps), 1)
        shares = accounts.uses[span, entry] / accounts.bound_caps[account]
        self._milp.add_terms(rows[account], served[span], shares)

    def _add_together(self, link: int, served: np.ndarray) -> None:
        """At each place (a satellite or a pass), either every request is served or none is."""
        milp, links = self._milp, self._tables.links
        places = np.unique(links.place[links.spans_of(link)])
        is_there = milp.add_variables(len(places), integer=True)
        for request in links.members_of(link).tolist():
            spans = self._tables.spans.of_request[request]
            rows = milp.add_rows(len(places), 0, exactly=True)
            milp.add_terms(rows[np.searchsorted(places, links.place[spans])], served[spans])
            milp.add_terms(rows, is_there, -1)

    def _add_apart(self, link: int) -> None:
        nodes, links = self._nodes, self._tables.links
        own = np.isin(nodes.span, links.spans_of(link))
        columns, least = self._taken[own], links.rows["least"].item(link)
        for clique in spacing_cliques(nodes.first_tick[own], nodes.last_tick[own], least):
            self._milp.add_terms(self._milp.add_rows(1, 1), columns[clique])

    def _add_coverage(self, link: int) -> None:
        """The worth served is a convex combination of the two ends of one segment of the curve."""
        milp, links = self._milp, self._tables.links
        own = np.isin(self._nodes.span, links.spans_of(link))
        taken, worths = self._taken[own], self._nodes.worth[own]
        corners = links.corners[links.curve_of(link)]
        whole = corners["served"][-1]
        member_count = len(links.members_of(link))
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

    def solve(self, most_nodes: int, limit_s: float) -> tuple[float, Candidate | None]:
        """Return a bound, and the best plan found, which need not be feasible."""
        unit, span_count = self._tables.scale.unit, len(self._tables.spans)
        bound, values = self._milp.maximise(unit, span_count, Effort(most_nodes, limit_s))
        return bound, self._candidate(values)

    def reoptimise(self, plan: np.ndarray, is_free: np.ndarray, effort: Effort) -> Candidate | None:
        """Find the best plan that differs from this one only in the spans that are free."""
        nodes = self._nodes
        is_held, start = ~is_free[nodes.span], plan[nodes.span]
        is_taken = (start != NONE) & (nodes.first_tick <= start) & (start <= nodes.last_tick)
        fixed = dict(zip(self._taken[is_held].tolist(), is_taken[is_held].tolist(), strict=True))
        return self._candidate(self._milp.complete(self._tables.scale.unit, effort, fixed))

    def _candidate(self, values: np.ndarray | None) -> Candidate | None:
        if values is None:
            return None
        chosen = values[self._taken] > 0.5
        starts = self._tables.spans.empty_plan()
        starts[self._nodes.span[chosen]] = self._nodes.first_tick[chosen]
        return Candidate(starts, self._contacts.allocation(values) if self._contacts else None)
