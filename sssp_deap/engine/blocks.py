"""Blocks: groups of one satellite's spans whose best paths can be found independently."""

from itertools import pairwise

import numpy as np

from .kernels.tables import BY_DISTANCE, Tables

#: An instance is crowded if the average start has more than this many spans within its reach,
#: or if there are more than this many starts for each tick that the observations take.
_CROWDED_SPANS, _CROWDED_STARTS = 20, 4
#: Turns are long if the longest takes this many times as long as the average observation.
_LONG_TURN = 4
#: A block with up to this many spans can cache the shortest turn between each two of them.
MOST_PAIRED_SPANS = 2000


class Blocks:
    """Runs of consecutive spans, so far apart that any turn fits from one run to the next.

    With `priced_turns`, a satellite whose turns draw on a store has a single block, since the turn
    from one run to the next then has a cost too.
    """

    def __init__(self, t: Tables, priced_turns: bool = False) -> None:
        #: For each span, the first span of its satellite that has not closed when it opens.
        self.open_from = np.zeros(t.span_count, np.int64)
        #: For each span, how many from `open_from` on open before it and its longest turn end.
        self.near = np.zeros(t.span_count, np.int64)
        has_costly_turns = turns_use_a_store(t) & (t.satellites["kind"] == BY_DISTANCE)
        rows = []
        for satellite in np.flatnonzero(t.satellites["end"] > t.satellites["begin"]):
            sat = t.satellites[satellite]
            begin = sat["begin"]
            spans = t.spans[begin : sat["end"]]
            free_at = spans["last"] + spans["duration"] + sat["reach"]
            all_free_at = np.maximum.accumulate(free_at)
            open_from = np.searchsorted(np.maximum.accumulate(spans["last"]), spans["opens"])
            self.open_from[begin : sat["end"]] = begin + open_from
            self.near[begin : sat["end"]] = np.searchsorted(spans["opens"], free_at) - open_from
            cuts = (np.flatnonzero(spans["opens"][1:] > all_free_at[:-1]) + 1).tolist()
            if priced_turns and has_costly_turns[satellite] and len(spans) <= MOST_PAIRED_SPANS:
                cuts = []
            for first, end in pairwise([0, *cuts, len(spans)]):
                ticks = all_free_at[end - 1] - spans["opens"][first] + 2
                rows.append((begin + first, begin + end, ticks))
        #: A row for each block: its first span, one past its last span, and its length in ticks.
        self.rows = np.array(rows, np.int64).reshape(-1, 3)
        self.sizes = self.rows[:, 1] - self.rows[:, 0]
        self.satellite = t.spans["satellite"][self.rows[:, 0]]
        self.of_span = np.repeat(np.arange(len(self.rows)), self.sizes)
        spans = t.spans[: t.span_count]
        imaging_ticks = spans["duration"].sum()
        starts = np.maximum(spans["last"] - spans["opens"] + 1, 0) + 2
        #: Whether an exact search of paths is so slow that a beam is the better choice.
        self.crowded = self.near @ starts > _CROWDED_SPANS * starts.sum()
        self.crowded |= starts.sum() > _CROWDED_STARTS * imaging_ticks
        reach = t.satellites["reach"][spans["satellite"]]
        #: Whether turns take so much of the time that the problem is mainly one of routing.
        self.long_turns = reach.sum() >= _LONG_TURN * imaging_ticks

    def sums(self, of_spans: np.ndarray) -> np.ndarray:
        """Add up a value of each span, block by block."""
        return np.bincount(self.of_span, of_spans, len(self.rows))


def turns_use_a_store(t: Tables) -> np.ndarray:
    """For each satellite, whether its turns draw on a store, such as its battery."""
    own_stores = (t.stores[sat["stores_begin"] : sat["stores_end"]] for sat in t.satellites)
    return np.array([stores["turning"].any() for stores in own_stores])
