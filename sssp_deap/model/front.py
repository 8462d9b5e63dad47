"""A Pareto front, with a checked schedule for every point."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import moocore
import numpy as np

from ..errors import InputError, number
from .front_bound import FrontBound
from .outcome import Outcome
from .summary import printable, text_table

#: Files and figures give the bound at about so many levels.
_BOUND_ROWS = 200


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
        The exact front's points where they are known, or None: for a pass's distance against
        completion, and on small instances.
    best_known
        The same for the best known front, on some instances of the suite.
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
    best_known: np.ndarray | None = field(default=None, repr=False)
    _known_bound: FrontBound | None = field(default=None, repr=False)
    #: If weight is an objective: its bound, or what makes that when it is first needed.
    _bounding: FrontBound | Callable[[], FrontBound] | None = field(default=None, repr=False)

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_bounding": self._bound}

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
    def _yardstick(self) -> np.ndarray | None:
        return self.best_known if self.exact is None else self.exact

    @cached_property
    def hypervolume_ratio(self) -> float | None:
        """The share of the exact front's hypervolume, or else of the best known front's."""
        whole = None if self._yardstick is None else self._volume(self._yardstick)
        return self.hypervolume / whole if whole else None

    def _distance(self, indicator: Callable[..., float]) -> float | None:
        if (best := self._yardstick) is None:
            return None
        scale = np.where(np.ptp(best, axis=0) > 0, np.ptp(best, axis=0), 1)
        return float(indicator(self.points / scale, best / scale, maximise=list(self.maximise)))

    @cached_property
    def igd(self) -> float | None:
        """The mean distance from a point of that front to the nearest found, on its range."""
        return self._distance(moocore.igd)

    @cached_property
    def igd_plus(self) -> float | None:
        """The same, counting only the objectives in which the point found is worse."""
        return self._distance(moocore.igd_plus)

    @cached_property
    def _bound(self) -> FrontBound | None:
        return self._bounding() if callable(self._bounding) else self._bounding

    @property
    def _columns(self) -> tuple[int, int]:
        return bounded_columns(self.objectives)

    def bound_at(self, level: float) -> float:
        """A weight that no plan passes, if its second objective is this good or better.

        The second objective is the first that is not weight. For weight against quality,
        turnaround, count, energy, a `SumOf` or a `MeanOf`, the bound falls with the level. For
        others it is the plain bound on weight, unless the exact front is known.
        """
        if self._bound is None:
            raise InputError("bound_at is for a fleet's front that has weight as an objective")
        return self._bound.at(np.array([self._bound.sense * number("level", level)])).item()

    def held_against(self, other: "Front") -> "Front":
        """This front, with what another's bound proves too. A run of "plan" has the tightest."""
        is_alike = isinstance(other, Front) and other.problem == self.problem
        if not is_alike or other.objectives != self.objectives:
            raise InputError("the other front must be of the same problem and objectives")
        if self._bound is None or other._bound is None:
            raise InputError("only a fleet's front that has weight as an objective has a bound")
        return dataclasses.replace(self, _bounding=self._bound.joined(other._bound))

    def _gap_to(self, bound: FrontBound | None) -> float | None:
        if bound is None or len(self.objectives) > 2:
            return None
        least_weight, worst = (self.reference[column] for column in self._columns)
        whole = bound.hypervolume(least_weight, bound.sense * worst)
        return None if whole is None else _missing(self.hypervolume, whole)

    @cached_property
    def gap(self) -> float | None:
        """The share of hypervolume that is missing from the exact front's, or that may be.

        It is None if there is neither an exact front nor a bound on two objectives.
        """
        if self.exact_hypervolume is None:
            return self._gap_to(self._bound)
        return (
            _missing(self.hypervolume, self.exact_hypervolume) if self.exact_hypervolume else None
        )

    def _bound_steps(self) -> np.ndarray:
        """Rows of the bound and its level, from the corner's level to the best that may be."""
        if (bound := self._bound) is None:
            return np.zeros((0, 2))
        levels = np.r_[self.reference[self._columns[1]], self.points[:, self._columns[1]]]
        worst, best = (bound.sense * levels).min(), (bound.sense * levels).max()
        scores, _ = bound.steps(worst)
        if len(scores) > _BOUND_ROWS or not len(scores):
            has_room = scores[bound.at(scores) > 0]
            scores = np.linspace(worst, has_room.max(initial=best), _BOUND_ROWS)
        scores = np.unique(np.r_[worst, scores])
        return np.c_[bound.at(scores), bound.sense * scores]

    def fields(self) -> dict[str, Any]:
        """The scalar fields, as in a row of a study. The value is the hypervolume."""
        measures = "gap", "hypervolume", "hypervolume_ratio", "igd", "igd_plus"
        known = {"gap_to_known_bound": self._gap_to(self._known_bound)} if self._known_bound else {}
        return (
            self._named("order", *measures)
            | known
            | {
                "objective": "+".join(self.objectives),
                "value": self.hypervolume,
                "optimum": self.exact_hypervolume,
                "front_size": len(self),
            }
        )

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
            **self._bound_fields(),
        }

    def _bound_fields(self) -> dict[str, object]:
        if self._bound is None:
            return {}
        steps = [
            {"level": level, "weight": weight} for weight, level in self._bound_steps().tolist()
        ]
        return {"bound_is_plain": self._bound.is_plain, "bound": steps}

    def _bounds_of_points(self) -> np.ndarray | None:
        if (bound := self._bound) is None:
            return None
        return bound.at(bound.sense * self.points[:, self._columns[1]])

    def __str__(self) -> str:
        shown = np.unique(np.linspace(0, len(self) - 1, 15).round().astype(int)).tolist()
        rows = [
            {"point": k, **dict(zip(self.objectives, self.points[k].tolist(), strict=True))}
            for k in shown
        ]
        if len(self.schedules[0]) <= 13:
            for k, row in zip(shown, rows, strict=True):
                row["schedule"] = " ".join(map(str, self.schedules[k]))
        if (bounds := self._bounds_of_points()) is not None:
            for k, row in zip(shown, rows, strict=True):
                row["weight at most"] = bounds.item(k)
        ranges = zip(self.objectives, np.ptp(self.points, axis=0), strict=True)
        decimals = {name: 4 for name, extent in ranges if 0 < extent < 1}
        count = f"{len(self)} points, all checked; {len(shown)} shown"
        lines = [
            self._title(self.problem.name),
            "",
            text_table(rows, decimals=decimals),
            "",
            count,
            *self._verdict(),
        ]
        return "\n".join(lines + self._effort())

    def _verdict(self) -> list[str]:
        lines = [f"hypervolume {self.hypervolume:.6g}"]
        if self.hypervolume_ratio is not None and self._yardstick is not None:
            lines[0] += (
                f", {100 * self.hypervolume_ratio:.2f} % of that of the "
                f"{'best known' if self.exact is None else 'exact'} front "
                f"({len(self._yardstick)} points); IGD {self.igd:.2g}"
            )
        if self.exact is None and self.gap is not None:
            lines.append(f"gap at most {100 * self.gap:.2f} % of the hypervolume under the bound")
        if self._bound is not None and self._bound.is_plain:
            second = printable(self.objectives[self._columns[1]])
            lines.append(f"the bound is only the plain one on weight: it knows nothing of {second}")
        return lines


def bounded_columns(objectives: Sequence[object]) -> tuple[int, int]:
    """The places of weight, and of the first other objective."""
    weight = objectives.index("weight")
    return weight, int(weight == 0)


def _missing(volume: float, whole: float) -> float:
    return max(0.0, 1 - volume / whole) if whole else 0.0
