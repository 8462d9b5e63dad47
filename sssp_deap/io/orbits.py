"""Orbit files of any kind, and choosing a satellite from one."""

import re
from collections.abc import Sequence

from ..errors import InputError, located, show
from ..geometry.elements import Elements
from .encodings import read_text
from .files import PathLike
from .omm import parse_omm
from .tle import parse_tle

_ALPHA5 = "ABCDEFGHJKLMNPQRSTUVWXYZ"


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def _catalogue_number(wanted: str) -> int | None:
    if re.fullmatch(rf"[{_ALPHA5}]\d{{4}}", wanted.upper(), re.ASCII):
        return (_ALPHA5.index(wanted[0].upper()) + 10) * 10_000 + int(wanted[1:])
    return int(wanted) if re.fullmatch(r"\d{1,12}", wanted) else None


def _names(sets: Sequence[Elements]) -> str:
    listing = ", ".join(f"{one.name} ({one.catalogue_number})" for one in sets[:12])
    return listing + (f" and {len(sets) - 12} more" if len(sets) > 12 else "")


def _one(sets: list[Elements], wanted: str) -> Elements:
    number = _catalogue_number(wanted)
    found = [one for one in sets if one.catalogue_number == number]
    found = found or [one for one in sets if _key(one.name) == _key(wanted)]
    if not found:
        near = [one for one in sets if _key(wanted) in _key(one.name)]
        raise InputError(f"there is no satellite {show(wanted)}; it has {_names(near or sets)}")
    if len(found) > 1:
        raise InputError(f"{show(wanted)} could be {_names(found)}; choose by catalogue number")
    return found[0]


def read_orbits(path: PathLike, satellites: Sequence[str | int] = ()) -> list[Elements]:
    """The satellites in a TLE or OMM file: all, or those chosen by name or catalogue number.

    Of several element sets for one satellite, the newest is taken.
    """
    with located(path):
        text = read_text(path)
        sets = parse_omm(text)
        newest: dict[tuple[int, str], Elements] = {}
        for one in parse_tle(text) if sets is None else sets:
            key = one.catalogue_number, _key(one.name)
            if key not in newest or one.epoch > newest[key].epoch:
                newest[key] = one
        if not newest:
            raise InputError(
                "no orbital elements were found: expected TLE, or OMM as JSON, CSV or XML"
            )
        sets = list(newest.values())
        return [_one(sets, str(wanted).strip()) for wanted in satellites] or sets


def read_orbit(path: PathLike, satellite: str | int | None = None) -> Elements:
    """One satellite, by name or catalogue number. A file with only one needs neither."""
    sets = read_orbits(path, () if satellite is None else [satellite])
    if len(sets) > 1:
        raise InputError(f"{path}: it has {_names(sets)}; choose one with --satellite")
    return sets[0]
