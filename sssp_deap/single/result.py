"""A checked schedule for one pass."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from deap import tools

from ..geometry.orbits import Sgp4Orbit
from ..geometry.pointing import point_at
from ..model.objectives import UNITS
from ..model.outcome import Outcome
from ..model.summary import Row, grouped_reasons, text_table
from ..times import iso
from .checker import setups_s
from .problem import Problem


@dataclass(frozen=True, kw_only=True)
class Result(Outcome):
    """One pass's schedule. It has passed the checker. `print` gives a summary.

    Attributes
    ----------
    starts
        Whole seconds, in the problem's order of targets.
    value, optimum
        This schedule's objective value, and the best possible (None for a user's own objective).
    optimum_is_bound
        `optimum` is only a lower bound, so the true gap is at most `gap`.
    trimmed_both_ends
        Step A rejected too many draws in a row, and went on with windows trimmed from both ends.
    """

    problem: Problem = field(repr=False)
    objective: str
    order: str
    starts: tuple[int, ...]
    value: float
    distance_km: float
    completion_s: int
    optimum: float | None
    optimum_is_bound: bool = False
    trimmed_both_ends: bool = False
    halloffame: tools.HallOfFame | None = field(default=None, compare=False, repr=False)

    @property
    def scenario(self) -> Problem:
        """The problem that was solved. A Plan has the same property."""
        return self.problem

    @property
    def bound(self) -> float | None:
        """A value that no schedule beats, or None if none is known. It is `optimum`."""
        return self.optimum

    @property
    def gap(self) -> float | None:
        """value / optimum - 1. It is None if the optimum is unknown, or is zero and was missed."""
        if self.optimum is None:
            return None
        if abs(self.value - self.optimum) <= 1e-11 * max(1.0, abs(self.optimum)):
            return 0.0
        return (self.value - self.optimum) / abs(self.optimum) if self.optimum else None

    @property
    def schedule(self) -> list[dict[str, Any]]:
        """A row for each target, in the problem's order. `setup_s` is the turn before it."""
        problem = self.problem
        order = list(problem.tables.sequence(self.starts, free=True))
        setup_s = dict(zip(order[1:], setups_s(problem, self.starts, order), strict=True))
        pointing = point_at(problem.orbit, problem.sites.position_km, np.array(self.starts))
        rows = []
        for n, (target, start) in enumerate(zip(problem.targets, self.starts, strict=True)):
            first, last = problem.windows[n]
            end = start + target.duration_s
            row: dict[str, object] = {"id": target.id, "start_s": start, "end_s": end}
            if isinstance(problem.orbit, Sgp4Orbit):
                row["start"] = iso(problem.orbit.start, start)
                row["end"] = iso(problem.orbit.start, end)
            row |= {
                "lat": target.lat,
                "lon": target.lon,
                "window_start_s": first,
                "window_end_s": last,
                "setup_s": setup_s.get(n),
                "roll_deg": pointing.roll_deg.item(n),
                "pitch_deg": pointing.pitch_deg.item(n),
                "off_nadir_deg": pointing.off_nadir_deg.item(n),
                "distance_km": problem.tables.distance_km[n].item(start - first),
            }
            rows.append(row)
        return rows

    def fields(self) -> Row:
        """The scalar fields, as in a row of a study."""
        quality = "value", "optimum", "optimum_is_bound", "gap"
        totals = "distance_km", "completion_s"
        return self._named("objective", "order", *quality, *totals, "trimmed_both_ends")

    def to_dict(self) -> dict[str, object]:
        """What `--json` prints."""
        return {
            "format": 1,
            "scenario": self.problem.name,
            **self.fields(),
            "starts": list(self.starts),
            "schedule": self.schedule,
            "left_out": [{"id": name, "reason": why} for name, why in self.problem.left_out],
        }

    def verdict(self) -> str:
        """The value against the optimum, in one line."""
        unit = UNITS.get(self.objective, "")
        line = f"{self.objective} {self.value:.2f} {unit}".rstrip()
        if self.optimum is not None:
            label, most = ("lower bound", "at most ") if self.optimum_is_bound else ("optimum", "")
            line += f"; {label} {self.optimum:.2f} {unit} ({self.order} order)"
            if self.gap is not None:
                line += f"; gap {most}{100 * self.gap:.2f} %"
        return line

    def __str__(self) -> str:
        rows = sorted(self.schedule, key=lambda row: row["start_s"])
        times = ["start", "end"] if "start" in rows[0] else ["start_s", "end_s"]
        columns = ["id", *times, "roll_deg", "pitch_deg", "off_nadir_deg", "distance_km"]
        lines = [self._title(self.problem.name), "", text_table(rows, columns), ""]
        totals = f"{self.distance_km:.2f} km, complete at {self.completion_s} s"
        lines += [f"checked: valid; {totals}", self.verdict(), *self._effort()]
        if self.trimmed_both_ends:
            lines.append("step A rejected too many draws, so it trimmed windows from both ends")
        if self.problem.left_out:
            lines += ["", "left out:", *grouped_reasons(self.problem.left_out)]
        return "\n".join(lines)
