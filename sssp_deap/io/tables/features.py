"""Makes a table of features, which are places with properties. All GIS formats share it."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from ...errors import InputError, show
from ...geometry.areas import Area, area_of, pieces_of
from .table import RawTable, Row, require_size

if TYPE_CHECKING:
    from shapely import Geometry, Polygon

#: The title of the first column, which holds each feature's `Location`.
GEOMETRY = "(the geometry)"
Degrees = TypeVar("Degrees", covariant=True)


class Location(NamedTuple, Generic[Degrees]):
    """Where a place is. An area has the coordinates of a point inside it.

    The coordinates are cells as they were written, until `Positions` has parsed them into floats.
    """

    lon: Degrees
    lat: Degrees
    altitude_m: object = None
    area: Area | None = None


class Feature(NamedTuple):
    location: Location[object]
    properties: dict[str, object]
    #: The id that the format gives it apart from its properties, if any.
    own_id: object = None


def feature_table(source: str, features: list[Feature], row_word: str = "feature") -> RawTable:
    """The features' own ids become a column, which ranks after any name if they are numbers."""
    keys = list(dict.fromkeys(key for feature in features for key in feature.properties))
    titles = [GEOMETRY, *keys]
    ids = [feature.own_id for feature in features]
    if None not in ids and "id" not in map(str.lower, keys):
        are_numbers = all(not isinstance(own_id, str) or own_id.isdigit() for own_id in ids)
        titles.append("fid" if are_numbers else "id")
    require_size(len(features), len(titles))
    rows = [
        Row(number, [feature.location, *map(feature.properties.get, keys), feature.own_id])
        for number, feature in enumerate(features, 1)
    ]
    return RawTable(source, titles, rows, row_word=row_word)


def not_a_place(kind: object) -> InputError:
    return InputError(f"it is a {show(kind)}, and only a point or a polygon can be a place")


def location_of(shape: "Geometry") -> Location[object]:
    """The location of a point or an area. Points beside polygons are taken for their labels."""
    import shapely

    pieces = pieces_of(shape)
    kinds = {piece.geom_type for piece in pieces}
    if not pieces:
        raise InputError("the coordinates are empty")
    if "Polygon" in kinds and kinds <= {"Polygon", "Point"}:
        area = area_of(shape)
        polygons = [piece for piece in pieces if piece.geom_type == "Polygon"]
        extent = shapely.box(*shapely.total_bounds(polygons))
        if not all(extent.covers(piece) for piece in pieces if piece.geom_type == "Point"):
            warning = "has a point away from its polygons, which is not read"
            area = area._replace(ambiguities=(*area.ambiguities, warning))
        return Location(area.lon, area.lat, area=area)
    if kinds != {"Point"} or len(pieces) > 1:
        raise not_a_place(shape.geom_type)
    (point,) = pieces
    return Location(point.x, point.y, point.z if point.has_z and not math.isnan(point.z) else None)


def polygon_of(rings: Sequence[Sequence[tuple[float, float]]]) -> "Polygon":
    """A polygon from its outer ring and its holes, in longitude and latitude, closed or not."""
    import shapely

    if not any(rings):
        return shapely.Polygon()
    if not rings[0]:
        raise InputError("the polygon has a hole, and no outer ring")
    for corner in chain.from_iterable(rings):
        if not all(map(math.isfinite, corner)):
            raise InputError(f"the corner {show(corner)} is not of finite numbers")
    # Shapely takes no ring of under four corners, not even to mend it.
    shell, *holes = ([*ring, *[ring[0]] * (4 - len(ring))] for ring in rings if ring)
    return shapely.Polygon(shell, holes)
