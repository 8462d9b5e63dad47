"""Which requests a plan serves, which it may still take, and what they earn together."""

from typing import TYPE_CHECKING

from ...jit import helper, inlined
from .tables import NONE, Tables
from .turns import worth

if TYPE_CHECKING:
    from .state import State


@helper
def spend(t: Tables, plan: "State", span: int, sign: int) -> None:
    """Charge a visit to its budgets; or refund it."""
    for k in range(t.budget_rows.shape[1]):
        if t.budget_rows[span, k] != NONE:
            plan.spent[t.budget_rows[span, k]] += sign * t.budget_uses[span, k]


@helper
def affordable(t: Tables, plan: "State", span: int) -> bool:
    """Whether every budget has room for it."""
    for k in range(t.budget_rows.shape[1]):
        row = t.budget_rows[span, k]
        if row != NONE and plan.spent[row] + t.budget_uses[span, k] > t.caps[row]:
            return False
    return True


@inlined
def is_served(plan: "State", request: int) -> bool:
    return plan.server[request] != NONE


@helper
def may_take(t: Tables, plan: "State", span: int) -> bool:
    """Whether a span could join the plan, if its satellite had time for it."""
    return not is_served(plan, t.spans[span].request) and affordable(t, plan, span)


@helper
def enrol(t: Tables, plan: "State", span: int, sign: int) -> None:
    """Enter a span as its request's server; or strike it out."""
    plan.totals[0].count += sign
    plan.server[t.spans[span].request] = span if sign > 0 else NONE
    spend(t, plan, span, sign)


@inlined
def earn(t: Tables, plan: "State", span: int, start: int, sign: int) -> None:
    """Add what a visit earns to the plan's worth; or take it off."""
    plan.totals[0].worth += sign * worth(t, span, start)
