"""Shortest paths over (target, second), for one order or for all orders at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..costs import Costs
from ..tables import Tables

#: For each last target: the sets of targets done so far (bit masks, sorted), and the least
#: cost with a row for each start of that target and a column for each set.
Layer = dict[int, tuple[np.ndarray, np.ndarray]]
_NO_SET = np.zeros(1, np.int64)


@dataclass
class Paths:
    """A finished table: layer k holds the best ways to image k + 1 targets."""

    tables: Tables
    costs: Costs
    layers: list[Layer]
    free: bool

    def ends(self) -> list[tuple[int, np.ndarray]]:
        """Each possible last target, with the least total for each of its starts."""
        return [(j, values[:, 0]) for j, (_, values) in self.layers[-1].items()]

    def best(self) -> tuple[float, int, int]:
        """The least total, with its last target and the offset of that target's start."""
        return min((float(values.min()), j, int(values.argmin())) for j, values in self.ends())

    def starts(self, j: int, at: int) -> tuple[int, ...]:
        """Walk back from last target `j`, started `at` seconds into its window."""
        tables, done = self.tables, int(self.layers[-1][j][0][0])
        starts = [0] * tables.size
        starts[j] = tables.windows[j][0] + at
        for layer in reversed(self.layers[:-1]):
            done ^= 1 << j if self.free else 0
            options = []
            for i, (sets, values) in layer.items():
                column = int(sets.searchsorted(done))
                if column < len(sets) and sets[column] == done:
                    cost = np.where(tables.link(i, j).before(starts[j]), values[:, column], np.inf)
                    if self.costs.turns:
                        cost += tables.slew_deg(i, j)[:, at]
                    least = int(cost.argmin())
                    options.append((cost[least], i, least))
            _, j, at = min(options)
            starts[j] = tables.windows[j][0] + at
        return tuple(starts)


def _arrive(tables: Tables, costs: Costs, i: int, j: int, values: np.ndarray) -> np.ndarray:
    """The least cost on arriving at each start of `j` from `i`."""
    link = tables.link(i, j)
    if not costs.turns:
        return link.best_before(values)
    allowed = np.array([link.before(b) for b in tables.seconds(j).tolist()]).T
    turn = np.where(allowed, tables.slew_deg(i, j), np.inf)
    return np.array([(column[:, None] + turn).min(axis=0) for column in values.T]).T


def _add(costs: Costs, j: int, arrival: np.ndarray) -> np.ndarray:
    return (np.maximum if costs.worst else np.add)(arrival, costs.nodes[j][:, None])


def in_order(tables: Tables, costs: Costs, order: Sequence[int]) -> Paths:
    """O(N W) for a constant setup, and O(N W^2) for any other."""
    values = costs.nodes[order[0]][:, None]
    layers = [{order[0]: (_NO_SET, values)}]
    for i, j in zip(order, order[1:], strict=False):
        values = _add(costs, j, _arrive(tables, costs, i, j, values))
        layers.append({j: (_NO_SET, values)})
    return Paths(tables, costs, layers, free=False)


def any_order(tables: Tables, costs: Costs, max_cells: float) -> Paths | None:
    """The same over subsets (Held and Karp). None if it would take more than `max_cells`.

    A state is dropped once it is too late for some target still to come. If no order is
    feasible, the last layer is empty.
    """
    if tables.size > 62:
        return None
    layer: Layer = {}
    for j in tables.given:
        _keep_live(tables, layer, j, np.array([1 << j]), costs.nodes[j][:, None].copy())
    layers = [layer]
    for _ in range(1, tables.size):
        previous, layer = layer, {}
        for j in tables.given:
            sources = {}
            for i, (sets, _values) in previous.items():
                usable = (sets >> j & 1 == 0) & _in_time(tables, sets | 1 << j, j, 0)
                if usable.any():
                    sources[i] = np.flatnonzero(usable)
            if not sources:
                continue
            sets = np.unique(np.concatenate([previous[i][0][at] for i, at in sources.items()]))
            max_cells -= len(sets) * tables.widths[j]
            if max_cells < 0:
                return None
            arrival = np.full((tables.widths[j], len(sets)), np.inf, order="F")
            for i, at in sources.items():
                to = sets.searchsorted(previous[i][0][at])
                reached = _arrive(tables, costs, i, j, previous[i][1][:, at])
                arrival[:, to] = np.minimum(arrival[:, to], reached)
            _keep_live(tables, layer, j, sets | 1 << j, _add(costs, j, arrival))
        layers.append(layer)
    return Paths(tables, costs, layers, free=True)


def _in_time(tables: Tables, sets: np.ndarray, j: int, at: np.ndarray | int) -> np.ndarray:
    """Whether starting `j` at offset `at` ends before every window outside the set has closed."""
    closes = np.array([last for _, last in tables.windows], float)
    deadline = np.where(sets[:, None] >> np.arange(tables.size) & 1, np.inf, closes).min(axis=1)
    return tables.windows[j][0] + at + tables.duration[j] + (tables.constant or 0) <= deadline


def _keep_live(tables: Tables, layer: Layer, j: int, sets: np.ndarray, values: np.ndarray) -> None:
    values[~_in_time(tables, sets, j, np.arange(len(values))[:, None])] = np.inf
    live = np.isfinite(values).any(axis=0)
    if live.any():
        layer[j] = sets[live], values[:, live]
