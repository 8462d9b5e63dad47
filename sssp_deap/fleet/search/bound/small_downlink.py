"""The optimum of a tiny instance with memory, as an integer programme over its seconds.

Batteries are left out: with one, the optimum found is a bound, and its plan may not be feasible.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np

from ....errors import require
from ...downlink import Contact
from ...kernels.tables import NONE
from ...tabulating.tables import Tabulated
from ..board import Found
from .exhaustive import Exhaustive

_MOST_STARTS, _MOST_SECONDS, _MOST_NODES, _MOST_S = 250, 3000, 2000, 5.0


def is_small(tables: Tabulated) -> bool:
    """Of an instance that is tiny."""
    loose, instance = tables.spans.loose, tables.instance
    starts = ((loose.last_s - loose.first_s) // instance.step_s + 1).sum()
    seconds = sum(window.end_s - window.start_s for window in instance.sharing.windows)
    seconds += (loose.last_s + loose.duration_s - loose.first_s).sum()
    return any(instance.memories) and starts <= _MOST_STARTS and seconds <= _MOST_SECONDS


class _Programme:
    """Variables are named by keys, and lie between 0 and a limit."""

    def __init__(self) -> None:
        self.columns: dict[Any, int] = {}
        self._variables: list[tuple[float, float, bool]] = []
        self._entries: list[tuple[int, int, float]] = []
        self._ranges: list[tuple[float, float]] = []

    def variable(self, key: Any, worth: float = 0, most: float = 1, whole: bool = True) -> Any:
        self.columns[key] = len(self._variables)
        self._variables.append((worth, most, whole))
        return key

    def require(
        self, terms: Iterable[tuple[Any, float]], most: float, least: float = -np.inf
    ) -> None:
        self._entries += [(len(self._ranges), self.columns[key], factor) for key, factor in terms]
        self._ranges.append((least, most))

    def maximise(self, limit_s: float) -> Any:
        optimize, sparse = (require(f"scipy.{name}", "compiled") for name in ("optimize", "sparse"))
        worth, most, whole = np.array(self._variables).T
        rows, columns, factors = np.array(self._entries).T
        places = rows.astype(np.int32), columns.astype(np.int32)
        matrix = sparse.csr_array((factors, places), (len(self._ranges), len(worth)))
        limits = optimize.LinearConstraint(matrix, *np.array(self._ranges).T)
        options = {"mip_rel_gap": 0, "node_limit": _MOST_NODES, "time_limit": limit_s}
        return optimize.milp(
            -worth, constraints=limits, integrality=whole, bounds=(0, most), options=options
        )


class SmallDownlink:
    """A variable for each start, each turn between two, and each second of contact."""

    def __init__(self, tables: Tabulated) -> None:
        self._tables, self._instance, self._model = tables, tables.instance, _Programme()
        pairs = Exhaustive(tables)
        self._starts = [
            [
                self._model.variable(("start", span, start_s), worth)
                for start_s, worth in zip(starts_s.tolist(), pairs.worth[span], strict=True)
            ]
            for span, starts_s in enumerate(pairs.starts_s)
        ]
        self._add_paths(pairs)
        self._add_caps()
        self._links = self._add_contacts()
        for s, memory in enumerate(self._instance.memories):
            if memory:
                self._add_memory(s, memory)

    def solve(self, left_s: float) -> tuple[float, Found] | None:
        """A bound, and the best plan found."""
        result = self._model.maximise(min(_MOST_S, left_s / 2)) if left_s > 0 else None
        if result is None or result.x is None:
            return None
        chosen = [key for key, column in self._model.columns.items() if result.x[column] > 0.5]
        starts_s, sharing, contacts = self._tables.spans.empty_plan(), self._instance.sharing, []
        for kind, number, second, *_ in chosen:
            if kind == "start":
                starts_s[number] = second
            elif kind == "link":
                window = sharing.windows[number]
                contacts.append(Contact(window.satellite, window.station, second, second + 1))
        found = Found(self._tables.ticks(starts_s), sharing.of_contacts(contacts))
        worth, bound = self._tables.worth(found.starts), -result.mip_dual_bound
        return worth if result.success else bound + 1e-6 * (1 + bound), found

    def _add_paths(self, pairs: Exhaustive) -> None:
        model, satellite = self._model, self._tables.spans.loose.satellite
        arriving, leaving = defaultdict(list), defaultdict(list)
        for before, after in product([NONE, *range(len(satellite))], range(len(satellite))):
            if before != NONE and (before == after or satellite[before] != satellite[after]):
                continue
            if (barriers := pairs.barriers(before, after)) is None:
                continue
            for row, column in np.argwhere(barriers == 0).tolist():
                origin = ("head", satellite[after]) if before == NONE else self._starts[before][row]
                turn = model.variable(("turn", origin, self._starts[after][column]), whole=False)
                leaving[origin].append((turn, 1))
                arriving[self._starts[after][column]].append((turn, 1))
        for start in (start for starts in self._starts for start in starts):
            model.require([*arriving[start], (start, -1)], 0, 0)
            model.require([*leaving[start], (start, -1)], 0)
        for s in np.unique(satellite):
            model.require(leaving["head", s], 1)

    def _add_caps(self) -> None:
        accounts, request = self._tables.accounts, self._tables.request
        for spans in (np.flatnonzero(request == one) for one in np.unique(request)):
            self._model.require([(start, 1) for span in spans for start in self._starts[span]], 1)
        for row, cap in enumerate(accounts.caps):
            users = np.argwhere(accounts.rows == row)
            uses = [
                (one, accounts.uses[span, k]) for span, k in users for one in self._starts[span]
            ]
            self._model.require(uses, cap)

    def _add_contacts(self) -> dict[tuple[int, int], list[Any]]:
        """Returns the variables by satellite and second."""
        sharing, model, links = self._instance.sharing, self._model, defaultdict(list)
        for n, (window, s) in enumerate(zip(sharing.windows, sharing.satellite, strict=True)):
            for second in range(window.start_s, window.end_s):
                links[s, second].append(model.variable(("link", n, second)))
        for key in (key for keys in links.values() for key in keys):
            _, n, second = key
            for rival, gap_s in (pair for pair in sharing.rivals[n] if pair[0] < n):
                near = (("link", rival, at) for at in range(second - gap_s, second + gap_s + 1))
                clashing = [(other, 1) for other in near if other in model.columns]
                model.require([(key, len(clashing)), *clashing], len(clashing))
        return links

    def _add_memory(self, s: int, memory: Any) -> None:
        """A second's level is at least the last one's, plus what is imaged, less what is sent."""
        model, loose, flows = self._model, self._tables.spans.loose, defaultdict(list)
        spans = np.flatnonzero(loose.satellite == s)
        for span in spans:
            for start, offset in product(self._starts[span], range(loose.duration_s[span])):
                flows[start[2] + offset].append((start, memory.imaging_gb_s))
        for (satellite, second), links in self._links.items():
            flows[second] += [(link, -memory.downlink_gb_s) for link in links if satellite == s]
        before: list[tuple[Any, float]] = []
        for second in sorted(flows):
            level = model.variable(("level", s, second), 0, memory.capacity_gb, whole=False)
            model.require(
                [*before, *flows[second], (level, -1)], 0 if before else -memory.initial_gb
            )
            before = [(level, 1)]
        for span in spans if self._instance.delivered_only else ():
            taken = ((start, memory.capacity_gb) for start in self._starts[span])
            model.require([*before, *taken], memory.capacity_gb)
