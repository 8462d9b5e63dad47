"""A Pareto front, with a checked schedule for every point."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import moocore
import numpy as np

from .outcome import Outcome
from .summary import text_table


@dataclass(frozen=True, kw_only=True, eq=False)
class Front(Outcome):
    """Non-dominated schedules, sorted by the first objective. `front[k]` is one in full.

    Attributes
    ----------
    points
        A row for each schedule and a column for each objective.
    schedules
        Each point's start times or, for a fleet, its genes.
    exact
        The exact front's points where it is known: distance against completion. Else None.
    reference
        The corner from which hypervolume is measured.
    """

    problem: Any = field(repr=False)
    objectives: tuple[str, ...]
    order: str
    points: np.ndarray = field(repr=False)
    schedules: tuple[tuple[int, ...], ...] = field(repr=False)
    exact: np.ndarray | None = field(repr=False)
    reference: tuple[float, ...]
    maximise: tuple[bool, ...]
    _expand: Callable[[tuple[int, ...]], Any] = field(repr=False)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Front):
            return NotImplemented
        return (self.problem, self.objectives, self.schedules) == (
            other.problem,
            other.objectives,
            other.schedules,
        )

    def __len__(self) -> int:
        return len(self.schedules)

    def __getitem__(self, k: int) -> Any:
        """Point `k` as a Result, or for a fleet as a Plan."""
        return self._expand(self.schedules[k])

    def _volume(self, points: np.ndarray) -> float:
        return float(moocore.hypervolume(points, self.reference, maximise=list(self.maximise)))

    @cached_property
    def hypervolume(self) -> float:
        """In the objectives' own units, from `reference`."""
        return self._volume(self.points)

    @cached_property
    def exact_hypervolume(self) -> float | None:
        return None if self.exact is None else self._volume(self.exact)

    @property
    def hypervolume_ratio(self) -> float | None:
        """The share of the exact front's hypervolume."""
        return self.hypervolume / self.exact_hypervolume if self.exact_hypervolume else None

    @property
    def gap(self) -> float | None:
        """The share of it that is missing."""
        return None if self.hypervolume_ratio is None else max(0.0, 1 - self.hypervolume_ratio)

    @cached_property
    def igd(self) -> float | None:
        """Mean distance from an exact point to the nearest found, on the exact front's scale."""
        if self.exact is None:
            return None
        scale = np.where(np.ptp(self.exact, axis=0) > 0, np.ptp(self.exact, axis=0), 1)
        return float(moocore.igd(self.points / scale, self.exact / scale))

    def fields(self) -> dict[str, Any]:
        """The scalar fields, as in a row of a study. The value is the hypervolume."""
        return self._named("order", "gap", "hypervolume", "hypervolume_ratio", "igd") | {
            "objective": "+".join(self.objectives),
            "value": self.hypervolume,
            "optimum": self.exact_hypervolume,
            "front_size": len(self),
        }

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "format": 1,
            "scenario": self.problem.name,
            **self.fields(),
            "objectives": list(self.objectives),
            "reference": list(self.reference),
            "ids": list(self.problem.ids),
            "points": self.points.tolist(),
            "schedules": [list(genes) for genes in self.schedules],
        }

    def __str__(self) -> str:
        shown = np.unique(np.linspace(0, len(self) - 1, 15).round().astype(int)).tolist()
        rows = [
            {"point": k, **dict(zip(self.objectives, self.points[k].tolist(), strict=True))}
            for k in shown
        ]
        if len(self.schedules[0]) <= 13:
            for k, row in zip(shown, rows, strict=True):
                row["schedule"] = " ".join(map(str, self.schedules[k]))
        quality = f"hypervolume {self.hypervolume:.6g}"
        if self.hypervolume_ratio is not None and self.exact is not None:
            quality += (
                f", {100 * self.hypervolume_ratio:.2f} % of that of the exact front "
                f"({len(self.exact)} points); IGD {self.igd:.2g}"
            )
        count = f"{len(self)} points, all checked; {len(shown)} shown"
        lines = [self._title(self.problem.name), "", text_table(rows), "", count, quality]
        return "\n".join(lines + self._effort())
