"""A store's level at the end of each slice of time."""

import numpy as np

from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.stores import Store
from .contacts import ContactSlices
from .nodes import Nodes
from .routes import Turns
from .solver import Milp

#: The solver would take a smaller inflow than this for none at all.
_LEAST_INFLOW = 1e-6


def busy_times_s(tables: ProblemData, spans: np.ndarray, stride: int) -> np.ndarray:
    """The multiples of a stride from before each of these spans opens until it has closed."""
    own, stride_s = tables.spans.exact.where(spans), stride * tables.spans.grid.step_s
    edges = zip(own.first_s // stride_s, -(-(own.last_s + own.duration_s) // stride_s), strict=True)
    return stride_s * np.unique(np.concatenate([np.arange(a, b + 1) for a, b in edges]))


class Levels:
    """Each row says: level now - level before + use - what contacts bring <= what flows in.

    Use is placed as late as its node allows. It may have come earlier, and so made room for more
    to flow in, and the capacity is raised by that much. The unit is a second of the heaviest load.
    """

    def __init__(
        self,
        programme: Milp,
        tables: ProblemData,
        nodes: Nodes,
        contacts: ContactSlices,
        store: Store,
    ) -> None:
        self._programme, self._tables, self._nodes, self._store = programme, tables, nodes, store
        self._contacts = contacts
        self._own_slices = np.flatnonzero(contacts.satellite == store.satellite)
        self._spans = np.arange(*tables.spans.begin[store.satellite : store.satellite + 2])
        self._own = nodes.of(self._spans[0], self._spans[-1] + 1)
        memory = tables.instance.memories[store.satellite]
        self._contact_rate = 0.0
        if memory:
            is_memory = store.name == "memory"
            self._contact_rate = memory.downlink_gb_s if is_memory else -memory.downlink_w / 3600
        self._unit = max(store.imaging, store.turning, -self._contact_rate) or 1.0
        self._cuts_s = self._cuts()
        #: As much of its final level as it has even with no image and no contact.
        self._idle_final = min(store.initial, store.final)

    def add(self, taken: np.ndarray, served: np.ndarray, turns: Turns) -> None:
        """`taken` are the columns of the nodes, and `served` of the spans."""
        programme, store = self._programme, self._store
        own = np.isin(turns.node, self._own) & (store.turning > 0)
        turns = Turns(*(column[own] for column in turns))
        most = (store.capacity + self._room_made_early(turns)) / self._unit
        inflow = self._rates(self._cuts_s[:-1]) * np.diff(self._cuts_s)
        inflow[0] += store.initial
        rows = programme.rows(len(inflow), inflow / self._unit)
        levels = programme.variables(len(inflow), most)
        programme.add(rows, levels, 1)
        programme.add(rows[1:], levels[:-1], -1)
        self._add_imaging(rows, taken)
        turn_slice = self._slice_of(self._nodes.last_s[turns.node])
        programme.add(rows[turn_slice], turns.columns, turns.seconds * store.turning / self._unit)
        contact_rate = self._scaled_contact_rate(most)
        contact_slice = self._slice_of(self._contacts.begin_s[self._own_slices])
        programme.add(rows[contact_slice], self._contacts.columns[self._own_slices], -contact_rate)
        whole_horizon = programme.rows(1, (inflow.sum() - self._idle_final) / self._unit)
        self._add_totals(whole_horizon, served[self._spans], turns, contact_rate)
        if store.final:
            self._add_emptying(levels[-1], whole_horizon, served[self._spans])

    def _rates(self, time_s: np.ndarray) -> np.ndarray:
        return self._store.rates[np.searchsorted(self._store.until_s, time_s, "right")]

    def _slice_of(self, time_s: np.ndarray) -> np.ndarray:
        return np.searchsorted(self._cuts_s, time_s, "right") - 1

    def _cuts(self) -> np.ndarray:
        """Between two, the level only rises or only falls, or the time is within a stride."""
        store, contacts, horizon_s = self._store, self._contacts, self._tables.instance.duration_s
        busy_s = busy_times_s(self._tables, self._spans, self._nodes.stride)
        booked_s = contacts.begin_s[self._own_slices], contacts.end_s[self._own_slices]
        cuts_s = np.concatenate([[0], store.until_s, busy_s[self._rates(busy_s) > 0], *booked_s])
        return np.unique(cuts_s.clip(0, horizon_s))

    def _room_made_early(self, turns: Turns) -> float:
        store = self._store
        doubt_s = (self._nodes.stride - 1) * self._tables.spans.grid.step_s
        turn_s = turns.seconds.max(initial=0)
        early = max(store.imaging, store.turning) * doubt_s + store.turning * turn_s
        most_rate = max(store.rates.max(), self._contact_rate, 0)
        return min(early, most_rate * (doubt_s + turn_s))

    def _add_imaging(self, rows: np.ndarray, taken: np.ndarray) -> None:
        nodes, cuts_s = self._nodes, self._cuts_s
        start_s = nodes.last_s[self._own]
        end_s = start_s + self._tables.spans.exact.duration_s[nodes.span[self._own]]
        first = self._slice_of(start_s)
        counts = np.searchsorted(cuts_s, end_s) - first
        node = np.repeat(np.arange(len(counts)), counts)
        part = np.arange(len(node)) + (first - np.cumsum(counts) + counts)[node]
        seconds = np.minimum(end_s[node], cuts_s[part + 1]) - np.maximum(
            start_s[node], cuts_s[part]
        )
        uses = seconds * self._store.imaging / self._unit
        self._programme.add(rows[part], taken[self._own[node]], uses)

    def _scaled_contact_rate(self, most: float) -> float:
        """A contact's slice lies in one of ours, since it is cut wherever a store may be."""
        rate = self._contact_rate / self._unit
        return min(max(rate, _LEAST_INFLOW), most + 1) if rate > 0 else rate

    def _add_totals(
        self, row: np.ndarray, served: np.ndarray, turns: Turns, contact_rate: float
    ) -> None:
        """The sum of all slices' rows, in whole images and seconds. It only helps the solver."""
        programme, store, horizon_s = self._programme, self._store, self._tables.instance.duration_s
        durations_s = self._tables.spans.exact.duration_s[self._spans]
        programme.total(served, 1, len(served))
        imaging_s = programme.total(served, durations_s, horizon_s)
        programme.add(row, imaging_s, store.imaging / self._unit)
        programme.add(row, turns.columns, turns.seconds * store.turning / self._unit)
        if len(self._own_slices):
            booked_s = programme.total(self._contacts.columns[self._own_slices], 1, horizon_s)
            programme.add(row, booked_s, -contact_rate)

    def _add_emptying(self, last_level: int, whole_horizon: np.ndarray, served: np.ndarray) -> None:
        """A satellite that takes no image need not end with its final level."""
        programme = self._programme
        is_busy = programme.variables(1, whole=True)
        rows = programme.rows(len(served), 0)
        programme.add(rows, served, 1)
        programme.add(rows, is_busy, -1)
        at_end = programme.rows(1, -self._idle_final / self._unit)
        programme.add(at_end, last_level, -1)
        to_regain = self._store.final - self._idle_final
        programme.add(np.r_[at_end, whole_horizon], is_busy, to_regain / self._unit)
