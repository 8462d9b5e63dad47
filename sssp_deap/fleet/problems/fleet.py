"""`Fleet`: satellites on orbits, over requests on the ground."""

import dataclasses
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from ...errors import InputError, number, set_frozen, show, text, whole
from ...geometry import earth
from ...geometry.elements import Elements
from ...geometry.orbits import Sgp4Orbit, still_aloft
from ...geometry.windows import Sites, pass_edges
from ...limits import MAX_SATELLITES
from ...model.horizon import horizon_s
from ...model.satellite import Satellite
from ...model.target import Target, sites_of, target_tuple
from ...times import utc
from ..rules.budget import Budget, budget_tuple, heat_budget
from ..rules.downlink import Contact, Memory, Station, check_memories, station_passes, station_tuple
from ..rules.grid import Grid
from ..rules.links import Apart, Curve, Link, curve_tuple, link_tuple, of_kind
from ..rules.narrowing import Blackout, blackout_tuple
from ..rules.past import Past, check_past
from ..rules.spacecraft import Grids, Spacecraft
from ..rules.worth import Lateness, WorthRule
from .base import BaseProblem, State
from .instance import Instance
from .parts import Parts, pitch_pair
from .visibility import FleetInstance


def _spacecraft_tuple(given: Iterable[Spacecraft | Elements]) -> tuple[Spacecraft, ...]:
    return tuple(one if isinstance(one, Spacecraft) else Spacecraft(one) for one in given)


