"""The rules of contacts: each one by itself, and those that share a station or a satellite."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

import numpy as np

from ...model.verdict import Violation
from ..rules.downlink import Contact, clearance_km
from ..rules.problem import OrbitRules, ProblemRules, is_on_orbits
from .timeline import Fault, describe_time


def contact_fault(problem: ProblemRules, contact: Contact) -> Fault | None:
    satellite, station, start_s, end_s = contact
    if satellite not in problem.satellites:
        return "id", "unknown satellite"
    if station not in problem.station_turns_s:
        return "id", "unknown station"
    if problem.memories[problem.satellites.index(satellite)] is None:
        return "contact", "the satellite has no memory to empty"
    if not 0 <= start_s < end_s <= problem.duration_s:
        return "horizon", "it must end after it starts, and lie within the horizon"
    if start_s % 1 or end_s % 1:
        return "grid", "not on whole seconds"
    if is_on_orbits(problem):
        return _elevation_fault(problem, contact)
    for window in problem.contact_windows:
        if window[:2] == contact[:2] and window.start_s <= start_s and end_s <= window.end_s:
            return None
    return "contact", f"from {start_s:g} to {end_s:g} s, it is in no contact window"


def _elevation_fault(fleet: OrbitRules, contact: Contact) -> Fault | None:
    orbit = fleet.orbits[fleet.satellites.index(contact.satellite)]
    station = next(station for station in fleet.stations if station.id == contact.station)
    t_s = np.arange(contact.start_s, contact.end_s + 1)
    is_low = clearance_km(orbit, station, orbit.position_km(t_s)) < -1e-6
    if not is_low.any():
        return None
    when = describe_time(fleet, t_s.item(is_low.argmax()))
    return "contact", f"below {station.min_elevation_deg:g} degrees of elevation at {when}"


def conflict_violations(problem: ProblemRules, contacts: Sequence[Contact]) -> Iterator[Violation]:
    """Find where a station or a satellite is booked twice, or a station has no time to turn."""
    for earlier, later in _neighbours(contacts, lambda one: one.station):
        gap_s = later.start_s - earlier.end_s
        turn_s = problem.station_turns_s[later.station]
        if earlier.satellite != later.satellite and gap_s < turn_s:
            both = f"{earlier.satellite} and {later.satellite}"
            if gap_s < 0:
                reason = f"is doubly booked, by {both}"
            else:
                reason = f"has {gap_s:g} s to turn between {both}, and needs {turn_s:g} s"
            message = f"at {describe_time(problem, later.start_s)}, {later.station} {reason}"
            yield Violation("station", (later.station, earlier.satellite, later.satellite), message)
    for earlier, later in _neighbours(contacts, lambda one: one.satellite):
        if later.start_s < earlier.end_s:
            reason = f"has two contacts at once, with {earlier.station} and {later.station}"
            message = f"at {describe_time(problem, later.start_s)}, {later.satellite} {reason}"
            yield Violation("contact", (later.satellite, earlier.station, later.station), message)


def _neighbours(
    contacts: Sequence[Contact], key: Callable[[Contact], str]
) -> Iterator[tuple[Contact, Contact]]:
    """Pair each contact with the last to end of those that have its key and start before it."""
    for _, group in groupby(sorted(contacts, key=lambda one: (key(one), one.start_s)), key):
        latest, *rest = group
        for contact in rest:
            yield latest, contact
            latest = max(latest, contact, key=lambda one: one.end_s)
