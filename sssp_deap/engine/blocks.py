"""A satellite's spans in runs that a path search can take one at a time."""

from itertools import pairwise

import numpy as np

from .kernels.tables import BY_DISTANCE, Tables

_CROWDED_SPANS, _ROOMY_SPANS = 20, 4
_LONG_TURN = 4
#: Up to this many spans of a block, the least turn between each two can be kept.
MOST_PAIRED_SPANS = 2000


class Blocks:
    """Runs of a satellite's spans, so far apart that any turn fits from one run to the next.

    With `priced_turns`, a satellite whose turns draw on a store has one block, since the turn from
    one run to the next then matters too.
    """

    def __init__(self, t: Tables, priced_turns: bool = False) -> None:
        rows = []
        #: For each span: no earlier one is still open when it opens.
        self.open_from = np.zeros(t.span_count, np.int64)
        #: For each span: how many are within its reach.
        self.near = np.zeros(t.span_count, np.int64)
        is_priced = priced_turns & turns_draw(t) & (t.satellites["kind"] == BY_DISTANCE)
        for satellite in np.flatnonzero(t.satellites["end"] > t.satellites["begin"]):
            sat = t.satellites[satellite]
            begin = sat["begin"]
            spans = t.spans[begin : sat["end"]]
            free_at = spans["last"] + spans["duration"] + sat["reach"]
            all_free_at = np.maximum.accumulate(free_at)
            open_from = np.searchsorted(np.maximum.accumulate(spans["last"]), spans["opens"])
            self.open_from[begin : sat["end"]] = begin + open_from
            self.near[begin : sat["end"]] = np.searchsorted(spans["opens"], free_at) - open_from
            cuts = np.flatnonzero(spans["opens"][1:] > all_free_at[:-1]) + 1
            if is_priced[satellite] and len(spans) <= MOST_PAIRED_SPANS:
                cuts = cuts[:0]
            for first, end in pairwise([0, *cuts.tolist(), len(spans)]):
                ticks = all_free_at[end - 1] - spans["opens"][first] + 2
                rows.append((begin + first, begin + end, ticks))
        #: First span, end and ticks of each block.
        self.rows = np.array(rows, np.int64).reshape(-1, 3)
        self.sizes = self.rows[:, 1] - self.rows[:, 0]
        self.satellite = t.spans["satellite"][self.rows[:, 0]]
        self.of_span = np.repeat(np.arange(len(self.rows)), self.sizes)
        spans = t.spans[: t.span_count]
        starts = np.maximum(spans["last"] - spans["opens"] + 1, 0) + 2
        #: Whether so many spans are open at once, or so roomy, that a beam is worth its loss.
        self.crowded = self.near @ starts > _CROWDED_SPANS * starts.sum()
        self.crowded |= starts.sum() > _ROOMY_SPANS * spans["duration"].sum()
        #: Whether the longest turn takes several images' time, so that a plan is a matter of route.
        reach = t.satellites["reach"][spans["satellite"]]
        self.long_turns = reach.sum() >= _LONG_TURN * spans["duration"].sum()

    def sums(self, of_spans: np.ndarray) -> np.ndarray:
        return np.bincount(self.of_span, of_spans, len(self.rows))


def turns_draw(t: Tables) -> np.ndarray:
    """For each satellite, whether its turns draw on a store."""
    own_stores = (t.stores[sat["stores_begin"] : sat["stores_end"]] for sat in t.satellites)
    return np.array([stores["turning"].any() for stores in own_stores])
