"""Each satellite's order of observations, as one unit of flow through its nodes.

An arc for each pair of nodes would be too many. So flow may wait within a span, from a node on
which all later ones can follow too; and on a line of all nodes by time, once any turn fits. Where
turning draws on a store, each pair has an arc of its own, since each has its own cost.
"""

from typing import NamedTuple

import numpy as np

from ...engine.blocks import Blocks, turns_draw
from ...engine.kernels.tables import BY_CALLBACK, BY_MATRIX
from ...engine.tables.problem_data import ProblemData
from ...fleet.rules.spans import NONE
from ...model.setups import TOLERANCE_S
from .nodes import Nodes
from .solver import Milp


class Turns(NamedTuple):
    """Variables that stand for turning, with the node that each leads to, and its seconds."""

    columns: np.ndarray
    node: np.ndarray
    seconds: np.ndarray


def has_paid_turns(tables: ProblemData) -> np.ndarray:
    """For each satellite: whether its turns draw on a store, and differ in length."""
    t = tables.for_bounds
    is_constant = (t.satellites["kind"] == BY_MATRIX) & (t.satellites["matrix_width"] == 1)
    return turns_draw(t) & ~is_constant


def followers(tables: ProblemData) -> tuple[np.ndarray, np.ndarray]:
    """For each span, the range of spans to which a turn must be worked out.

    None before that range can follow it, and all after it can.
    """
    t, satellite = tables.for_bounds, tables.spans.exact.satellite
    blocks = Blocks(t)
    waits = np.bincount(satellite, t.spans["ready"][: t.span_count], len(t.satellites)) > 0
    has_no_reach = waits | (t.satellites["kind"] == BY_CALLBACK) | has_paid_turns(tables)
    end = np.where(
        has_no_reach[satellite], t.satellites["end"][satellite], blocks.open_from + blocks.near
    )
    return blocks.open_from, end


class Routes:
    """Each row says that no more flow leaves a place than comes to it."""

    def __init__(
        self, programme: Milp, tables: ProblemData, nodes: Nodes, taken: np.ndarray
    ) -> None:
        self._programme, self._tables, self._nodes = programme, tables, nodes
        self._is_paid = has_paid_turns(tables)
        self._on_line, self._waiting, self._arriving, self._leaving = (
            programme.rows(len(nodes), 0) for _ in range(4)
        )
        programme.add(self._arriving, taken, 1)
        programme.add(self._leaving, taken, -1)
        self._turns: list[Turns] = []
        first, end = followers(tables)
        for satellite in np.unique(tables.spans.exact.satellite).tolist():
            spans = range(*tables.spans.begin[satellite : satellite + 2])
            own = nodes.of(spans.start, spans.stop)
            self._line = own[np.argsort(nodes.last_s[own], kind="stable")]
            if self._is_paid[satellite]:
                add_turns = self._add_paid_turns
            else:
                add_turns = self._add_free_turns
                self._add_waiting(own)
                self._turns.append(Turns(taken[own], own, tables.least_turn_s[nodes.span[own]]))
            add_turns(NONE, programme.rows(1, 1), spans.start, spans.stop)
            for span in spans:
                add_turns(span, self._leaving[nodes.of(span)], first[span], end[span])

    @property
    def turns(self) -> Turns:
        return Turns(*map(np.concatenate, zip(*self._turns, strict=True)))

    def _add_arcs(self, origins: np.ndarray, ends: np.ndarray) -> np.ndarray:
        arcs = self._programme.variables(len(origins))
        self._programme.add(origins, arcs, 1)
        self._programme.add(ends, arcs, -1)
        return arcs

    def _add_waiting(self, own: np.ndarray) -> None:
        span, line = self._nodes.span, self._line
        earlier = own[:-1][span[own[:-1]] == span[own[1:]]]
        self._add_arcs(self._on_line[line[:-1]], self._on_line[line[1:]])
        self._add_arcs(self._on_line[own], self._arriving[own])
        self._add_arcs(self._waiting[earlier], self._waiting[earlier + 1])
        self._add_arcs(self._waiting[own], self._arriving[own])

    def _is_other_request(self, before: int, after: np.ndarray) -> np.ndarray:
        request = self._tables.request
        return request[self._nodes.span[after]] != (NONE if before == NONE else request[before])

    def _add_paid_turns(self, before: int, origins: np.ndarray, first: int, end: int) -> None:
        after, setups_s = self._nodes.of(first, end), self._nodes.setups_s(before, first, end)
        row, column = np.nonzero(np.isfinite(setups_s) & self._is_other_request(before, after))
        arcs = self._add_arcs(origins[row], self._arriving[after[column]])
        seconds = np.maximum(setups_s[row, column] - TOLERANCE_S, 0)
        self._turns.append(Turns(arcs, after[column], seconds))

    def _add_free_turns(self, before: int, origins: np.ndarray, first: int, end: int) -> None:
        after = self._nodes.of(first, end)
        fits = np.isfinite(self._nodes.setups_s(before, first, end))
        is_other = self._is_other_request(before, after)
        place = np.argsort(self._line)[after - self._line.min()]
        free_from = self._first_free_place(before, np.where(fits | ~is_other, 0, place + 1))
        joins = free_from < len(self._line)
        self._add_arcs(origins[joins], self._on_line[self._line[free_from[joins]]])
        needed = fits & is_other & (place < free_from[:, None])
        sure = self._fits_from_here_on(fits, after)
        continues_span = np.diff(self._nodes.span[after], prepend=NONE) == 0
        follows_sure = np.pad(sure[:, :-1], ((0, 0), (1, 0))) & continues_span
        for chosen, places in (sure & ~follows_sure, self._waiting), (~sure, self._arriving):
            row, column = np.nonzero(needed & chosen)
            self._add_arcs(origins[row], places[after[column]])

    def _first_free_place(self, before: int, barred_until: np.ndarray) -> np.ndarray:
        """For each node of `before`: the place on the line from which all nodes can follow."""
        free_from = barred_until.max(axis=1)
        if before == NONE:
            return free_from
        nodes = self._nodes
        end_s = nodes.first_s[nodes.of(before)] + self._tables.spans.exact.duration_s[before]
        return np.maximum(free_from, np.searchsorted(nodes.last_s[self._line], end_s - TOLERANCE_S))

    def _fits_from_here_on(self, fits: np.ndarray, after: np.ndarray) -> np.ndarray:
        """Whether a node can follow, and each later one of its span too."""
        misfits = np.pad(np.cumsum(~fits, axis=1), ((0, 0), (1, 0)))
        span_ends = self._nodes.begin[self._nodes.span[after] + 1] - after[0]
        return misfits[:, span_ends] == misfits[:, :-1]
