"""Lists of JSON objects, bare or under a key, as a table."""

from collections.abc import Sequence
from typing import Any

from ...errors import InputError, choice, located
from ..text.documents import keyed
from .nested import add_nested_columns
from .table import IsHeader, Row, Table, require_size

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


def wrapped_table(document: dict[str, Any], key: str | None, is_header: IsHeader) -> Table | None:
    """The list under `key`, or the only one that is a table of this kind."""
    owners = {name: _name_of(document[name]) for name in _OWNERS if name in document}
    owners = {name: value for name, value in owners.items() if value is not None}
    tables = {
        name: json_table([owners | record for record in value], f"{name}, entry")
        for name, value in document.items()
        if isinstance(value, list) and value and all(isinstance(one, dict) for one in value)
    }
    if not tables:
        raise InputError("this JSON has no list of objects, and is not a GeoJSON FeatureCollection")
    names = tables if key is None else [choice("key", key, tables)]
    fitting = [name for name in names if is_header(tables[name].titles)]
    if len(fitting) > 1:
        listing = ", ".join(fitting)
        raise InputError(f"the keys {listing} all hold a table; choose with --sheet KEY")
    return tables[fitting[0]] if fitting else None


def _name_of(owner: object) -> object:
    """A place with no name goes by its position."""
    if not isinstance(owner, dict):
        return None if isinstance(owner, list) else owner
    if "name" in owner or "id" in owner:
        return owner.get("name", owner.get("id"))
    if "latitude_deg" in owner and "longitude_deg" in owner:
        return f"lat {owner['latitude_deg']} lon {owner['longitude_deg']}"
    return None
