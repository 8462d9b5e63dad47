"""The MILP's rows for turns: each satellite's order of observations is one unit of network flow.

An arc for each pair of nodes would be too many, so there are two kinds of waiting arc. Flow can
wait within a span, which it enters at a node from which all of the span's later nodes can follow
too. It can also wait on a timeline of all nodes, which it enters where every later node can follow.
Where turns use a store, each pair of nodes does get an arc, since each has its own cost.
"""

from typing import NamedTuple

import numpy as np

from ...engine.blocks import Blocks, turns_use_a_store
from ...engine.kernels.tables import BY_CALLBACK, BY_MATRIX
from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.spans import NONE
from ...model.setups import TOLERANCE_S
from .solver import Milp
from .starts import Nodes


class Turns(NamedTuple):
    """The variables that stand for turns, with the node that each leads to and its length."""

    columns: np.ndarray
    node: np.ndarray
    seconds: np.ndarray


def has_costly_turns(tables: ProblemData) -> np.ndarray:
    """For each satellite, whether its turns use a store and differ in length."""
    t = tables.for_bounds
    is_constant = (t.satellites["kind"] == BY_MATRIX) & (t.satellites["matrix_width"] == 1)
    return turns_use_a_store(t) & ~is_constant


def successor_ranges(tables: ProblemData) -> tuple[np.ndarray, np.ndarray]:
    """For each span, the range of spans to which a turn must be computed.

    No span before that range can follow it, and every span after the range can.
    """
    t, satellite = tables.for_bounds, tables.spans.exact.satellite
    blocks = Blocks(t)
    must_wait = np.bincount(satellite, t.spans["ready"][: t.span_count], len(t.satellites)) > 0
    needs_all = must_wait | (t.satellites["kind"] == BY_CALLBACK) | has_costly_turns(tables)
    near_end, own_end = blocks.open_from + blocks.near, t.satellites["end"][satellite]
    return blocks.open_from, np.where(needs_all[satellite], own_end, near_end)


class Routes:
    """Each row is a vertex of the network, and says that no more flow leaves it than enters."""

    def __init__(self, milp: Milp, tables: ProblemData, nodes: Nodes, taken: np.ndarray) -> None:
        self._milp, self._tables, self._nodes = milp, tables, nodes
        is_costly = has_costly_turns(tables)
        # Each node has four vertices. Taking the node carries flow from arriving to leaving.
        self._on_timeline, self._waiting, self._arriving, self._leaving = (
            milp.add_rows(len(nodes), 0) for _ in range(4)
        )
        milp.add_terms(self._arriving, taken, 1)
        milp.add_terms(self._leaving, taken, -1)
        self._turns: list[Turns] = []
        first, end = successor_ranges(tables)
        for satellite in np.unique(tables.spans.exact.satellite).tolist():
            spans = range(*tables.spans.begin[satellite : satellite + 2])
            own = nodes.of(spans.start, spans.stop)
            self._timeline = own[np.argsort(nodes.last_s[own], kind="stable")]
            if is_costly[satellite]:
                add_turns = self._add_costly_turns
            else:
                add_turns = self._add_free_turns
                self._add_waiting(own)
                self._turns.append(Turns(taken[own], own, tables.least_turn_s[nodes.span[own]]))
            add_turns(NONE, milp.add_rows(1, 1), spans.start, spans.stop)
            for span in spans:
                add_turns(span, self._leaving[nodes.of(span)], first[span], end[span])
        self.turns = Turns(*map(np.concatenate, zip(*self._turns, strict=True)))

    def _add_arcs(self, origins: np.ndarray, ends: np.ndarray) -> np.ndarray:
        arcs = self._milp.add_variables(len(origins))
        self._milp.add_terms(origins, arcs, 1)
        self._milp.add_terms(ends, arcs, -1)
        return arcs

    def _add_waiting(self, own: np.ndarray) -> None:
        span, line = self._nodes.span, self._timeline
        earlier = own[:-1][span[own[:-1]] == span[own[1:]]]
        self._add_arcs(self._on_timeline[line[:-1]], self._on_timeline[line[1:]])
        self._add_arcs(self._on_timeline[own], self._arriving[own])
        self._add_arcs(self._waiting[earlier], self._waiting[earlier + 1])
        self._add_arcs(self._waiting[own], self._arriving[own])

    def _is_other_request(self, before: int, after: np.ndarray) -> np.ndarray:
        request = self._tables.request
        return request[self._nodes.span[after]] != (NONE if before == NONE else request[before])

    def _add_costly_turns(self, before: int, origins: np.ndarray, first: int, end: int) -> None:
        """Add an arc for every turn that fits, from span `before` to this range of spans."""
        after = self._nodes.of(first, end)
        setups_s = self._nodes.setups_s(before, first, end)
        row, column = np.nonzero(np.isfinite(setups_s) & self._is_other_request(before, after))
        arcs = self._add_arcs(origins[row], self._arriving[after[column]])
        seconds = np.maximum(setups_s[row, column] - TOLERANCE_S, 0)
        self._turns.append(Turns(arcs, after[column], seconds))

    def _add_free_turns(self, before: int, origins: np.ndarray, first: int, end: int) -> None:
        """Add arcs from span `before` to the timeline, and to the nodes that come before that."""
        nodes = self._nodes
        after = nodes.of(first, end)
        fits = np.isfinite(nodes.setups_s(before, first, end))
        is_other = self._is_other_request(before, after)
        place = np.argsort(self._timeline)[after - self._timeline.min()]
        # For each node of `before`, the place on the timeline from which all nodes can follow.
        free_from = np.where(fits | ~is_other, 0, place + 1).max(axis=1)
        if before != NONE:
            end_s = nodes.first_s[nodes.of(before)] + self._tables.spans.exact.duration_s[before]
            after_its_end = np.searchsorted(nodes.last_s[self._timeline], end_s - TOLERANCE_S)
            free_from = np.maximum(free_from, after_its_end)
        joins = free_from < len(self._timeline)
        self._add_arcs(origins[joins], self._on_timeline[self._timeline[free_from[joins]]])
        needed = fits & is_other & (place < free_from[:, None])
        can_wait = self._fits_from_here_on(fits, after)
        continues_span = np.diff(nodes.span[after], prepend=NONE) == 0
        is_reached_by_waiting = np.pad(can_wait[:, :-1], ((0, 0), (1, 0))) & continues_span
        begins_waiting = can_wait & ~is_reached_by_waiting
        for chosen, vertices in (begins_waiting, self._waiting), (~can_wait, self._arriving):
            row, column = np.nonzero(needed & chosen)
            self._add_arcs(origins[row], vertices[after[column]])

    def _fits_from_here_on(self, fits: np.ndarray, after: np.ndarray) -> np.ndarray:
        """Whether a node can follow, and so can each later node of its span."""
        misfits = np.pad(np.cumsum(~fits, axis=1), ((0, 0), (1, 0)))
        span_ends = self._nodes.begin[self._nodes.span[after] + 1] - after[0]
        return misfits[:, span_ends] == misfits[:, :-1]
