"""Reads a command's tables, each with the options that resolve its ambiguities.

An option's scope is a kind of table, such as `targets`, or one of its files, such as `targets2`.
Several files of one kind are joined in the order given.
"""

import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from ..errors import InputError, show, warn
from ..fleet.problems.instance import Instance
from ..fleet.rules.downlink import Contact, Station
from ..io.formats.contact_table import read_contact_windows
from ..io.formats.stations import stations_in
from ..io.formats.targets import targets_in
from ..io.loading import is_table
from ..io.tables.options import TableOptions
from ..model.target import Target

#: An option that names no scope is for the first of these that the command was given.
_TABLES = "targets", "windows", "stations", "contacts", "plan"
_SCOPED = re.compile(rf"({'|'.join(_TABLES)})([1-9]\d{{0,3}}|):(.*)", re.S)
_FLAGS = "--encoding", "--column", "--sheet", "--decimal", "--date-order"
Place = TypeVar("Place", Target, Station)


def add_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "if a table is ambiguous",
        "These are for the table of targets or windows. For another, put stations:, contacts: or "
        "plan: before the value, as in --date-order contacts:dmy. For one file of several, add "
        "its number, as in --sheet targets2:May.",
    )
    add = partial(group.add_argument, action="append", default=[])
    add("--encoding", help="such as big5, gbk or cp1252")
    add("--column", metavar="FIELD=HEADER", help="such as lat=Breite")
    add("--sheet", metavar="NAME", help="a workbook's sheet, a GIS layer or a JSON key")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    add("--date-order", metavar="ORDER", help="dmy or mdy")
    group.add_argument("--explain", action="store_true", help="show how each table was read")


def _file_counts(args: Namespace) -> dict[str, int]:
    """How many files the command was given, for each kind of table that has any."""
    given = vars(args)
    scenario = given.get("scenario")
    plan = given.get("schedule") or given.get("warm_start") or given.get("after")
    files = (
        given.get("targets"),
        [scenario] if scenario and is_table(scenario) else [],
        given.get("stations"),
        given.get("contact_windows"),
        [plan] if plan else [],
    )
    return {table: len(paths) for table, paths in zip(_TABLES, files, strict=True) if paths}


def _values_by_scope(args: Namespace, flag: str, counts: dict[str, int]) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for given in getattr(args, flag.removeprefix("--").replace("-", "_")):
        if found := _SCOPED.fullmatch(given):
            table, number, value = found.groups()
        elif counts:
            table, number, value = next(iter(counts)), "", given
        else:
            raise InputError(f"{flag} is an option for tables, and no table is given")
        if table not in counts:
            raise InputError(f"{flag} {given}: no table of {table} is given")
        if number and int(number) > counts[table]:
            raise InputError(f"{flag} {given}: there is no file {number} of {table}")
        values.setdefault(table + number, []).append(value)
    return values


def _last_of(option: str, values: list[str]) -> str:
    if len(set(values)) > 1:
        warn(
            f"{option} is given more than once for one table, "
            f"so only the last, {show(values[-1])}, is used"
        )
    return values[-1]


def _columns(pairs: list[str]) -> dict[str, str]:
    headers: dict[str, list[str]] = {}
    for pair in pairs:
        field, has_equals_sign, header = pair.partition("=")
        if not has_equals_sign:
            raise InputError("--column takes FIELD=HEADER, such as lat=Breite")
        headers.setdefault(field, []).append(header)
    return {field: _last_of(f"--column {field}", given) for field, given in headers.items()}


def options_for(args: Namespace, table: str, file_number: int = 1) -> TableOptions:
    """The options for one file. One for just that file overrides one for all of its kind."""
    counts = _file_counts(args)
    last: dict[str, str] = {}
    for flag in _FLAGS:
        values = _values_by_scope(args, flag, counts)
        for_kind, for_file = values.get(table, []), values.get(f"{table}{file_number}", [])
        if flag == "--column":
            columns = _columns(for_kind) | _columns(for_file)
        elif own := for_file or for_kind:
            last[flag] = _last_of(flag, own)
    # A message that advises an option must give the scope that reaches this file.
    scope = f"{table}{file_number}:" if counts.get(table, 1) > 1 else f"{table}:"
    is_default = list(counts.items())[:1] == [(table, 1)]
    stream = sys.stderr if vars(args).get("json") else sys.stdout
    return TableOptions(
        encoding=last.get("--encoding"),
        columns=columns,
        sheet=last.get("--sheet"),
        decimal=last.get("--decimal"),
        date_order=last.get("--date-order"),
        explain_to=stream if args.explain else None,
        prefix="" if is_default else scope,
        file_number=file_number,
    )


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
