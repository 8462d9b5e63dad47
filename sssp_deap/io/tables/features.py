"""Places with properties, as a table; and GeoJSON, which lists such."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...errors import InputError, located, show
from ...geometry.areas import Area, area_of, pieces_of
from ..documents import keyed, listed
from .table import Row, Table, require_size

if TYPE_CHECKING:
    from shapely import Geometry

#: The title of the first column, which holds each feature's Point.
GEOMETRY = "(the geometry)"
WGS84 = re.compile(r"CRS:?84|4326|4979")


class Point(NamedTuple):
    """A place as it is written. An area has that of a point inside it."""

    lon: Any
    lat: Any
    altitude_m: Any = None
    area: Area | None = None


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


def not_a_place(kind: object) -> InputError:
    return InputError(f"it is a {show(kind)}, and only a point or a polygon can be a place")


def point_of(shape: "Geometry") -> Point:
    """Points beside polygons are taken for their labels."""
    pieces = pieces_of(shape)
    kinds = {piece.geom_type for piece in pieces}
    if not pieces:
        raise InputError("the coordinates are empty")
    if "Polygon" in kinds and kinds <= {"Polygon", "Point"}:
        area = area_of(shape)
        return Point(area.lon, area.lat, area=area)
    if kinds != {"Point"} or len(pieces) > 1:
        raise not_a_place(shape.geom_type)
    (point,) = pieces
    return Point(point.x, point.y, point.z if point.has_z and not np.isnan(point.z) else None)


def geojson_area(geometry: Mapping[str, object]) -> Point:
    import shapely

    try:
        with np.errstate(invalid="ignore"):
            shape = shapely.geometry.shape(geometry)
    except (ValueError, TypeError, LookupError, AttributeError, shapely.errors.ShapelyError) as why:
        raise InputError(f"the coordinates are not those of a {geometry['type']} ({why})") from None
    return point_of(shape)


def _geojson_point(geometry: object) -> Point:
    if not isinstance(geometry, dict):
        raise InputError("the coordinates are empty")
    if (kind := geometry.get("type")) in ("Polygon", "MultiPolygon", "GeometryCollection"):
        return geojson_area(geometry)
    position = listed("coordinates", geometry.get("coordinates"))
    if kind == "MultiPoint" and len(position) == 1:
        kind, position = "Point", listed("coordinates", position[0])
    if kind != "Point":
        raise not_a_place(kind)
    return Point(*[*position, None, None][:3])


def _geojson_feature(feature: Any) -> Feature:
    feature = keyed(feature, ["geometry"], None)
    point = _geojson_point(feature["geometry"])
    return Feature(point, keyed(feature.get("properties") or {}, (), None), feature.get("id"))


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
