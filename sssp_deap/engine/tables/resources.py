"""Budgets, and stores such as a battery or memory, as arrays."""

from typing import NamedTuple

import numpy as np

from ...fleet.problems.instance import Instance
from ...fleet.rules.rounding import BOUND_OVERDRAFT, PLAN_OVERDRAFT
from ...fleet.rules.spans import NONE
from ...fleet.rules.stores import Store
from ..kernels.tables import FLOW, STORE


class Accounts(NamedTuple):
    """Knapsack constraints. A budget has one for each satellite and pass that it treats apart."""

    #: Span s uses `uses[s, k]` of the cap `rows[s, k]`. A row of NONE is padding.
    rows: np.ndarray
    uses: np.ndarray
    caps: np.ndarray
    #: For each cap, the name of its budget.
    names: list[str]

    @property
    def plan_caps(self) -> np.ndarray:
        return self.caps * (1 + PLAN_OVERDRAFT)

    @property
    def bound_caps(self) -> np.ndarray:
        return self.caps * (1 + BOUND_OVERDRAFT)

    @property
    def affordable(self) -> np.ndarray:
        """For each span, whether it is within every cap by itself."""
        return (self.uses <= np.r_[self.bound_caps, np.inf][self.rows]).all(axis=1)

    def combined_with(self, other: "Accounts") -> "Accounts":
        later_rows = np.where(other.rows == NONE, NONE, other.rows + len(self.caps))
        rows, uses = np.c_[self.rows, later_rows], np.c_[self.uses, other.uses]
        return Accounts(rows, uses, np.r_[self.caps, other.caps], self.names + other.names)


def sparse_accounts(
    size: int,
    spans: np.ndarray,
    rows: np.ndarray,
    uses: np.ndarray,
    caps: np.ndarray,
    names: list[str],
) -> Accounts:
    """Build Accounts for `size` spans, in which `spans[k]` uses `uses[k]` of cap `rows[k]`."""
    order = np.argsort(spans, kind="stable")
    counts = np.bincount(spans, minlength=size)
    column = np.arange(len(spans)) - np.repeat(np.cumsum(counts) - counts, counts)
    shape = size, counts.max(initial=0)
    accounts = Accounts(np.full(shape, NONE, np.int64), np.zeros(shape), caps, names)
    accounts.rows[spans[order], column] = rows[order]
    accounts.uses[spans[order], column] = uses[order]
    return accounts


def accounts_of(instance: Instance) -> Accounts:
    exact = instance.spans.exact
    entries = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
    caps, names = list[float](), list[str]()
    for budget in instance.budgets:
        spans, uses = instance.charged_to(budget)
        keys = np.zeros(len(spans), np.int64)
        if budget.per == "pass":
            keys = keys + exact.pass_number[spans] * len(instance.satellites)
        if not budget.shared:
            keys = keys + exact.satellite[spans]
        accounts, account = np.unique(keys, return_inverse=True)
        entries.append((spans, len(caps) + account, uses))
        caps += [budget.cap] * len(accounts)
        names += [budget.name] * len(accounts)
    spans, rows, uses = map(np.concatenate, zip(*entries, strict=True))
    return sparse_accounts(len(instance.spans), spans, rows, uses, np.array(caps), names)


def store_arrays(stores: list[Store], satellites: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Tabulate stores, sorted by satellite, and their flows. Points `satellites` to their own."""
    owners = [store.satellite for store in stores]
    satellites["stores_begin"] = np.searchsorted(owners, np.arange(len(satellites)))
    satellites["stores_end"] = np.searchsorted(owners, np.arange(len(satellites)), "right")
    rows, flows = [], list[tuple[float, float]]()
    for store in stores:
        best_rate = max(0, store.rates.max())
        loads = store.imaging, store.turning
        rows.append((store.capacity, store.initial, *loads, store.final, best_rate, len(flows)))
        flows += zip(store.until_s.tolist(), store.rates.tolist(), strict=True)
    return np.array(rows, STORE), np.array(flows, FLOW)