@dataclass(frozen=True)
class Fleet(BaseProblem):
    """Satellites, weighted requests and a horizon. Immutable and picklable.

    Parameters
    ----------
    spacecraft
        Spacecraft, or bare elements, which get the default `Satellite`.
    benchmark
        The grids of a case of the public benchmark, which also brings its conventions:
        its propagation, the geocentric horizon, and no re-timing.
    worth, budgets, delivered_only, links, blackouts, past
        As in an `Instance`. They name requests, so for a target that has parts they name those.
    stereo_deg
        The least and the most pitch, ahead and behind, at which a stereo target's images start.
    scene_km, coverage
        The side of an area's scenes, and the curve of what it earns, as in `Coverage`.
    """

    spacecraft: tuple[Spacecraft, ...]
    targets: tuple[Target, ...]
    start: datetime
    hours: float
    _: KW_ONLY
    name: str = "fleet"
    benchmark: Grids | None = None
    worth: WorthRule | None = None
    budgets: tuple[Budget, ...] = ()
    stations: tuple[Station, ...] = ()
    delivered_only: bool = False
    links: tuple[Link, ...] = ()
    stereo_deg: tuple[float, float] = (10.0, 25.0)
    scene_km: float = 20.0
    coverage: Curve = ()
    blackouts: tuple[Blackout, ...] = field(default=(), repr=False)
    past: Past | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        members = _spacecraft_tuple(self.spacecraft)
        whole("the number of satellites", len(members), 1, MAX_SATELLITES)
        ids = [member.id for member in members]
        if twice := next((name for name in ids if ids.count(name) > 1), None):
            raise InputError(f"duplicate satellite id {show(twice)}")
        set_frozen(self, spacecraft=members, targets=target_tuple(self.targets))
        set_frozen(self, start=utc("start", self.start), name=text("name", self.name))
        if timed := next((target for target in self.targets if target.window_s), None):
            raise InputError(f"{timed.id}: in a fleet, use release and due, not window_s")
        if self.worth is not None and not callable(self.worth):
            raise InputError("worth must be a function of a window and its pointing")
        set_frozen(self, stereo_deg=pitch_pair(self.stereo_deg))
        set_frozen(self, coverage=curve_tuple(self.coverage))
        set_frozen(self, scene_km=number("scene_km", self.scene_km, 0.01, 3000))
        check_past(self.past, ids, {request.id for request in self.parts.requests})
        set_frozen(self, budgets=budget_tuple(self.budgets, ids, self.ids))
        set_frozen(self, links=link_tuple(self.links, self.index))
        set_frozen(self, blackouts=blackout_tuple(self.blackouts, ids, self.index))
        self._check_rules_of_parts()
        set_frozen(self, stations=station_tuple(self.stations))
        check_memories([member.memory for member in members], self.delivered_only)
        aloft = still_aloft([member.elements for member in members], self.start, self.duration_s)
        set_frozen(self, spacecraft=tuple(compress(members, aloft)))
        for orbit in self.orbits:
            orbit.vet(self.duration_s)

    def _check_rules_of_parts(self) -> None:
        """Refuse links that clash with those of parts, and tables that name a target with parts."""
        link_tuple(self.all_links, self.index)
        tables = [budget.use for budget in self.budgets]
        if isinstance(self.worth, Lateness):
            tables += [self.worth.due_s, self.worth.loss_per_s]
        names = (name for table in tables if isinstance(table, dict) for name in table)
        if name := next((name for name in names if name in self.parts.of_target), None):
            first = self.parts.of_target[name][0].request.id
            raise InputError(f"{show(name)} has parts, and a table must name those: {first}, ...")

    def _bulky_fields(self) -> tuple[str, ...]:
        return ("targets",)

    def _restore_plain(self, state: State) -> None:
        """Restore only the fields, and so drop whatever an earlier release had cached."""
        names = [item.name for item in dataclasses.fields(self)]
        set_frozen(self, **{name: state[name] for name in names if name in state})

    def replace(self, **changes: Any) -> "Fleet":
        """A copy with other fields. `memory` and the fields of `Satellite` apply to all members."""
        rules = {key: changes.pop(key) for key in Satellite.changeable() if key in changes}
        memory = {"memory": changes.pop("memory")} if "memory" in changes else {}
        members = [
            dataclasses.replace(member, satellite=member.satellite.replace(**rules), **memory)
            for member in _spacecraft_tuple(changes.pop("spacecraft", self.spacecraft))
        ]
        return dataclasses.replace(self, spacecraft=tuple(members), **changes)

    @property
    def duration_s(self) -> int:
        return horizon_s(self.hours)

    @property
    def grids(self) -> Grids:
        return self.benchmark or Grids()

    @property
    def grid(self) -> Grid:
        return Grid(self.grids.action_s)

    @cached_property
    def orbits(self) -> tuple[Sgp4Orbit, ...]:
        is_benchmark = self.benchmark is not None
        return tuple(Sgp4Orbit(one.elements, self.start, is_benchmark) for one in self.spacecraft)

    @cached_property
    def pass_edges_s(self) -> tuple[np.ndarray, ...]:
        """For each satellite, the seconds at which its passes begin."""
        return tuple(pass_edges(orbit, self.duration_s) for orbit in self.orbits)

    @cached_property
    def parts(self) -> Parts:
        return Parts(self.targets, self.scene_km, self.coverage)

    @cached_property
    def requests(self) -> tuple[Target, ...]:
        """One point for each wanted image: a plain target itself, or each part of any other."""
        return tuple(self.parts.requests)

    @cached_property
    def pitch_ranges_deg(self) -> np.ndarray:
        """For each request, the least and the most pitch at which it may start."""
        ranges = np.tile([-np.inf, np.inf], (len(self.ids), 1))
        for name, part in self.parts.by_id.items():
            if part.look:
                ranges[self.index[name]] = sorted(part.look * limit for limit in self.stereo_deg)
        return ranges

    @cached_property
    def sites(self) -> Sites:
        """The requests' places. The horizon's ends stand in for a missing release or due time."""
        sites = sites_of(self.requests, self.orbits[0])
        up = earth.unit(sites.position_km) if self.benchmark else sites.up
        wanted_s = np.where(np.isinf(sites.wanted_s), (0, self.duration_s), sites.wanted_s)
        return Sites(sites.position_km, up, wanted_s)

    @cached_property
    def satellites(self) -> tuple[str, ...]:
        return tuple(member.id for member in self.spacecraft)

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(request.id for request in self.requests)

    @cached_property
    def weights(self) -> np.ndarray:
        return np.array([request.weight for request in self.requests])

    @property
    def release_s(self) -> np.ndarray:
        return self.sites.wanted_s[:, 0]

    @cached_property
    def all_budgets(self) -> tuple[Budget, ...]:
        """`budgets`, and the thermal limits as budgets too."""
        limits = ((member.satellite.thermal, member.id) for member in self.spacecraft)
        return *self.budgets, *(heat_budget(thermal, name) for thermal, name in limits if thermal)

    @cached_property
    def all_links(self) -> tuple[Link, ...]:
        """`links`, and those between the parts of a target."""
        return *self.links, *self.parts.links

    @cached_property
    def spaced_ids(self) -> frozenset[str]:
        return frozenset(name for link in of_kind(self.all_links, Apart) for name in link.ids)

    @cached_property
    def memories(self) -> tuple[Memory | None, ...]:
        return tuple(member.memory for member in self.spacecraft)

    @cached_property
    def station_turns_s(self) -> dict[str, float]:
        return {station.id: station.turn_s for station in self.stations}

    @cached_property
    def contact_windows(self) -> tuple[Contact, ...]:
        """The whole seconds in which each satellite is high enough over each station."""
        if not self.stations:
            return ()
        return tuple(
            Contact(name, *station_pass)
            for name, orbit in zip(self.satellites, self.orbits, strict=True)
            for station_pass in station_passes(orbit, self.stations, self.duration_s)
        )

    @cached_property
    def instance(self) -> Instance:
        """Its windows and rules, which is all that the searches read."""
        return FleetInstance(self)


#: Either kind of problem in which requests are chosen, unlike a single pass, which serves all.
FleetProblem = Fleet | Instance
