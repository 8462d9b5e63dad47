"""Places with properties, as a table."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...errors import InputError, show
from ...geometry.areas import Area, area_of, pieces_of
from .table import Row, Table, require_size

if TYPE_CHECKING:
    from shapely import Geometry, Polygon

#: The title of the first column, which holds each feature's Point.
GEOMETRY = "(the geometry)"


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
        if _has_far_point(pieces):
            doubt = "has a point away from its polygons, which is not read"
            area = area._replace(doubts=(*area.doubts, doubt))
        return Point(area.lon, area.lat, area=area)
    if kinds != {"Point"} or len(pieces) > 1:
        raise not_a_place(shape.geom_type)
    (point,) = pieces
    return Point(point.x, point.y, point.z if point.has_z and not np.isnan(point.z) else None)


def _has_far_point(pieces: Sequence["Geometry"]) -> bool:
    import shapely

    points = [piece for piece in pieces if piece.geom_type == "Point"]
    polygons = [piece for piece in pieces if piece.geom_type == "Polygon"]
    extent = shapely.box(*shapely.total_bounds(polygons))
    return not all(map(extent.covers, points))


def polygon_of(rings: Sequence[Sequence[tuple[float, float]]]) -> "Polygon":
    """From the outer ring and the holes, each of longitudes and latitudes, closed or not."""
    import shapely

    if not any(rings):
        return shapely.Polygon()
    if not rings[0]:
        raise InputError("the polygon has a hole, and no outer ring")
    for corner in chain.from_iterable(rings):
        if not all(map(math.isfinite, corner)):
            raise InputError(f"the corner {show(corner)} is not of finite numbers")
    shell, *holes = (_long_enough(ring) for ring in rings if ring)
    return shapely.Polygon(shell, holes)


def _long_enough(ring: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """Shapely takes no ring of under four corners, not even to mend it."""
    return [*ring, *[ring[0]] * (4 - len(ring))]
