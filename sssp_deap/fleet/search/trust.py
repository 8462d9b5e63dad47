"""Which share-outs of the stations a fixed past can live with."""

import threading

import numpy as np

from ...jit import random_state
from ..kernels.levels import lasting_stores
from ..kernels.state import new_state
from ..rules.sharing import ShareOut
from ..tabulating.tables import Tabulated


def keeps_the_past(tables: Tabulated, shares: ShareOut) -> bool:
    """No store may run out in the least plan, unless it does so under the usual share-out too."""
    memo, key = tables.instance.memo, ("least plan", threading.get_ident())
    if key not in memo:
        memo[key] = new_state(tables.safe, random_state(0))
    usual, proposed = np.zeros((2, len(tables.safe.stores)), bool)
    lasting_stores(tables.safe, memo[key], usual)
    lasting_stores(tables.under(shares), memo[key], proposed)
    return bool((proposed >= usual).all())
