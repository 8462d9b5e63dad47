"""Which requests a plan serves, which it may still take, and what they earn together."""

from ...fleet.rules.spans import NONE
from ...jit import helper, inlined
from .curves import bonus_at
from .spacing import has_spaced_start
from .state import State
from .tables import ALONE, FREE, IF_WHOLE, PAST, Tables
from .turns import worth, worth_in


@helper
def spend(t: Tables, plan: State, span: int, sign: int) -> None:
    """Charge a visit to its budgets; or refund it."""
    for k in range(t.budget_rows.shape[1]):
        if t.budget_rows[span, k] != NONE:
            plan.spent[t.budget_rows[span, k]] += sign * t.budget_uses[span, k]


@helper
def affordable(t: Tables, plan: State, span: int) -> bool:
    """Whether every budget has room for it."""
    for k in range(t.budget_rows.shape[1]):
        row = t.budget_rows[span, k]
        if row != NONE and plan.spent[row] + t.budget_uses[span, k] > t.caps[row]:
            return False
    return True


@inlined
def is_served(plan: State, request: int) -> bool:
    return plan.server[request] != NONE


@helper
def first_server(t: Tables, plan: State, link: int) -> int:
    """A span that serves one of a link's requests, or NONE."""
    for k in range(t.links[link].begin, t.links[link].end):
        if is_served(plan, t.members[k]):
            return plan.server[t.members[k]]
    return NONE


@helper
def first_removable(t: Tables, plan: State, link: int) -> int:
    """The same, among those that are not of the past."""
    for k in range(t.links[link].begin, t.links[link].end):
        span = plan.server[t.members[k]]
        if span != NONE and t.spans[span].duty != PAST:
            return span
    return NONE


@inlined
def is_owing(t: Tables, plan: State) -> bool:
    """Whether it lacks a request that the past calls for."""
    return plan.totals[0].duties < t.duties


@helper
def is_whole(t: Tables, plan: State, link: int) -> bool:
    """Whether all of a link's requests are served."""
    served = 0
    for k in range(t.links[link].begin, t.links[link].end):
        served += is_served(plan, t.members[k])
    return served == t.links[link].end - t.links[link].begin


@helper
def may_take(t: Tables, plan: State, span: int) -> bool:
    """Whether a span could join the plan, if its satellite had time for it and its partners."""
    row = t.spans[span]
    if is_served(plan, row.request):
        return False
    if row.together != NONE:
        partner = first_server(t, plan, row.together)
        if partner != NONE and t.spans[partner].place != row.place:
            return False
    if row.apart != NONE and not has_spaced_start(t, plan, span):
        return False
    return affordable(t, plan, span)


@helper
def enrol(t: Tables, plan: State, span: int, sign: int) -> None:
    """Enter a span as its request's server; or strike it out."""
    plan.totals[0].count += sign
    plan.totals[0].duties += sign * (t.spans[span].duty != FREE)
    plan.server[t.spans[span].request] = span if sign > 0 else NONE
    spend(t, plan, span, sign)


@helper
def added_bonus(t: Tables, plan: State, link: int, served: float) -> float:
    """What a Coverage's curve would add, if this much more of it were served."""
    before = bonus_at(t, t.corners, link, plan.covered[link])
    return t.bonus_price[0] * (bonus_at(t, t.corners, link, plan.covered[link] + served) - before)


@inlined
def earn(t: Tables, plan: State, span: int, start: int, sign: int) -> None:
    """Add what a visit earns to the plan's worth; or take it off."""
    if t.duties == 0 or t.credits[t.spans[span].request] == ALONE:
        _earn_alone(t, plan, span, start, sign)
    elif t.credits[t.spans[span].request] == IF_WHOLE:
        _earn_if_whole(t, plan, t.spans[span].together, sign)


@helper
def _earn_if_whole(t: Tables, plan: State, link: int, sign: int) -> None:
    """All of a Together comes to count with its last visit, and ceases to when any one goes."""
    if is_whole(t, plan, link):
        for k in range(t.links[link].begin, t.links[link].end):
            span = plan.server[t.members[k]]
            _earn_alone(t, plan, span, plan.visits[span].start, sign)


@inlined
def _earn_alone(t: Tables, plan: State, span: int, start: int, sign: int) -> None:
    plan.totals[0].worth += sign * worth(t, span, start)
    link = t.spans[span].coverage
    if link != NONE:
        served = sign * worth_in(t.plain_spans, t.plain_worths, span, start)
        plan.totals[0].worth += added_bonus(t, plan, link, served)
        plan.covered[link] += served
