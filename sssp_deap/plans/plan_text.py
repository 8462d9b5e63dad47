"""The tables of a printed plan, and the rows of its files."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Protocol

from ..fleet.problems.fleet import FleetProblem
from ..fleet.rules.downlink import Contact
from ..fleet.rules.window import Observation
from ..model.summary import Row, filled_columns, grouped_reasons, text_table
from ..times import iso
from .breakdown import ANGLES, Breakdown, delivery_text
from .by_target import has_parts, reasons_by_target

#: A printed plan lists its observations if they are so few, and so many ids for each reason.
_MOST_OBSERVATIONS, _MOST_IDS = 40, 12


class _Unserved(Protocol):
    """The part of a Plan that says why requests are left out."""

    @property
    def unserved(self) -> Mapping[str, str]: ...
    @property
    def kept_out_by(self) -> Mapping[str, str]: ...


def action_row(problem: FleetProblem, observation: Observation, delivered_s: float | None) -> Row:
    """An observation in the public benchmark's format."""
    satellite, name, start_s, end_s = observation
    row: Row = {"type": "observation", "satellite_id": satellite, "task_id": name}
    if problem.start is None:
        row |= {"start_s": start_s, "end_s": end_s}
    else:
        row |= {"start_time": iso(problem.start, start_s), "end_time": iso(problem.start, end_s)}
    if any(problem.memories):
        row |= {"delivered_s": delivered_s, "delivery": delivery_text(problem, delivered_s)}
    return row


def contact_rows(problem: FleetProblem, contacts: Sequence[Contact]) -> list[Row]:
    """A row for each contact, with UTC times too if the problem has a date."""
    rows = [contact._asdict() for contact in contacts]
    if problem.start:
        for row in rows:
            row["start"] = iso(problem.start, row["start_s"])
            row["end"] = iso(problem.start, row["end_s"])
    return rows


def unserved_rows(plan: _Unserved) -> list[Row]:
    rows: dict[str, Row] = {
        name: {"id": name, "reason": why} for name, why in plan.unserved.items()
    }
    for name, cause in plan.kept_out_by.items():
        rows[name]["kept_out_by"] = cause
    return list(rows.values())


def plan_tables(breakdown: Breakdown, contacts: Sequence[Contact]) -> Iterator[str]:
    """The table of satellites and, for a short plan, those of its observations and contacts."""
    rows = breakdown.satellite_rows()
    yield text_table(rows, filled_columns(rows))
    if not 0 < sum(len(line.observations) for line in breakdown.lines) <= _MOST_OBSERVATIONS:
        return
    problem = breakdown.problem
    rows = breakdown.observation_rows()
    times = ["start"] if problem.start else ["start_s", "end_s"]
    extras = [name for name in (*ANGLES, "delivery") if name in rows[0]]
    yield text_table(rows, ["satellite", "id", *times, *extras])
    if contacts:
        times = ["start", "end"] if problem.start else ["start_s", "end_s"]
        yield text_table(contact_rows(problem, contacts), ["satellite", "station", *times])


def unserved_text(problem: FleetProblem, plan: _Unserved) -> str:
    """The ids of what is left out, grouped by reason. It is empty if nothing is."""
    reasons = dict(plan.unserved)
    for name, cause in plan.kept_out_by.items():
        reasons[name] += f" by {cause}"
    if has_parts(problem):
        reasons = reasons_by_target(problem, reasons)
    if not reasons:
        return ""
    return "\n".join(["unserved:", *grouped_reasons(list(reasons.items()), _MOST_IDS)])
