"""Each satellite's most valuable path under prices. The bound and the auction are built on it."""

import dataclasses
import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ..kernels import labels
from ..kernels.paths import OUT_OF_LABELS, PATH, best_paths
from ..kernels.tables import NONE, Tables

#: Limits on memory, which is taken only as it is used: 256 MB of steps, 192 MB of labels,
#: 128 MB of least turns, and 12 bytes a start for the largest block.
_MOST_STEPS, _MOST_LABELS, _MOST_PAIRS, _MOST_NODES = 2**27, 2**22, 2**24, 2**23
#: Work is counted in pairs of a start and a span within its reach. Kernels cannot be interrupted,
#: so a call gets about the first amount, and a block with more than the second is not searched.
_CALL_WORK, _BLOCK_WORK = 2e7, 2e9
_CROWDED_SPANS, _ROOMY_SPANS, _BITS = 20, 4, 63


class Blocks:
    """Runs of a satellite's spans, so far apart that any turn fits from one run to the next."""

    def __init__(self, t: Tables) -> None:
        rows, work = [], []
        #: For each span: no earlier one is still open when it opens.
        self.open_from = np.zeros(t.span_count, np.int64)
        self.node_at = np.r_[0, np.cumsum(_sizes(t))]
        for craft in t.crafts[t.crafts["end"] > t.crafts["begin"]]:
            begin = craft["begin"]
            spans = t.spans[begin : craft["end"]]
            free_at = spans["last"] + spans["duration"] + craft["reach"]
            all_free_at = np.maximum.accumulate(free_at)
            open_from = np.searchsorted(np.maximum.accumulate(spans["last"]), spans["opens"])
            self.open_from[begin : craft["end"]] = begin + open_from
            near = np.searchsorted(spans["opens"], free_at) - open_from
            pairs = near * np.diff(self.node_at[begin : craft["end"] + 1])
            cuts = np.flatnonzero(spans["opens"][1:] > all_free_at[:-1]) + 1
            for first, end in pairwise([0, *cuts.tolist(), len(spans)]):
                ticks = all_free_at[end - 1] - spans["opens"][first] + 2
                rows.append((begin + first, begin + end, ticks))
                work.append(pairs[first:end].sum())
        #: First span, end and ticks of each block.
        self.rows = np.array(rows, np.int64).reshape(-1, 3)
        self.work = np.array(work, float)
        self.sizes = self.rows[:, 1] - self.rows[:, 0]
        self.nodes = self.node_at[self.rows[:, 1]] - self.node_at[self.rows[:, 0]]
        self.satellite = t.spans["satellite"][self.rows[:, 0]]
        self.of_span = np.repeat(np.arange(len(self.rows)), self.sizes)
        #: Whether so many spans are open at once, or so roomy, that a beam is worth its loss.
        self.crowded = self.work.sum() > _CROWDED_SPANS * self.nodes.sum()
        self.crowded |= self.nodes.sum() > _ROOMY_SPANS * t.spans["duration"].sum()
        self.searchable = (self.work <= _BLOCK_WORK) & (self.nodes <= _MOST_NODES)
        self.searchable[self.of_span[_sizes(t) >= 2**16]] = False


def _sizes(t: Tables) -> np.ndarray:
    spans = t.spans[: t.span_count]
    return np.maximum(spans["last"] - spans["opens"] + 1, 0) + labels.FIRST_NODE


