"""Points with properties, as a table; and GeoJSON, which lists such."""

import re
from typing import Any, NamedTuple

from ...errors import InputError, located, show
from ..documents import keyed, listed
from .table import Row, Table, require_size

#: The title of the first column, which holds each feature's Point.
GEOMETRY = "(the geometry)"
WGS84 = re.compile(r"CRS:?84|4326|4979")


class Point(NamedTuple):
    lon: Any
    lat: Any
    altitude_m: Any = None


class Feature(NamedTuple):
    point: Point
    properties: dict[str, Any]
    own_id: Any = None


def feature_table(source: str, features: list[Feature], row_word: str = "feature") -> Table:
    """The features' own ids rank as an id column; if they are only numbers, after any name."""
    keys = list(dict.fromkeys(key for one in features for key in one.properties))
    titles = [GEOMETRY, *keys]
    if all(one.own_id is not None for one in features) and "id" not in map(str.lower, keys):
        numbered = all(not isinstance(one.own_id, str) or one.own_id.isdigit() for one in features)
        titles.append("fid" if numbered else "id")
    require_size(len(features), len(titles))
    rows = [
        Row(number, [one.point, *map(one.properties.get, keys), one.own_id])
        for number, one in enumerate(features, 1)
    ]
    return Table(source, titles, rows, row_word=row_word)


def not_a_point(kind: Any) -> InputError:
    return InputError(f"it is a {show(kind)}, and only points can be targets")


def _geojson_feature(feature: Any) -> Feature:
    feature = keyed(feature, ["geometry"], None)
    if not isinstance(geometry := feature["geometry"], dict):
        raise InputError("the coordinates are empty")
    kind = geometry.get("type")
    position = listed("coordinates", geometry.get("coordinates"))
    if kind == "MultiPoint" and len(position) == 1:
        kind, position = "Point", listed("coordinates", position[0])
    if kind != "Point":
        raise not_a_point(kind)
    properties = keyed(feature.get("properties") or {}, (), None)
    return Feature(Point(*[*position, None, None][:3]), properties, feature.get("id"))


def read_geojson(document: dict[str, Any]) -> Table:
    if document.get("crs") and not WGS84.search(str(document["crs"])):
        raise InputError("its 'crs' is not WGS84; export it again as EPSG:4326")
    is_one = document["type"] == "Feature"
    entries = [document] if is_one else listed("features", document.get("features"))
    features = []
    for number, entry in enumerate(entries, 1):
        with located(f"feature {number}"):
            features.append(_geojson_feature(entry))
    return feature_table("GeoJSON", features)
