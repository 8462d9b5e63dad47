"""Reads KML's placemarks as a table."""

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from ...errors import InputError, located, show
from ..text.xml_document import xml_nodes
from .cells import PLAIN_NUMBER
from .features import Feature, Location, feature_table, location_of, not_a_place, polygon_of
from .table import RawTable

_OTHER_SHAPES = "LineString", "Model", "Track"
_TIMES = {"begin": "TimeSpan/begin", "end": "TimeSpan/end", "timestamp": "TimeStamp/when"}


def read_kml(documents: Iterable[str]) -> RawTable:
    reader = _KmlReader()
    for text in documents:
        for node in xml_nodes(text):
            reader.take(node)
    table = feature_table("KML", reader.features, "placemark")
    table.notes += sorted(reader.notes)
    return table


class _KmlReader:
    def __init__(self) -> None:
        self.features: list[Feature] = []
        self.notes: set[str] = set()
        #: Placemarks that have no time yet. They inherit that of the nearest folder with one.
        self._timeless: dict[Element, Feature] = {}

    def take(self, node: Element) -> None:
        """Take in an element that has just ended, and so is complete."""
        if node.tag == "NetworkLink":
            self.notes.add("a NetworkLink in the KML was not followed")
        elif node.tag == "Placemark":
            with located(f"placemark {len(self.features) + 1}"):
                self.features.append(Feature(self._location(node), _properties(node)))
            if not _times(node):
                self._timeless[node] = self.features[-1]
            node.clear()
        elif node.tag in ("Folder", "Document") and (times := _times(node)):
            for placemark in self._timeless.keys() & node.iter("Placemark"):
                properties = self._timeless.pop(placemark).properties
                for key, time in times.items():
                    properties.setdefault(key, time)

    def _location(self, placemark: Element) -> Location[object]:
        points = placemark.findall(".//Point")
        for kind in _OTHER_SHAPES:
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
            self.notes.add("heights are read as 0 where the altitudeMode is not absolute")
        return Location(position[0], position[1])


def _area(polygons: list[Element], points: list[Element]) -> Location[object]:
    import shapely

    shapes = [polygon_of(_rings(polygon)) for polygon in polygons]
    labels = [corner for point in points for corner in _corners(point.findtext("coordinates"))]
    return location_of(shapely.GeometryCollection([*shapes, *map(shapely.Point, labels)]))


def _rings(polygon: Element) -> list[list[tuple[float, float]]]:
    """A polygon's outer ring, and then its holes."""
    outer = polygon.findall("outerBoundaryIs//coordinates")
    holes = polygon.findall("innerBoundaryIs//coordinates")
    if len(outer) != 1:
        raise InputError("a Polygon needs one outerBoundaryIs, with its coordinates")
    return [_corners(ring.text) for ring in (*outer, *holes)]


def _corners(text: str | None) -> list[tuple[float, float]]:
    return [_corner(corner) for corner in re.sub(r"\s*,\s*", ",", text or "").split()]


def _corner(text: str) -> tuple[float, float]:
    numbers = text.split(",")
    if len(numbers) not in (2, 3) or not all(map(PLAIN_NUMBER.fullmatch, numbers)):
        raise InputError(f"the coordinates {show(text)} are not lon,lat")
    return float(numbers[0]), float(numbers[1])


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
