"""KML's placemarks, as a table."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from ...errors import InputError, located, show
from ..xml_document import xml_nodes
from .features import Feature, Point, feature_table, not_a_point
from .table import Table

_SHAPES = "LineString", "LinearRing", "Polygon", "Model", "Track"
_TIMES = {"begin": "TimeSpan/begin", "end": "TimeSpan/end", "timestamp": "TimeStamp/when"}


def read_kml(documents: Iterable[str]) -> Table:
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
        """An element, as it ends."""
        if node.tag == "NetworkLink":
            self.notes.add("a NetworkLink in the KML was not followed")
        elif node.tag == "Placemark":
            with located(f"placemark {len(self.features) + 1}"):
                self.features.append(Feature(self._point(node), _properties(node)))
            if not _times(node):
                self._timeless[node] = self.features[-1]
            node.clear()
        elif node.tag in ("Folder", "Document") and (times := _times(node)):
            for placemark in self._timeless.keys() & node.iter("Placemark"):
                properties = self._timeless.pop(placemark).properties
                properties |= times | properties

    def _point(self, placemark: Element) -> Point:
        points = placemark.findall(".//Point")
        shape = next((kind for kind in _SHAPES if placemark.find(f".//{kind}") is not None), None)
        if shape or len(points) > 1:
            raise not_a_point(shape or "MultiGeometry")
        if not points:
            raise InputError("the coordinates are empty")
        position = (points[0].findtext("coordinates") or "").split(",")
        if len(position) not in (2, 3):
            raise InputError(f"the coordinates {show(','.join(position))} are not lon,lat")
        if (points[0].findtext("altitudeMode") or "").strip() == "absolute":
            return Point(*position)
        if "".join(position[2:]).strip().strip("0.-"):
            self.notes.add("heights are read as 0 where the altitudeMode is not absolute")
        return Point(*position[:2])


def _times(node: Element) -> dict[str, str]:
    return {key: text for key, path in _TIMES.items() if (text := node.findtext(path))}


def _properties(placemark: Element) -> dict[str, object]:
    properties: dict[str, object] = {"name": name} if (name := placemark.findtext("name")) else {}
    properties |= _times(placemark)
    extended = [(one.get("name"), one.findtext("value")) for one in placemark.iter("Data")]
    extended += [(one.get("name"), one.text) for one in placemark.iter("SimpleData")]
    for key, value in extended:
        if key and not (key.lower() == "name" and "name" in properties):
            properties[key] = value
    return properties
