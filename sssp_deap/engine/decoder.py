"""The greedy decoder, which turns an order of the requests into a plan.

It inserts each request at its best place, or appends it to the first block that has room. A block
is a run of one satellite's spans. Quicker kernels serve where blocks do not affect each other.
"""

import struct
from collections.abc import Sequence
from functools import partial

import numpy as np

from ..errors import InputError
from .editor import PlanEditor
from .kernels import block_decoding
from .kernels.block_decoding import BAD_ORDER, BlockPlan, append_in_blocks, insert_in_blocks
from .kernels.decoding import append_in_order, insert_in_order
from .tables.problem_data import ProblemData

Order = Sequence[int] | np.ndarray

#: The kernels for independent blocks hold times in 32 bits.
_MOST_BLOCK_TICKS = 2**30


class Decoder:
    """It decodes into arrays of its own, so each thread needs its own decoder."""

    def __init__(self, tables: ProblemData, appends: bool) -> None:
        self._editor = editor = PlanEditor(tables)
        self.scale = tables.scale
        t, blocks = tables.for_plans, tables.blocks
        opens = t.spans["opens"][blocks.rows[:, 0]]
        #: For each span, the rank of its block by opening time. Appending tries them in that order.
        self.block_rank = np.argsort(np.argsort(opens, kind="stable"))[blocks.of_span]
        self._work = work = _work_arrays(tables, np.lexsort((self.block_rank, tables.request)))
        self._by_blocks = _has_independent_blocks(tables)
        editor.set_left_shifted(not (self._by_blocks or appends or tables.worth_rises))
        if appends and self._by_blocks:
            self._run = partial(append_in_blocks, t, editor.state, work)
        elif appends:
            self._run = partial(append_in_order, t, editor.state, work, editor.time_price)
        else:
            kernel = insert_in_blocks if self._by_blocks else insert_in_order
            self._run = partial(kernel, t, editor.state, work, editor.time_price)
        self._pack = struct.Struct(f"{len(work.order)}q").pack
        self._order = work.order
        self._order_bytes = work.order.data.cast("B")

    def worth(self, order: Order) -> float:
        """Decode the order, and return only what its plan is worth."""
        try:
            if isinstance(order, np.ndarray) and order.shape == self._order.shape:
                np.copyto(self._order, order, "same_kind")
            else:
                self._order_bytes[:] = self._pack(*order)  # several times quicker than NumPy
        except (struct.error, TypeError):
            self._order[0] = -1  # The kernel will refuse this.
        if (worth := self._run()) == BAD_ORDER:
            size = len(self._order)
            raise InputError(f"a permutation has {size} whole numbers, from 0 to {size - 1}")
        if not self._by_blocks:
            self._editor.tables.raise_pending()
        return worth

    def decode(self, order: Order) -> PlanEditor:
        """An editor that holds the order's plan, until another is decoded."""
        self.worth(order)
        if self._by_blocks:
            self._editor.load(self._work.starts[: self._editor.t.span_count])
        return self._editor


def _has_independent_blocks(tables: ProblemData) -> bool:
    """Whether the problem has only the rules that the quicker kernels know."""
    t = tables.for_plans
    return not (
        len(t.stores)
        or tables.instance.has_worth
        or len(t.links)
        or len(t.least_plan)
        or tables.has_setup_callback
        or t.spans["ready"].any()
        or tables.spans.grid.ticks(t.horizon_s) > _MOST_BLOCK_TICKS
    )


def _work_arrays(tables: ProblemData, spans: np.ndarray) -> BlockPlan:
    """`spans` are sorted by request, and then in the order in which they are tried."""
    t, blocks = tables.for_plans, tables.blocks
    choices = np.zeros(len(spans), block_decoding.CHOICE)
    choices["span"] = spans
    choices["block"] = blocks.of_span[spans]
    for name in "first", "last", "duration":
        choices[name] = t.spans[name][spans]
    records = np.zeros(len(blocks.rows), block_decoding.BLOCK)
    for name in "head", "least":
        records[name] = t.satellites[name][blocks.satellite]
    records["begin"] = blocks.rows[:, 0] + np.arange(len(records))
    places = len(spans) + len(records)
    requests = len(t.request_begin) - 1
    return BlockPlan(
        choices=choices,
        blocks=records,
        sequence=np.zeros(places, np.int32),
        latest=np.zeros(places, np.int32),
        starts=np.zeros(len(t.spans), np.int64),
        served=np.zeros(requests, bool),
        order=np.zeros(requests, np.int64),
    )
