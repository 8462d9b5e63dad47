"""Areas on the ground, in longitude and latitude. Shapely is loaded only once there is one.

An edge is straight in those coordinates, and goes the short way round. So that an area over the
180th meridian is one shape, its longitudes run on past 180.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..errors import InputError, show
from .rings import LEAST_LON, MOST_LON, ROUNDING_DEG, corners_of, unwrapped

if TYPE_CHECKING:
    from shapely import Geometry, Polygon

#: Of a degree, when an area is written as text.
_DECIMALS = 9


class Area(NamedTuple):
    wkt: str
    #: Of a point inside it.
    lat: float
    lon: float
    #: What was in doubt, and how that was read.
    doubts: tuple[str, ...] = ()


def wrapped(lon: float) -> float:
    return round((lon + 180) % 360 - 180, 11)


def shape_of_wkt(text: str) -> "Geometry":
    import shapely

    try:
        with np.errstate(invalid="ignore"):
            return shapely.from_wkt(text)
    except (shapely.errors.ShapelyError, NotImplementedError, UnicodeError) as error:
        example = "POINT (121.5 25.0) or POLYGON ((121 25, 122 25, 122 24, 121 25))"
        raise InputError(f"{show(text)} is not WKT such as {example}: {error}") from None


def pieces_of(shape: "Geometry") -> list["Geometry"]:
    """Its points, lines and polygons."""
    if hasattr(shape, "geoms"):
        return [piece for part in shape.geoms for piece in pieces_of(part)]
    return [] if shape.is_empty else [shape]


def polygons_of(shape: "Geometry") -> list["Polygon"]:
    return [piece for piece in pieces_of(shape) if piece.geom_type == "Polygon"]


def area_of(given: "Geometry | str") -> Area:
    """One valid shape, of all polygons in WKT or in a Shapely geometry."""
    import shapely

    shape = shape_of_wkt(given) if isinstance(given, str) else given
    if not isinstance(shape, shapely.Geometry) or not (polygons := polygons_of(shape)):
        raise InputError(f"an area is a polygon, in WKT or from Shapely, not {show(given)}")
    doubts: list[str] = []
    whole = _united(polygons, doubts)
    inside, wkt = whole.representative_point(), shapely.to_wkt(whole, _DECIMALS)
    rounded = shapely.from_wkt(wkt)
    if not rounded.is_valid:  # a fault of our rounding, which is no doubt about the input
        wkt = shapely.to_wkt(_united(polygons_of(rounded), doubts=[]), _DECIMALS)
    return Area(wkt, round(inside.y, 6), wrapped(round(inside.x, 6)), tuple(dict.fromkeys(doubts)))


def _united(polygons: list["Polygon"], doubts: list[str]) -> "Geometry":
    import shapely

    middle = corners_of(polygons[0].exterior)[0, 0]
    parts = [_mended(_joined_up(one, middle, doubts), doubts) for one in polygons]
    if not (parts := [one for part in parts for one in polygons_of(part)]):
        raise InputError("the polygon has no area")
    whole = parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)
    return _within_a_turn(whole if whole.is_valid else shapely.union_all(parts))


def _within_a_turn(shape: "Geometry") -> "Geometry":
    """Cut at the 180th meridian if it spans over 360 degrees, or has left the longitudes' range."""
    import shapely

    west, _, east, _ = shape.bounds
    if east - west <= 360 + ROUNDING_DEG and west >= LEAST_LON and east <= MOST_LON:
        return shape
    world = shapely.box(-180, -90, 180, 90)
    turns = range(round(west / 360), round(east / 360) + 1)
    moved = [shapely.affinity.translate(shape, -360 * turn) for turn in turns]
    parts = [part for one in moved for part in polygons_of(shapely.make_valid(one) & world)]
    return shapely.union_all(parts)


def _joined_up(polygon: "Polygon", near_lon: float, doubts: list[str]) -> "Polygon":
    """With no jump in any ring, and within half a turn of a longitude."""
    import shapely

    shell = unwrapped(polygon.exterior, near_lon, doubts)
    middle = (shell[:, 0].min() + shell[:, 0].max()) / 2
    holes = [unwrapped(hole, middle, doubts) for hole in polygon.interiors if not hole.is_empty]
    return shapely.Polygon(shell, holes)


def _mended(polygon: "Polygon", doubts: list[str]) -> "Geometry":
    import shapely

    if polygon.is_valid:
        return polygon
    fault = shapely.is_valid_reason(polygon)
    doubts.append(f"is not a valid polygon ({fault}), and is read as what its rings enclose")
    return shapely.make_valid(polygon)
