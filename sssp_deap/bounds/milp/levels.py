"""The MILP's rows for a store (a battery or a memory): its level after each slice of time."""

import numpy as np

from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.stores import Store
from .contacts import ContactSlices
from .routes import Turns
from .solver import Milp
from .starts import Nodes

#: The solver would take a smaller inflow than this for none at all.
_LEAST_INFLOW = 1e-6


def busy_times_s(tables: ProblemData, spans: np.ndarray, stride: int) -> np.ndarray:
    """The multiples of a stride from before each of these spans opens until it has closed."""
    own = tables.spans.exact.where(spans)
    stride_s = stride * tables.spans.grid.step_s
    firsts, lasts = own.first_s // stride_s, -(-(own.last_s + own.duration_s) // stride_s)
    strides = [np.arange(first, last + 1) for first, last in zip(firsts, lasts, strict=True)]
    return stride_s * np.unique(np.concatenate(strides))


class Levels:
    """Each row says: level now - level before + use - what contacts bring <= what flows in.

    Use is placed as late as its node allows. In a real plan it may come earlier, and so make room
    for more to flow in. To keep the bound true, the capacity is raised by that much. Levels are
    measured in seconds of the heaviest load.
    """

    def __init__(
        self, milp: Milp, tables: ProblemData, nodes: Nodes, contacts: ContactSlices, store: Store
    ) -> None:
        self._milp, self._tables, self._nodes, self._store = milp, tables, nodes, store
        self._contacts = contacts
        self._own_slices = np.flatnonzero(contacts.satellite == store.satellite)
        self._spans = np.arange(*tables.spans.begin[store.satellite : store.satellite + 2])
        self._own_nodes = nodes.of(self._spans[0], self._spans[-1] + 1)
        memory = tables.instance.memories[store.satellite]
        self._contact_rate = 0.0
        if memory:  # A contact frees memory, and drains a battery.
            is_memory = store.name == "memory"
            self._contact_rate = memory.downlink_gb_s if is_memory else -memory.downlink_w / 3600
        self._unit = max(store.imaging, store.turning, -self._contact_rate) or 1.0
        self._cuts_s = self._cuts()
        #: The store reaches this much of its final level even with no image and no contact.
        self._idle_final = min(store.initial, store.final)

    def add(self, taken: np.ndarray, served: np.ndarray, turns: Turns) -> None:
        """Add the rows. `taken` are the columns of the nodes, and `served` those of the spans."""
        milp, store = self._milp, self._store
        uses_store = np.isin(turns.node, self._own_nodes) & (store.turning > 0)
        turns = Turns(*(field[uses_store] for field in turns))
        most = (store.capacity + self._room_made_early(turns)) / self._unit
        inflow = self._rates(self._cuts_s[:-1]) * np.diff(self._cuts_s)
        inflow[0] += store.initial
        rows = milp.add_rows(len(inflow), inflow / self._unit)
        levels = milp.add_variables(len(inflow), most)
        milp.add_terms(rows, levels, 1)
        milp.add_terms(rows[1:], levels[:-1], -1)
        self._add_imaging(rows, taken)
        turn_slice = self._slice_of(self._nodes.last_s[turns.node])
        milp.add_terms(rows[turn_slice], turns.columns, turns.seconds * store.turning / self._unit)
        contact_rate = self._scaled_contact_rate(most)
        contact_slice = self._slice_of(self._contacts.begin_s[self._own_slices])
        milp.add_terms(rows[contact_slice], self._contacts.columns[self._own_slices], -contact_rate)
        whole_horizon = milp.add_rows(1, (inflow.sum() - self._idle_final) / self._unit)
        self._add_totals(whole_horizon, served[self._spans], turns, contact_rate)
        if store.final:
            self._add_emptying(levels[-1], whole_horizon, served[self._spans])

    def _rates(self, time_s: np.ndarray) -> np.ndarray:
        return self._store.rates[np.searchsorted(self._store.until_s, time_s, "right")]

    def _slice_of(self, time_s: np.ndarray) -> np.ndarray:
        return np.searchsorted(self._cuts_s, time_s, "right") - 1

    def _cuts(self) -> np.ndarray:
        """Cut time into slices in which the level is monotonic, or that are at most a stride."""
        store, contacts, horizon_s = self._store, self._contacts, self._tables.instance.duration_s
        busy_s = busy_times_s(self._tables, self._spans, self._nodes.stride)
        booked_s = contacts.begin_s[self._own_slices], contacts.end_s[self._own_slices]
        cuts_s = np.concatenate([[0], store.until_s, busy_s[self._rates(busy_s) > 0], *booked_s])
        return np.unique(cuts_s.clip(0, horizon_s))

    def _room_made_early(self, turns: Turns) -> float:
        """The most that can flow in because use comes earlier than the model places it."""
        store = self._store
        node_length_s = (self._nodes.stride - 1) * self._tables.spans.grid.step_s
        turn_s = turns.seconds.max(initial=0)
        early = max(store.imaging, store.turning) * node_length_s + store.turning * turn_s
        most_rate = max(store.rates.max(), self._contact_rate, 0)
        return min(early, most_rate * (node_length_s + turn_s))

    def _add_imaging(self, rows: np.ndarray, taken: np.ndarray) -> None:
        """Spread each node's imaging over the slices that it overlaps."""
        nodes, own, cuts_s = self._nodes, self._own_nodes, self._cuts_s
        start_s = nodes.last_s[own]
        end_s = start_s + self._tables.spans.exact.duration_s[nodes.span[own]]
        first = self._slice_of(start_s)
        counts = np.searchsorted(cuts_s, end_s) - first
        node = np.repeat(np.arange(len(counts)), counts)
        cut = np.arange(len(node)) + (first - np.cumsum(counts) + counts)[node]
        seconds = np.minimum(end_s[node], cuts_s[cut + 1]) - np.maximum(start_s[node], cuts_s[cut])
        uses = seconds * self._store.imaging / self._unit
        self._milp.add_terms(rows[cut], taken[own[node]], uses)

    def _scaled_contact_rate(self, most: float) -> float:
        """What a booked second brings, kept within the range that the solver handles well.

        A rate that would more than refill the store can be capped, since each slice of a contact
        lies within one slice of the store.
        """
        rate = self._contact_rate / self._unit
        return min(max(rate, _LEAST_INFLOW), most + 1) if rate > 0 else rate

    def _add_totals(
        self, row: np.ndarray, served: np.ndarray, turns: Turns, contact_rate: float
    ) -> None:
        """Sum all slices' rows, in whole images and seconds. This only speeds up the solver."""
        milp, store, horizon_s = self._milp, self._store, self._tables.instance.duration_s
        durations_s = self._tables.spans.exact.duration_s[self._spans]
        milp.add_integer_sum(served, 1, len(served))
        imaging_s = milp.add_integer_sum(served, durations_s, horizon_s)
        milp.add_terms(row, imaging_s, store.imaging / self._unit)
        milp.add_terms(row, turns.columns, turns.seconds * store.turning / self._unit)
        if len(self._own_slices):
            booked_s = milp.add_integer_sum(self._contacts.columns[self._own_slices], 1, horizon_s)
            milp.add_terms(row, booked_s, -contact_rate)

    def _add_emptying(self, last_level: int, whole_horizon: np.ndarray, served: np.ndarray) -> None:
        """Require the final level, but only of a satellite that takes an image."""
        milp = self._milp
        is_busy = milp.add_variables(1, integer=True)
        rows = milp.add_rows(len(served), 0)
        milp.add_terms(rows, served, 1)
        milp.add_terms(rows, is_busy, -1)
        at_end = milp.add_rows(1, -self._idle_final / self._unit)
        milp.add_terms(at_end, last_level, -1)
        to_regain = self._store.final - self._idle_final
        milp.add_terms(np.r_[at_end, whole_horizon], is_busy, to_regain / self._unit)