class Pathfinder:
    """Set the fields of `stops`, then ask for `paths`. Each thread needs one of its own."""

    def __init__(self, t: Tables, blocks: Blocks, relaxed: bool) -> None:
        self.t, self.blocks = t, blocks
        self.stops = np.zeros(t.span_count, labels.STOP)
        self.has_starts = (t.spans["first"] <= t.spans["last"])[: t.span_count]
        pair_counts = np.where(blocks.sizes <= 2000, blocks.sizes, 0)[blocks.of_span]
        pair_counts *= t.stores["turning"].any()
        pair_counts[np.cumsum(pair_counts) > _MOST_PAIRS] = 0
        searched = blocks.searchable
        ticks = blocks.rows[searched, 2].max(initial=1)
        nodes = blocks.nodes[searched].max(initial=1)
        self._search = labels.Labels(
            relaxed=int(relaxed),
            stops=self.stops,
            counts=np.zeros(1, labels.COUNTS),
            labels=np.zeros(2**14, labels.LABEL),
            node_at=blocks.node_at,
            floors=np.zeros(nodes),
            queued=np.zeros(nodes, np.int32),
            alive=np.zeros(ticks, np.int64),
            freed=np.zeros(ticks, np.int64),
            steps_at=np.zeros(blocks.node_at[-1], np.int32),
            steps=np.zeros(int(min(_MOST_STEPS, blocks.work.sum() + 2)), np.uint16),
            pairs_at=np.where(pair_counts, np.cumsum(pair_counts) - pair_counts, NONE),
            least_turns_s=np.full(pair_counts.sum(), -1.0),
        )
        self._grouped: dict[bytes, tuple[list[np.ndarray], list[int]]] = {}
        shortest = t.spans["duration"][: t.span_count].min(initial=10**9)
        self._path = np.zeros(int((blocks.rows[:, 2] // shortest + 1).sum()), PATH)

    def paths(
        self, chosen: np.ndarray, slack: float = math.inf, halt: Callable[[], bool] = bool
    ) -> tuple[np.ndarray, list[int]]:
        """The visits of these blocks' best paths, and the blocks that could not be searched.

        A finite `slack` is the width of a beam, as a share of what a visit usually gains.
        """
        if slack < math.inf and len(chosen):
            rows = self.blocks.rows[chosen]
            slack *= self._set_handicaps(slice(rows[:, 0].min(), rows[:, 1].max()))
        groups, missed = self._batches(chosen)
        length = 0
        while groups:
            group = groups.pop()
            if halt():
                missed += group.tolist()
                continue
            rows = self.blocks.rows[group]
            added = best_paths(self.t, self._search, rows, float(slack), self._path[length:])
            if added != OUT_OF_LABELS:
                length += added
            elif len(self._search.labels) < _MOST_LABELS:
                more = np.zeros(4 * len(self._search.labels), labels.LABEL)
                self._search = dataclasses.replace(self._search, labels=more)
                groups.append(group)
            elif len(group) > 1:
                groups += np.split(group, len(group))
            else:
                missed += group.tolist()
        return self._path[:length][::-1].copy(), missed

    def _batches(self, chosen: np.ndarray) -> tuple[list[np.ndarray], list[int]]:
        """These blocks in groups that each make a short call, and those too large to search."""
        if (key := chosen.tobytes()) not in self._grouped:
            searchable = self.blocks.searchable[chosen]
            calls = np.cumsum(self.blocks.work[chosen[searchable]]) // _CALL_WORK
            groups = np.split(chosen[searchable], np.flatnonzero(np.diff(calls)) + 1)
            self._grouped[key] = groups, chosen[~searchable].tolist()
        groups, too_large = self._grouped[key]
        return list(groups), list(too_large)

    def _set_handicaps(self, own: slice) -> float:
        """Charge these spans for their length. Returns the usual gain of a visit."""
        spans, stops = self.t.spans[own], self.stops[own]
        gains = (spans["weight"] - stops["price"])[stops["usable"]].clip(0)
        usual = float(gains @ gains / max(gains.sum(), 1e-300))
        busy = spans["duration"] + self.t.crafts["reach"][spans["satellite"]] / 4
        stops["handicap"] = usual * spans["duration"] / busy.mean()
        return usual

    def forbid_cycles(self, spans: np.ndarray) -> int:
        """Where a path came back to a span, let none do so by that way. Returns how many did."""
        order = np.argsort(spans, kind="stable")
        again = np.flatnonzero(spans[order][1:] == spans[order][:-1])
        for first, second in zip(order[again].tolist(), order[again + 1].tolist(), strict=True):
            self.stops["keeps"][spans[first + 1 : second]] |= self._bit(spans[first])
        return len(again)

    def forget_cycles(self) -> None:
        self.stops["bit"] = self.stops["keeps"] = 0

    def _bit(self, span: int) -> int:
        """A span's bit: one that no label can still hold for another span. 0 if none is left."""
        if not self.stops["bit"][span]:
            begin, end, _ = self.blocks.rows[self.blocks.of_span[span]]
            others, own = self.t.spans[begin:end], self.t.spans[span]
            pad = self.t.crafts["reach"][own["satellite"]] + others["duration"].max() + 1
            near = (others["opens"] <= own["last"] + pad) & (others["last"] + pad >= own["opens"])
            taken = int(np.bitwise_or.reduce(self.stops["bit"][begin:end][near]))
            lowest_free = ~taken & (taken + 1)
            self.stops["bit"][span] = lowest_free if lowest_free < 1 << _BITS else 0
        return self.stops["bit"][span]
