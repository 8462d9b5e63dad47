"""Reads a list of JSON objects as a table."""

from collections.abc import Mapping, Sequence
from typing import TypeGuard

from ..text.documents import read_each, require_keys
from .nested import add_nested_columns
from .table import RawTable, Row, require_size

#: Beside a list, these keys say whose rows it has. brahe writes the first two.
_OWNERS = "satellite", "location", "station", "target"


def json_table(entries: Sequence[object], row_word: str = "entry") -> RawTable:
    objects = read_each(lambda entry: require_keys(entry, (), None), entries, row_word)
    titles = list(dict.fromkeys(key for members in objects for key in members))
    require_size(len(objects), len(titles))
    rows = [Row(n, [*map(members.get, titles)]) for n, members in enumerate(objects, 1)]
    table = RawTable("a JSON list", titles, rows, row_word=row_word)
    add_nested_columns(table)
    return table


def is_list_of_objects(value: object) -> TypeGuard[list[dict[str, object]]]:
    return isinstance(value, list) and bool(value) and all(isinstance(one, dict) for one in value)


def owners_in(document: Mapping[str, object]) -> dict[str, object]:
    """The satellite or the place that a document names beside its list, as cells for every row."""
    names = {key: _name_of(document.get(key)) for key in _OWNERS}
    return {key: name for key, name in names.items() if name is not None}


def _name_of(owner: object) -> object:
    """The name of a satellite or a place. A place with no name goes by its position."""
    if not isinstance(owner, dict):
        return None if isinstance(owner, list) else owner
    if "name" in owner or "id" in owner:
        return owner.get("name", owner.get("id"))
    if "latitude_deg" in owner and "longitude_deg" in owner:
        return f"lat {owner['latitude_deg']} lon {owner['longitude_deg']}"
    return None
