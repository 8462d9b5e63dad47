"""A valid plan broken down by satellite, by pass and by observation."""

import math
from collections.abc import Sequence
from functools import cached_property

from ..fleet.checking.orbits import OrbitTimeline
from ..fleet.checking.plans import timelines
from ..fleet.checking.serving import Serving
from ..fleet.checking.timeline import Timeline
from ..fleet.problems.fleet import Fleet, FleetProblem
from ..fleet.rules.problem import links_of
from ..fleet.rules.window import Observation
from ..geometry.earth import great_circle_km
from ..model.summary import Row, Scalar
from ..times import iso
from .by_target import has_parts

ANGLES = "roll_deg", "pitch_deg", "off_nadir_deg"


class Breakdown:
    """What the checker works out for a plan, and the rows of tables that follow from it."""

    def __init__(self, problem: FleetProblem, observations: Sequence[Observation]) -> None:
        self.problem = problem
        #: A timeline for each satellite.
        self.lines: list[Timeline] = timelines(problem, observations)
        self.serving = Serving(problem, self.lines)

    @cached_property
    def passes(self) -> list[tuple[int, range]]:
        """For each pass with observations: its satellite, and their places in its timeline."""
        return [(s, places) for s, line in enumerate(self.lines) for places in line.passes()]

    @cached_property
    def lines_with_battery(self) -> dict[str, OrbitTimeline]:
        on_orbits = [line for line in self.lines if isinstance(line, OrbitTimeline)]
        return {line.satellite: line for line in on_orbits if line.member.battery}

    def satellite_rows(self) -> list[Row]:
        """A row for each satellite. A figure is None where it does not apply."""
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
        """A row for each observation, by satellite and time."""
        columns = {s: self._columns(line) for s, line in enumerate(self.lines) if line.observations}
        rows = []
        for number, (s, places) in enumerate(self.passes):
            for k in places:
                observation = self.lines[s].observations[k]
                row: Row = {
                    "satellite": observation.satellite,
                    "id": observation.id,
                    "pass": number,
                }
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
            columns |= {name: getattr(line.pointing, name).tolist() for name in ANGLES}
        if isinstance(line, OrbitTimeline):
            subpoints = line.orbit.subpoint(line.start)
            columns["distance_km"] = great_circle_km(lats, lons, *subpoints).tolist()
        if any(problem.memories):
            columns["delivered_s"] = times_s = delivery_times_s(line)
            columns["delivery"] = [delivery_text(problem, time_s) for time_s in times_s]
        return columns

    def _earnings(self, line: Timeline) -> list[float]:
        """What each observation earns. With no links, one that repeats a request earns too."""
        if links_of(self.problem):
            return [self.serving.earned.get(one.id, 0.0) for one in line.observations]
        return (line.counts * line.worth).tolist()


def delivery_times_s(line: Timeline) -> list[float | None]:
    """The second at which each image is down, or None if it is on board at the end."""
    return [None if math.isnan(time_s) else time_s for time_s in line.delivered_s.tolist()]


def delivery_text(problem: FleetProblem, time_s: float | None) -> str:
    if time_s is None:
        return "on board at the end"
    return iso(problem.start, math.ceil(time_s)) if problem.start else f"{time_s:.10g} s"
