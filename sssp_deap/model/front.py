"""A Pareto front, with a checked schedule for every point."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, Protocol, Self, TypeVar

import numpy as np

from ..errors import InputError, number
from . import indicators
from .front_bound import FrontBound
from .outcome import Outcome
from .summary import Row, printable, text_table

#: Files and figures give the bound at about so many levels.
_BOUND_ROWS = 200
#: A printed front shows at most so many points, with their schedules if those have so few genes.
_SHOWN_POINTS, _SHOWN_GENES = 15, 13


class _Scenario(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def ids(self) -> Sequence[str]: ...


#: A front has a Problem and Results, or else a Fleet or an Instance, and Plans.
ProblemT = TypeVar("ProblemT", bound=_Scenario, covariant=True)
ResultT = TypeVar("ResultT", bound=Outcome, covariant=True)


@dataclass(frozen=True, kw_only=True, eq=False)
class Front(Outcome, Generic[ProblemT, ResultT]):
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
        The reference point, from which hypervolume is measured.
    """

    problem: ProblemT = field(repr=False)
    objectives: tuple[str, ...]
    order: str
    points: np.ndarray = field(repr=False)
    schedules: tuple[tuple[int, ...], ...] = field(repr=False)
    exact: np.ndarray | None = field(repr=False)
    reference: tuple[float, ...]
    maximise: tuple[bool, ...]
    #: This function makes the full result of one schedule.
    _expand: Callable[[tuple[int, ...]], ResultT] = field(repr=False)
    best_known: np.ndarray | None = field(default=None, repr=False)
    #: The tightest bound that is on record, for some instances of the suite.
    _known_bound: FrontBound | None = field(default=None, repr=False)
    #: The bound on weight, if that is an objective, or a function that makes it on demand.
    _bounding: FrontBound | Callable[[], FrontBound] | None = field(default=None, repr=False)

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_bounding": self._bound}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Front):
            return NotImplemented
        is_alike = self.problem == other.problem and self.objectives == other.objectives
        return is_alike and self.schedules == other.schedules

    def __len__(self) -> int:
        return len(self.schedules)

    def __getitem__(self, k: int) -> ResultT:
        """Point `k` as a Result, or for a fleet as a Plan."""
        return self._expand(self.schedules[k])

    @property
    def scenario(self) -> ProblemT:
        """The problem, under the name that every kind of result has for it."""
        return self.problem

    @cached_property
    def hypervolume(self) -> float:
        """The volume that the points dominate, in the objectives' own units, from `reference`."""
        return indicators.hypervolume(self.points, self.reference, self.maximise)

    @cached_property
    def exact_hypervolume(self) -> float | None:
        if self.exact is None:
            return None
        return indicators.hypervolume(self.exact, self.reference, self.maximise)

    @property
    def _best_front(self) -> np.ndarray | None:
        return self.best_known if self.exact is None else self.exact

    @cached_property
    def hypervolume_ratio(self) -> float | None:
        """The share of the exact front's hypervolume, or else of the best known front's."""
        if (best := self._best_front) is None:
            return None
        whole = indicators.hypervolume(best, self.reference, self.maximise)
        return self.hypervolume / whole if whole else None

    @cached_property
    def igd(self) -> float | None:
        """The mean distance from a point of the exact or best known front to the nearest found.

        Each objective is divided by its range on that front.
        """
        if (best := self._best_front) is None:
            return None
        return indicators.igd(self.points, best, indicators.ranges_of(best))

    @cached_property
    def igd_plus(self) -> float | None:
        """As `igd`, counting only the objectives in which the point found is worse."""
        if (best := self._best_front) is None:
            return None
        return indicators.igd_plus(self.points, best, self.maximise, indicators.ranges_of(best))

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

    def held_against(self, other: Self) -> Self:
        """This front, with its bound tightened by another's. A run of "plan" has the tightest."""
        is_alike = isinstance(other, Front) and other.problem == self.problem
        if not is_alike or other.objectives != self.objectives:
            raise InputError("the other front must be of the same problem and objectives")
        if self._bound is None or other._bound is None:
            raise InputError("only a fleet's front that has weight as an objective has a bound")
        return dataclasses.replace(self, _bounding=self._bound.combine(other._bound))

    def _gap_to(self, bound: FrontBound | None) -> float | None:
        if bound is None or len(self.objectives) > 2:
            return None
        least_weight, worst_level = (self.reference[column] for column in self._columns)
        whole = bound.hypervolume(least_weight, bound.sense * worst_level)
        return None if whole is None else _missing_share(self.hypervolume, whole)

    @cached_property
    def gap(self) -> float | None:
        """The share of hypervolume that is missing from the exact front's, or that may be.

        It is None if there is neither an exact front nor a bound on two objectives.
        """
        whole = self.exact_hypervolume
        if whole is None:
            return self._gap_to(self._bound)
        return _missing_share(self.hypervolume, whole) if whole else None

    def _bound_steps(self) -> np.ndarray:
        """Rows of the bound and its level, from that of `reference` to the best possible."""
        if (bound := self._bound) is None:
            return np.zeros((0, 2))
        _, second = self._columns
        known_scores = bound.sense * np.r_[self.reference[second], self.points[:, second]]
        worst = known_scores.min()
        scores, _ = bound.steps(worst)
        if not 0 < len(scores) <= _BOUND_ROWS:
            possible = scores[bound.at(scores) > 0]
            scores = np.linspace(worst, possible.max(initial=known_scores.max()), _BOUND_ROWS)
        scores = np.unique(np.r_[worst, scores])
        return np.c_[bound.at(scores), bound.sense * scores]

    def _bounds_of_points(self) -> np.ndarray | None:
        """The bound on weight at each point's level."""
        if (bound := self._bound) is None:
            return None
        return bound.at(bound.sense * self.points[:, self._columns[1]])

    def fields(self) -> Row:
        """The scalar fields, as in a row of a study. The value is the hypervolume."""
        row = self._named("order", "gap", "hypervolume", "hypervolume_ratio", "igd", "igd_plus")
        if self._known_bound:
            row["gap_to_known_bound"] = self._gap_to(self._known_bound)
        return row | {
            "objective": "+".join(self.objectives),
            "value": self.hypervolume,
            "optimum": self.exact_hypervolume,
            "front_size": len(self),
        }

    def to_dict(self) -> dict[str, object]:
        """What `--json` prints."""
        document: dict[str, object] = {
            "format": 1,
            "scenario": self.problem.name,
            **self.fields(),
            "objectives": list(self.objectives),
            "reference": list(self.reference),
            "ids": list(self.problem.ids),
            "points": self.points.tolist(),
            "schedules": [list(genes) for genes in self.schedules],
        }
        if self._bound is not None:
            steps = self._bound_steps().tolist()
            document["bound_is_plain"] = self._bound.is_plain
            document["bound"] = [{"level": level, "weight": weight} for weight, level in steps]
        return document

    def __str__(self) -> str:
        rows = self._shown_rows()
        ranges = zip(self.objectives, np.ptp(self.points, axis=0), strict=True)
        decimals = {name: 4 for name, extent in ranges if 0 < extent < 1}
        lines = [self._title(self.problem.name), "", text_table(rows, decimals=decimals), ""]
        lines.append(f"{len(self)} points, all checked; {len(rows)} shown")
        return "\n".join(lines + self._quality_lines() + self._effort())

    def _shown_rows(self) -> list[Row]:
        """Rows for a few points, evenly spread from one end of the front to the other."""
        bounds = self._bounds_of_points()
        shown = np.linspace(0, len(self) - 1, _SHOWN_POINTS).round().astype(int)
        rows = []
        for k in np.unique(shown).tolist():
            row: Row = {"point": k}
            row.update(zip(self.objectives, self.points[k].tolist(), strict=True))
            if len(self.schedules[k]) <= _SHOWN_GENES:
                row["schedule"] = " ".join(map(str, self.schedules[k]))
            if bounds is not None:
                row["weight at most"] = bounds.item(k)
            rows.append(row)
        return rows

    def _quality_lines(self) -> list[str]:
        lines = [f"hypervolume {self.hypervolume:.6g}"]
        if self.hypervolume_ratio is not None and self._best_front is not None:
            lines[0] += (
                f", {100 * self.hypervolume_ratio:.2f} % of that of the "
                f"{'best known' if self.exact is None else 'exact'} front "
                f"({len(self._best_front)} points); IGD {self.igd:.2g}"
            )
        if self.exact is None and self.gap is not None:
            lines.append(f"gap at most {100 * self.gap:.2f} % of the hypervolume under the bound")
        if self._bound is not None and self._bound.is_plain:
            second = printable(self.objectives[self._columns[1]])
            lines.append(f"the bound is only the plain one on weight: it knows nothing of {second}")
        return lines


def bounded_columns(objectives: Sequence[object]) -> tuple[int, int]:
    """The column of weight, and that of the first other objective."""
    weight = objectives.index("weight")
    return weight, 1 if weight == 0 else 0


def _missing_share(volume: float, whole: float) -> float:
    return max(0.0, 1 - volume / whole) if whole else 0.0
