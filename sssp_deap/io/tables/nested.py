"""JSON objects inside cells. Each of their keys becomes a column, such as `repeat.count`."""

from collections.abc import Iterator
from contextlib import suppress

from ...errors import InputError
from ..text.documents import parse_json
from .cells import missing
from .geojson import is_geojson
from .headers import NestedKey
from .table import Table, require_size

_DEEPEST = 4


def json_object(cell: object) -> dict[str, object] | None:
    """The object that a cell holds, as it is or as text."""
    if isinstance(cell, str) and cell.lstrip().startswith("{"):
        with suppress(InputError):
            cell = parse_json(cell)
    return cell if isinstance(cell, dict) else None


def has_keys(cell: object) -> bool:
    """Whether its keys become columns. A geometry is one value."""
    value = json_object(cell)
    return value is not None and bool(value) and not is_geojson(value)


def _leaves(title: str, cell: object, depth: int = 1) -> Iterator[tuple[NestedKey, object]]:
    for key, value in (json_object(cell) or {}).items():
        if depth < _DEEPEST and has_keys(value):
            yield from _leaves(f"{title}.{key}", value, depth + 1)
        else:
            yield NestedKey(f"{title}.{key}"), value


def _may_have_objects(table: Table, at: int) -> bool:
    """A quick look, since most tables have none."""
    cells = table.column(at)
    return any("{" in cell if isinstance(cell, str) else isinstance(cell, dict) for cell in cells)


def holds_only_objects(table: Table, at: int) -> bool:
    """Whether all that is in this column is in nested ones too."""
    if not _may_have_objects(table, at):
        return False
    return all(has_keys(cell) or missing(cell) for cell in table.column(at))


def add_nested_columns(table: Table) -> None:
    """Those that it has already are left as they are."""
    found: dict[NestedKey, dict[int, object]] = {}
    for at, title in enumerate(table.titles):
        if not title or isinstance(title, NestedKey) or not _may_have_objects(table, at):
            continue
        for n, row in enumerate(table.rows):
            for key, value in _leaves(title, row.cells[at]) if has_keys(row.cells[at]) else ():
                found.setdefault(key, {})[n] = value
    for title in found.keys() & table.titles:
        del found[title]
    if not found:
        return
    width = len(table.titles)
    require_size(len(table.rows), width + len(found))
    table.titles = [*table.titles, *found]
    for n, row in enumerate([*table.rows, *table.above]):
        padding = [None] * (width - len(row.cells))
        row.cells[width:] = [*padding, *(cells.get(n) for cells in found.values())]
