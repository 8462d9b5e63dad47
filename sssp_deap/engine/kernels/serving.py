"""Which requests a plan serves, which it may still take, and what they earn.

A `sign` is 1 for a visit that joins the plan, and -1 for one that leaves it.
"""

import numpy as np

from ...fleet.rules.spans import NONE
from ...jit import helper, inlined
from .curves import bonus_at
from .spacing import has_spaced_start
from .state import State
from .tables import ALONE, FREE, IF_WHOLE, Tables


@inlined
def worth(t: Tables, span: int, start: int) -> float:
    return _worth_in(t.spans, t.worths, span, start)


@inlined
def _worth_in(spans: np.ndarray, worths: np.ndarray, span: int, start: int) -> float:
    row = spans[span]
    return row.weight if row.worth_at == NONE else worths[row.worth_at + start - row.opens]


@helper
def update_budgets(t: Tables, plan: State, span: int, sign: int) -> None:
    for k in range(t.budget_rows.shape[1]):
        if t.budget_rows[span, k] != NONE:
            plan.spent[t.budget_rows[span, k]] += sign * t.budget_uses[span, k]


@helper
def fits_budgets(t: Tables, plan: State, span: int) -> bool:
    for k in range(t.budget_rows.shape[1]):
        cap = t.budget_rows[span, k]
        if cap != NONE and plan.spent[cap] + t.budget_uses[span, k] > t.caps[cap]:
            return False
    return True


@inlined
def is_served(plan: State, request: int) -> bool:
    return plan.server[request] != NONE


@inlined
def lacks_owed_request(t: Tables, plan: State) -> bool:
    """Return whether the plan leaves out a request that the past obliges it to serve."""
    return plan.totals[0].duties < t.duties


@helper
def is_fully_served(t: Tables, plan: State, link: int) -> bool:
    all_served = True
    for k in range(t.links[link].begin, t.links[link].end):
        all_served &= is_served(plan, t.members[k])
    return all_served


@helper
def is_admissible(t: Tables, plan: State, span: int) -> bool:
    """Return whether a span could join the plan, if there were time for it and its partners."""
    row = t.spans[span]
    if is_served(plan, row.request):
        return False
    if row.together != NONE:
        for k in range(t.links[row.together].begin, t.links[row.together].end):
            partner = plan.server[t.members[k]]
            if partner != NONE:  # the first that is served fixes the place
                if t.spans[partner].place != row.place:
                    return False
                break
    if row.apart != NONE and not has_spaced_start(t, plan, span):
        return False
    return fits_budgets(t, plan, span)


@helper
def update_served(t: Tables, plan: State, span: int, sign: int) -> None:
    plan.totals[0].count += sign
    if t.spans[span].duty != FREE:
        plan.totals[0].duties += sign
    plan.server[t.spans[span].request] = span if sign > 0 else NONE
    update_budgets(t, plan, span, sign)


@helper
def added_bonus(t: Tables, plan: State, link: int, served: float) -> float:
    """Return what a Coverage's curve would add, if this much more of it were served."""
    before = bonus_at(t, t.corners, link, plan.covered[link])
    return t.bonus_price[0] * (bonus_at(t, t.corners, link, plan.covered[link] + served) - before)


@inlined
def update_worth(t: Tables, plan: State, span: int, start: int, sign: int) -> None:
    if t.duties == 0 or t.credits[t.spans[span].request] == ALONE:
        _credit_visit(t, plan, span, start, sign)
    elif t.credits[t.spans[span].request] == IF_WHOLE:
        _credit_if_fully_served(t, plan, t.spans[span].together, sign)


@helper
def _credit_if_fully_served(t: Tables, plan: State, link: int, sign: int) -> None:
    """All of a Together begins to count with its last visit, and ceases to when any one goes."""
    if is_fully_served(t, plan, link):
        for k in range(t.links[link].begin, t.links[link].end):
            span = plan.server[t.members[k]]
            _credit_visit(t, plan, span, plan.visits[span].start, sign)


@inlined
def _credit_visit(t: Tables, plan: State, span: int, start: int, sign: int) -> None:
    plan.totals[0].worth += sign * worth(t, span, start)
    link = t.spans[span].coverage
    if link != NONE:
        served = sign * _worth_in(t.plain_spans, t.plain_worths, span, start)
        plan.totals[0].worth += added_bonus(t, plan, link, served)
        plan.covered[link] += served
