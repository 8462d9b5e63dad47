"""A checked plan for a fleet."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError, choice
from ..geometry.earth import great_circle_km
from ..model.outcome import Outcome
from ..model.summary import grouped_reasons, text_table
from ..single.problem import Problem
from ..times import iso
from .checker import Timeline, timelines
from .model import Fleet, Observation
from .retiming import pass_problem, windows_used


@dataclass(frozen=True, kw_only=True)
class Plan(Outcome):
    """Which requests are served, by which satellite and when. It has passed the checker.

    Attributes
    ----------
    bound
        No plan that serves each request at most once has more weight than this.
    wcr, cr, tat_s, pc_wh
        Share of the weight and of the requests served, mean time from release to the end of
        imaging, and gross energy.
    retimed_passes
        How many passes were given their least distance.
    workers
        The threads used. With the seed and a count of rounds, it fixes the run.
    """

    fleet: Fleet = field(repr=False)
    observations: tuple[Observation, ...] = field(repr=False)
    bound: float
    wcr: float
    cr: float
    tat_s: float | None
    pc_wh: float
    retimed_passes: int = 0
    workers: int = 1

    @cached_property
    def weight(self) -> float:
        """The weight served."""
        targets, index = self.fleet.targets, self.fleet.index
        return math.fsum(targets[index[one.id]].weight for one in self.observations)

    @property
    def gap(self) -> float:
        """1 - weight / bound: the most that any plan could gain."""
        return 1 - self.weight / self.bound if self.bound > self.weight * (1 + 1e-12) else 0.0

    @cached_property
    def unserved(self) -> dict[str, str]:
        """For each request not served: "never visible" or "crowded out"."""
        served = {one.id for one in self.observations}
        return {
            target.id: "crowded out" if visible else "never visible"
            for target, visible in zip(self.fleet.targets, self.fleet.tables.visible, strict=True)
            if target.id not in served
        }

    @cached_property
    def _lines(self) -> list[Timeline]:
        return timelines(self.fleet, self.observations)

    @cached_property
    def _passes(self) -> list[tuple[int, range]]:
        edges = self.fleet.pass_edges_s
        return [(s, one) for s, line in enumerate(self._lines) for one in line.passes(edges[s])]

    @property
    def passes(self) -> list[tuple[Observation, ...]]:
        """The observations of each pass that has any, by satellite and time."""
        return [tuple(self._lines[s].observations[k] for k in one) for s, one in self._passes]

    def problem(self, index: int) -> Problem:
        """`passes[index]` as a single-pass Problem, with room left for the neighbouring passes."""
        if index not in range(-len(self._passes), len(self._passes)):
            raise InputError(f"there is no pass {index}: the plan has {len(self._passes)}, from 0")
        s, members = self._passes[index]
        own = self._lines[s].observations
        return pass_problem(self.fleet, s, own, windows_used(self.fleet, s, own), members)

    def battery_curve(self, satellite: str) -> tuple[np.ndarray, np.ndarray]:
        """Seconds from the start, and watt-hours stored."""
        lines = {line.member.id: line for line in self._lines if line.member.battery}
        return lines[choice("satellite with a battery", satellite, lines)].battery_curve()

    @property
    def schedule(self) -> list[dict[str, Any]]:
        """A row for each observation, by satellite and time. `pass` indexes `passes`."""
        rows, start = [], self.fleet.start
        number = iter([n for n, (_, members) in enumerate(self._passes) for _ in members])
        for line in (line for line in self._lines if line.observations):
            targets = [self.fleet.targets[task] for task in line.task]
            lat, lon = np.array([(target.lat, target.lon) for target in targets]).T
            distance_km = great_circle_km(lat, lon, *line.orbit.subpoint(line.start))
            for k, (one, target) in enumerate(zip(line.observations, targets, strict=True)):
                rows.append(
                    {
                        "satellite": one.satellite,
                        "id": one.id,
                        "pass": next(number),
                        "start": iso(start, one.start_s),
                        "end": iso(start, one.end_s),
                        "start_s": one.start_s,
                        "end_s": one.end_s,
                        "lat": target.lat,
                        "lon": target.lon,
                        "weight": target.weight,
                        "setup_s": line.setup_s.item(k),
                        "roll_deg": line.pointing.roll_deg.item(k),
                        "pitch_deg": line.pointing.pitch_deg.item(k),
                        "off_nadir_deg": line.pointing.off_nadir_deg.item(k),
                        "distance_km": distance_km.item(k),
                    }
                )
        return rows

    def fields(self) -> dict[str, Any]:
        """The scalar fields, as in a row of a study. The value is the weight."""
        scores = {"WCR": self.wcr, "CR": self.cr, "TAT": self.tat_s, "PC": self.pc_wh}
        bounded = {"value": self.weight, "optimum": self.bound, "optimum_is_bound": True}
        return self._named("gap") | {"objective": "weight", **bounded, **scores}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints. `actions` makes it a solution in the benchmark's format."""
        start = self.fleet.start
        return {
            "format": 1,
            "scenario": self.fleet.name,
            **self.fields(),
            **self._named("weight", "bound", "retimed_passes", "workers"),
            "actions": [
                {
                    "type": "observation",
                    "satellite_id": one.satellite,
                    "task_id": one.id,
                    "start_time": iso(start, one.start_s),
                    "end_time": iso(start, one.end_s),
                }
                for one in self.observations
            ],
            "unserved": [{"id": name, "reason": why} for name, why in self.unserved.items()],
        }

    def __str__(self) -> str:
        rows = [
            {
                "satellite": line.member.id,
                "passes": sum(at == s for at, _ in self._passes),
                "observations": len(line.observations),
                "weight": math.fsum(self.fleet.targets[task].weight for task in line.task),
                "energy_wh": line.energy_wh if line.member.battery else None,
            }
            for s, line in enumerate(self._lines)
        ]
        lines = [self._title(self.fleet.name), "", text_table(rows), ""]
        if 0 < len(self.observations) <= 40:
            columns = "satellite", "id", "start", "roll_deg", "pitch_deg", "off_nadir_deg"
            lines += [text_table(self.schedule, columns), ""]
        tat = "-" if self.tat_s is None else f"{self.tat_s:.1f} s"
        lines += [
            f"checked: valid; "
            f"{len(self.observations):,} of {len(self.fleet.targets):,} requests served",
            f"weight {self.weight:.10g}; upper bound {self.bound:.10g}; "
            f"gap at most {100 * self.gap:.2f} %",
            f"WCR {self.wcr:.6f}  CR {self.cr:.6f}  TAT {tat}  PC {self.pc_wh:.2f} Wh",
            *self._effort(),
        ]
        if not self.fleet.benchmark:
            lines.append(
                f"{self.retimed_passes} of {len(self._passes)} passes "
                "re-timed for the least distance"
            )
        if self.unserved:
            lines += ["", "unserved:", *grouped_reasons(list(self.unserved.items()), 12)]
        return "\n".join(lines)
