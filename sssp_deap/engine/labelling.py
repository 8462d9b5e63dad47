"""Each satellite's most valuable path under prices. The bound and the auction are built on it."""

import dataclasses
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..fleet.rules.spans import NONE
from .blocks import MOST_PAIRED_SPANS, Blocks
from .discretisation import Resolution
from .kernels import labels
from .kernels.paths import DONE, OUT_OF_LABELS, PATH, best_paths
from .kernels.tables import FAR, Tables
from .pausing import Pausing, finish

#: Limits on memory, which is taken only as it is used: 256 MB of steps, 192 MB of labels, and
#: 128 MB of least turns.
_MOST_STEPS, _MOST_LABELS, _MOST_PAIRS = 2**27, 2**22, 2**24
#: A kernel cannot be interrupted, so it pauses after about this much work.
_CALL_WORK = 10**7
#: Once a search takes this much work, and this many times the usual, labels are let forget.
_SWOLLEN_WORK, _SWELLING = 8e8, 10
_BITS = 63


class _Clocked(NamedTuple):
    """What depends on the clock."""

    resolution: Resolution
    search: labels.Labels
    path: np.ndarray
    steps: int


def _remembered_as(t: Tables, blocks: Blocks) -> np.ndarray:
    """For each span: itself, or its block's first span of an Apart that lets only one be served."""
    apart, keys = t.spans["apart"][: t.span_count], np.arange(t.span_count)
    own = np.flatnonzero(np.r_[t.links["least"], 0][apart] == FAR)
    groups = blocks.of_span[own] * len(t.links) + apart[own]
    _, first, group = np.unique(groups, return_index=True, return_inverse=True)
    keys[own] = own[first][group]
    return keys


