"""Points with properties, from GeoJSON, KML or a GIS file, as a table."""

import re
import struct
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import InputError, located, require, show
from ..documents import keyed, listed
from ..xml_document import xml_nodes
from .table import Row, Table

#: The title of the first column, which holds each feature's Point.
GEOMETRY = "(the geometry)"
_WGS84 = re.compile(r"CRS:?84|4326|4979")
_KML_SHAPES = "LineString", "LinearRing", "Polygon", "Model", "Track"


class Point(NamedTuple):
    lon: Any
    lat: Any
    altitude_m: Any = None


class _Feature(NamedTuple):
    point: Point
    properties: dict[str, Any]
    own_id: Any = None


def _table(source: str, features: list[_Feature], row_word: str = "feature") -> Table:
    """The features' own ids rank as an id column; if they are only numbers, after any name."""
    keys = list(dict.fromkeys(key for one in features for key in one.properties))
    titles = [GEOMETRY, *keys]
    if all(one.own_id is not None for one in features) and "id" not in map(str.lower, keys):
        numbered = all(not isinstance(one.own_id, str) or one.own_id.isdigit() for one in features)
        titles.append("fid" if numbered else "id")
    rows = [
        Row(number, [one.point, *map(one.properties.get, keys), one.own_id])
        for number, one in enumerate(features, 1)
    ]
    return Table(source, titles, rows, row_word=row_word)


def _not_a_point(kind: Any) -> InputError:
    return InputError(f"it is a {show(kind)}, and only points can be targets")


def _geojson_feature(feature: Any) -> _Feature:
    feature = keyed(feature, ["geometry"], None)
    if not isinstance(geometry := feature["geometry"], dict):
        raise InputError("the coordinates are empty")
    kind = geometry.get("type")
    position = listed("coordinates", geometry.get("coordinates"))
    if kind == "MultiPoint" and len(position) == 1:
        kind, position = "Point", listed("coordinates", position[0])
    if kind != "Point":
        raise _not_a_point(kind)
    properties = keyed(feature.get("properties") or {}, (), None)
    return _Feature(Point(*[*position, None, None][:3]), properties, feature.get("id"))


def read_geojson(document: Any) -> Table:
    kind = document.get("type") if isinstance(document, dict) else None
    if kind not in ("FeatureCollection", "Feature"):
        raise InputError("this JSON is not a GeoJSON FeatureCollection; save it as one, or as CSV")
    if document.get("crs") and not _WGS84.search(str(document["crs"])):
        raise InputError("its 'crs' is not WGS84; export it again as EPSG:4326")
    entries = [document] if kind == "Feature" else listed("features", document.get("features"))
    features = []
    for number, entry in enumerate(entries, 1):
        with located(f"feature {number}"):
            features.append(_geojson_feature(entry))
    return _table("GeoJSON", features)


def _placemark(node: Any) -> _Feature:
    points = node.findall(".//Point")
    shape = next((kind for kind in _KML_SHAPES if node.find(f".//{kind}") is not None), None)
    if shape or len(points) > 1:
        raise _not_a_point(shape or "MultiGeometry")
    if not points:
        raise InputError("the coordinates are empty")
    position = (points[0].findtext("coordinates") or "").split(",")
    if len(position) not in (2, 3):
        raise InputError(f"the coordinates {show(','.join(position))} are not lon,lat")
    if (points[0].findtext("altitudeMode") or "").startswith("relative"):
        position = position[:2]  # a height above the ground, not above the sea
    paths = {"name": "name", "begin": "TimeSpan/begin", "end": "TimeSpan/end"}
    properties = {key: text for key, path in paths.items() if (text := node.findtext(path))}
    extended = [(one.get("name"), one.findtext("value")) for one in node.iter("Data")]
    extended += [(one.get("name"), one.text) for one in node.iter("SimpleData")]
    for key, value in extended:
        if key and not (key.lower() == "name" and "name" in properties):
            properties[key] = value
    return _Feature(Point(*position), properties)


def read_kml(documents: Iterable[str]) -> Table:
    features: list[_Feature] = []
    for text in documents:
        for node in xml_nodes(text):
            if node.tag == "NetworkLink":
                warnings.warn("a NetworkLink in the KML was not followed", stacklevel=2)
            elif node.tag == "Placemark":
                with located(f"placemark {len(features) + 1}"):
                    features.append(_placemark(node))
                node.clear()
    return _table("KML", features, "placemark")


def _wkb_point(data: bytes | None) -> Point:
    if not data:
        raise InputError("the coordinates are empty")
    order = "<" if data[0] else ">"
    (code,) = struct.unpack_from(f"{order}I", data, 1)
    kind = (code & 0xFFFF) % 1000
    if kind == 4 and struct.unpack_from(f"{order}I", data, 5) == (1,):
        return _wkb_point(data[9:])
    if kind != 1:
        raise _not_a_point("line, area or set of points")
    return Point(*struct.unpack_from(f"{order}{min(3, (len(data) - 5) // 8)}d", data, 5))


def read_gis(path: Path, layer: str | None, encoding: str | None) -> Table:
    """A shapefile, zipped or not, or a GeoPackage."""
    pyogrio = require("pyogrio", "gis", "a shapefile or GeoPackage (or save it as GeoJSON or CSV)")
    local = str(path.resolve())
    try:
        layers = [name for name, _ in pyogrio.list_layers(local)]
        if len(layers) > 1 and layer is None:
            raise InputError(f"it has the layers {', '.join(layers)}; choose with --sheet")
        meta, _, shapes, columns = pyogrio.raw.read(
            local, layer, encoding=encoding, datetime_as_string=True
        )
    except RuntimeError as error:
        raise InputError(f"not a readable shapefile or GeoPackage ({error})") from None
    if meta["crs"] is None:
        warnings.warn(f"{path}: it names no coordinate system; read as WGS84", stacklevel=2)
    elif not _WGS84.fullmatch(meta["crs"].removeprefix("EPSG:").removeprefix("OGC:")):
        raise InputError(f"it is in {show(meta['crs'])}, not WGS84; export it again as EPSG:4326")
    if shapes is None:
        raise InputError("it has no geometry")
    values = [[None if v != v else v for v in column.tolist()] for column in columns]
    features = []
    for number, (shape, *cells) in enumerate(zip(shapes, *values, strict=True), 1):
        with located(f"feature {number}"):
            properties = dict(zip(meta["fields"], cells, strict=True))
            features.append(_Feature(_wkb_point(shape), properties))
    return _table("a GIS layer", features)
