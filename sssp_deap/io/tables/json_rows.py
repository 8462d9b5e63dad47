"""Lists of JSON objects, bare or under a key, as a table."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeGuard

from ...errors import located
from ..text.documents import keyed
from .nested import add_nested_columns
from .table import Row, Table, require_size

#: Beside a list, these keys say whose rows it has. brahe writes the first two.
_OWNERS = "satellite", "location", "station", "target"


def json_table(records: Sequence[Any], row_word: str = "entry") -> Table:
    """The objects' keys are the header."""
    for number, record in enumerate(records, 1):
        with located(f"{row_word} {number}"):
            keyed(record, (), None)
    titles = list(dict.fromkeys(key for record in records for key in record))
    require_size(len(records), len(titles))
    rows = [Row(n, [*map(record.get, titles)]) for n, record in enumerate(records, 1)]
    table = Table("a JSON list", titles, rows, row_word=row_word)
    add_nested_columns(table)
    return table


def is_list_of_objects(value: object) -> TypeGuard[list[dict[str, object]]]:
    return isinstance(value, list) and bool(value) and all(isinstance(one, dict) for one in value)


def owners_in(document: Mapping[str, object]) -> dict[str, object]:
    """The satellite or the place that a document names beside its list, as cells for every row."""
    names = {key: _name_of(document.get(key)) for key in _OWNERS}
    return {key: name for key, name in names.items() if name is not None}


def _name_of(owner: object) -> object:
    """A place with no name goes by its position."""
    if not isinstance(owner, dict):
        return None if isinstance(owner, list) else owner
    if "name" in owner or "id" in owner:
        return owner.get("name", owner.get("id"))
    if "latitude_deg" in owner and "longitude_deg" in owner:
        return f"lat {owner['latitude_deg']} lon {owner['longitude_deg']}"
    return None
