"""Budgets and stores as arrays."""

from typing import NamedTuple

import numpy as np

from ..kernels.tables import FLOW, NONE, STORE
from ..rules.instance import Instance
from ..rules.rounding import BOUND_OVERDRAFT, PLAN_OVERDRAFT
from ..rules.stores import Store


class Accounts(NamedTuple):
    """A cap for each pass or horizon of each budget, and what each span uses of which."""

    rows: np.ndarray
    uses: np.ndarray
    caps: np.ndarray
    #: Of each cap's budget.
    names: list[str]

    @property
    def plan_caps(self) -> np.ndarray:
        return self.caps * (1 + PLAN_OVERDRAFT)

    @property
    def bound_caps(self) -> np.ndarray:
        return self.caps * (1 + BOUND_OVERDRAFT)

    @property
    def affordable(self) -> np.ndarray:
        """Whether each span could be in any plan."""
        return (self.uses <= np.r_[self.bound_caps, np.inf][self.rows]).all(axis=1)


def accounts_of(instance: Instance) -> Accounts:
    spans = instance.spans
    covered = np.array(
        [[budget.covers(name) for name in instance.satellites] for budget in instance.budgets], bool
    ).reshape(-1, len(instance.satellites))
    shape = len(spans), covered.sum(axis=0).max()
    rows, uses, caps = np.full(shape, NONE, np.int64), np.zeros(shape), list[float]()
    names: list[str] = []
    columns = np.cumsum(covered, axis=0) - 1
    for budget, its_satellites, column in zip(instance.budgets, covered, columns, strict=True):
        own = np.flatnonzero(its_satellites[spans.loose.satellite])
        satellite = spans.loose.satellite[own]
        period = spans.loose.pass_number[own] * (budget.per == "pass")
        keys = period * len(instance.satellites) + satellite * (not budget.shared)
        accounts, account = np.unique(keys, return_inverse=True)
        rows[own, column[satellite]] = len(caps) + account
        uses[own, column[satellite]] = instance.amounts(budget)[spans.window[own]]
        caps += [budget.cap] * len(accounts)
        names += [budget.name] * len(accounts)
    return Accounts(rows, uses, np.array(caps), names)


def store_arrays(stores: list[Store], crafts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Stores, which come by satellite, and their flows. Fills in the fields of `crafts`."""
    owners = [store.satellite for store in stores]
    crafts["stores_begin"] = np.searchsorted(owners, np.arange(len(crafts)))
    crafts["stores_end"] = np.searchsorted(owners, np.arange(len(crafts)), "right")
    rows, flows = [], list[tuple[float, float]]()
    for one in stores:
        best_rate = max(0, one.rates.max())
        loads = one.imaging, one.turning
        rows.append((one.capacity, one.initial, *loads, one.final, best_rate, len(flows)))
        flows += zip(one.until_s.tolist(), one.rates.tolist(), strict=True)
    return np.array(rows, STORE), np.array(flows, FLOW)
