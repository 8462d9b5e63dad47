"""Areas on the ground, in longitude and latitude. Shapely is loaded only once there is one.

An edge is straight in those coordinates, and goes the short way round. So that an area over the
180th meridian is one shape, its longitudes run on past 180.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..errors import InputError, show
from .rings import LEAST_LON, MOST_LON, ROUNDING_DEG, corners_of, middle_lon, unwrap_ring

if TYPE_CHECKING:
    from shapely import Geometry, Polygon

#: An area is written as text with this many decimals of a degree.
_DECIMALS = 9


class Area(NamedTuple):
    """A valid shape, a point inside it, and a note on each ambiguity in how it was given."""

    wkt: str
    lat: float
    lon: float
    ambiguities: tuple[str, ...] = ()


def wrap_longitude(lon: float) -> float:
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
    """The points, lines and polygons that a shape consists of."""
    if hasattr(shape, "geoms"):
        return [piece for part in shape.geoms for piece in pieces_of(part)]
    return [] if shape.is_empty else [shape]


def polygons_of(shape: "Geometry") -> list["Polygon"]:
    return [piece for piece in pieces_of(shape) if piece.geom_type == "Polygon"]


def area_of(given: "Geometry | str") -> Area:
    """Unite all polygons in WKT or in a Shapely geometry into one valid area."""
    import shapely

    shape = shape_of_wkt(given) if isinstance(given, str) else given
    if not isinstance(shape, shapely.Geometry) or not (polygons := polygons_of(shape)):
        raise InputError(f"an area is a polygon, in WKT or from Shapely, not {show(given)}")
    notes: list[str] = []
    union = _unite(polygons, notes)
    inside = union.representative_point()
    wkt = shapely.to_wkt(union, _DECIMALS)
    rounded = shapely.from_wkt(wkt)
    if not rounded.is_valid:  # Our rounding broke it, so the user gets no note.
        wkt = shapely.to_wkt(_unite(polygons_of(rounded), notes=[]), _DECIMALS)
    lat, lon = round(inside.y, 6), wrap_longitude(round(inside.x, 6))
    return Area(wkt, lat, lon, tuple(dict.fromkeys(notes)))


def _unite(polygons: list["Polygon"], notes: list[str]) -> "Geometry":
    import shapely

    first_lon = corners_of(polygons[0].exterior.coords)[0, 0]
    shapes = [_repair(polygon, first_lon, notes) for polygon in polygons]
    parts = [part for shape in shapes for part in polygons_of(shape)]
    if not parts:
        raise InputError("the polygon has no area")
    union = parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)
    return _cut_at_antimeridian(union if union.is_valid else shapely.union_all(parts))


def _cut_at_antimeridian(shape: "Geometry") -> "Geometry":
    """Cut a shape only if it spans over 360 degrees, or has left the range of longitudes."""
    import shapely

    west, _, east, _ = shape.bounds
    if east - west <= 360 + ROUNDING_DEG and west >= LEAST_LON and east <= MOST_LON:
        return shape
    world = shapely.box(-180, -90, 180, 90)
    turns = range(round(west / 360), round(east / 360) + 1)
    moved = [shapely.affinity.translate(shape, -360 * turn) for turn in turns]
    parts = [part for one in moved for part in polygons_of(shapely.make_valid(one) & world)]
    return shapely.union_all(parts)


def _repair(polygon: "Polygon", near_lon: float, notes: list[str]) -> "Geometry":
    """Redraw a polygon as a valid shape, with no jumps, within 180 degrees of a longitude."""
    import shapely

    shell = unwrap_ring(polygon.exterior.coords, near_lon, notes)
    holes = [hole.coords for hole in polygon.interiors if not hole.is_empty]
    redrawn = shapely.Polygon(shell, [unwrap_ring(one, middle_lon(shell), notes) for one in holes])
    if redrawn.is_valid:
        return redrawn
    fault = shapely.is_valid_reason(redrawn)
    notes.append(f"is not a valid polygon ({fault}), and is read as what its rings enclose")
    return shapely.make_valid(redrawn)
