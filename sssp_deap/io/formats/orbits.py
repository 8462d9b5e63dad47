"""Reads orbit files of any kind, and chooses satellites from them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from ...errors import InputError, located, show, warn
from ...geometry.elements import Elements
from ...model.horizon import horizon_s
from ...times import iso, utc
from ..tables.ephemerides import refuse_ephemeris
from ..text.encodings import read_text
from ..text.files import PathLike
from .omm import parse_omm
from .tle import parse_tle

#: The letters that stand for 10 to 33 in the first place of a catalogue number.
_ALPHA5 = "ABCDEFGHJKLMNPQRSTUVWXYZ"
#: Numbers that stand for "not catalogued". Only its name tells such a satellite from another.
_UNCATALOGUED = 0, 99_999


def _key(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def _catalogue_number(wanted: str) -> int | None:
    if re.fullmatch(rf"[{_ALPHA5}]\d{{4}}", wanted.upper(), re.ASCII):
        return (_ALPHA5.index(wanted[0].upper()) + 10) * 10_000 + int(wanted[1:])
    return int(wanted) if re.fullmatch(r"\d{1,12}", wanted) else None


def _names(sets: Sequence[Elements]) -> str:
    listing = ", ".join(f"{one.name} ({one.catalogue_number})" for one in sets[:12])
    return listing + (f" and {len(sets) - 12} more" if len(sets) > 12 else "")


def _histories(sets: Sequence[Elements]) -> list[list[Elements]]:
    """The element sets of each satellite."""
    histories: dict[tuple[int, str], list[Elements]] = {}
    for elements in sets:
        name = _key(elements.name) if elements.catalogue_number in _UNCATALOGUED else ""
        histories.setdefault((elements.catalogue_number, name), []).append(elements)
    return list(histories.values())


def _history_of(histories: list[list[Elements]], wanted: str) -> list[Elements]:
    """The sets of the satellite with this number, or with this name, which they then all take."""
    number = _catalogue_number(wanted)
    found = [sets for sets in histories if sets[0].catalogue_number == number]
    if not found:
        for sets in histories:
            if named := [one for one in sets if _key(one.name) == _key(wanted)]:
                others = [replace(one, name=named[0].name) for one in sets if one not in named]
                found.append(named + others)
    if not found:
        latest = [sets[-1] for sets in histories]
        near = [one for one in latest if _key(wanted) in _key(one.name)]
        raise InputError(f"there is no satellite {show(wanted)}; it has {_names(near or latest)}")
    if len(found) > 1:
        listing = _names([sets[0] for sets in found])
        raise InputError(f"{show(wanted)} could be {listing}; choose by catalogue number")
    return found[0]


def _best_set(files: str, sets: list[Elements], near: datetime | None) -> Elements:
    """The set whose epoch is nearest to `near`, or else the newest."""
    if near is None:
        best = max(sets, key=lambda one: one.epoch)
    else:
        best = min(sets, key=lambda one: abs(one.epoch - near))
    rivals = {replace(one, name=best.name) for one in sets if one.epoch == best.epoch}
    if len(rivals) > 1:
        warn(
            f"{files}: {_names([best])} has {len(rivals)} element sets that differ at one epoch, "
            f"{iso(best.epoch)}, and the first is used. "
            "If they are different satellites, give each its own catalogue number"
        )
    if near is None and any(one.epoch != best.epoch for one in sets):
        warn(
            f"{files}: {_names([best])} has sets of several epochs, and the newest is used; "
            "give near= to take the nearest to your horizon"
        )
    return best


def mid_horizon(start: datetime | str, hours: float | None) -> datetime:
    """The time that element sets should be near."""
    return utc("start", start) + timedelta(seconds=0 if hours is None else horizon_s(hours) / 2)


def read_orbits(
    path: PathLike, satellites: Sequence[str | int] = (), *, near: datetime | str | None = None
) -> list[Elements]:
    """The satellites in a TLE or OMM file: all, or those chosen by name or catalogue number.

    One catalogue number is one satellite, whatever its names. Of its element sets, that whose
    epoch is nearest to the time `near` is taken; by default, the newest.
    """
    return orbits_in([path], satellites, near)


def _sets_in(path: PathLike) -> list[Elements]:
    with located(path):
        text = read_text(path)
        refuse_ephemeris(text)
        omm = parse_omm(text)
        if not (sets := list(parse_tle(text)) if omm is None else omm):
            raise InputError(
                "no orbital elements were found: expected TLE, or OMM as JSON, CSV, XML or KVN"
            )
    return sets


def orbits_in(
    paths: Sequence[PathLike], satellites: Sequence[str | int], near: datetime | str | None
) -> list[Elements]:
    """As `read_orbits`, for several files. A satellite that is in two has the sets of both."""
    moment = None if near is None else utc("near", near)
    histories = _histories([one for path in paths for one in _sets_in(path)])
    files = " and ".join(map(str, paths))
    with located(files):
        chosen = [_history_of(histories, str(wanted).strip()) for wanted in satellites]
    return [_best_set(files, history, moment) for history in chosen or histories]


def read_orbit(
    path: PathLike, satellite: str | int | None = None, *, near: datetime | str | None = None
) -> Elements:
    """One satellite, by name or catalogue number. A file with only one needs neither."""
    return sole_orbit_in([path], () if satellite is None else [satellite], near)


def sole_orbit_in(
    paths: Sequence[PathLike], satellites: Sequence[str | int], near: datetime | str | None
) -> Elements:
    sets = orbits_in(paths, satellites, near)
    if len(sets) > 1:
        files = " and ".join(map(str, paths))
        raise InputError(f"{files}: it has {_names(sets)}; choose one with --satellite")
    return sets[0]
