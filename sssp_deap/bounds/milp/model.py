"""The programme of an instance: which starts are taken, under every rule."""

import numpy as np

from ...engine.blocks import Blocks
from ...engine.shared_state import Candidate
from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.spans import NONE
from .contacts import ContactSlices
from .levels import Levels, busy_times_s
from .links import LinkRows
from .nodes import Nodes
from .routes import Routes, Turns, followers, has_paid_turns
from .solver import Effort, Fixed, Milp
from .starts import Starts, start_counts

#: Limits on a programme: its spans, its nodes, its arcs, and the turns that are worked out for it.
_MOST_SPANS, _MOST_NODES, _MOST_ARCS, _MOST_TURNS = 300, 3000, 20_000, 1e8
#: On the starts of a packing, which needs no routes.
_MOST_PACKED_STARTS = 10_000


def is_packing(tables: ProblemData) -> bool:
    """Whether budgets are what limits a plan: no window is within a turn of another."""
    t = tables.for_bounds
    if not len(t.caps) or len(t.stores) or tables.has_setup_callback:
        return False
    return tables.start_begin[-1] <= _MOST_PACKED_STARTS and len(Blocks(t).sizes) == t.span_count


def stride_for(tables: ProblemData) -> int | None:
    """The fewest starts in a node that keep the programme small. None if it would be of no use."""
    if is_packing(tables):
        return 1
    if not 0 < len(tables.spans) <= _MOST_SPANS:
        return None
    if tables.spans.grid.is_fine and len(
        tables.for_bounds.stores
    ):  # levels are cut on whole seconds
        return None
    counts, (first, end) = start_counts(tables).astype(float), followers(tables)

    def near(sizes: np.ndarray) -> np.ndarray:
        sums = np.r_[0, np.cumsum(sizes)]
        return sums[end] - sums[first]

    if counts @ near(counts) > _MOST_TURNS:
        return None
    t, satellite = tables.for_bounds, tables.spans.exact.satellite
    is_paid = has_paid_turns(tables)[satellite]
    reach_varies = (t.satellites["reach"] > t.satellites["least"])[satellite]
    busy = t.spans["duration"][: t.span_count] + t.satellites["least"][satellite]
    for stride in range(1, int(busy.mean() / 2) + 2):
        nodes = -(-counts // stride)
        arcs = nodes @ np.where(is_paid, near(nodes), reach_varies * (end - first)) / 2
        if nodes.sum() <= _MOST_NODES and arcs <= _MOST_ARCS:
            return stride
    return None


class Model:
    """With a stride of 1 it is exact, apart from when within a turn a battery is drawn on."""

    def __init__(self, tables: ProblemData, stride: int) -> None:
        packing = is_packing(tables)
        self._tables, self._programme = tables, (programme := Milp())
        self._nodes = nodes = Nodes(Starts(tables), stride)
        self._taken = programme.variables(len(nodes), worth=nodes.worth, whole=True)
        served = programme.variables(len(tables.spans), tables.accounts.affordable, whole=True)
        rows = programme.rows(len(served), 0, exactly=True)
        programme.add(rows[nodes.span], self._taken, 1)
        programme.add(rows, served, -1)
        self._add_requests(served)
        self._add_order_of_delivery(served)
        self._add_budgets(served)
        LinkRows(programme, tables, nodes, self._taken, served).add()
        self._contacts: ContactSlices | None = None
        if not packing:
            self._add_stores(served, Routes(programme, tables, nodes, self._taken).turns)

    def _add_requests(self, served: np.ndarray) -> None:
        tables, programme = self._tables, self._programme
        programme.add(programme.rows(len(tables.instance.ids), 1)[tables.request], served)
        for request in tables.certain.tolist():
            programme.add(programme.rows(1, -1), served[tables.spans.of_request[request]], -1)

    def _add_order_of_delivery(self, served: np.ndarray) -> None:
        """An image of the past goes down before any that its satellite takes later."""
        spans, programme = self._tables.spans, self._programme
        for span in self._tables.waiting.tolist():
            later = served[span + 1 : spans.begin[spans.exact.satellite[span] + 1]]
            rows = programme.rows(len(later), 0)
            programme.add(rows, later)
            programme.add(rows, served[span], -1)

    def _add_stores(self, served: np.ndarray, turns: Turns) -> None:
        tables, programme, nodes = self._tables, self._programme, self._nodes
        if not len(tables.for_bounds.stores):
            return
        busy_s = busy_times_s(tables, np.arange(len(served)), nodes.stride)
        flows_s = (
            one.until_s[:-1].astype(int) for one in tables.instance.batteries(False).values()
        )
        cuts_s = np.concatenate([busy_s, *flows_s])
        self._contacts = contacts = ContactSlices(programme, tables.instance, cuts_s)
        for store in tables.instance.stores(False, contacts.settled):
            if store.satellite in tables.spans.exact.satellite:
                Levels(programme, tables, nodes, contacts, store).add(self._taken, served, turns)

    def _add_budgets(self, served: np.ndarray) -> None:
        """Each in shares of its cap."""
        accounts = self._tables.accounts
        span, k = np.nonzero((accounts.uses > 0) & accounts.affordable[:, None])
        account = accounts.rows[span, k]
        rows = self._programme.rows(len(accounts.caps), 1)
        shares = accounts.uses[span, k] / accounts.bound_caps[account]
        self._programme.add(rows[account], served[span], shares)

    def solve(self, most_nodes: int, limit_s: float) -> tuple[float, Candidate | None]:
        """A bound, and the best plan found, which need not be feasible."""
        tables = self._tables
        effort = Effort(most_nodes, limit_s)
        answer = self._programme.maximise(tables.scale.unit, len(tables.spans), effort)
        return answer.bound, self._found(answer.values)

    def revised(self, plan: np.ndarray, is_free: np.ndarray, effort: Effort) -> Candidate | None:
        """The best plan that differs from this one only in the spans that are free."""
        nodes, tables = self._nodes, self._tables
        held, start = ~is_free[nodes.span], plan[nodes.span]
        is_taken = (start != NONE) & (nodes.first_tick <= start) & (start <= nodes.last_tick)
        fixed = Fixed(self._taken[held], is_taken[held])
        return self._found(self._programme.complete(tables.scale.unit, effort, fixed))

    def _found(self, values: np.ndarray | None) -> Candidate | None:
        if values is None:
            return None
        starts, chosen = self._tables.spans.empty_plan(), values[self._taken] > 0.5
        starts[self._nodes.span[chosen]] = self._nodes.first_tick[chosen]
        return Candidate(starts, self._contacts.allocation(values) if self._contacts else None)
