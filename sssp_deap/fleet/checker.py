"""The judge of fleet plans. It works from the rules, never from the search's tables."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ..geometry.pointing import point_at
from ..geometry.sun import sunlit
from ..model.satellite import sensor_kind
from ..model.setups import TOLERANCE_S, setup_seconds
from ..model.sight import blind_spots
from ..model.verdict import Verdict, Violation
from ..times import iso
from .model import Fleet, Observation

#: By up to this much light a satellite, the benchmark verifier's Sun differs from ours.
_VERIFIER_SUN_S = 130
_NO_SCORES: dict[str, float | None] = {"WCR": 0.0, "CR": 0.0, "TAT": None, "PC": 0.0}


class Timeline:
    """One satellite's observations in order of time, with the setup before each."""

    def __init__(self, fleet: Fleet, s: int, observations: Sequence[Observation]) -> None:
        self.fleet, self.member, self.orbit = fleet, fleet.spacecraft[s], fleet.orbits[s]
        self.observations = sorted(observations, key=lambda one: one.start_s)
        self.task = np.array([fleet.index[one.id] for one in self.observations], int)
        self.start, self.end = (
            np.array([one[2:] for one in self.observations], float).reshape(-1, 2).T
        )
        self.setup_s = np.zeros(0)
        if self.observations:
            sites = fleet.sites.position_km[self.task]
            self.pointing = point_at(self.orbit, sites, self.start)
            # The first turn is from nadir, as it lies at the first start.
            earlier = np.vstack([np.zeros(3), sites[:-1]]), np.r_[self.start[0], self.end[:-1]]
            before = point_at(self.orbit, *earlier)
            self.setup_s = setup_seconds(self.member.satellite.setup, before, self.pointing)

    def _broken(self, rule: str, k: int, fault: str) -> Violation:
        one = self.observations[k]
        place = f"{one.id} on {one.satellite} at {iso(self.fleet.start, one.start_s)}"
        return Violation(rule, (one.satellite, one.id), f"{place}: {fault}")

    def visibility(self) -> Iterator[Violation]:
        step, sites = self.fleet.grids.geometry_s, self.fleet.sites
        first = np.floor(self.start / step)
        count = (np.ceil(self.end / step) - first + 1).astype(int)
        owner = np.repeat(np.arange(len(count)), count)
        nth = np.arange(len(owner)) - np.repeat(np.cumsum(count) - count, count)
        t_s = np.clip((first[owner] + nth) * step, self.start[owner], self.end[owner])
        task = self.task[owner]
        blind = blind_spots(
            self.orbit, self.member.satellite, sites.position_km[task], sites.up[task], t_s
        )
        earliest = {owner.item(n): n for n in sorted(blind, reverse=True)}
        for k, n in sorted(earliest.items()):
            when = iso(self.fleet.start, t_s[n])
            yield self._broken("visibility", k, f"not continuously visible: at {when} {blind[n]}")

    def turns(self) -> Iterator[Violation]:
        gap_s = self.start - np.maximum.accumulate(np.r_[0, self.end[:-1]])
        for k in np.flatnonzero(gap_s < self.setup_s - TOLERANCE_S).tolist():
            other = self.observations[k - 1].id if k else "the horizon's start"
            if gap_s[k] < 0:
                yield self._broken("overlap", k, f"overlap on the same satellite with {other}")
            else:
                times = f"{gap_s[k]:g} s after {other}, and {self.setup_s[k]:.3f} s are needed"
                yield self._broken("setup", k, f"insufficient slew/settle time: {times}")

    def passes(self, edges_s: np.ndarray) -> list[range]:
        """The observations of each pass. One belongs to the pass in which it starts."""
        cuts = [*np.searchsorted(self.start, edges_s).tolist(), len(self.start)]
        return [range(begin, end) for begin, end in pairwise(cuts) if end > begin]

    def heat(self, edges_s: np.ndarray) -> Iterator[Violation]:
        if thermal := self.member.satellite.thermal:
            for members in self.passes(edges_s):
                if complaint := thermal.complaint(
                    (self.end - self.start)[members].astype(int).tolist()
                ):
                    yield self._broken("thermal", members[0], f"in this pass {complaint}")

    @property
    def energy_wh(self) -> float:
        """The gross use over the horizon."""
        if not (battery := self.member.battery):
            return 0.0
        loads = battery.imaging_w * (self.end - self.start) + battery.slew_w * self.setup_s
        return float(battery.idle_w * self.fleet.duration_s + loads.sum()) / 3600

    def battery_curve(self) -> tuple[np.ndarray, np.ndarray]:
        """Seconds and watt-hours, on the resource grid cut at each slew and observation edge."""
        battery, horizon_s = self.member.battery, self.fleet.duration_s
        assert battery is not None
        edges = np.array([self.start - self.setup_s, self.start, self.end]).T.ravel()
        grid = np.arange(0, horizon_s, self.fleet.grids.resource_s)
        t_s = np.unique(np.clip(np.r_[grid, horizon_s, edges], 0, horizon_s))
        middle = (t_s[1:] + t_s[:-1]) / 2
        phase = np.searchsorted(np.maximum.accumulate(edges), middle) % 3
        load_w = battery.idle_w + np.array([0, battery.slew_w, battery.imaging_w])[phase]
        net_wh = (battery.charge_w * sunlit(self.orbit, middle) - load_w) * np.diff(t_s) / 3600
        uncapped = battery.initial_wh + np.r_[0, np.cumsum(net_wh)]
        spilled = np.maximum.accumulate(np.maximum(uncapped - battery.capacity_wh, 0))
        return t_s, uncapped - spilled

    def power(self) -> Iterator[Violation]:
        battery = self.member.battery
        if battery and self.energy_wh > battery.initial_wh:
            t_s, level_wh = self.battery_curve()
            if level_wh.min() < -1e-9:
                when = iso(self.fleet.start, round(t_s[(level_wh < -1e-9).argmax()]))
                fault = f"battery depletes below zero by {when} (lowest {level_wh.min():.2f} Wh)"
                yield Violation("battery", (self.member.id,), f"{self.member.id}: {fault}")


