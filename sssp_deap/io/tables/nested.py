"""JSON objects inside cells. Each of their keys becomes a column, such as `repeat.count`."""

from collections.abc import Iterator
from contextlib import suppress

from ...errors import InputError
from ..text.documents import parse_json
from .geojson import is_geojson
from .headers import NestedKey
from .table import RawTable, require_size

_DEEPEST = 4


def json_object(cell: object) -> dict[str, object] | None:
    """The object that a cell holds, as it is or as text."""
    if isinstance(cell, str) and cell.lstrip().startswith("{"):
        with suppress(InputError):
            cell = parse_json(cell)
    return cell if isinstance(cell, dict) else None


def _has_keys(cell: object) -> bool:
    """Whether a cell is an object whose keys become columns. GeoJSON counts as one value."""
    value = json_object(cell)
    return bool(value) and not is_geojson(value)


def _leaves(title: str, cell: object, depth: int = 1) -> Iterator[tuple[NestedKey, object]]:
    for key, value in (json_object(cell) or {}).items():
        if depth < _DEEPEST and _has_keys(value):
            yield from _leaves(f"{title}.{key}", value, depth + 1)
        else:
            yield NestedKey(f"{title}.{key}"), value


def _may_have_objects(table: RawTable, at: int) -> bool:
    """A quick test that spares most tables the parsing of their cells."""
    cells = table.column(at)
    return any("{" in cell if isinstance(cell, str) else isinstance(cell, dict) for cell in cells)


def holds_only_objects(table: RawTable, at: int) -> bool:
    """Whether all that this column holds is in its nested columns too."""
    return _may_have_objects(table, at) and all(map(_has_keys, table.filled_cells(at)))


def add_nested_columns(table: RawTable) -> None:
    found: dict[NestedKey, dict[int, object]] = {}
    for at, title in enumerate(table.titles):
        if not title or isinstance(title, NestedKey) or not _may_have_objects(table, at):
            continue
        for n, row in enumerate(table.rows):
            if _has_keys(row.cells[at]):
                for key, value in _leaves(title, row.cells[at]):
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