class Labelling:
    """Set the fields of `stops`, then ask for `paths`. Each thread needs one of its own."""

    resolution: Resolution
    _search: labels.Labels
    _path: np.ndarray

    def __init__(self, t: Tables, blocks: Blocks, resolution: Resolution, relaxed: bool) -> None:
        self.t, self.blocks, self._relaxed = t, blocks, relaxed
        self.stops = np.zeros(t.span_count, labels.STOP)
        self.has_starts = (t.spans["first"] <= t.spans["last"])[: t.span_count]
        pair_counts = np.where(blocks.sizes <= MOST_PAIRED_SPANS, blocks.sizes, 0)[blocks.of_span]
        pair_counts *= t.stores["turning"].any()
        pair_counts[np.cumsum(pair_counts) > _MOST_PAIRS] = 0
        self._pairs_at = np.where(pair_counts, np.cumsum(pair_counts) - pair_counts, NONE)
        self._least_turns_s = np.full(pair_counts.sum(), -1.0)
        self._owners = np.zeros((t.span_count, _BITS), np.int32)
        self._remembered_as = _remembered_as(t, blocks)
        #: Longer cycles are let be, since forbidding them makes the most labels.
        self.longest_cycle = math.inf
        self._sweep = np.zeros(1, labels.SWEEP)
        self._former: _Clocked | None = None
        self._begin(resolution)

    def set_resolution(self, resolution: Resolution) -> None:
        """What was tabulated on the last clock is kept, in case it is set again."""
        steps = self._sweep["steps"].item()
        former, self._former = (
            self._former,
            _Clocked(self.resolution, self._search, self._path, steps),
        )
        if former is not None and former.resolution.shift == resolution.shift:
            self.resolution, self._search, self._path, self._sweep["steps"] = former
        else:
            self._begin(resolution)

    def _begin(self, resolution: Resolution) -> None:
        self.resolution, searched = resolution, resolution.searchable
        beats = (self.blocks.rows[:, 2] >> resolution.beat_shift) + 2
        most_beats = beats[searched].max(initial=1)
        most_nodes = resolution.nodes[searched].max(initial=1)
        self._sweep["steps"] = 0
        self._search = labels.Labels(
            relaxed=int(self._relaxed),
            beat_shift=resolution.beat_shift,
            shifts=resolution.shifts,
            stops=self.stops,
            owners=self._owners,
            sweep=self._sweep,
            labels=np.zeros(2**14, labels.LABEL),
            node_at=resolution.node_at,
            floors=np.zeros(most_nodes),
            queued=np.zeros(most_nodes, np.int32),
            alive=np.zeros(most_beats, np.int64),
            freed=np.zeros(most_beats, np.int64),
            steps_at=np.zeros(resolution.node_at[-1], np.int32),
            steps=np.zeros(int(min(_MOST_STEPS, resolution.work.sum() + 2)), np.uint16),
            pairs_at=self._pairs_at,
            least_turns_s=self._least_turns_s,
        )
        self._path = np.zeros(int(np.minimum(beats, resolution.nodes)[searched].sum()), PATH)

    @property
    def work(self) -> int:
        """All that it has done. Unlike the time taken, it is the same on every machine."""
        return self._sweep["work"].item()

    def paths(
        self, chosen: np.ndarray, slack: float = math.inf, halt: Callable[[], bool] = bool
    ) -> np.ndarray | None:
        """`search`, to its end or until `halt` is true."""
        return finish(self.search(chosen, slack), halt)

    def search(self, chosen: np.ndarray, slack: float = math.inf) -> Pausing[np.ndarray | None]:
        """The visits of these blocks' best paths; None if one could not be searched.

        A finite `slack` is the width of a beam, as a share of what a visit usually gains.
        """
        rows, sweep = self.blocks.rows[chosen], self._sweep[0]
        if not self.resolution.searchable[chosen].all():
            return None
        if slack < math.inf and len(chosen):
            slack *= self._set_handicaps(slice(rows[:, 0].min(), rows[:, 1].max()))
        sweep["blocks_done"], sweep["path_length"], sweep["beat"] = 0, 0, NONE
        sweep["slack"] = slack
        most_work = self.work + _SWOLLEN_WORK + _SWELLING * self.resolution.work[chosen].sum()
        while True:
            sweep["forgetful"] |= self.work > most_work
            until_work = self.work + _CALL_WORK
            status = best_paths(self.t, self._search, rows, until_work, self._path)
            if status == DONE:
                return self._path[: sweep["path_length"]][::-1].copy()
            if status != OUT_OF_LABELS:
                yield
            elif len(self._search.labels) < _MOST_LABELS:
                more = np.zeros(4 * len(self._search.labels), labels.LABEL)
                self._search = dataclasses.replace(self._search, labels=more)
                sweep["beat"] = NONE
            else:
                return None

    def _set_handicaps(self, own: slice) -> float:
        """Charge these spans for their length. Returns the usual gain of a visit."""
        spans, stops = self.t.spans[own], self.stops[own]
        gains = (spans["weight"] - stops["price"])[stops["usable"]].clip(0)
        usual = float(gains @ (gains / gains.sum())) if gains.any() else 0.0
        busy = spans["duration"] + self.t.satellites["reach"][spans["satellite"]] / 4
        stops["handicap"] = usual * spans["duration"] / busy.mean()
        return usual

    def forbid_cycles(self, spans: np.ndarray) -> None:
        """Where a path came back to a span, let none do so by that way."""
        keys = self._remembered_as[spans]
        order = np.argsort(keys, kind="stable")
        again = np.flatnonzero(keys[order][1:] == keys[order][:-1])
        for first, second in zip(order[again].tolist(), order[again + 1].tolist(), strict=True):
            if second - first <= self.longest_cycle:
                self.keep_in_mind(keys.item(first), spans[first + 1 : second])

    def keep_in_mind(self, span: int, others: np.ndarray) -> None:
        """Let paths remember `span` as they go by `others`, where its bit is not another's."""
        stops = self.stops
        if bit := stops["bit"].item(span) or self._new_bit(span, others):
            vacant = others[(stops["keeps"][others] | stops["bit"][others]) & bit == 0]
            stops["keeps"][vacant] |= bit
            self._owners[vacant, bit.bit_length() - 1] = span

    def remembered(self) -> np.ndarray:
        """Rows of a span, and another that keeps it in mind."""
        keeper, place = np.nonzero(self.stops["keeps"][:, None] >> np.arange(_BITS) & 1)
        return np.c_[self._owners[keeper, place], keeper]

    def forget_cycles(self) -> None:
        self.stops["bit"] = self.stops["keeps"] = 0

    def _new_bit(self, span: int, keepers: np.ndarray) -> int:
        """Give a span the bit that is least in use round it. 0 if it keeps all for others."""
        first = self.blocks.open_from[span]
        near = np.arange(first, first + self.blocks.near[span])
        users = self._bits_in_use(near) + len(near) * self._bits_in_use(keepers)
        alike = np.flatnonzero(self._remembered_as == span)
        vacant = np.flatnonzero(self._bits_in_use(alike) == 0)
        if not len(vacant):
            return 0
        place = vacant.item(users[vacant].argmin())
        self.stops["bit"][alike], self._owners[alike, place] = 1 << place, span
        return 1 << place

    def _bits_in_use(self, spans: np.ndarray) -> np.ndarray:
        """For each bit, how many of these spans have a use for it."""
        bits = self.stops["keeps"][spans] | self.stops["bit"][spans]
        return (bits[:, None] >> np.arange(_BITS) & 1).sum(axis=0)
