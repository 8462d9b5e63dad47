"""A labelling algorithm for each satellite's best path, for the bound and for `path_moves`.

A path earns its observations' worths less their prices, which are Lagrange multipliers or bids.
It may visit a span twice until that cycle is forbidden, as in the ng-route relaxation.
"""

import dataclasses
import math

import numpy as np

from ..fleet.rules.spans import NONE
from .blocks import MOST_PAIRED_SPANS, Blocks
from .discretisation import Resolution
from .kernels import labels
from .kernels.paths import DONE, OUT_OF_LABELS, PATH, best_paths
from .kernels.tables import FAR, Tables
from .pausing import Pausable

#: These allow 256 MB of cached arcs between nodes, 192 MB of labels and 128 MB of shortest turns.
#: Memory is taken only as it is used.
_MOST_ARCS, _MOST_LABELS, _MOST_PAIRS = 2**27, 2**22, 2**24
#: A kernel cannot be interrupted, so it returns after about this much work.
_CALL_WORK = 10**7
#: Once a search has taken this much work plus this many times its estimate, labels may forget
#: where they have been. That keeps their number down, and only lets more paths through.
_SWOLLEN_WORK, _SWOLLEN_FACTOR = 8e8, 10
#: A label's memory of the spans that it has visited has this many bits.
_BITS = 63


def _remembered_as(t: Tables, blocks: Blocks) -> np.ndarray:
    """For each span, the span that stands for it in a label's memory, which is usually itself.

    If an Apart lets only one request be served, its first span in a block stands for all there.
    """
    apart = t.spans["apart"][: t.span_count]
    exclusive = np.flatnonzero(np.r_[t.links["least"], 0][apart] == FAR)
    groups = blocks.of_span[exclusive] * len(t.links) + apart[exclusive]
    _, first, group = np.unique(groups, return_index=True, return_inverse=True)
    keys = np.arange(t.span_count)
    keys[exclusive] = exclusive[first][group]
    return keys


