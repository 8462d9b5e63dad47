"""Finding the table in a JSON file: GeoJSON or a list of objects, bare or under a key."""

from ...errors import InputError, show
from .geojson import check_crs, is_geojson, read_geojson
from .json_rows import json_table, wrapped_table
from .table import IsHeader, Table


def read_json(document: object, is_header: IsHeader, key: str | None) -> Table | None:
    if is_geojson(document):
        return read_geojson(document)
    if isinstance(document, list):
        return json_table(document)
    assert isinstance(document, dict)
    if document.get("type") == "Topology":
        raise InputError("this is TopoJSON, which is not read; save it as GeoJSON")
    return _under_a_key(document, is_header, key)


def _under_a_key(document: dict[str, object], is_header: IsHeader, key: str | None) -> Table | None:
    """The table or the GeoJSON under `key`, or the only one. A table goes before GeoJSON."""
    layers = [name for name, value in document.items() if is_geojson(value)]
    others = {name: value for name, value in document.items() if name not in layers}
    if key in layers:
        return _layer(document, key)
    if not layers or key is not None:
        return _records(document, is_header, key)
    has_records = any(map(_is_list_of_objects, others.values()))
    if has_records and (table := _records(others, is_header, None)):
        table.notes += [
            f"the GeoJSON under {show(name)} is not read; to read it, give --sheet {show(name)}"
            for name in layers
        ]
        return table
    if len(layers) > 1:
        raise InputError(f"the keys {', '.join(layers)} all hold GeoJSON; choose with --sheet KEY")
    return _layer(document, layers[0])


def _is_list_of_objects(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(one, dict) for one in value)


def _layer(document: dict[str, object], key: str) -> Table:
    notes = check_crs(document)
    table = read_geojson(document[key])
    table.notes += notes
    return table


def _records(document: dict[str, object], is_header: IsHeader, key: str | None) -> Table | None:
    table = wrapped_table(document, key, is_header)
    if table:
        table.notes += check_crs(document)
    return table
