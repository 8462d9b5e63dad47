"""The rules of a `Fleet`, checked against its orbits and not against computed windows."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ...geometry.pointing import Pointing, point_at
from ...geometry.sun import sunlit
from ...model.setups import setup_seconds
from ...model.sight import blind_spots
from ...model.verdict import Violation
from ..rules.problem import OrbitRules
from ..rules.rounding import OVERDRAFT
from ..rules.window import Observation, Observations, Window
from .timeline import Fault, Timeline


def orbit_fault(fleet: OrbitRules, observation: Observation) -> Fault | None:
    """The first rule that an observation of a known request and satellite breaks by itself."""
    start_s, end_s = observation[2:]
    target = fleet.requests[fleet.index[observation.id]]
    release_s, due_s = fleet.sites.wanted_s[fleet.index[observation.id]].tolist()
    satellite = fleet.spacecraft[fleet.satellites.index(observation.satellite)].satellite
    step_s = fleet.grids.action_s
    if not 0 <= start_s <= fleet.duration_s or not 0 <= end_s <= fleet.duration_s:
        return "horizon", "outside the horizon"
    if start_s % step_s or end_s % step_s:
        return "grid", f"off the {step_s} s action grid"
    if end_s - start_s != target.duration_s:
        return "duration", f"lasts {end_s - start_s:g} s, not {target.duration_s} s"
    if start_s < release_s:
        return "release", f"starts {release_s - start_s:g} s before its release"
    if end_s > due_s:
        return "due", f"ends {end_s - due_s:g} s after it is due"
    if not satellite.carries(target.sensor):
        return "sensor", f"sensor_type does not match: {satellite.sensor}, not {target.sensor}"
    return None


class OrbitTimeline(Timeline):
    """A satellite of a `Fleet`, which adds the rules of visibility, stereo and the battery."""

    problem: OrbitRules

    def __init__(self, fleet: OrbitRules, s: int, observations: Observations) -> None:
        super().__init__(fleet, s, observations)
        self.member, self.orbit = fleet.spacecraft[s], fleet.orbits[s]
        self.pass_number = np.searchsorted(fleet.pass_edges_s[s], self.start, "right") - 1
        self.setup_s = np.zeros(0)
        if self.observations:
            sites_km = fleet.sites.position_km[self.request]
            ids = [one.id for one in self.observations]
            self.pointing = point_at(self.orbit, sites_km, self.start, ids)
            # The first slew is from nadir, taken at the time of the first start.
            earlier_km = np.vstack([np.zeros(3), sites_km[:-1]])
            earlier_s = np.r_[self.start[0], self.end[:-1]]
            before = point_at(self.orbit, earlier_km, earlier_s, ["", *ids[:-1]])
            self.setup_s = setup_seconds(self.member.satellite.setup, before, self.pointing)

    @property
    def leaving(self) -> Pointing:
        return point_at(self.orbit, self.problem.sites.position_km[self.request], self.end)

    @cached_property
    def windows(self) -> list[Window]:
        """Finding a fleet's real windows is slow, so it is done only for a rule that reads them."""
        fleet = self.problem
        are_read = fleet.worth or any(callable(budget.use) for budget in fleet.budgets)
        windows = []
        for observation in self.observations:
            target = fleet.requests[fleet.index[observation.id]]
            if are_read and (span := fleet.instance.spans.span_of(observation)) is not None:
                windows.append(fleet.instance.windows[fleet.instance.spans.window[span]])
            else:
                windows.append(Window(*observation, target.duration_s, target.weight))
        return windows

    @cached_property
    def worth(self) -> list[float]:
        if self.problem.worth is None:
            return self.problem.weights[self.request].tolist()
        return super().worth

    def violations(self) -> Iterator[Violation]:
        if self.observations:
            yield from self._visibility()
            yield from self._stereo_pitches()
        yield from super().violations()
        yield from self._battery()

    def _visibility(self) -> Iterator[Violation]:
        """Sample each observation at both ends and at each step of the geometry grid between."""
        step_s, sites = self.problem.grids.geometry_s, self.problem.sites
        first = np.floor(self.start / step_s)
        samples = (np.ceil(self.end / step_s) - first + 1).astype(int)
        owner = np.repeat(np.arange(len(samples)), samples)
        nth = np.arange(len(owner)) - np.repeat(np.cumsum(samples) - samples, samples)
        t_s = np.clip((first[owner] + nth) * step_s, self.start[owner], self.end[owner])
        request = self.request[owner]
        sites_km, up = sites.position_km[request], sites.up[request]
        blind = blind_spots(self.orbit, self.member.satellite, sites_km, up, t_s)
        earliest = {owner.item(n): n for n in sorted(blind, reverse=True)}
        for k, n in sorted(earliest.items()):
            reason = f"not continuously visible: at {self.format_time(t_s[n])} {blind[n]}"
            yield self.violation("visibility", k, reason)

    def _stereo_pitches(self) -> Iterator[Violation]:
        pitch_deg = self.pointing.pitch_deg
        least_deg, most_deg = self.problem.pitch_ranges_deg[self.request].T
        for k in np.flatnonzero((pitch_deg < least_deg) | (pitch_deg > most_deg)).tolist():
            allowed = f"{least_deg[k]:g} to {most_deg[k]:g}"
            reason = f"starts at a pitch of {pitch_deg[k]:.3f}°, and stereo needs {allowed}°"
            yield self.violation("stereo", k, reason)

    @property
    def energy_wh(self) -> float:
        if not (battery := self.member.battery):
            return 0.0
        loads = battery.imaging_w * (self.end - self.start) + battery.slew_w * self.setup_s
        sending = self._downlink_w * sum(one.end_s - one.start_s for one in self.contacts)
        return float(battery.idle_w * self.problem.duration_s + loads.sum() + sending) / 3600

    @property
    def _downlink_w(self) -> float:
        return self.memory.downlink_w if self.memory else 0.0

    def battery_curve(self) -> tuple[np.ndarray, np.ndarray]:
        """Seconds and watt-hours, at each step of the resource grid and each change of load."""
        battery, horizon_s = self.member.battery, self.problem.duration_s
        assert battery is not None
        # These edges repeat in threes: a slew begins, imaging begins, and imaging ends.
        edges_s = np.array([self.start - self.setup_s, self.start, self.end]).T.ravel()
        contacts = self.contacts if self._downlink_w else []
        contact_edges_s = np.sort([time_s for one in contacts for time_s in one[2:]])
        grid_s = np.arange(0, horizon_s, self.problem.grids.resource_s)
        t_s = np.unique(np.clip(np.r_[grid_s, horizon_s, edges_s, contact_edges_s], 0, horizon_s))
        middle_s = (t_s[1:] + t_s[:-1]) / 2
        phase = np.searchsorted(np.maximum.accumulate(edges_s), middle_s) % 3
        load_w = battery.idle_w + np.array([0, battery.slew_w, battery.imaging_w])[phase]
        load_w = load_w + self._downlink_w * (np.searchsorted(contact_edges_s, middle_s) % 2)
        charge_w = np.where(sunlit(self.orbit, middle_s), battery.charge_w, 0.0)
        net_wh = (charge_w - load_w) * np.diff(t_s) / 3600
        uncapped = battery.initial_wh + np.r_[0, np.cumsum(net_wh)]
        spilled = np.maximum.accumulate(np.maximum(uncapped - battery.capacity_wh, 0))
        return t_s, uncapped - spilled

    @property
    def could_run_empty(self) -> bool:
        return self.member.battery is not None and self.energy_wh > self.member.battery.initial_wh

    def _battery(self) -> Iterator[Violation]:
        if self.member.battery and self.could_run_empty:
            t_s, level_wh = self.battery_curve()
            most_wh = self.member.battery.most_held_wh(self.problem.duration_s)
            if (is_empty := level_wh < -OVERDRAFT * most_wh).any():
                when = self.format_time(round(t_s[is_empty.argmax()]))
                reason = f"battery depletes below zero by {when} (lowest {level_wh.min():.2f} Wh)"
                yield Violation("battery", (self.satellite,), f"{self.satellite}: {reason}")
