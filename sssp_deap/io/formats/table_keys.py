"""Reads a scenario's key that names a table: a file, perhaps with the options for reading it."""

from pathlib import Path
from typing import Any, NamedTuple

from ...errors import located, text
from ..tables.options import OPTION_NAMES, TableOptions
from ..text.documents import require_keys


class NamedTable(NamedTuple):
    path: Path
    options: TableOptions
    #: Values for the rows that state none, as keywords of the table's reader.
    defaults: dict[str, Any]


def names_table(value: object) -> bool:
    return isinstance(value, str | dict)


def named_table(key: str, value: object, folder: Path, default_key: str) -> NamedTable:
    """`default_key` is one further key that it may have, for rows that state no such value."""
    with located(key):
        value = {"file": value} if isinstance(value, str) else value
        given = require_keys(value, ["file"], [*OPTION_NAMES, default_key])
        columns = require_keys(given.pop("columns", {}), (), None)
        path = folder / text("file", given.pop("file"))
        words = {name: text(name, given.pop(name)) for name in OPTION_NAMES if name in given}
    named = {field: str(title) for field, title in columns.items()}
    options = TableOptions(columns=named, scenario_key=key, explain_to=None, file_number=1, **words)
    return NamedTable(path, options, given)
