"""Reads GeoJSON as a table: a collection, a feature, a bare geometry, or a list of them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, TypeGuard

from ...errors import InputError, show
from ..text.documents import read_each, require_keys, require_list
from .coordinate_systems import check_system
from .features import Feature, Location, feature_table, location_of, not_a_place, polygon_of
from .table import RawTable
from .unread_keys import notable_keys

if TYPE_CHECKING:
    from shapely import Geometry

_Members = Mapping[str, object]
_GEOMETRIES = "Point MultiPoint LineString MultiLineString Polygon MultiPolygon".split()
_FEATURE_MEMBERS = {"type", "id", "geometry", "properties", "bbox", "crs"}
_GEOMETRY_MEMBERS = _FEATURE_MEMBERS | {"coordinates", "geometries"}


def is_geojson(value: object) -> bool:
    """Whether a value is a GeoJSON object, or a list that begins with one."""
    if isinstance(value, list) and value:
        value = value[0]
    return _is_geometry(value) or _is_feature(value) or is_collection(value)


def is_collection(value: object) -> TypeGuard[_Members]:
    return isinstance(value, dict) and value.get("type") == "FeatureCollection"


def _is_feature(value: object) -> bool:
    """Some programs leave out a feature's `type`, so its other members can tell it too."""
    if not isinstance(value, dict):
        return False
    if "type" in value:
        return value["type"] == "Feature"
    return {"geometry", "properties"} <= value.keys() <= _FEATURE_MEMBERS


def _is_geometry(value: object) -> TypeGuard[_Members]:
    if not isinstance(value, dict):
        return False
    if value.get("type") == "GeometryCollection":
        return "geometries" in value
    return value.get("type") in _GEOMETRIES and "coordinates" in value


def read_geojson(document: object) -> tuple[RawTable, list[str]]:
    """The table of a document's features, and the keys that are no column of it."""
    reader = _GeoJsonReader()
    table = feature_table("GeoJSON", read_each(reader.feature, reader.entries(document), "feature"))
    table.notes += dict.fromkeys(reader.notes)
    return table, reader.unread_keys


class _GeoJsonReader:
    def __init__(self) -> None:
        self.notes: list[str] = []
        self.unread_keys: list[str] = []

    def entries(self, document: object) -> Iterator[object]:
        """Features and bare geometries, out of any lists and collections."""
        if isinstance(document, list):
            for entry in document:
                yield from self.entries(entry)
        elif is_collection(document):
            for entry in self._contents(document, "features"):
                yield from self.entries(entry) if is_collection(entry) else [entry]
        elif _is_geometry(document) and _lists_points(document):
            yield from self._contents(document, "geometries")
        else:
            yield document

    def _contents(self, collection: _Members, key: str) -> Sequence[object]:
        self.notes += check_crs(collection)
        self.unread_keys += notable_keys(collection, (key, "name"))
        return require_list(key, collection.get(key))

    def feature(self, entry: object) -> Feature:
        """A bare geometry's other keys count as its properties."""
        if _is_geometry(entry):
            own = {key: value for key, value in entry.items() if key not in _GEOMETRY_MEMBERS}
            members = {**entry, "geometry": entry}
            self.unread_keys += _keys_of_parts(entry)
        else:
            own = {}
            members = require_keys(entry, ["geometry"], None)
            self.unread_keys += notable_keys(members, _FEATURE_MEMBERS)
            self.unread_keys += _keys_of_parts(members)
        geometry = members["geometry"]
        if not isinstance(geometry, dict):
            raise InputError("the coordinates are empty")
        self.notes += check_crs(members) + check_crs(geometry)
        properties = own | require_keys(members.get("properties") or {}, (), None)
        return Feature(geojson_location(geometry), properties, members.get("id"))


def keys_beside_shape(members: _Members) -> Iterator[str]:
    """The keys that are lost if only the shape of a feature or a geometry is read."""
    yield from notable_keys(members, _GEOMETRY_MEMBERS)
    if isinstance(properties := members.get("properties"), dict):
        yield from notable_keys(properties)
    yield from _keys_of_parts(members)


def _keys_of_parts(members: _Members) -> Iterator[str]:
    """The keys beside the shapes of a feature's geometry, or of a GeometryCollection's parts."""
    parts = members.get("geometries")
    for part in parts if isinstance(parts, list) else [members.get("geometry")]:
        if isinstance(part, dict):
            yield from keys_beside_shape(part)


def check_crs(members: _Members) -> list[str]:
    """Apply `check_system` to the `crs` member that GeoJSON had until 2016."""
    crs = members.get("crs")
    if isinstance(crs, dict):
        about = crs["properties"] if isinstance(crs.get("properties"), dict) else crs
        crs = about.get("name") or about.get("code") or about.get("href") or about
    return check_system(str(crs)) if crs else []


def _lists_points(geometry: _Members) -> bool:
    """Whether a bare GeometryCollection lists several places. With no points it is one area."""
    members = geometry.get("geometries")
    if geometry.get("type") != "GeometryCollection" or not isinstance(members, list):
        return False
    return any(_is_geometry(part) and part["type"] == "Point" for part in members)


def geojson_location(geometry: _Members) -> Location[object]:
    """A geometry's location. A point's coordinates stay as written, like any table's cells."""
    if geometry.get("type") != "Point":
        return location_of(_shape(geometry))
    position = require_list("coordinates", geometry.get("coordinates"))
    lon, lat, altitude_m, *_ = [*position, None, None, None]
    return Location(lon, lat, altitude_m)


def _shape(geometry: object) -> "Geometry":
    import shapely

    members = require_keys(geometry, ["type"], None)
    kind = members["type"]
    if kind == "GeometryCollection":
        parts = require_list("geometries", members.get("geometries"))
        return shapely.GeometryCollection([_shape(part) for part in parts])
    if kind not in ("Point", "MultiPoint", "Polygon", "MultiPolygon"):
        raise not_a_place(kind)
    coordinates = require_list("coordinates", members.get("coordinates"))
    try:
        if kind == "Point":
            return shapely.Point(_with_height(coordinates))
        if kind == "MultiPoint":
            return shapely.MultiPoint([shapely.Point(_with_height(part)) for part in coordinates])
        if kind == "Polygon":
            return polygon_of(_rings(coordinates))
        return shapely.MultiPolygon([polygon_of(_rings(part)) for part in coordinates])
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(f"the coordinates are not those of a {kind} ({error})") from None


def _with_height(position: object) -> tuple[float, ...]:
    heights = require_list("a position", position)[2:3]
    return *_lon_lat(position), *(float(height) for height in heights if height is not None)


def _rings(polygon: object) -> list[list[tuple[float, float]]]:
    rings = [require_list("a ring", ring) for ring in require_list("a polygon", polygon)]
    return [[_lon_lat(position) for position in ring] for ring in rings]


def _lon_lat(position: object) -> tuple[float, float]:
    numbers = require_list("a position", position)
    if len(numbers) < 2:
        raise InputError(f"{show(position)} is not a longitude and a latitude")
    return float(numbers[0]), float(numbers[1])
