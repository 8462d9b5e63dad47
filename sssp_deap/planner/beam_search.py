"""The task that searches sequences by a beam. It wins where each request has one long window."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from ..engine.blocks import Blocks
from ..engine.kernels.beam import SEQUENCE, TERMS, WAYS, Beam, sweep
from ..engine.shared_state import Candidate, SharedState
from ..engine.tables.problem_data import ProblemData
from ..fleet.rules.spans import NONE

#: Work is counted in extensions of a sequence by a span: of one step, and of one whole search.
_STEP_WORK, _MOST_WORK = 1e6, 5e8
_MOST_SEQUENCES = 2**22  # 160 MB
_FIRST_DOUBLINGS, _LEAST_SOLE_SHARE, _MOST_NOISE = 2, 0.9, 0.1
#: Where the clock is finer than this many ticks for an image, several make one beat.
_BEATS_AN_IMAGE = 12
#: A deposit is a share of its request's price, between these.
_DEPOSIT_SHARES = 0.9, 1.05


def suits(tables: ProblemData, blocks: Blocks) -> bool:
    """Whether blocks are nearly independent, and none is too large for the narrowest beam."""
    has_resources = len(tables.for_plans.stores) + len(tables.for_plans.caps) > 0
    if has_resources or len(tables.links) or len(tables.spans.past) or not len(tables.spans):
        return False
    return (
        _sole(tables).mean() >= _LEAST_SOLE_SHARE
        and _widest(tables, blocks).min() >= WAYS << _FIRST_DOUBLINGS
    )


def _sole(tables: ProblemData) -> np.ndarray:
    """Whether each span is the only one of its request."""
    return np.bincount(tables.request)[tables.request] == 1


def _spans_near(blocks: Blocks) -> np.ndarray:
    return blocks.sums(blocks.near) / blocks.sizes + 1


def _beat_shift(tables: ProblemData) -> int:
    usual_duration = tables.spans.exact_ticks.duration.mean()
    return max(0, int(np.log2(usual_duration / _BEATS_AN_IMAGE) + 0.5))


def _beats(tables: ProblemData, blocks: Blocks) -> np.ndarray:
    return (blocks.rows[:, 2] >> _beat_shift(tables)) + 1


def _widest(tables: ProblemData, blocks: Blocks) -> np.ndarray:
    return np.minimum(_MOST_WORK / _spans_near(blocks), _MOST_SEQUENCES) / _beats(tables, blocks)


def new_beam(
    spans: range, beats: int, width: int, shift: int, by_span: bool, terms: np.ndarray
) -> Beam:
    """With no sequence in it yet."""
    sequences = np.zeros(beats * width + 1, SEQUENCE)
    sequences["rank"] = -np.inf
    return Beam(
        sequences=sequences,
        width=width,
        shift=shift,
        by_span=int(by_span),
        bars=np.full(beats * width // WAYS, -np.inf),
        begin=spans.start,
        end=spans.stop,
        terms=terms,
        still_open=np.zeros(len(spans) + 1, np.int64),
    )


class BeamSearch:
    """Takes the blocks in turn, with a beam that doubles in each round. It needs prices."""

    long_steps, counted_steps = False, 2

    def __init__(self, tables: ProblemData, blocks: Blocks, seed: int) -> None:
        self._tables, self._blocks = tables, blocks
        self._rng = np.random.default_rng(seed)
        self._sole = _sole(tables)
        self._terms = np.zeros(len(tables.spans), TERMS)
        self._found: np.ndarray | None = None
        self._work: Iterator[None] | None = None

    def step(self, shared: SharedState) -> None:
        self._work = self._work or self._search(shared)
        next(self._work)

    def _search(self, shared: SharedState) -> Iterator[None]:
        doublings = np.log2(_widest(self._tables, self._blocks) / WAYS).astype(int).tolist()
        for number in count(_FIRST_DOUBLINGS):
            for block, most in enumerate(doublings):
                yield from self._search_block(block, WAYS << min(number, most), shared)

    def _search_block(self, block: int, width: int, shared: SharedState) -> Iterator[None]:
        assert shared.prices is not None
        begin, end, _ = self._blocks.rows[block].tolist()
        self._set_terms(slice(begin, end), shared.prices.requests)
        beats = _beats(self._tables, self._blocks).item(block)
        # While there are few groups for the spans within reach, the sequences of one neighbourhood
        # would otherwise fill them all.
        by_span = width // WAYS <= 2 * _spans_near(self._blocks)[block]
        shift = _beat_shift(self._tables)
        beam = new_beam(range(begin, end), beats, width, shift, by_span, self._terms)
        stride = 1 + int(_STEP_WORK / width / _spans_near(self._blocks)[block])
        for beat in range(0, beats, stride):
            yield
            sweep(self._tables.for_plans, beam, beat, min(beat + stride, beats))
        sequences = beam.sequences
        if self._found is None:
            self._found = shared.best.copy()
        self._found[begin:end] = NONE
        visit = sequences[sequences["gain"].argmax()]
        while visit["rank"] > -np.inf:
            self._found[visit["span"]] = visit["start"]
            visit = sequences[visit["parent"]]

    def take_candidate(self) -> Candidate | None:
        found, self._found = self._found, None
        return None if found is None else Candidate(found)

    def _set_terms(self, own: slice, request_prices: np.ndarray) -> None:
        """A request with one span gets its price back once that has closed."""
        terms, sole = self._terms[own], self._sole[own]
        prices = request_prices[self._tables.request[own]]
        blur = 1 + self._rng.uniform(0, _MOST_NOISE) * (self._rng.random(len(terms)) - 0.5)
        terms["price"] = np.where(sole, 0, prices)
        terms["deposit"] = np.where(sole, prices * blur * self._rng.uniform(*_DEPOSIT_SHARES), 0)
        terms["key"] = self._rng.integers(1, 2**62, len(terms))
        terms["visited_by"] = NONE
