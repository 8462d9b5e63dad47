"""Options that settle a doubt in a table, and which of a command's tables each is for."""

import sys
from argparse import ArgumentParser, Namespace
from functools import partial

from ..errors import InputError
from ..io.loading import is_table
from ..io.tables.options import Options

#: The first that a command has takes the options that name none.
_TABLES = "targets", "windows", "stations", "contacts", "plan"
_FLAGS = "encoding", "column", "sheet", "decimal", "date_order"


def add_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "if a table is ambiguous",
        "These are for the table of targets or windows. For another, put stations:, contacts: or "
        "plan: before the value, as in --date-order contacts:dmy.",
    )
    add = partial(group.add_argument, action="append", default=[])
    add("--encoding", help="such as big5, gbk or cp1252")
    add("--column", metavar="FIELD=HEADER", help="such as lat=Breite")
    add("--sheet", metavar="NAME", help="a workbook's sheet, a GIS layer or a JSON key")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    add("--date-order", metavar="ORDER", help="dmy or mdy")
    group.add_argument("--explain", action="store_true", help="show how each table was read")


def _tables_of(args: Namespace) -> list[str]:
    given = vars(args)
    present = (
        given.get("targets"),
        given.get("scenario") and is_table(args.scenario),
        given.get("stations"),
        given.get("contact_windows"),
        given.get("schedule") or given.get("warm_start"),
    )
    return [table for table, is_present in zip(_TABLES, present, strict=True) if is_present]


def _values_by_table(args: Namespace, name: str, tables: list[str]) -> dict[str, list[str]]:
    flag, values = "--" + name.replace("_", "-"), dict[str, list[str]]()
    for given in getattr(args, name):
        table, colon, value = given.partition(":")
        if not colon or table not in _TABLES:
            if not tables:
                raise InputError(f"{flag} is an option for tables, and no table is given")
            table, value = tables[0], given
        if table not in tables:
            raise InputError(f"{flag} {given}: no table of {table} is given")
        values.setdefault(table, []).append(value)
    return values


def options_for(args: Namespace, table: str) -> Options:
    tables = _tables_of(args)
    own = {name: _values_by_table(args, name, tables).get(table, []) for name in _FLAGS}
    if not all("=" in pair for pair in own["column"]):
        raise InputError("--column takes FIELD=HEADER, such as lat=Breite")
    last = {name: values[-1] for name, values in own.items() if values}
    return Options(
        encoding=last.get("encoding"),
        columns=dict(pair.split("=", 1) for pair in own["column"]),
        sheet=last.get("sheet"),
        decimal=last.get("decimal"),
        date_order=last.get("date_order"),
        explain_to=(sys.stderr if vars(args).get("json") else sys.stdout) if args.explain else None,
        prefix="" if tables[:1] == [table] else f"{table}:",
    )
