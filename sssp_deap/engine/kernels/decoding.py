"""The decoders of a permutation of the requests, under any rules.

Each leaves its plan in the State, and returns the plan's worth, or BAD_ORDER.
"""

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, kernel
from .block_decoding import BAD_ORDER, BlockPlan, is_valid_order, reset_blocks
from .editing import try_place
from .insertion import fill, try_add_partners
from .linked_list import clear, undo
from .serving import is_admissible, worth
from .spacing import earliest_spaced
from .state import State
from .tables import Tables


@helper
def _append(
    t: Tables, plan: State, work: BlockPlan, span: int, block: int, time_price: float
) -> None:
    """Append a span to its block. Its partners go to their best places, and end no block."""
    blocks, head = work.blocks, work.blocks[block].head
    used = block  # this becomes the satellite's last block with a visit, up to this one
    while used > 0 and blocks[used].last_visit == head and blocks[used - 1].head == head:
        used -= 1
    before = np.int64(blocks[used].last_visit)
    while plan.visits[plan.visits[before].after].latest < t.spans[span].first:
        before = plan.visits[before].after  # this visit is of the past, or is a partner
    start = earliest_spaced(t, plan, before, plan.visits[before].start, span, 0)
    plan.totals[0].journal_size = 0
    if start == NONE or worth(t, span, start) < 0 or not try_place(t, plan, span, before, start):
        return
    if try_add_partners(t, plan, span, time_price):
        blocks[block].last_visit = span
    else:
        undo(t, plan, 0)


@kernel
def append_in_order(t: Tables, plan: State, work: BlockPlan, time_price: float) -> float:
    """Append each request to the first of its blocks in which it fits."""
    reset_blocks(plan, work)
    if not is_valid_order(work):
        return BAD_ORDER
    clear(t, plan)
    plan.random[0] = 1  # so that the plan depends on the order alone
    for request in work.order:
        for k in range(t.request_begin[request], t.request_begin[request + 1]):
            span, block = np.int64(work.choices[k].span), np.int64(work.choices[k].block)
            if is_admissible(t, plan, span):
                _append(t, plan, work, span, block, time_price)
    return plan.totals[0].worth


@kernel
def insert_in_order(t: Tables, plan: State, work: BlockPlan, time_price: float) -> float:
    """Insert each request at its best place."""
    if not is_valid_order(work):
        return BAD_ORDER
    clear(t, plan)
    plan.random[0] = 1
    fill(t, plan, work.order, time_price, False)
    return plan.totals[0].worth
