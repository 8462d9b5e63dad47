"""Reads the tables of targets, stations and contacts, joining several files in the order given."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from ..errors import InputError, show
from ..fleet.problems.instance import Instance
from ..fleet.rules.downlink import Contact, Station
from ..io.formats.contact_table import read_contact_windows
from ..io.formats.stations import stations_in
from ..io.formats.targets import targets_in
from ..io.tables.options import TableOptions
from ..model.target import Target
from .table_options import options_for

Place = TypeVar("Place", Target, Station)


def _read_places(
    args: Namespace, table: str, read: Callable[[str, TableOptions], Sequence[Place]]
) -> list[Place]:
    places: list[Place] = []
    file_of: dict[str, str] = {}
    for number, path in enumerate(getattr(args, table), 1):
        options = options_for(args, table, number)
        for place in read(path, options):
            if place.id in file_of:
                raise InputError(
                    f"{path}: duplicate id {show(place.id)}, first in {file_of[place.id]}; "
                    f"rename one, or number this file's rows with --column {options.prefix}id="
                )
            file_of[place.id] = path
            places.append(place)
    return places


def targets(args: Namespace, duration_s: int | None = None) -> list[Target]:
    return _read_places(args, "targets", partial(targets_in, duration_s=duration_s))


def stations(args: Namespace) -> list[Station]:
    return _read_places(args, "stations", stations_in)


def contact_windows(args: Namespace, instance: Instance) -> list[Contact]:
    """A window that is in two files counts once."""
    windows: list[Contact] = []
    for number, path in enumerate(args.contact_windows, 1):
        earlier = set(windows)
        own = read_contact_windows(path, instance, options_for(args, "contacts", number))
        windows += [window for window in own if window not in earlier]
    return windows
