"""Reads KML's placemarks as a table."""

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from ...errors import InputError, located, show
from ..text.xml_document import xml_nodes
from .cells import PLAIN_NUMBER
from .features import Feature, Location, feature_table, location_of, not_a_place, polygon_of
from .table import RawTable

_TIMES = {"begin": "TimeSpan/begin", "end": "TimeSpan/end", "timestamp": "TimeStamp/when"}


def read_kml(documents: Iterable[str]) -> RawTable:
    features: list[Feature] = []
    notes: set[str] = set()
    # Placemarks that have no time yet. They inherit that of the nearest folder with one.
    timeless: dict[Element, Feature] = {}
    for node in (node for text in documents for node in xml_nodes(text)):
        if node.tag == "NetworkLink":
            notes.add("a NetworkLink in the KML was not followed")
        elif node.tag == "Placemark":
            with located(f"placemark {len(features) + 1}"):
                features.append(Feature(_location(node, notes), _properties(node)))
            if not _times(node):
                timeless[node] = features[-1]
            node.clear()
        elif node.tag in ("Folder", "Document") and (times := _times(node)):
            for placemark in timeless.keys() & node.iter("Placemark"):
                properties = timeless.pop(placemark).properties
                for key, time in times.items():
                    properties.setdefault(key, time)
    table = feature_table("KML", features, "placemark")
    table.notes += sorted(notes)
    return table


def _location(placemark: Element, notes: set[str]) -> Location[object]:
    points = placemark.findall(".//Point")
    for kind in "LineString", "Model", "Track":
        if placemark.findall(f".//{kind}"):
            raise not_a_place(kind)
    if polygons := placemark.findall(".//Polygon"):
        return _area(polygons, points)
    if placemark.findall(".//LinearRing") or len(points) > 1:
        raise not_a_place("MultiGeometry" if points else "LinearRing")
    if not points:
        raise InputError("the coordinates are empty")
    position = (points[0].findtext("coordinates") or "").split(",")
    if len(position) not in (2, 3):
        raise InputError(f"the coordinates {show(','.join(position))} are not lon,lat")
    height = "".join(position[2:])
    if (points[0].findtext("altitudeMode") or "").strip() == "absolute":
        return Location(position[0], position[1], height or None)
    if height.strip().strip("0.-"):
        notes.add("heights are read as 0 where the altitudeMode is not absolute")
    return Location(position[0], position[1])


def _area(polygons: list[Element], points: list[Element]) -> Location[object]:
    import shapely

    shapes = [polygon_of(_rings(polygon)) for polygon in polygons]
    labels = [corner for point in points for corner in _corners(point.findtext("coordinates"))]
    return location_of(shapely.GeometryCollection([*shapes, *map(shapely.Point, labels)]))


def _rings(polygon: Element) -> list[list[tuple[float, float]]]:
    outer = polygon.findall("outerBoundaryIs//coordinates")
    holes = polygon.findall("innerBoundaryIs//coordinates")
    if len(outer) != 1:
        raise InputError("a Polygon needs one outerBoundaryIs, with its coordinates")
    return [_corners(ring.text) for ring in (*outer, *holes)]


def _corners(text: str | None) -> list[tuple[float, float]]:
    corners = [corner.split(",") for corner in re.sub(r"\s*,\s*", ",", text or "").split()]
    for numbers in corners:
        if len(numbers) not in (2, 3) or not all(map(PLAIN_NUMBER.fullmatch, numbers)):
            raise InputError(f"the coordinates {show(','.join(numbers))} are not lon,lat")
    return [(float(lon), float(lat)) for lon, lat, *_ in corners]


def _times(node: Element) -> dict[str, str]:
    return {key: text for key, path in _TIMES.items() if (text := node.findtext(path))}


def _properties(placemark: Element) -> dict[str, object]:
    properties: dict[str, object] = {"name": name} if (name := placemark.findtext("name")) else {}
    properties |= _times(placemark)
    extended = [(data.get("name"), data.findtext("value")) for data in placemark.iter("Data")]
    extended += [(data.get("name"), data.text) for data in placemark.iter("SimpleData")]
    for key, value in extended:
        if key and not (key.lower() == "name" and "name" in properties):
            properties[key] = value
    return properties
