"""The task of beam search over sequences. It does best where each request has one long window.

Sequences that end in the same bucket of time compete. The bound's prices, which are Lagrange
multipliers, stand for what a sequence gives up by serving a request now and not later.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from ..engine.kernels.beam import GROUP_SIZE, SEQUENCE, TERMS, Beam, sweep
from ..engine.shared_state import Candidate, Search, SharedState
from ..engine.tables.problem_data import ProblemData
from ..fleet.rules.spans import NONE

#: A step, and a whole search of a block, extend a sequence by a span about this many times at most.
_STEP_WORK, _MOST_WORK = 1e6, 5e8
_MOST_SEQUENCES = 2**22  # 160 MB
#: The first beam is this many doublings wider than the narrowest that the kernel allows.
_FIRST_DOUBLINGS = 2
#: The beam suits an instance if this share of the spans are the only one of their request.
_LEAST_SOLE_SHARE = 0.9
#: The average image takes about this many buckets of time, unless it has fewer ticks.
_BUCKETS_AN_IMAGE = 12
#: A deposit is its request's price, times a random share between these, with some noise.
_DEPOSIT_SHARES, _MOST_NOISE = (0.9, 1.05), 0.1


class _Sizes:
    """The sizes of an instance's beams. The arrays have an entry for each block."""

    def __init__(self, tables: ProblemData) -> None:
        blocks = tables.blocks
        usual_duration = tables.spans.exact_ticks.duration.mean()
        self.bucket_shift = max(0, int(np.log2(usual_duration / _BUCKETS_AN_IMAGE) + 0.5))
        self.buckets = (blocks.rows[:, 2] >> self.bucket_shift) + 1
        #: About how many spans can extend a sequence.
        self.spans_near = blocks.sums(blocks.near) / blocks.sizes + 1
        #: The widest beam that the limits on work and memory allow.
        self.widest = np.minimum(_MOST_WORK / self.spans_near, _MOST_SEQUENCES) / self.buckets


def suits_beam_search(tables: ProblemData) -> bool:
    """Whether blocks are nearly independent, and none is too large for the first beam."""
    if tables.has_resources or len(tables.links) or len(tables.spans.past) or not len(tables.spans):
        return False
    if _is_sole(tables).mean() < _LEAST_SOLE_SHARE:
        return False
    return _Sizes(tables).widest.min() >= GROUP_SIZE * 2**_FIRST_DOUBLINGS


def _is_sole(tables: ProblemData) -> np.ndarray:
    """Whether each span is the only one of its request."""
    return np.bincount(tables.request)[tables.request] == 1


def new_beam(
    spans: range, buckets: int, width: int, shift: int, by_span: bool, terms: np.ndarray
) -> Beam:
    sequences = np.zeros(buckets * width + 1, SEQUENCE)
    sequences["rank"] = -np.inf
    return Beam(
        sequences=sequences,
        width=width,
        shift=shift,
        by_span=int(by_span),
        worst_ranks=np.full(buckets * width // GROUP_SIZE, -np.inf),
        begin=spans.start,
        end=spans.stop,
        terms=terms,
        still_open=np.zeros(len(spans) + 1, np.int64),
    )


class BeamSearch(Search):
    """Searches the blocks in turn, and then again with a beam twice as wide. It needs prices."""

    long_steps = False
    counted_steps = 2

    def __init__(self, tables: ProblemData, seed: int) -> None:
        self._tables, self._sizes = tables, _Sizes(tables)
        self._rng = np.random.default_rng(seed)
        self._is_sole = _is_sole(tables)
        self._terms = np.zeros(len(tables.spans), TERMS)
        self._work: Iterator[None] | None = None

    def step(self, shared: SharedState) -> None:
        if self._work is None:
            self._work = self._search(shared)
        next(self._work)

    def _search(self, shared: SharedState) -> Iterator[None]:
        most_doublings = np.log2(self._sizes.widest / GROUP_SIZE).astype(int).tolist()
        for doublings in count(_FIRST_DOUBLINGS):
            for block, most in enumerate(most_doublings):
                yield from self._search_block(block, GROUP_SIZE << min(doublings, most), shared)

    def _search_block(self, block: int, width: int, shared: SharedState) -> Iterator[None]:
        assert shared.prices is not None
        begin, end, _ = self._tables.blocks.rows[block].tolist()
        self._set_terms(slice(begin, end), shared.prices.requests)
        buckets, spans_near = self._sizes.buckets.item(block), self._sizes.spans_near[block]
        # In a narrow beam, sequences compete by their last span, or similar ones would fill it.
        by_span = width // GROUP_SIZE <= 2 * spans_near
        shift = self._sizes.bucket_shift
        beam = new_beam(range(begin, end), buckets, width, shift, by_span, self._terms)
        stride = 1 + int(_STEP_WORK / width / spans_near)
        for bucket in range(0, buckets, stride):
            yield
            sweep(self._tables.for_plans, beam, bucket, min(bucket + stride, buckets))
        if self._found is None:
            self._found = Candidate(shared.best.copy())
        self._found.starts[begin:end] = NONE
        visit = beam.sequences[beam.sequences["gain"].argmax()]
        while visit["rank"] > -np.inf:  # trace the best sequence back to the empty one
            self._found.starts[visit["span"]] = visit["start"]
            visit = beam.sequences[visit["parent"]]

    def _set_terms(self, own: slice, request_prices: np.ndarray) -> None:
        """A visit pays its request's price. For a sole span it is a deposit, until that closes."""
        terms, is_sole = self._terms[own], self._is_sole[own]
        prices = request_prices[self._tables.request[own]]
        noise = 1 + self._rng.uniform(0, _MOST_NOISE) * (self._rng.random(len(terms)) - 0.5)
        deposits = prices * noise * self._rng.uniform(*_DEPOSIT_SHARES)
        terms["price"] = np.where(is_sole, 0, prices)
        terms["deposit"] = np.where(is_sole, deposits, 0)
        terms["key"] = self._rng.integers(1, 2**62, len(terms))
        terms["visited_by"] = NONE