class Labelling:
    """Set each span's price and use in `span_info`, then `search`. Each thread needs its own."""

    def __init__(self, t: Tables, blocks: Blocks, resolution: Resolution, relaxed: bool) -> None:
        """A `relaxed` search judges each turn at its most favourable, as a bound needs."""
        self.t, self.blocks, self._relaxed = t, blocks, relaxed
        self.span_info = np.zeros(t.span_count, labels.SPAN_INFO)
        self.has_starts = (t.spans["first"] <= t.spans["last"])[: t.span_count]
        # The shortest turn between two spans is cached only where a turn can have a price.
        is_cached = (blocks.sizes <= MOST_PAIRED_SPANS) & t.stores["turning"].any()
        pair_counts = np.where(is_cached, blocks.sizes, 0)[blocks.of_span]
        pair_counts[np.cumsum(pair_counts) > _MOST_PAIRS] = 0
        self._pairs_at = np.where(pair_counts, np.cumsum(pair_counts) - pair_counts, NONE)
        self._least_turns_s = np.full(pair_counts.sum(), -1.0)
        self._owners = np.zeros((t.span_count, _BITS), np.int32)
        self._remembered_as = _remembered_as(t, blocks)
        #: Longer cycles than this stay allowed, since forbidding them makes the most labels.
        self.longest_cycle = math.inf
        self._sweep = np.zeros(1, labels.SWEEP)
        self._previous: tuple[Resolution, labels.Labels, np.ndarray, int] | None = None
        self._allocate(resolution)

    def _allocate(self, resolution: Resolution) -> None:
        self.resolution = resolution
        searchable = resolution.searchable
        buckets = (self.blocks.rows[:, 2] >> resolution.bucket_shift) + 2
        most_buckets = buckets[searchable].max(initial=1)
        most_nodes = resolution.nodes[searchable].max(initial=1)
        self._sweep["arcs"] = 0
        self._search = labels.Labels(
            relaxed=int(self._relaxed),
            bucket_shift=resolution.bucket_shift,
            shifts=resolution.shifts,
            span_info=self.span_info,
            owners=self._owners,
            sweep=self._sweep,
            labels=np.zeros(2**14, labels.LABEL),
            node_at=resolution.node_at,
            floors=np.zeros(most_nodes),
            queued=np.zeros(most_nodes, np.int32),
            open_bits=np.zeros(most_buckets, np.int64),
            freed=np.zeros(most_buckets, np.int64),
            arcs_at=np.zeros(resolution.node_at[-1], np.int32),
            arcs=np.zeros(int(min(_MOST_ARCS, resolution.work.sum() + 2)), np.uint16),
            pairs_at=self._pairs_at,
            least_turns_s=self._least_turns_s,
        )
        self._path = np.zeros(int(np.minimum(buckets, resolution.nodes)[searchable].sum()), PATH)

    def set_resolution(self, resolution: Resolution) -> None:
        """Change the resolution. The last one's cached arcs are kept, in case it is set again."""
        cached = self._previous
        self._previous = self.resolution, self._search, self._path, self._sweep["arcs"].item()
        if cached is not None and cached[0].shift == resolution.shift:
            self.resolution, self._search, self._path, self._sweep["arcs"] = cached
        else:
            self._allocate(resolution)

    @property
    def work(self) -> int:
        """The work of all searches so far. Unlike their time, it is the same on every machine."""
        return self._sweep["work"].item()

    def search(self, blocks: np.ndarray, slack: float = math.inf) -> Pausable[np.ndarray | None]:
        """Find the visits of these blocks' best paths; or None, if memory does not allow it.

        A finite `slack` is the width of a beam, as a share of what a visit usually gains.
        """
        if not self.resolution.searchable[blocks].all():
            return None
        rows, sweep = self.blocks.rows[blocks], self._sweep[0]
        if slack < math.inf and len(blocks):
            slack *= self._set_handicaps(slice(rows[:, 0].min(), rows[:, 1].max()))
        sweep["blocks_done"] = sweep["path_length"] = 0
        sweep["bucket"] = NONE
        sweep["slack"] = slack
        most_work = self.work + _SWOLLEN_WORK + _SWOLLEN_FACTOR * self.resolution.work[blocks].sum()
        while True:
            if self.work > most_work:
                sweep["forgetful"] = True
            status = best_paths(self.t, self._search, rows, self.work + _CALL_WORK, self._path)
            if status == DONE:
                return self._path[: sweep["path_length"]][::-1].copy()
            if status != OUT_OF_LABELS:
                yield
            elif len(self._search.labels) < _MOST_LABELS:
                more = np.zeros(4 * len(self._search.labels), labels.LABEL)
                self._search = dataclasses.replace(self._search, labels=more)
                sweep["bucket"] = NONE  # the present block begins again
            else:
                return None

    def _set_handicaps(self, own: slice) -> float:
        """Have the beam charge these spans for their time. Returns the usual gain of a visit."""
        spans, span_info = self.t.spans[own], self.span_info[own]
        gains = (spans["weight"] - span_info["price"])[span_info["usable"]].clip(0)
        usual_gain = float(gains @ (gains / gains.sum())) if gains.any() else 0.0
        busy = spans["duration"] + self.t.satellites["reach"][spans["satellite"]] / 4
        span_info["handicap"] = usual_gain * spans["duration"] / busy.mean()
        return usual_gain

    def forbid_cycles(self, spans: np.ndarray) -> None:
        """Forbid in later searches each cycle of the path that visits these spans."""
        keys = self._remembered_as[spans]
        order = np.argsort(keys, kind="stable")
        again = np.flatnonzero(keys[order][1:] == keys[order][:-1])
        for first, second in zip(order[again].tolist(), order[again + 1].tolist(), strict=True):
            if second - first <= self.longest_cycle:
                self.add_to_memory(keys.item(first), spans[first + 1 : second])

    def add_to_memory(self, span: int, others: np.ndarray) -> None:
        """Make labels remember `span` as they visit `others`, wherever its bit is free."""
        span_info = self.span_info
        if bit := span_info["bit"].item(span) or self._assign_bit(span, others):
            bits_in_use = span_info["neighbours"][others] | span_info["bit"][others]
            vacant = others[(bits_in_use & bit) == 0]
            span_info["neighbours"][vacant] |= bit
            self._owners[vacant, bit.bit_length() - 1] = span

    def remembered(self) -> np.ndarray:
        """Rows of a span, and another span at which labels still remember it."""
        keeper, place = np.nonzero((self.span_info["neighbours"][:, None] >> np.arange(_BITS)) & 1)
        return np.c_[self._owners[keeper, place], keeper]

    def forget_cycles(self) -> None:
        self.span_info["bit"] = self.span_info["neighbours"] = 0

    def _assign_bit(self, span: int, keepers: np.ndarray) -> int:
        """Give a span the bit that is least used near it. Returns that, or 0 if none is free."""
        first = self.blocks.open_from[span]
        near = np.arange(first, first + self.blocks.near[span])
        users = self._bits_in_use(near) + len(near) * self._bits_in_use(keepers)
        alike = np.flatnonzero(self._remembered_as == span)
        vacant = np.flatnonzero(self._bits_in_use(alike) == 0)
        if not len(vacant):
            return 0
        place = vacant.item(users[vacant].argmin())
        self.span_info["bit"][alike] = 1 << place
        self._owners[alike, place] = span
        return 1 << place

    def _bits_in_use(self, spans: np.ndarray) -> np.ndarray:
        """For each bit, how many of these spans use it, for themselves or for another span."""
        bits = self.span_info["neighbours"][spans] | self.span_info["bit"][spans]
        return ((bits[:, None] >> np.arange(_BITS)) & 1).sum(axis=0)
