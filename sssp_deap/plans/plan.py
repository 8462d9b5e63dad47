"""`Plan`: the checked result of planning a fleet."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError, choice, set_frozen
from ..fleet.checking.orbits import OrbitTimeline
from ..fleet.checking.plans import delivery_scores
from ..fleet.problems.fleet import Fleet, FleetProblem
from ..fleet.problems.instance import Instance
from ..fleet.rules.downlink import Contact, contacts_of, with_contacts
from ..fleet.rules.rounding import NO_GAP
from ..fleet.rules.window import Observation
from ..io import suite
from ..model.outcome import Outcome
from ..model.summary import Row, printable
from ..single.problem import Problem
from .by_target import Service, has_parts, services_of, services_text
from .plan_text import Breakdown, action_row, contact_rows, unserved_rows, unserved_text
from .retiming import pass_problem

if TYPE_CHECKING:
    from .unserved import Reason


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

    fleet: FleetProblem = field(repr=False)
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
    #: The value of the objective, or None if that is the weight.
    _value: float | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        from ..bounds.guard import guard_bound

        set_frozen(self, bound=guard_bound(self.bound, self.weight, self.fleet))

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __setstate__(self, state: dict[str, object]) -> None:
        """An earlier release may have stored caches or a false bound, so neither is trusted."""
        vars(self).update({key: state[key] for key in state if key in self.__dataclass_fields__})
        self.__post_init__()

    @cached_property
    def _breakdown(self) -> Breakdown:
        return Breakdown(self.fleet, self.observations)

    @property
    def scenario(self) -> FleetProblem:
        """What was planned, under the name that every kind of result has for it."""
        return self.fleet

    @property
    def instance(self) -> Instance:
        return self.fleet.instance

    @cached_property
    def weight(self) -> float:
        """The weight served; under a worth rule, what the observations are worth."""
        return self._breakdown.serving.weight

    @property
    def value(self) -> float:
        return self.weight if self._value is None else self._value

    @cached_property
    def best_known(self) -> suite.Known | None:
        """On an instance of the suite: the best `weight` and the best `bound` that are known."""
        return suite.known_of(self.fleet)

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
        return Breakdown(self.fleet, with_contacts(past.fixed, self.contacts)).serving.weight

    @property
    def changes(self) -> int:
        """How many of the promised observations this plan drops or moves."""
        return self.fleet.past.changes_in(self.observations) if self.fleet.past else 0

    @property
    def contacts(self) -> tuple[Contact, ...]:
        """When each satellite sends to which station."""
        return contacts_of(self.observations) or ()

    @cached_property
    def deliveries(self) -> dict[str, float | None]:
        """The second at which each served request is down; None if it is on board at the end."""
        return dict(self._breakdown.deliveries())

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
        or a budget. Several resources are joined by " and ".
        """
        return {name: why.cause for name, why in self._reasons.items() if why.cause}

    @cached_property
    def by_target(self) -> dict[str, Service]:
        """For each target of a fleet: its images and weight, a pair's angle of convergence,
        an area's share covered, and the longest gap between visits.
        """
        if not isinstance(self.fleet, Fleet):
            raise InputError(f"{self.fleet.name} has given windows, and no targets")
        return services_of(self.fleet, self.observations, self._breakdown.serving.earned)

    @cached_property
    def _reasons(self) -> dict[str, "Reason"]:
        from .unserved import why_unserved

        return why_unserved(self.instance, self.observations)

    @property
    def passes(self) -> list[tuple[Observation, ...]]:
        """The observations of each pass that has any, by satellite and time."""
        lines, passes = self._breakdown.lines, self._breakdown.passes
        return [tuple(lines[s].observations[k] for k in places) for s, places in passes]

    def problem(self, index: int) -> Problem:
        """`passes[index]` as a single-pass Problem, with room left for the neighbouring passes."""
        if not isinstance(self.fleet, Fleet):
            raise InputError(f"a Problem needs an orbit, and {self.fleet.name} has given windows")
        lines, passes = self._breakdown.lines, self._breakdown.passes
        if index not in range(-len(passes), len(passes)):
            raise InputError(f"there is no pass {index}: the plan has {len(passes)}, from 0")
        s, places = passes[index]
        return pass_problem(self.fleet, s, lines[s].observations, places)

    @property
    def _batteries(self) -> dict[str, OrbitTimeline]:
        return self._breakdown.lines_with_battery

    def battery_curve(self, satellite: str) -> tuple[np.ndarray, np.ndarray]:
        """Seconds from the start, and watt-hours stored."""
        lines = self._batteries
        return lines[choice("satellite with a battery", satellite, lines)].battery_curve()

    def memory_curve(self, satellite: str) -> tuple[np.ndarray, np.ndarray]:
        """Seconds from the start, and gigabytes stored."""
        lines = {line.satellite: line for line in self._breakdown.lines if line.memory}
        curve = lines[choice("satellite with memory", satellite, lines)].memory_curve
        return curve.t_s, curve.level_gb

    @property
    def schedule(self) -> list[dict[str, Any]]:
        """A row for each observation, by satellite and time. `pass` indexes `passes`."""
        return self._breakdown.observation_rows()

    def fields(self) -> Row:
        """The scalar fields, as in a row of a study."""
        row = self._named("gap")
        row |= {"objective": self.objective, "value": self.value}
        if self._value is None:
            row |= {"optimum": self.bound, "optimum_is_bound": True}
            if known := self.best_known:
                row |= {"known_weight": known.weight, "known_bound": known.bound}
                row["gap_to_known_weight"] = 1 - self.weight / known.weight
                row["gap_to_known_bound"] = 1 - self.weight / known.bound
        else:
            row |= {"gap": None, "optimum": None, "optimum_is_bound": False}
            row["maximised"] = self.maximised
        row |= {"WCR": self.wcr, "CR": self.cr, "TAT": self.tat_s, "PC": self.pc_wh}
        if self.fleet.past:
            row |= {"past_weight": self.past_weight, "changes": self.changes}
        return row | delivery_scores(self.fleet, self._breakdown.lines)

    def to_dict(self) -> dict[str, object]:
        """What `--json` prints. `actions` makes it a solution in the benchmark's format."""
        fleet = self.fleet
        document: dict[str, object] = {
            "format": 1,
            "scenario": fleet.name,
            **self.fields(),
            **self._named("weight", "bound", "retimed_passes", "workers"),
            "actions": [
                action_row(fleet, one, self.deliveries[one.id]) for one in self.observations
            ],
        }
        if any(fleet.memories):
            document["contacts"] = contact_rows(fleet, self.contacts)
        if has_parts(fleet):
            document["targets"] = [service._asdict() for service in self.by_target.values()]
        return document | {"unserved": unserved_rows(self)}

    def __str__(self) -> str:
        sections = [self._title(self.fleet.name), *self._breakdown.tables(self.contacts)]
        if has_parts(self.fleet):
            sections.append(services_text(self.fleet, self.by_target))
        sections.append("\n".join(self._score_lines()))
        if unserved := unserved_text(self.fleet, self):
            sections.append(unserved)
        return "\n\n".join(sections)

    def _score_lines(self) -> Iterator[str]:
        checked = f"checked: valid; {len(self.observations):,}"
        if has_parts(self.fleet):
            served = [service for service in self.by_target.values() if service.images]
            yield f"{checked} images of {len(served):,} of {len(self.by_target):,} targets"
        else:
            yield f"{checked} of {len(self.fleet.ids):,} requests served"
        past = self.fleet.past
        gap = f"gap at most {100 * self.gap:.2f} %{' of what is still open' if past else ''}"
        yield f"weight {self.weight:.10g}; upper bound {self.bound:.10g}; {gap}"
        if past:
            fixed = f"{len(past.fixed):,} observations, of weight {self.past_weight:.10g}"
            changes = f"{self.changes:,} of {len(past.promised):,} promised are dropped or moved"
            yield f"the past has {fixed}; {changes}"
        tat = "-" if self.tat_s is None else f"{self.tat_s:.1f} s"
        yield f"WCR {self.wcr:.6f}  CR {self.cr:.6f}  TAT {tat}  PC {self.pc_wh:.2f} Wh"
        if any(self.fleet.memories):
            on_board = list(self.deliveries.values()).count(None)
            yield f"{len(self.deliveries) - on_board:,} delivered; {on_board:,} on board at the end"
        yield from self._effort()
        if known := self.best_known:
            gaps = " and ".join(f"{100 * (1 - self.weight / best):.2f} %" for best in known)
            yield f"best known weight {known.weight:g} and bound {known.bound:g}; gaps {gaps}"
        if self._value is not None:
            yield printable(f"{self.objective} {self.value:.10g}")
        if retimed := self.retimed_passes:
            yield f"{retimed} of {len(self.passes)} passes re-timed for the least distance"
