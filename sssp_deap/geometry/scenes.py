"""Cutting an area into square scenes, in rows from north to south."""

import math
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..errors import InputError
from ..limits import MAX_SCENES
from . import earth
from .areas import polygons_of, shape_of_wkt, wrap_longitude

if TYPE_CHECKING:
    from shapely import Geometry

#: A smaller share of a scene than this is taken for a rounding error.
_SLIVER = 1e-7
#: The two ends of an interval of latitude or of longitude, in degrees.
_Range = tuple[float, float]


class Scene(NamedTuple):
    """The edges of one image in degrees, and the share of the area that it covers."""

    west: float
    south: float
    east: float
    north: float
    share: float = 0.0

    @property
    def centre(self) -> tuple[float, float]:
        """The latitude and longitude of its middle."""
        return round((self.south + self.north) / 2, 9), wrap_longitude((self.west + self.east) / 2)


@lru_cache(4096)
def scenes_of(wkt: str, side_km: float) -> tuple[Scene, ...]:
    """Scenes that cover an area and do not overlap. No side is longer than `side_km`."""
    import shapely

    area = shape_of_wkt(wkt)
    scenes: list[Scene] = []
    height = side_km / earth.km_per_degree(max(-area.bounds[1], area.bounds[3]))[0]
    rows = _tile([polygon.bounds[1::2] for polygon in polygons_of(area)], height, side_km)
    for south, north in reversed(rows):
        scenes += _scenes_in_row(area, max(south, -90), min(north, 90), side_km)
        _check_count(len(scenes), side_km)
    covered = shapely.intersection(area, [shapely.box(*scene[:4]) for scene in scenes])
    sizes = shapely.area(covered) * np.cos(np.radians([scene.centre[0] for scene in scenes]))
    is_kept = sizes > _SLIVER * sizes.max()
    shares = (sizes / sizes[is_kept].sum()).tolist()
    return tuple(scenes[n]._replace(share=shares[n]) for n in np.flatnonzero(is_kept))


def _check_count(count: int, side_km: float) -> None:
    if count > MAX_SCENES:
        raise InputError(
            f"the area needs more than the limit of {MAX_SCENES:,} scenes of {side_km:g} km; "
            "give a larger --scene-km, or split the area"
        )


def _scenes_in_row(area: "Geometry", south: float, north: float, side_km: float) -> list[Scene]:
    import shapely

    widest_lat = max(south, -north, 0)
    width = min(side_km / earth.km_per_degree(widest_lat)[1], 360)
    band = shapely.box(area.bounds[0], south, area.bounds[2], north)
    ranges = [polygon.bounds[::2] for polygon in polygons_of(area & band)]
    tiles = _tile(ranges, width, side_km)
    if tiles and tiles[-1][1] - tiles[0][0] > 360:
        # The row goes round the Earth, so its first and last tile are cut back to where they meet.
        middle = (min(west for west, _ in ranges) + max(east for _, east in ranges)) / 2
        tiles = [(max(west, middle - 180), min(east, middle + 180)) for west, east in tiles]
    return [Scene(west, south, east, north) for west, east in tiles]


def _tile(ranges: list[_Range], length: float, side_km: float) -> list[_Range]:
    """Cover ranges with tiles of one length. Ranges whose tiles would overlap are merged first."""
    merged: list[_Range] = []
    for begin, end in sorted(ranges):
        while merged and _widen(begin, end, length)[0] < _widen(*merged[-1], length)[1]:
            begin, earlier_end = merged.pop()
            end = max(earlier_end, end)
        merged.append((begin, end))
    tiles: list[_Range] = []
    for begin, end in merged:
        first, last = _widen(begin, end, length)
        count = round((last - first) / length)
        _check_count(len(tiles) + count, side_km)
        tiles += [(first + n * length, first + (n + 1) * length) for n in range(count)]
    return tiles


def _widen(begin: float, end: float, length: float) -> _Range:
    """Widen a range on both sides to a whole number of lengths."""
    half = max(1, math.ceil((end - begin) / length - _SLIVER)) * length / 2
    return (begin + end) / 2 - half, (begin + end) / 2 + half
