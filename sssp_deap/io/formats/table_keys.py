"""A scenario's key that names a table: its file, or that with the options for reading it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import located, text
from ..tables.options import NAMES, Options
from ..text.documents import keyed


class NamedTable(NamedTuple):
    path: Path
    options: Options
    #: Values for the rows that state none.
    defaults: dict[str, Any]


def names_table(value: object) -> bool:
    return isinstance(value, str | dict)


def named_table(key: str, value: object, folder: Path, defaults: Sequence[str] = ()) -> NamedTable:
    with located(key):
        value = {"file": value} if isinstance(value, str) else value
        given = keyed(value, ["file"], [*NAMES, *defaults])
        columns = keyed(given.pop("columns", {}), (), None)
        path = folder / text("file", given.pop("file"))
        words = {name: text(name, given.pop(name)) for name in NAMES if name in given}
    named = {field: str(title) for field, title in columns.items()}
    options = Options(columns=named, scenario_key=key, explain_to=None, file_number=1, **words)
    return NamedTable(path, options, given)
