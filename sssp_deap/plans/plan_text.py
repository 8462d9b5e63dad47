"""A plan broken down into the tables that it prints, and into the rows of its files."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Protocol

from ..fleet.checking.orbits import OrbitTimeline
from ..fleet.checking.plans import timelines
from ..fleet.checking.serving import Serving
from ..fleet.checking.timeline import Timeline
from ..fleet.problems.fleet import Fleet, FleetProblem
from ..fleet.rules.downlink import Contact
from ..fleet.rules.problem import links_of
from ..fleet.rules.window import Observation
from ..geometry.earth import great_circle_km
from ..model.summary import Row, Scalar, filled_columns, grouped_reasons, text_table
from ..times import iso
from .by_target import has_parts, reasons_by_target

_ANGLES = "roll_deg", "pitch_deg", "off_nadir_deg"
#: A printed plan lists its observations if they are so few, and so many ids for each reason.
_MOST_OBSERVATIONS, _MOST_IDS = 40, 12


class _Unserved(Protocol):
    """The part of a Plan that says why requests are left out."""

    @property
    def unserved(self) -> Mapping[str, str]: ...
    @property
    def kept_out_by(self) -> Mapping[str, str]: ...


class Breakdown:
    """The checker's timeline for each satellite of a valid plan, and the tables that follow."""

    def __init__(self, problem: FleetProblem, observations: Sequence[Observation]) -> None:
        self.problem = problem
        self.lines = timelines(problem, observations)
        self.serving = Serving(problem, self.lines)

    @cached_property
    def passes(self) -> list[tuple[int, range]]:
        """For each pass with observations: its satellite, and their places in its timeline."""
        return [(s, places) for s, line in enumerate(self.lines) for places in line.passes()]

    @cached_property
    def lines_with_battery(self) -> dict[str, OrbitTimeline]:
        on_orbits = [line for line in self.lines if isinstance(line, OrbitTimeline)]
        return {line.satellite: line for line in on_orbits if line.member.battery}

    def deliveries(self) -> Iterator[tuple[str, float | None]]:
        for line in self.lines:
            ids = [observation.id for observation in line.observations]
            yield from zip(ids, _delivery_times_s(line), strict=True)

    def tables(self, contacts: Sequence[Contact]) -> Iterator[str]:
        """The table of satellites and, for a short plan, those of its observations and contacts."""
        problem = self.problem
        rows = self._satellite_rows()
        yield text_table(rows, filled_columns(rows))
        if not 0 < sum(len(line.observations) for line in self.lines) <= _MOST_OBSERVATIONS:
            return
        rows = self.observation_rows()
        times = ["start"] if problem.start else ["start_s", "end_s"]
        extras = [name for name in (*_ANGLES, "delivery") if name in rows[0]]
        yield text_table(rows, ["satellite", "id", *times, *extras])
        if contacts:
            times = ["start", "end"] if problem.start else ["start_s", "end_s"]
            yield text_table(contact_rows(problem, contacts), ["satellite", "station", *times])

    def _satellite_rows(self) -> list[Row]:
        """A figure is None where it does not apply."""
        return [
            {
                "satellite": line.satellite,
                "passes": len(line.passes()),
                "observations": len(line.observations),
                "weight": math.fsum(self._earnings(line)),
                "energy_wh": line.energy_wh if line.satellite in self.lines_with_battery else None,
                "contacts": len(line.contacts) if line.memory else None,
                "on_board_gb": line.memory_curve.level_gb[-1] if line.memory else None,
            }
            for line in self.lines
        ]

    def observation_rows(self) -> list[Row]:
        columns = {s: self._columns(line) for s, line in enumerate(self.lines) if line.observations}
        rows = []
        for number, (s, places) in enumerate(self.passes):
            for k in places:
                satellite, request, *_ = self.lines[s].observations[k]
                row: Row = {"satellite": satellite, "id": request, "pass": number}
                rows.append(row | {name: column[k] for name, column in columns[s].items()})
        return rows

    def _columns(self, line: Timeline) -> dict[str, Sequence[Scalar]]:
        """The columns that this kind of problem has, for the observations of one satellite."""
        problem = self.problem
        columns: dict[str, Sequence[Scalar]] = {}
        if problem.start:
            columns["start"] = [iso(problem.start, one.start_s) for one in line.observations]
            columns["end"] = [iso(problem.start, one.end_s) for one in line.observations]
        columns["start_s"] = [one.start_s for one in line.observations]
        columns["end_s"] = [one.end_s for one in line.observations]
        if isinstance(problem, Fleet):
            columns["lat"] = lats = [problem.requests[n].lat for n in line.request]
            columns["lon"] = lons = [problem.requests[n].lon for n in line.request]
        if has_parts(problem):
            columns["target"] = [problem.parts.target_of(one.id) for one in line.observations]
        columns["weight"] = self._earnings(line)
        columns["setup_s"] = line.setup_s.tolist()
        if isinstance(problem, Fleet) or problem.has_angles:
            columns |= {name: getattr(line.pointing, name).tolist() for name in _ANGLES}
        if isinstance(line, OrbitTimeline):
            subpoints = line.orbit.subpoint(line.start)
            columns["distance_km"] = great_circle_km(lats, lons, *subpoints).tolist()
        if any(problem.memories):
            columns["delivered_s"] = times_s = _delivery_times_s(line)
            columns["delivery"] = [_delivery_text(problem, time_s) for time_s in times_s]
        return columns

    def _earnings(self, line: Timeline) -> list[float]:
        """What each observation earns. With no links, one that repeats a request earns too."""
        if links_of(self.problem):
            return [self.serving.earned.get(one.id, 0.0) for one in line.observations]
        return (line.counts * line.worth).tolist()


def _delivery_times_s(line: Timeline) -> list[float | None]:
    """The second at which each image is down, or None if it is on board at the end."""
    return [None if math.isnan(time_s) else time_s for time_s in line.delivered_s.tolist()]


def _delivery_text(problem: FleetProblem, time_s: float | None) -> str:
    if time_s is None:
        return "on board at the end"
    return iso(problem.start, math.ceil(time_s)) if problem.start else f"{time_s:.10g} s"


def action_row(problem: FleetProblem, observation: Observation, delivered_s: float | None) -> Row:
    """An observation in the public benchmark's format."""
    satellite, name, start_s, end_s = observation
    row: Row = {"type": "observation", "satellite_id": satellite, "task_id": name}
    if problem.start is None:
        row |= {"start_s": start_s, "end_s": end_s}
    else:
        row |= {"start_time": iso(problem.start, start_s), "end_time": iso(problem.start, end_s)}
    if any(problem.memories):
        row |= {"delivered_s": delivered_s, "delivery": _delivery_text(problem, delivered_s)}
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
    rows: dict[str, Row] = {id: {"id": id, "reason": why} for id, why in plan.unserved.items()}
    for id, cause in plan.kept_out_by.items():
        rows[id]["kept_out_by"] = cause
    return list(rows.values())


def unserved_text(problem: FleetProblem, plan: _Unserved) -> str:
    """The ids of what is left out, grouped by reason. It is empty if nothing is."""
    reasons = dict(plan.unserved)
    for name, cause in plan.kept_out_by.items():
        reasons[name] += f" by {cause}"
    if has_parts(problem):
        reasons = reasons_by_target(problem, reasons)
    lines = grouped_reasons(list(reasons.items()), _MOST_IDS)
    return "\n".join(["unserved:", *lines]) if lines else ""