def timelines(fleet: Fleet, observations: Sequence[Observation]) -> list[Timeline]:
    """One for each satellite, in the fleet's order."""
    mine: dict[str, list[Observation]] = {member.id: [] for member in fleet.spacecraft}
    for one in observations:
        mine[one.satellite].append(one)
    return [Timeline(fleet, s, own) for s, own in enumerate(mine.values())]


def warn_of_thin_margins(fleet: Fleet, observations: Sequence[Observation]) -> None:
    """On a benchmark case, where the verifier's Sun could turn a battery's verdict."""
    satellites = {member.id for member in fleet.spacecraft}
    known = [one for one in observations if one.satellite in satellites and one.id in fleet.index]
    inside = [one for one in known if 0 <= one.start_s <= one.end_s <= fleet.duration_s]
    thin = []
    for line in timelines(fleet, inside) if fleet.benchmark else ():
        if battery := line.member.battery:
            doubt_wh = battery.charge_w * _VERIFIER_SUN_S / 3600
            could_run_low = line.energy_wh > battery.initial_wh
            if could_run_low and abs(lowest_wh := line.battery_curve()[1].min()) < doubt_wh:
                thin.append(f"{line.member.id} ({lowest_wh:.2f} Wh)")
    if thin:
        warnings.warn(
            f"the battery's margin is thinner than {_VERIFIER_SUN_S} s of sunlight on "
            f"{', '.join(thin)}. The benchmark's verifier has another model of the Sun, "
            "and may judge otherwise",
            stacklevel=3,
        )


def _fault(fleet: Fleet, one: Observation, sensors: dict[str, str]) -> tuple[str, str] | None:
    """The first rule that one observation breaks by itself, geometry apart."""
    if one.satellite not in sensors:
        return "id", "unknown satellite"
    if one.id not in fleet.index:
        return "id", "unknown request"
    target, step = fleet.targets[fleet.index[one.id]], fleet.grids.action_s
    release, due = fleet.sites.wanted_s[fleet.index[one.id]].tolist()
    if not 0 <= one.start_s <= fleet.duration_s or not 0 <= one.end_s <= fleet.duration_s:
        return "horizon", "outside the horizon"
    if one.start_s % step or one.end_s % step:
        return "grid", f"off the {step} s action grid"
    if one.end_s - one.start_s != target.duration_s:
        return "duration", f"lasts {one.end_s - one.start_s:g} s, not {target.duration_s} s"
    if one.start_s < release:
        return "release", f"starts {release - one.start_s:g} s before its release"
    if one.end_s > due:
        return "due", f"ends {one.end_s - due:g} s after it is due"
    if target.sensor and sensor_kind(target.sensor) != sensor_kind(sensors[one.satellite]):
        return (
            "sensor",
            f"sensor_type does not match: {sensors[one.satellite]}, not {target.sensor}",
        )
    return None


def check_plan(fleet: Fleet, observations: Sequence[Observation]) -> Verdict:
    """Every broken rule, and the scores. As in the benchmark, an invalid plan scores zero."""
    sensors = {member.id: member.satellite.sensor for member in fleet.spacecraft}
    broken, sound = [], []
    for n, one in enumerate(observations, 1):
        if fault := _fault(fleet, one, sensors):
            message = f"{one.id} on {one.satellite} (observation {n}): {fault[1]}"
            broken.append(Violation(fault[0], (one.satellite, one.id), message))
        else:
            sound.append(one)
    lines = timelines(fleet, sound)
    for line, edges_s in zip(lines, fleet.pass_edges_s, strict=True):
        if line.observations:
            broken += [*line.visibility(), *line.turns(), *line.heat(edges_s)]
        broken += line.power()
    if broken:
        return Verdict(tuple(broken), dict(_NO_SCORES))

    ends = {fleet.index[one.id]: one.end_s for one in sorted(sound, key=lambda one: -one.end_s)}
    weights, done = np.array([target.weight for target in fleet.targets]), list(ends)
    waits = np.array(list(ends.values())) - fleet.sites.wanted_s[done, 0]
    scores = {
        "WCR": float(weights[done].sum() / weights.sum()) if weights.any() else 0.0,
        "CR": len(done) / len(weights),
        "TAT": float(waits.mean()) if done else None,
        "PC": sum(line.energy_wh for line in lines),
    }
    return Verdict((), scores)
