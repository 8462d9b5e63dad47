"""Sharing the stations' time among the satellites.

A share-out has, for each contact window, the pieces of it that are booked. It never books a
station or a satellite twice. Under one, memory is a store like any other.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from .downlink import Contact, whole_seconds

Piece = tuple[int, int]
ContactAllocation = tuple[tuple[Piece, ...], ...]
#: For each satellite: rising times, and the seconds of imaging up to each.
Demand = list[tuple[np.ndarray, np.ndarray]]
#: How often a change begins inside a piece, and how often it lengthens a piece that is booked.
_INWARD_CHANCE, _ADJOINING_CHANCE = 0.05, 0.9


def _less(pieces: Iterable[Piece], begin: int, end: int) -> tuple[Piece, ...]:
    parts = (part for a, b in pieces for part in ((a, min(b, begin)), (max(a, end), b)))
    return tuple((a, b) for a, b in parts if a < b)


def _less_all(
    pieces: tuple[Piece, ...], taken: Iterable[Piece], gap_s: int = 0
) -> tuple[Piece, ...]:
    for begin, end in taken:
        pieces = _less(pieces, begin - gap_s, end + gap_s)
    return pieces


def _within(pieces: Iterable[Piece], begin: int, end: int) -> list[Piece]:
    return [(max(a, begin), min(b, end)) for a, b in pieces if a < end and begin < b]


def _joined(pieces: Iterable[Piece]) -> tuple[Piece, ...]:
    joined: list[Piece] = []
    for begin, end in sorted(pieces):
        if joined and begin <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        elif begin < end:
            joined.append((begin, end))
    return tuple(joined)


def _seconds(pieces: Iterable[Piece]) -> int:
    return sum(end - begin for begin, end in pieces)


class ContactAllocator:
    """The contact windows that can be used, by their ends, and which of them are rivals."""

    def __init__(self, instance: Any) -> None:
        self._instance = instance
        numbers = {name: s for s, name in enumerate(instance.satellites)}
        sends = [bool(one and one.downlink_gb_s) for one in instance.memories]
        windows = map(whole_seconds, instance.contact_windows)
        usable: Iterable[Contact]
        usable = (one for one in windows if sends[numbers[one.satellite]] and one[2] < one[3])
        #: The contacts of a fixed past. Each is a window with no rival, and is always booked.
        self.fixed: list[Contact] = instance.past.fixed_contacts if instance.past else []
        if instance.past:
            usable = chain(self.fixed, *map(self._what_is_left, usable))
        self.windows: list[Any] = sorted(usable, key=lambda one: one.end_s)
        self.satellite = [numbers[one.satellite] for one in self.windows]
        #: For each window: whether booking it costs energy, so that less can be better.
        self.costly = [
            instance.downlink_costs(s) and window not in self.fixed
            for s, window in zip(self.satellite, self.windows, strict=True)
        ]
        #: For each window: the others that it can clash with, and the gap that each needs.
        self.rivals: list[list[tuple[int, int]]] = [[] for _ in self.windows]
        self._find_rivals()
        self.in_dispute = [n for n, own in enumerate(self.rivals) if own or self.costly[n]]

    def _what_is_left(self, window: Contact) -> list[Contact]:
        """Of a window, from now on and clear of the contacts that have begun."""
        past, turn_s = (
            self._instance.past,
            math.ceil(self._instance.station_turns_s[window.station]),
        )
        start_s = max(window.start_s, math.ceil(past.now_s))
        for one in self.fixed:
            if one.satellite == window.satellite:
                start_s = max(start_s, one.end_s)
            elif one.station == window.station:
                start_s = max(start_s, one.end_s + turn_s)
        is_left = start_s < window.end_s and window.satellite not in past.lost
        return [window._replace(start_s=start_s)] * is_left

    def _find_rivals(self) -> None:
        turns_s = {name: math.ceil(s) for name, s in self._instance.station_turns_s.items()}
        longest_s = max(turns_s.values(), default=0)
        for n, one in enumerate(self.windows):
            for k in range(n - 1, -1, -1):
                other = self.windows[k]
                if other.end_s + longest_s <= one.start_s:
                    break
                same_satellite = one.satellite == other.satellite
                gap_s = 0 if same_satellite else turns_s[one.station]
                related = same_satellite or one.station == other.station
                related &= one not in self.fixed and other not in self.fixed
                if related and other.end_s + gap_s > one.start_s:
                    self.rivals[n].append((k, gap_s))
                    self.rivals[k].append((n, gap_s))

    def contacts(self, shares: ContactAllocation) -> list[Contact]:
        pairs = zip(self.windows, shares, strict=True)
        return sorted(
            (
                Contact(window.satellite, window.station, *piece)
                for window, pieces in pairs
                for piece in pieces
            ),
            key=lambda one: one.start_s,
        )

    def of_contacts(self, contacts: Sequence[Contact]) -> ContactAllocation:
        """As much of these contacts as can be booked, with whatever time they leave given out."""
        shares: list[tuple[Piece, ...]] = [()] * len(self.windows)
        for contact in contacts:
            for n in self._windows_of(contact):
                booked = _within(self._free(shares, n), int(contact.start_s), int(contact.end_s))
                shares[n] = _joined([*shares[n], *booked])
        return self._topped_up(shares, range(len(shares)))

    def _windows_of(self, contact: Contact) -> list[int]:
        """The first window that holds all of it; or else all of its satellite and station."""
        own = [n for n, window in enumerate(self.windows) if window[:2] == contact[:2]]
        for n in own:
            if (
                self.windows[n].start_s <= contact.start_s
                and contact.end_s <= self.windows[n].end_s
            ):
                return [n]
        return own

    def _free(self, shares: Sequence[tuple[Piece, ...]], n: int) -> tuple[Piece, ...]:
        free: tuple[Piece, ...] = (self.windows[n][2:],)
        for rival, gap_s in (*self.rivals[n], (n, 0)):
            free = _less_all(free, shares[rival], gap_s)
        return free

    def _topped_up(
        self, shares: list[tuple[Piece, ...]], windows: Iterable[int]
    ) -> ContactAllocation:
        for n in (n for n in windows if not self.costly[n]):
            shares[n] = _joined([*shares[n], *self._free(shares, n)])
        return tuple(shares)

    def for_demand(self, demand: Demand, evenly: bool) -> ContactAllocation:
        """Each window in turn books what its satellite may have waiting; then the rest goes.

        With `evenly`, a window first takes no more than an even part of what is in dispute.
        """
        shares: list[tuple[Piece, ...]] = [()] * len(self.windows)
        for modest in (True, False)[not evenly :]:
            waiting_gb = [one.initial_gb if one else 0 for one in self._instance.memories]
            imaged_s = [0.0] * len(waiting_gb)
            for n, (window, s) in enumerate(zip(self.windows, self.satellite, strict=True)):
                memory, so_far_s = self._instance.memories[s], np.interp(window.end_s, *demand[s])
                waiting_gb[s] += memory.imaging_gb_s * (so_far_s - imaged_s[s])
                wanted_s = math.ceil(waiting_gb[s] / memory.downlink_gb_s - 1e-9)
                self._book(shares, n, min(wanted_s, self._even_part_s(n)) if modest else wanted_s)
                left_gb = waiting_gb[s] - memory.downlink_gb_s * _seconds(shares[n])
                waiting_gb[s], imaged_s[s] = min(max(left_gb, 0), memory.capacity_gb), so_far_s
        return self._affordable(self._topped_up(shares, range(len(shares))))

    def _book(self, shares: list[tuple[Piece, ...]], n: int, total_s: int) -> None:
        for begin, end in self._free(shares, n):
            end = min(end, begin + total_s - _seconds(shares[n]))
            shares[n] = _joined([*shares[n], (begin, max(begin, end))])

    def _even_part_s(self, n: int) -> int:
        window = self.windows[n]
        wanting = np.ones(window.end_s - window.start_s)
        for other in (self.windows[rival] for rival, _ in self.rivals[n]):
            if other.satellite != window.satellite:
                begin, end = (max(0, time_s - window.start_s) for time_s in other[2:])
                wanting[begin:end] += 1
        return int((1 / wanting).sum())

    def _affordable(self, shares: ContactAllocation) -> ContactAllocation:
        """Shorten a satellite's contacts until its battery has some left for imaging."""
        while any(self.costly):
            lowest, spare = self._lowest_wh(self.contacts(shares)), self._lowest_wh([])
            short = [
                costly and bool(pieces) and lowest[s] < spare[s] / 2
                for costly, pieces, s in zip(self.costly, shares, self.satellite, strict=True)
            ]
            if not any(short):
                break
            shares = tuple(
                _joined((a, a + (b - a) * 2 // 3) for a, b in pieces) if cut else pieces
                for pieces, cut in zip(shares, short, strict=True)
            )
        return shares

    def _lowest_wh(self, contacts: list[Contact]) -> dict[int, float]:
        batteries = (one for one in self._instance.stores(True, contacts) if one.name == "energy")
        return {one.satellite: one.lowest_at_rest(self._instance.duration_s) for one in batteries}

    @cached_property
    def usual(self) -> ContactAllocation:
        """For satellites that image for half of the time in which they have a window open.

        After a past, it is what was promised, as far as that can still be.
        """
        if not self.windows:
            return ()
        if (past := self._instance.past) and past.observations:
            return self.of_contacts(past.contacts)
        exact, demand = self._instance.spans.exact, []
        for own in (exact.where(exact.satellite == s) for s in range(len(self._instance.memories))):
            ends_s = np.maximum.accumulate(own.last_s + own.duration_s)
            begins_s = np.maximum(own.first_s, np.r_[0, ends_s][:-1])
            busy_s = np.minimum((ends_s - begins_s) / 2 + own.duration_s / 2, own.duration_s)
            demand.append((np.r_[0, ends_s], np.r_[0, np.cumsum(busy_s)]))
        return self.for_demand(demand, evenly=True)

    def proposals(
        self, shares: ContactAllocation, rng: np.random.Generator
    ) -> Iterator[ContactAllocation]:
        """One random change at a window in dispute, and then ever smaller ones of its kind."""
        n = self.in_dispute[rng.integers(len(self.in_dispute))]
        _, _, opens, closes = self.windows[n]
        gives_up = self.costly[n] and rng.random() < 0.5
        open_pieces = shares[n] if gives_up else _less_all(((opens, closes),), shares[n])
        if not open_pieces:
            return
        begin, end = open_pieces[rng.integers(len(open_pieces))]
        from_begin = rng.random() < 0.5
        if rng.random() < _INWARD_CHANCE:
            begin = int(rng.integers(begin, end))
        elif not gives_up and shares[n] and rng.random() < _ADJOINING_CHANCE:
            from_begin = begin > opens
        length_s = int(rng.integers(1, end - begin + 1)) if rng.random() < 0.8 else end - begin
        while length_s:
            piece = (begin, begin + length_s) if from_begin else (end - length_s, end)
            yield self._changed(shares, n, piece, gives_up)
            length_s //= 3

    def _changed(
        self, old: ContactAllocation, n: int, piece: Piece, gives_up: bool
    ) -> ContactAllocation:
        shares, rivals = list(old), [rival for rival, _ in self.rivals[n]]
        if gives_up:
            shares[n] = _less(shares[n], *piece)
            return self._topped_up(shares, rivals)
        for rival, gap_s in self.rivals[n]:
            shares[rival] = _less_all(shares[rival], [piece], gap_s)
        shares[n] = _joined([*shares[n], piece])
        further = (other for rival in rivals for other, _ in self.rivals[rival])
        return self._topped_up(shares, [n, *rivals, *further])
