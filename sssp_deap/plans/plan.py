"""A checked plan."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError, choice
from ..fleet.checking.plans import delivery_scores, timelines
from ..fleet.checking.serving import Serving
from ..fleet.checking.timeline import Timeline
from ..fleet.problems.fleet import Fleet
from ..fleet.problems.instance import Instance
from ..fleet.rules.downlink import Contact, contacts_of, with_contacts
from ..fleet.rules.problem import links_of
from ..fleet.rules.rounding import NO_GAP
from ..fleet.rules.window import Observation
from ..geometry.earth import great_circle_km
from ..io import suite
from ..model.outcome import Outcome
from ..single.problem import Problem
from ..times import iso
from .by_target import Service, services
from .plan_text import ANGLES, plan_document, plan_text
from .retiming import pass_problem


@dataclass(frozen=True, kw_only=True)
class Plan(Outcome):
    """Which requests are served, by which satellite and when. It has passed the checker.

    Attributes
    ----------
    fleet
        What was planned: a Fleet, or an Instance with given windows.
    bound
        No plan that serves each request at most once has more weight than this.
    wcr, cr, tat_s, pc_wh
        Share of the weight and of the requests served, mean time from release to the end of
        imaging, and gross energy.
    retimed_passes
        How many passes were given their least distance.
    workers
        The threads used. With the seed and a count of rounds, it fixes the run.
    objective, maximised
        What `value` measures, and whether more is better. `bound` and `gap` are of the weight.
    """

    fleet: Any = field(repr=False)
    observations: tuple[Observation, ...] = field(repr=False)
    bound: float
    wcr: float
    cr: float
    tat_s: float | None
    pc_wh: float
    retimed_passes: int = 0
    workers: int = 1
    objective: str = "weight"
    maximised: bool = True
    _value: float | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        from ..bounds.guard import trusted

        object.__setattr__(self, "bound", trusted(self.bound, self.weight, self.fleet))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A bound that an earlier release got wrong is not shown again."""
        vars(self).update(state)
        self.__post_init__()

    @property
    def instance(self) -> Instance:
        return self.fleet.instance

    @cached_property
    def weight(self) -> float:
        """The weight served; under a worth rule, what the observations are worth."""
        return self._serving.weight

    @property
    def value(self) -> float:
        return self.weight if self._value is None else self._value

    @cached_property
    def best_known(self) -> suite.Known | None:
        """On an instance of the suite: the best `weight` and the best `bound` that are known."""
        return suite.known_of(self.fleet)

    def _known_fields(self) -> dict[str, float]:
        if (known := self.best_known) is None:
            return {}
        return {
            "known_weight": known.weight,
            "known_bound": known.bound,
            "gap_to_known_weight": 1 - self.weight / known.weight,
            "gap_to_known_bound": 1 - self.weight / known.bound,
        }

    @property
    def gap(self) -> float:
        """1 - weight / bound: the most that any plan could gain. Both are less `past_weight`."""
        if self.bound - self.weight <= NO_GAP * abs(self.weight):
            return 0.0
        if self.weight <= self.past_weight:
            return 1.0
        return 1 - (self.weight - self.past_weight) / (self.bound - self.past_weight)

    @cached_property
    def past_weight(self) -> float:
        """What a fixed past earns in this plan, before anything is added to it."""
        if (past := self.fleet.past) is None:
            return 0.0
        fixed = with_contacts(past.fixed, self.contacts)
        return Serving(self.fleet, timelines(self.fleet, fixed)).weight

    @property
    def changes(self) -> int:
        """How many of the observations that were promised it drops or moves."""
        return self.fleet.past.changes_in(self.observations) if self.fleet.past else 0

    @property
    def contacts(self) -> tuple[Contact, ...]:
        """When each satellite sends to which station."""
        return contacts_of(self.observations) or ()

    @cached_property
    def deliveries(self) -> dict[str, float | None]:
        """The second at which each served request is down; None if it is on board at the end."""
        return {
            one.id: None if math.isnan(time_s) else time_s
            for line in self._lines
            for one, time_s in zip(line.observations, line.delivered_s.tolist(), strict=True)
        }

    @cached_property
    def unserved(self) -> dict[str, str]:
        """For each request not served: "never visible", "crowded out" or "not chosen"; or
        "no window left", by a past or by blackouts.

        It is crowded out if it cannot be inserted, even with the others moved aside.
        """
        return {name: why.reason for name, why in self._reasons.items()}

    @property
    def kept_out_by(self) -> dict[str, str]:
        """For each request that is crowded out: "time", "heat", "energy", "memory", "spacing"
        or a budget.

        Several resources are joined by " and ".
        """
        return {name: why.cause for name, why in self._reasons.items() if why.cause}

    @cached_property
    def by_target(self) -> dict[str, Service]:
        """For each target of a fleet: its images and weight, a pair's angle of convergence,
        an area's share covered, and the longest gap between visits.
        """
        if not isinstance(self.fleet, Fleet):
            raise InputError(f"{self.fleet.name} has given windows, and no targets")
        return {
            one.id: one for one in services(self.fleet, self.observations, self._serving.earned)
        }

    @property
    def _has_parts(self) -> bool:
        return isinstance(self.fleet, Fleet) and bool(self.fleet.parts.by_id)

    @cached_property
    def _reasons(self) -> dict[str, Any]:
        from .unserved import why_unserved

        return why_unserved(self.instance, self.observations)

    @cached_property
    def _lines(self) -> list[Any]:
        return timelines(self.fleet, self.observations)

    @cached_property
    def _serving(self) -> Serving:
        return Serving(self.fleet, self._lines)

    @cached_property
    def _passes(self) -> list[tuple[int, range]]:
        return [(s, one) for s, line in enumerate(self._lines) for one in line.passes()]

    @property
    def passes(self) -> list[tuple[Observation, ...]]:
        """The observations of each pass that has any, by satellite and time."""
        return [tuple(self._lines[s].observations[k] for k in one) for s, one in self._passes]

    def problem(self, index: int) -> Problem:
        """`passes[index]` as a single-pass Problem, with room left for the neighbouring passes."""
        if not isinstance(self.fleet, Fleet):
            raise InputError(f"a Problem needs an orbit, and {self.fleet.name} has given windows")
        if index not in range(-len(self._passes), len(self._passes)):
            raise InputError(f"there is no pass {index}: the plan has {len(self._passes)}, from 0")
        s, members = self._passes[index]
        return pass_problem(self.fleet, s, self._lines[s].observations, members)

    @property
    def _batteries(self) -> dict[str, Any]:
        members = zip(getattr(self.fleet, "spacecraft", ()), self._lines, strict=False)
        return {member.id: line for member, line in members if member.battery}

    def battery_curve(self, satellite: str) -> tuple[np.ndarray, np.ndarray]:
        """Seconds from the start, and watt-hours stored."""
        lines = self._batteries
        return lines[choice("satellite with a battery", satellite, lines)].battery_curve()

    def memory_curve(self, satellite: str) -> tuple[np.ndarray, np.ndarray]:
        """Seconds from the start, and gigabytes stored."""
        lines = {line.satellite: line for line in self._lines if line.memory}
        curve = lines[choice("satellite with memory", satellite, lines)].memory_curve
        return curve.t_s, curve.level_gb

    @property
    def schedule(self) -> list[dict[str, Any]]:
        """A row for each observation, by satellite and time. `pass` indexes `passes`."""
        numbers = iter([n for n, (_, members) in enumerate(self._passes) for _ in members])
        rows = []
        for line in (line for line in self._lines if line.observations):
            columns = self._columns(line)
            for k, one in enumerate(line.observations):
                row = {"satellite": one.satellite, "id": one.id, "pass": next(numbers)}
                rows.append(row | {name: column[k] for name, column in columns.items()})
        return rows

    def _columns(self, line: Any) -> dict[str, list[Any]]:
        """Those that this kind of problem has."""
        times = {
            "start_s": [one.start_s for one in line.observations],
            "end_s": [one.end_s for one in line.observations],
        }
        columns: dict[str, list[Any]] = {}
        for name, seconds in times.items() if self.fleet.start else ():
            columns[name.removesuffix("_s")] = [iso(self.fleet.start, one) for one in seconds]
        columns |= times
        if placed := isinstance(self.fleet, Fleet):
            targets = [self.fleet.requests[request] for request in line.request]
            columns |= {"lat": [one.lat for one in targets], "lon": [one.lon for one in targets]}
        if self._has_parts:
            columns["target"] = [self.fleet.parts.target_of(one.id) for one in line.observations]
        columns |= {"weight": self._earned(line), "setup_s": line.setup_s.tolist()}
        if placed or self.fleet.has_angles:
            columns |= {name: getattr(line.pointing, name).tolist() for name in ANGLES}
        if placed:
            under = line.orbit.subpoint(line.start)
            columns["distance_km"] = great_circle_km(
                columns["lat"], columns["lon"], *under
            ).tolist()
        if any(self.fleet.memories):
            times_s = [None if math.isnan(one) else one for one in line.delivered_s.tolist()]
            columns |= {"delivered_s": times_s, "delivery": list(map(self._delivery, times_s))}
        return columns

    def _earned(self, line: Timeline) -> list[float]:
        """By each observation. One that repeats a request has its own worth."""
        if links_of(self.fleet):
            return [self._serving.earned.get(one.id, 0.0) for one in line.observations]
        return (line.counts * line.worth).tolist()

    def _delivery(self, time_s: float | None) -> str:
        if time_s is None:
            return "on board at the end"
        return iso(self.fleet.start, math.ceil(time_s)) if self.fleet.start else f"{time_s:.10g} s"

    def fields(self) -> dict[str, Any]:
        """The scalar fields, as in a row of a study."""
        scores = {"WCR": self.wcr, "CR": self.cr, "TAT": self.tat_s, "PC": self.pc_wh}
        judged = {"objective": self.objective, "value": self.value}
        if self._value is None:
            judged |= {"optimum": self.bound, "optimum_is_bound": True, **self._known_fields()}
        else:
            judged |= {"gap": None, "optimum": None, "optimum_is_bound": False}
            judged["maximised"] = self.maximised
        if self.fleet.past:
            scores |= self._named("past_weight", "changes")
        return self._named("gap") | judged | scores | delivery_scores(self.fleet, self._lines)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints. `actions` makes it a solution in the benchmark's format."""
        return plan_document(self)

    def __str__(self) -> str:
        return plan_text(self)
