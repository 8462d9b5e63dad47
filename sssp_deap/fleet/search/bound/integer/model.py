"""The programme of an instance: which starts are taken, under every rule."""

import numpy as np

from ....tabulating.tables import Tabulated
from ...board import Found
from ..starts import Starts, start_counts
from .contacts import ContactSlices
from .levels import Levels, busy_times_s
from .links import LinkRows
from .nodes import Nodes
from .programme import Programme
from .routes import Routes, Turns, followers, has_paid_turns

#: Limits on a programme: its spans, its nodes, its arcs, and the turns that are worked out for it.
_MOST_SPANS, _MOST_NODES, _MOST_ARCS, _MOST_TURNS = 300, 3000, 20_000, 1e8


def stride_for(tables: Tabulated) -> int | None:
    """The fewest starts in a node that keep the programme small. None if it would be of no use."""
    if not 0 < len(tables.spans) <= _MOST_SPANS:
        return None
    if tables.spans.grid.is_fine and len(tables.loose.stores):  # levels are cut on whole seconds
        return None
    counts, (first, end) = start_counts(tables).astype(float), followers(tables)

    def near(sizes: np.ndarray) -> np.ndarray:
        sums = np.r_[0, np.cumsum(sizes)]
        return sums[end] - sums[first]

    if counts @ near(counts) > _MOST_TURNS:
        return None
    t, satellite = tables.loose, tables.spans.loose.satellite
    is_paid = has_paid_turns(tables)[satellite]
    reach_varies = (t.crafts["reach"] > t.crafts["least"])[satellite]
    busy = t.spans["duration"][: t.span_count] + t.crafts["least"][satellite]
    for stride in range(1, int(busy.mean() / 2) + 2):
        nodes = -(-counts // stride)
        arcs = nodes @ np.where(is_paid, near(nodes), reach_varies * (end - first)) / 2
        if nodes.sum() <= _MOST_NODES and arcs <= _MOST_ARCS:
            return stride
    return None


class Model:
    """With a stride of 1 it is exact, apart from when within a turn a battery is drawn on."""

    def __init__(self, tables: Tabulated, stride: int) -> None:
        self._tables, self._programme = tables, (programme := Programme())
        self._nodes = nodes = Nodes(Starts(tables), stride)
        self._taken = programme.variables(len(nodes), worth=nodes.worth, whole=True)
        served = programme.variables(len(tables.spans), tables.accounts.affordable, whole=True)
        rows = programme.rows(len(served), 0, exactly=True)
        programme.add(rows[nodes.span], self._taken, 1)
        programme.add(rows, served, -1)
        programme.add(programme.rows(len(tables.instance.ids), 1)[tables.request], served)
        self._add_budgets(served)
        LinkRows(programme, tables, nodes, self._taken, served).add()
        turns = Routes(programme, tables, nodes, self._taken).turns
        self._add_stores(served, turns)

    def _add_stores(self, served: np.ndarray, turns: Turns) -> None:
        tables, programme, nodes = self._tables, self._programme, self._nodes
        self._contacts: ContactSlices | None = None
        if not len(tables.loose.stores):
            return
        busy_s = busy_times_s(tables, np.arange(len(served)), nodes.stride)
        flows_s = (
            one.until_s[:-1].astype(int) for one in tables.instance.batteries(False).values()
        )
        cuts_s = np.concatenate([busy_s, *flows_s])
        self._contacts = contacts = ContactSlices(programme, tables.instance, cuts_s)
        for store in tables.instance.stores(False, contacts.settled):
            if store.satellite in tables.spans.loose.satellite:
                Levels(programme, tables, nodes, contacts, store).add(self._taken, served, turns)

    def _add_budgets(self, served: np.ndarray) -> None:
        """Each in shares of its cap."""
        accounts = self._tables.accounts
        span, k = np.nonzero((accounts.uses > 0) & accounts.affordable[:, None])
        account = accounts.rows[span, k]
        rows = self._programme.rows(len(accounts.caps), 1)
        shares = accounts.uses[span, k] / accounts.bound_caps[account]
        self._programme.add(rows[account], served[span], shares)

    def solve(self, most_nodes: int, limit_s: float) -> tuple[float, Found | None]:
        """A bound, and the best plan found, which need not be feasible."""
        tables = self._tables
        answer = self._programme.maximise(tables.scale.unit, len(tables.spans), most_nodes, limit_s)
        if answer.values is None:
            return answer.bound, None
        starts, chosen = tables.spans.empty_plan(), answer.values[self._taken] > 0.5
        starts[self._nodes.span[chosen]] = self._nodes.first_tick[chosen]
        shares = self._contacts.share_out(answer.values) if self._contacts else None
        return answer.bound, Found(starts, shares)
