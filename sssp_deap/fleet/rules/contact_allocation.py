"""Allocating the ground stations' time among the satellites.

An allocation has, for each contact window, the intervals of it that are booked. It never books a
station or a satellite twice. Once it is chosen, each memory is a store like any other.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from .downlink import Contact, Memory, trim_to_seconds
from .past import Past
from .spans import Spans
from .stores import Store

#: An interval has a beginning and an end, in whole seconds.
Interval = tuple[int, int]
Bookings = tuple[Interval, ...]
ContactAllocation = tuple[Bookings, ...]
#: A demand has, for each satellite, rising times and the seconds of imaging up to each.
Demand = list[tuple[np.ndarray, np.ndarray]]
#: A move begins inside an interval, or else next to one that is booked, with these chances.
_INWARD_CHANCE, _ADJOINING_CHANCE = 0.05, 0.9


def _subtract(intervals: Bookings, taken: Iterable[Interval], gap_s: int = 0) -> Bookings:
    """Remove each of `taken` from the intervals, with a gap on both of its sides."""
    for begin, end in taken:
        low, high = begin - gap_s, end + gap_s
        parts = (part for a, b in intervals for part in ((a, min(b, low)), (max(a, high), b)))
        intervals = tuple((a, b) for a, b in parts if a < b)
    return intervals


def _merge(intervals: Iterable[Interval]) -> Bookings:
    """Sort intervals, join those that touch, and drop those that are empty."""
    merged: list[Interval] = []
    for begin, end in sorted(intervals):
        if merged and begin <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        elif begin < end:
            merged.append((begin, end))
    return tuple(merged)


def _total_s(intervals: Iterable[Interval]) -> int:
    return sum(end - begin for begin, end in intervals)


class _Instance(Protocol):
    """What the allocator needs of an `Instance`."""

    satellites: tuple[str, ...]
    duration_s: int
    contact_windows: tuple[Contact, ...]
    past: Past | None

    @property
    def memories(self) -> Sequence[Memory | None]: ...
    @property
    def station_turns_s(self) -> dict[str, float]: ...
    @property
    def spans(self) -> Spans: ...
    def downlink_costs(self, satellite: int) -> bool: ...
    def stores(self, safe: bool, contacts: Sequence[Contact]) -> list[Store]: ...


class ContactAllocator:
    """Builds and changes allocations. `windows` are the usable ones, sorted by their ends."""

    def __init__(self, instance: _Instance) -> None:
        self._instance = instance
        #: The contacts of a fixed past. Each is a window with no conflict, and is always booked.
        self.fixed: list[Contact] = instance.past.fixed_contacts if instance.past else []
        self.windows = sorted([*self.fixed, *self._usable_windows()], key=lambda one: one.end_s)
        numbers = {name: s for s, name in enumerate(instance.satellites)}
        self.satellite = [numbers[window.satellite] for window in self.windows]
        #: Whether booking each window costs energy, so that booking less can be better.
        self.costly = [
            instance.downlink_costs(s) and window not in self.fixed
            for s, window in zip(self.satellite, self.windows, strict=True)
        ]
        #: For each window, the others that it conflicts with, and the gap that each needs.
        self.conflicts = self._find_conflicts()
        #: The windows at which there is a choice to make.
        self.contested = [n for n, others in enumerate(self.conflicts) if others or self.costly[n]]

    def _usable_windows(self) -> Iterator[Contact]:
        instance, past = self._instance, self._instance.past
        memories = zip(instance.satellites, instance.memories, strict=True)
        senders = {name for name, memory in memories if memory and memory.downlink_gb_s}
        senders -= set(past.lost if past else ())
        for window in map(trim_to_seconds, instance.contact_windows):
            if past:
                window = window._replace(start_s=self._first_free_s(window, past.now_s))
            if window.satellite in senders and window.start_s < window.end_s:
                yield window

    def _first_free_s(self, window: Contact, now_s: float) -> float:
        """The first second of a window that is still to come, and clear of the fixed contacts."""
        turn_s = math.ceil(self._instance.station_turns_s[window.station])
        start_s = max(window.start_s, math.ceil(now_s))
        for contact in self.fixed:
            if contact.satellite == window.satellite:
                start_s = max(start_s, contact.end_s)
            elif contact.station == window.station:
                start_s = max(start_s, contact.end_s + turn_s)
        return start_s

    def _find_conflicts(self) -> list[list[tuple[int, int]]]:
        turns_s = {name: math.ceil(s) for name, s in self._instance.station_turns_s.items()}
        longest_s = max(turns_s.values(), default=0)
        conflicts: list[list[tuple[int, int]]] = [[] for _ in self.windows]
        for n, window in enumerate(self.windows):
            for k in reversed(range(n)):
                earlier = self.windows[k]
                if earlier.end_s + longest_s <= window.start_s:
                    break
                same_satellite = window.satellite == earlier.satellite
                gap_s = 0 if same_satellite else turns_s[window.station]
                are_related = same_satellite or window.station == earlier.station
                are_open = window not in self.fixed and earlier not in self.fixed
                if are_related and are_open and earlier.end_s + gap_s > window.start_s:
                    conflicts[n].append((k, gap_s))
                    conflicts[k].append((n, gap_s))
        return conflicts

    def contacts(self, allocation: ContactAllocation) -> list[Contact]:
        """The contacts that an allocation books, in order of their starts."""
        pairs = zip(self.windows, allocation, strict=True)
        contacts = [Contact(*window[:2], *part) for window, booked in pairs for part in booked]
        return sorted(contacts, key=lambda one: one.start_s)

    def allocation_of(self, contacts: Sequence[Contact]) -> ContactAllocation:
        """Book as much of these contacts as can be booked, and then the time that they leave."""
        booked: list[Bookings] = [()] * len(self.windows)
        for contact in contacts:
            begin, end = int(contact.start_s), int(contact.end_s)
            for n in self._windows_of(contact):
                overlaps = [(max(a, begin), min(b, end)) for a, b in self._free(booked, n)]
                booked[n] = _merge([*booked[n], *overlaps])
        return self._top_up(booked, range(len(booked)))

    def _windows_of(self, contact: Contact) -> list[int]:
        """The first window that holds a contact, or else all of its satellite and station."""
        candidates = [n for n, window in enumerate(self.windows) if window[:2] == contact[:2]]
        for n in candidates:
            window = self.windows[n]
            if window.start_s <= contact.start_s and contact.end_s <= window.end_s:
                return [n]
        return candidates

    def _whole(self, n: int) -> Interval:
        return int(self.windows[n].start_s), int(self.windows[n].end_s)

    def _free(self, booked: Sequence[Bookings], n: int) -> Bookings:
        """The time in window n that is not yet booked, and that no conflicting booking blocks."""
        free: Bookings = (self._whole(n),)
        for other, gap_s in (*self.conflicts[n], (n, 0)):
            free = _subtract(free, booked[other], gap_s)
        return free

    def _top_up(self, booked: list[Bookings], windows: Iterable[int]) -> ContactAllocation:
        """Book all the free time of each of these windows in turn, unless that costs energy."""
        for n in windows:
            if not self.costly[n]:
                booked[n] = _merge([*booked[n], *self._free(booked, n)])
        return tuple(booked)

    def for_demand(self, demand: Demand, evenly: bool) -> ContactAllocation:
        """Greedily book in each window what its satellite has to send by then, and then the rest.

        With `evenly`, a first round gives no window more than its even share of contested time.
        """
        booked: list[Bookings] = [()] * len(self.windows)
        if evenly:
            self._book_demand(booked, demand, evenly=True)
        self._book_demand(booked, demand, evenly=False)
        return self._shorten_for_batteries(self._top_up(booked, range(len(booked))))

    def _book_demand(self, booked: list[Bookings], demand: Demand, evenly: bool) -> None:
        memories = self._instance.memories
        waiting_gb = [memory.initial_gb if memory else 0 for memory in memories]
        imaged_s = [0.0] * len(memories)
        for n, s in enumerate(self.satellite):
            memory = memories[s]
            assert memory is not None
            so_far_s = np.interp(self.windows[n].end_s, *demand[s])
            waiting_gb[s] += memory.imaging_gb_s * (so_far_s - imaged_s[s])
            imaged_s[s] = so_far_s
            wanted_s = math.ceil(waiting_gb[s] / memory.downlink_gb_s - 1e-9)
            if evenly:
                wanted_s = min(wanted_s, self._even_share_s(n))
            for begin, end in self._free(booked, n):
                end = min(end, begin + wanted_s - _total_s(booked[n]))
                booked[n] = _merge([*booked[n], (begin, end)])
            left_gb = waiting_gb[s] - memory.downlink_gb_s * _total_s(booked[n])
            waiting_gb[s] = min(max(left_gb, 0), memory.capacity_gb)

    def _even_share_s(self, n: int) -> int:
        """What window n gets if each second is divided among the satellites that could use it."""
        opens, closes = self._whole(n)
        users = np.ones(closes - opens)
        for other, _ in self.conflicts[n]:
            if self.satellite[other] != self.satellite[n]:
                begin, end = (max(0, time_s - opens) for time_s in self._whole(other))
                users[begin:end] += 1
        return int((1 / users).sum())

    def _shorten_for_batteries(self, allocation: ContactAllocation) -> ContactAllocation:
        """Cut a satellite's contacts by thirds, until they leave half of its spare energy."""
        costly = [n for n, is_costly in enumerate(self.costly) if is_costly]
        if not costly:
            return allocation
        booked = list(allocation)
        spare_wh = self._lowest_wh([])
        while True:
            lowest_wh = self._lowest_wh(self.contacts(tuple(booked)))
            is_low = {s: lowest_wh[s] < spare_wh[s] / 2 for s in lowest_wh}
            too_long = [n for n in costly if booked[n] and is_low[self.satellite[n]]]
            if not too_long:
                return tuple(booked)
            for n in too_long:
                booked[n] = _merge((a, a + (b - a) * 2 // 3) for a, b in booked[n])

    def _lowest_wh(self, contacts: list[Contact]) -> dict[int, float]:
        batteries = (one for one in self._instance.stores(True, contacts) if one.name == "energy")
        return {one.satellite: one.lowest_when_idle(self._instance.duration_s) for one in batteries}

    @cached_property
    def usual(self) -> ContactAllocation:
        """The default allocation, for satellites that image half of the time that they could.

        After a past, it is what the earlier plan promised, as far as that can still be booked.
        """
        if not self.windows:
            return ()
        if (past := self._instance.past) and past.observations:
            return self.allocation_of(past.contacts)
        exact = self._instance.spans.exact
        demand = []
        for s in range(len(self._instance.satellites)):
            spans = exact.where(exact.satellite == s)
            ends_s = np.maximum.accumulate(spans.last_s + spans.duration_s)
            begins_s = np.maximum(spans.first_s, np.r_[0, ends_s][:-1])
            busy_s = np.minimum((ends_s - begins_s) / 2 + spans.duration_s / 2, spans.duration_s)
            demand.append((np.r_[0, ends_s], np.r_[0, np.cumsum(busy_s)]))
        return self.for_demand(demand, evenly=True)

    def proposals(
        self, allocation: ContactAllocation, rng: np.random.Generator
    ) -> Iterator[ContactAllocation]:
        """Yield a random move that books or releases some time, and then ever shorter versions."""
        n = self.contested[rng.integers(len(self.contested))]
        releases = self.costly[n] and rng.random() < 0.5
        choices = allocation[n] if releases else _subtract((self._whole(n),), allocation[n])
        if not choices:
            return
        begin, end = choices[rng.integers(len(choices))]
        from_begin = rng.random() < 0.5
        if rng.random() < _INWARD_CHANCE:
            begin = int(rng.integers(begin, end))
        elif not releases and allocation[n] and rng.random() < _ADJOINING_CHANCE:
            from_begin = begin > self.windows[n].start_s
        length_s = int(rng.integers(1, end - begin + 1)) if rng.random() < 0.8 else end - begin
        move = self._release if releases else self._book
        while length_s:
            interval = (begin, begin + length_s) if from_begin else (end - length_s, end)
            yield move(list(allocation), n, interval)
            length_s //= 3

    def _release(self, booked: list[Bookings], n: int, interval: Interval) -> ContactAllocation:
        booked[n] = _subtract(booked[n], [interval])
        return self._top_up(booked, [other for other, _ in self.conflicts[n]])

    def _book(self, booked: list[Bookings], n: int, interval: Interval) -> ContactAllocation:
        """Take an interval from the conflicting windows, and give out the time that this frees."""
        for other, gap_s in self.conflicts[n]:
            booked[other] = _subtract(booked[other], [interval], gap_s)
        booked[n] = _merge([*booked[n], interval])
        neighbours = [other for other, _ in self.conflicts[n]]
        further = [other for neighbour in neighbours for other, _ in self.conflicts[neighbour]]
        return self._top_up(booked, [n, *neighbours, *further])
