"""Shortest paths over (target, start) by dynamic programming, for one order or for all orders.

Target `i` comes straight before target `j`. An offset is a start, counted from its window's first.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..costs import Costs
from ..tables import Tables

_MAX_TARGETS_IN_MASK = 62
#: In a fixed order there is one state for each target, so sets need not be told apart.
_NO_SET = np.zeros(1, np.int64)


class States(NamedTuple):
    """The partial schedules that end with one target."""

    sets: np.ndarray  # the targets imaged so far, as sorted bit masks
    totals: np.ndarray  # [offset of the last target, set]: the least cost


#: The states of each possible last target.
Layer = dict[int, States]


class Paths(NamedTuple):
    """A finished table: layer k holds the best ways to image k + 1 targets."""

    tables: Tables
    costs: Costs
    layers: list[Layer]
    free: bool

    def ends(self) -> list[tuple[int, np.ndarray]]:
        """Each possible last target, with the least total for each of its starts."""
        return [(j, states.totals[:, 0]) for j, states in self.layers[-1].items()]

    def best_value(self) -> float:
        return min(float(totals.min()) for _, totals in self.ends())

    def best_starts(self) -> tuple[int, ...]:
        _, j, offset = min((totals.min(), j, int(totals.argmin())) for j, totals in self.ends())
        return self.starts(j, offset)

    def starts(self, j: int, offset: int) -> tuple[int, ...]:
        """Trace back the best schedule that ends with target `j` at this offset."""
        tables = self.tables
        imaged = int(self.layers[-1][j].sets[0])
        starts = [0] * tables.size
        starts[j] = tables.windows[j][0] + offset
        for layer in reversed(self.layers[:-1]):
            if self.free:
                imaged ^= 1 << j
            predecessors = []
            for i, (sets, totals) in layer.items():
                column = int(sets.searchsorted(imaged))
                if column < len(sets) and sets[column] == imaged:
                    allowed = tables.transition(i, j).allowed_before(starts[j])
                    cost = np.where(allowed, totals[:, column], np.inf)
                    if self.costs.turns:
                        cost += tables.slew_deg(i, j)[:, offset]
                    predecessors.append((cost.min(), i, int(cost.argmin())))
            _, j, offset = min(predecessors)
            starts[j] = tables.windows[j][0] + offset
        return tuple(starts)


def paths_in_order(tables: Tables, costs: Costs, order: Sequence[int]) -> Paths:
    """Solve one order. For windows of W seconds it takes O(N W), or O(N W^2) if setups vary."""
    totals = costs.nodes[order[0]][:, None]
    layers = [{order[0]: States(_NO_SET, totals)}]
    for i, j in pairwise(order):
        totals = _add_cost(costs, j, _arrival_cost(tables, costs, i, j, totals))
        layers.append({j: States(_NO_SET, totals)})
    return Paths(tables, costs, layers, free=False)


def paths_in_any_order(tables: Tables, costs: Costs, max_cells: float) -> Paths | None:
    """Solve all orders at once, over subsets (Held and Karp). None if that passes `max_cells`.

    If no order is feasible, the last layer is empty.
    """
    if tables.size > _MAX_TARGETS_IN_MASK:
        return None
    layers: list[Layer] = [{} for _ in range(tables.size)]
    for j in range(tables.size):
        _add_states(tables, layers[0], j, np.array([1 << j]), costs.nodes[j][:, None].copy())
    for previous, layer in pairwise(layers):
        for j in range(tables.size):
            sources = _extendable_columns(tables, previous, j)
            if not sources:
                continue
            sets = np.unique(np.concatenate([previous[i].sets[old] for i, old in sources.items()]))
            max_cells -= len(sets) * tables.widths[j]
            if max_cells < 0:
                return None
            arrival = np.full((tables.widths[j], len(sets)), np.inf, order="F")
            for i, old in sources.items():
                new = sets.searchsorted(previous[i].sets[old])
                from_i = _arrival_cost(tables, costs, i, j, previous[i].totals[:, old])
                arrival[:, new] = np.minimum(arrival[:, new], from_i)
            _add_states(tables, layer, j, sets | 1 << j, _add_cost(costs, j, arrival))
    return Paths(tables, costs, layers, free=True)


def _arrival_cost(tables: Tables, costs: Costs, i: int, j: int, totals: np.ndarray) -> np.ndarray:
    """The least cost of reaching each start of `j`, from the `totals` at the starts of `i`."""
    transition = tables.transition(i, j)
    if not costs.turns:
        return transition.least_before(totals)
    allowed = np.array([transition.allowed_before(b) for b in tables.seconds(j).tolist()]).T
    turn_deg = np.where(allowed, tables.slew_deg(i, j), np.inf)
    return np.array([(column[:, None] + turn_deg).min(axis=0) for column in totals.T]).T


def _add_cost(costs: Costs, j: int, arrival: np.ndarray) -> np.ndarray:
    combine = np.maximum if costs.worst else np.add
    return combine(arrival, costs.nodes[j][:, None])


def _extendable_columns(tables: Tables, layer: Layer, j: int) -> dict[int, np.ndarray]:
    """For each last target of `layer`, the columns of the states that target `j` can extend."""
    found = {}
    for i, (sets, _) in layer.items():
        lacks_j = (sets >> j & 1) == 0
        can_extend = lacks_j & _leaves_time(tables, sets | 1 << j, j, 0)
        if can_extend.any():
            found[i] = np.flatnonzero(can_extend)
    return found


def _add_states(tables: Tables, layer: Layer, j: int, sets: np.ndarray, totals: np.ndarray) -> None:
    """Add the states that end with `j`, less those that are too late for a target still to come."""
    offsets = np.arange(len(totals))[:, None]
    totals[~_leaves_time(tables, sets, j, offsets)] = np.inf
    reachable = np.isfinite(totals).any(axis=0)
    if reachable.any():
        layer[j] = States(sets[reachable], totals[:, reachable])


def _leaves_time(tables: Tables, sets: np.ndarray, j: int, offset: np.ndarray | int) -> np.ndarray:
    """Whether, after `j` at this offset, no window outside each set has closed yet."""
    closes = np.array([last for _, last in tables.windows], float)
    in_set = sets[:, None] >> np.arange(tables.size) & 1
    return tables.earliest_ready(j) + offset <= np.where(in_set, np.inf, closes).min(axis=1)
