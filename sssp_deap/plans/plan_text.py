"""A plan in print and in JSON."""

import math
from collections.abc import Iterator
from typing import Any

from ..model.summary import grouped_reasons, printable, text_table
from ..times import iso
from .by_target import reasons_by_target
from .by_target_text import services_text

ANGLES = "roll_deg", "pitch_deg", "off_nadir_deg"
_MOST_LISTED = 40


def _times(plan: Any, one: Any) -> dict[str, Any]:
    if (start := plan.fleet.start) is None:
        return {"start_s": one.start_s, "end_s": one.end_s}
    return {"start_time": iso(start, one.start_s), "end_time": iso(start, one.end_s)}


def _action(plan: Any, one: Any) -> dict[str, Any]:
    action = {"type": "observation", "satellite_id": one.satellite, "task_id": one.id}
    action |= _times(plan, one)
    if any(plan.fleet.memories):
        time_s = plan.deliveries[one.id]
        action |= {"delivered_s": time_s, "delivery": plan._delivery(time_s)}
    return action


def contact_rows(problem: Any, contacts: Any) -> list[dict[str, Any]]:
    """With UTC times too, if the problem has a date."""
    start = problem.start
    return [
        one._asdict()
        | ({"start": iso(start, one.start_s), "end": iso(start, one.end_s)} if start else {})
        for one in contacts
    ]


def unserved_rows(plan: Any) -> list[dict[str, str]]:
    causes = plan.kept_out_by
    return [
        {"id": name, "reason": why} | ({"kept_out_by": causes[name]} if name in causes else {})
        for name, why in plan.unserved.items()
    ]


def plan_document(plan: Any) -> dict[str, Any]:
    document = {
        "format": 1,
        "scenario": plan.fleet.name,
        **plan.fields(),
        **plan._named("weight", "bound", "retimed_passes", "workers"),
        "actions": [_action(plan, one) for one in plan.observations],
    }
    if any(plan.fleet.memories):
        document["contacts"] = contact_rows(plan.fleet, plan.contacts)
    if plan._has_parts:
        document["targets"] = [one._asdict() for one in plan.by_target.values()]
    return document | {"unserved": unserved_rows(plan)}


def _satellite_table(plan: Any) -> str:
    rows = [
        {
            "satellite": line.satellite,
            "passes": len(line.passes()),
            "observations": len(line.observations),
            "weight": math.fsum(plan._earned(line)),
            "energy_wh": line.energy_wh if line.satellite in plan._batteries else None,
            "contacts": len(line.contacts) if line.memory else None,
            "on_board_gb": line.memory_curve.level_gb[-1] if line.memory else None,
        }
        for line in plan._lines
    ]
    return text_table(rows, [key for key in rows[0] if any(row[key] is not None for row in rows)])


def _listings(plan: Any) -> Iterator[str]:
    times = ["start"] if plan.fleet.start else ["start_s", "end_s"]
    if 0 < len(plan.observations) <= _MOST_LISTED:
        rows = plan.schedule
        more = [name for name in (*ANGLES, "delivery") if name in rows[0]]
        yield text_table(rows, ["satellite", "id", *times, *more])
        if plan.contacts:
            times = ["start", "end"] if plan.fleet.start else times
            yield text_table(
                contact_rows(plan.fleet, plan.contacts), ["satellite", "station", *times]
            )


def _of_what(plan: Any) -> str:
    if not plan._has_parts:
        return f"of {len(plan.fleet.ids):,} requests served"
    served = sum(one.images > 0 for one in plan.by_target.values())
    return f"images of {served:,} of {len(plan.by_target):,} targets"


def _scores(plan: Any) -> Iterator[str]:
    tat = "-" if plan.tat_s is None else f"{plan.tat_s:.1f} s"
    yield f"checked: valid; {len(plan.observations):,} {_of_what(plan)}"
    gap = f"gap at most {100 * plan.gap:.2f} %"
    gap += " of what is still open" * bool(past := plan.fleet.past)
    yield f"weight {plan.weight:.10g}; upper bound {plan.bound:.10g}; {gap}"
    if past:
        changes = f"{plan.changes:,} of {len(past.promised):,} promised are dropped or moved"
        fixed = f"{len(past.fixed):,} observations, of weight {plan.past_weight:.10g}"
        yield f"the past has {fixed}; {changes}"
    yield f"WCR {plan.wcr:.6f}  CR {plan.cr:.6f}  TAT {tat}  PC {plan.pc_wh:.2f} Wh"
    if any(plan.fleet.memories):
        on_board = sum(time_s is None for time_s in plan.deliveries.values())
        yield f"{len(plan.deliveries) - on_board:,} delivered; {on_board:,} on board at the end"
    yield from plan._effort()
    if known := plan.best_known:
        gaps = (f"{100 * (1 - plan.weight / one):.2f} %" for one in known)
        yield "best known weight {:g} and bound {:g}; gaps {} and {}".format(*known, *gaps)
    if plan._value is not None:
        yield printable(f"{plan.objective} {plan.value:.10g}")
    if plan.retimed_passes:
        yield f"{plan.retimed_passes} of {len(plan.passes)} passes re-timed for the least distance"


def plan_text(plan: Any) -> str:
    parts = [plan._title(plan.fleet.name), _satellite_table(plan), *_listings(plan)]
    if plan._has_parts:
        parts.append(services_text(plan.fleet, plan.by_target))
    parts.append("\n".join(_scores(plan)))
    causes = {name: f" by {cause}" for name, cause in plan.kept_out_by.items()}
    reasons = {name: why + causes.get(name, "") for name, why in plan.unserved.items()}
    if reasons := reasons_by_target(plan.fleet, reasons) if plan._has_parts else reasons:
        parts.append("\n".join(["unserved:", *grouped_reasons(list(reasons.items()), 12)]))
    return "\n\n".join(parts)
