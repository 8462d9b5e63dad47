"""Which share-outs of the stations a fixed past can live with."""

import threading

import numpy as np

from ..fleet.rules.contact_allocation import ContactAllocation
from ..jit import random_state
from .kernels.levels import lasting_stores
from .kernels.linked_list import new_state
from .kernels.state import State
from .kernels.tables import Tables
from .tables.problem_data import ProblemData


def past_stays_feasible(tables: ProblemData, allocation: ContactAllocation) -> bool:
    """No store may run out in the least plan, unless it does so under the usual share-out too.

    Images of the past may stay on board, but not on a satellite that has a pair to finish.
    """
    memo, key = tables.instance.memo, ("least plan", threading.get_ident())
    if key not in memo:
        memo[key] = new_state(tables.for_plans, random_state(0))
    usual, proposed = (
        _lasting(t, memo[key]) for t in (tables.for_plans, tables.with_allocation(allocation))
    )
    return bool((proposed >= usual).all())


def _lasting(t: Tables, least_plan: State) -> np.ndarray:
    stores, lasts = t.stores.copy(), np.zeros(len(t.stores), bool)
    for sat in t.satellites:
        if least_plan.visits["before"][sat["head"] + 1] == sat["last_past"]:
            stores["final"][sat["stores_begin"] : sat["stores_end"]] = 0
    lasting_stores(t.with_fields(stores=stores), least_plan, lasts)
    return lasts
