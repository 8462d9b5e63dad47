"""Budgets and stores as arrays."""

from typing import NamedTuple

import numpy as np

from ...fleet.problems.instance import Instance
from ...fleet.rules.rounding import BOUND_OVERDRAFT, PLAN_OVERDRAFT
from ...fleet.rules.spans import NONE
from ...fleet.rules.stores import Store
from ..kernels.tables import FLOW, STORE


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

    def beside(self, other: "Accounts") -> "Accounts":
        """Both in one."""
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
    """From entries of what a span uses of a row. There are `size` spans in all."""
    order, counts = np.argsort(spans, kind="stable"), np.bincount(spans, minlength=size)
    column = np.arange(len(spans)) - np.repeat(np.cumsum(counts) - counts, counts)
    shape = size, counts.max(initial=0)
    accounts = Accounts(np.full(shape, NONE, np.int64), np.zeros(shape), caps, names)
    accounts.rows[spans[order], column] = rows[order]
    accounts.uses[spans[order], column] = uses[order]
    return accounts


def accounts_of(instance: Instance) -> Accounts:
    exact, satellites = instance.spans.exact, len(instance.satellites)
    entries = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
    caps, names = list[float](), list[str]()
    for budget in instance.budgets:
        spans, uses = instance.charged_to(budget)
        period = exact.pass_number[spans] * (budget.per == "pass")
        keys = period * satellites + exact.satellite[spans] * (not budget.shared)
        accounts, account = np.unique(keys, return_inverse=True)
        entries.append((spans, len(caps) + account, uses))
        caps += [budget.cap] * len(accounts)
        names += [budget.name] * len(accounts)
    spans, rows, uses = map(np.concatenate, zip(*entries, strict=True))
    return sparse_accounts(len(instance.spans), spans, rows, uses, np.array(caps), names)


def store_arrays(stores: list[Store], satellites: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Stores, which come by satellite, and their flows. Fills in the fields of `satellites`."""
    owners = [store.satellite for store in stores]
    satellites["stores_begin"] = np.searchsorted(owners, np.arange(len(satellites)))
    satellites["stores_end"] = np.searchsorted(owners, np.arange(len(satellites)), "right")
    rows, flows = [], list[tuple[float, float]]()
    for one in stores:
        best_rate = max(0, one.rates.max())
        loads = one.imaging, one.turning
        rows.append((one.capacity, one.initial, *loads, one.final, best_rate, len(flows)))
        flows += zip(one.until_s.tolist(), one.rates.tolist(), strict=True)
    return np.array(rows, STORE), np.array(flows, FLOW)
