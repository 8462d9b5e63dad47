"""The rules of a fleet, judged from its orbits."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from ...geometry.pointing import Pointing, point_at
from ...geometry.sun import sunlit
from ...model.setups import setup_seconds
from ...model.sight import blind_spots
from ...model.verdict import Violation
from ..rules.problem import OrbitRules
from ..rules.rounding import OVERDRAFT
from ..rules.window import Observation, Window
from .timeline import Fault, Timeline


class OrbitTimeline(Timeline):
    def __init__(self, fleet: OrbitRules, s: int, observations: Sequence[Observation]) -> None:
        super().__init__(fleet, s, observations)
        self.member, self.orbit = fleet.spacecraft[s], fleet.orbits[s]
        self.pass_number = np.searchsorted(fleet.pass_edges_s[s], self.start, "right") - 1
        self.setup_s = np.zeros(0)
        if self.observations:
            sites_km = fleet.sites.position_km[self.request]
            ids = [one.id for one in self.observations]
            self.pointing = point_at(self.orbit, sites_km, self.start, ids)
            # The first turn is from nadir, as it lies at the first start.
            earlier_km = np.vstack([np.zeros(3), sites_km[:-1]])
            earlier_s = np.r_[self.start[0], self.end[:-1]]
            before = point_at(self.orbit, earlier_km, earlier_s, ["", *ids[:-1]])
            self.setup_s = setup_seconds(self.member.satellite.setup, before, self.pointing)

    @staticmethod
    def fault(problem: OrbitRules, one: Observation) -> Fault | None:
        request, step = problem.index[one.id], problem.grids.action_s
        target = problem.requests[request]
        satellite = problem.spacecraft[problem.satellites.index(one.satellite)].satellite
        release, due = problem.sites.wanted_s[request].tolist()
        if not 0 <= one.start_s <= problem.duration_s or not 0 <= one.end_s <= problem.duration_s:
            return "horizon", "outside the horizon"
        if one.start_s % step or one.end_s % step:
            return "grid", f"off the {step} s action grid"
        if one.end_s - one.start_s != target.duration_s:
            return "duration", f"lasts {one.end_s - one.start_s:g} s, not {target.duration_s} s"
        if one.start_s < release:
            return "release", f"starts {release - one.start_s:g} s before its release"
        if one.end_s > due:
            return "due", f"ends {one.end_s - due:g} s after it is due"
        if not satellite.carries(target.sensor):
            return "sensor", f"sensor_type does not match: {satellite.sensor}, not {target.sensor}"
        return None

    @property
    def leaving(self) -> Pointing:
        return point_at(self.orbit, self.problem.sites.position_km[self.request], self.end)

    @cached_property
    def windows(self) -> list[Window]:
        """The fleet's windows are found only if a rule of the user's is to be told of them."""
        fleet = self.problem
        own_rules = fleet.worth or any(callable(budget.use) for budget in fleet.budgets)
        found = []
        for one in self.observations:
            target = fleet.requests[fleet.index[one.id]]
            window = Window(*one, target.duration_s, target.weight)
            if own_rules and (span := fleet.instance.spans.holding(one)) is not None:
                window = fleet.instance.windows[fleet.instance.spans.window[span]]
            found.append(window)
        return found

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
        yield from self._power()

    def _visibility(self) -> Iterator[Violation]:
        step, sites = self.problem.grids.geometry_s, self.problem.sites
        first = np.floor(self.start / step)
        count = (np.ceil(self.end / step) - first + 1).astype(int)
        owner = np.repeat(np.arange(len(count)), count)
        nth = np.arange(len(owner)) - np.repeat(np.cumsum(count) - count, count)
        t_s = np.clip((first[owner] + nth) * step, self.start[owner], self.end[owner])
        request = self.request[owner]
        blind = blind_spots(
            self.orbit, self.member.satellite, sites.position_km[request], sites.up[request], t_s
        )
        earliest = {owner.item(n): n for n in sorted(blind, reverse=True)}
        for k, n in sorted(earliest.items()):
            fault = f"not continuously visible: at {self.when(t_s[n])} {blind[n]}"
            yield self.broken("visibility", k, fault)

    def _stereo_pitches(self) -> Iterator[Violation]:
        pitch_deg = self.pointing.pitch_deg
        least_deg, most_deg = self.problem.pitch_ranges_deg[self.request].T
        for k in np.flatnonzero((pitch_deg < least_deg) | (pitch_deg > most_deg)).tolist():
            allowed = f"{least_deg[k]:g} to {most_deg[k]:g}"
            fault = f"starts at a pitch of {pitch_deg[k]:.3f}°, and stereo needs {allowed}°"
            yield self.broken("stereo", k, fault)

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
        """Seconds and watt-hours, on the resource grid cut wherever a load changes."""
        battery, horizon_s = self.member.battery, self.problem.duration_s
        assert battery is not None
        edges = np.array([self.start - self.setup_s, self.start, self.end]).T.ravel()
        grid = np.arange(0, horizon_s, self.problem.grids.resource_s)
        links = np.sort([time_s for one in self.contacts if self._downlink_w for time_s in one[2:]])
        t_s = np.unique(np.clip(np.r_[grid, horizon_s, edges, links], 0, horizon_s))
        middle = (t_s[1:] + t_s[:-1]) / 2
        phase = np.searchsorted(np.maximum.accumulate(edges), middle) % 3
        load_w = battery.idle_w + np.array([0, battery.slew_w, battery.imaging_w])[phase]
        load_w = load_w + self._downlink_w * (np.searchsorted(links, middle) % 2)
        net_wh = (battery.charge_w * sunlit(self.orbit, middle) - load_w) * np.diff(t_s) / 3600
        uncapped = battery.initial_wh + np.r_[0, np.cumsum(net_wh)]
        spilled = np.maximum.accumulate(np.maximum(uncapped - battery.capacity_wh, 0))
        return t_s, uncapped - spilled

    @property
    def could_run_flat(self) -> bool:
        return self.member.battery is not None and self.energy_wh > self.member.battery.initial_wh

    def _power(self) -> Iterator[Violation]:
        if self.member.battery and self.could_run_flat:
            t_s, level_wh = self.battery_curve()
            most_wh = self.member.battery.most_held_wh(self.problem.duration_s)
            if (flat := level_wh < -OVERDRAFT * most_wh).any():
                when = self.when(round(t_s[flat.argmax()]))
                fault = f"battery depletes below zero by {when} (lowest {level_wh.min():.2f} Wh)"
                yield Violation("battery", (self.satellite,), f"{self.satellite}: {fault}")
