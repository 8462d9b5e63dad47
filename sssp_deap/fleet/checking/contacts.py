"""The rules of contacts."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

import numpy as np

from ...geometry.contacts import clearance_km
from ...model.verdict import Violation
from ..rules.downlink import Contact
from ..rules.problem import OrbitRules, ProblemRules, is_on_orbits
from .timeline import Fault, second


def sorted_out(
    problem: ProblemRules, contacts: Sequence[Contact]
) -> tuple[list[Contact], list[Violation]]:
    """The contacts that are sound by themselves, and what is wrong with the others."""
    sound, broken = [], []
    for n, one in enumerate(contacts, 1):
        if fault := _fault(problem, one):
            message = f"{one.satellite} with {one.station} (contact {n}): {fault[1]}"
            broken.append(Violation(fault[0], one[:2], message))
        else:
            sound.append(one)
    return sound, broken


def _fault(problem: ProblemRules, one: Contact) -> Fault | None:
    if one.satellite not in problem.satellites:
        return "id", "unknown satellite"
    if one.station not in problem.station_turns_s:
        return "id", "unknown station"
    if problem.memories[problem.satellites.index(one.satellite)] is None:
        return "contact", "the satellite has no memory to empty"
    if not 0 <= one.start_s < one.end_s <= problem.duration_s:
        return "horizon", "it must end after it starts, and lie within the horizon"
    if one.start_s % 1 or one.end_s % 1:
        return "grid", "not on whole seconds"
    return _out_of_sight(problem, one) if is_on_orbits(problem) else _no_window(problem, one)


def _out_of_sight(fleet: OrbitRules, one: Contact) -> Fault | None:
    orbit = fleet.orbits[fleet.satellites.index(one.satellite)]
    station = next(station for station in fleet.stations if station.id == one.station)
    t_s = np.arange(one.start_s, one.end_s + 1)
    low = clearance_km(orbit, station, orbit.position_km(t_s)) < -1e-6
    if not low.any():
        return None
    when = second(fleet, t_s.item(low.argmax()))
    return "contact", f"below {station.min_elevation_deg:g} degrees of elevation at {when}"


def _no_window(instance: ProblemRules, one: Contact) -> Fault | None:
    for window in instance.contact_windows:
        if window[:2] == one[:2] and window.start_s <= one.start_s and one.end_s <= window.end_s:
            return None
    return "contact", f"from {one.start_s:g} to {one.end_s:g} s, it is in no contact window"


def clashes(problem: ProblemRules, contacts: Sequence[Contact]) -> Iterator[Violation]:
    """Where a station or a satellite is wanted twice."""
    for earlier, later in _neighbours(contacts, lambda one: one.station):
        gap_s, turn_s = later.start_s - earlier.end_s, problem.station_turns_s[later.station]
        if earlier.satellite != later.satellite and gap_s < turn_s:
            both = f"{earlier.satellite} and {later.satellite}"
            fault = f"is doubly booked, by {both}"
            if gap_s >= 0:
                fault = f"has {gap_s:g} s to turn between {both}, and needs {turn_s:g} s"
            message = f"at {second(problem, later.start_s)}, {later.station} {fault}"
            yield Violation("station", (later.station, earlier.satellite, later.satellite), message)
    for earlier, later in _neighbours(contacts, lambda one: one.satellite):
        if later.start_s < earlier.end_s:
            fault = f"has two contacts at once, with {earlier.station} and {later.station}"
            message = f"at {second(problem, later.start_s)}, {later.satellite} {fault}"
            yield Violation("contact", (later.satellite, earlier.station, later.station), message)


def _neighbours(
    contacts: Sequence[Contact], key: Callable[[Contact], str]
) -> Iterator[tuple[Contact, Contact]]:
    """Each contact, with the one of the same key that ends last among those that start before."""
    for _, own in groupby(sorted(contacts, key=lambda one: (key(one), one.start_s)), key):
        latest, *later = own
        for one in later:
            yield latest, one
            latest = max(latest, one, key=lambda contact: contact.end_s)
