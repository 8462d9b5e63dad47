"""Cutting an area into square scenes, in rows from north to south."""

import math
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..errors import InputError
from ..limits import MAX_SCENES
from . import earth
from .areas import polygons_of, shape_of_wkt, wrapped

if TYPE_CHECKING:
    from shapely import Geometry

#: A share of a scene so small is rounding.
_SLIVER = 1e-7


class Scene(NamedTuple):
    """Its edges in degrees, and its share of the area. No side is longer than was asked for."""

    west: float
    south: float
    east: float
    north: float
    share: float = 0.0

    @property
    def centre(self) -> tuple[float, float]:
        """Latitude and longitude."""
        return round((self.south + self.north) / 2, 9), wrapped((self.west + self.east) / 2)


@lru_cache(4096)
def scenes_of(wkt: str, side_km: float) -> tuple[Scene, ...]:
    """They cover the area, and do not overlap."""
    import shapely

    area, scenes = shape_of_wkt(wkt), list[Scene]()
    for south, north in reversed(_rows(area, side_km)):
        scenes += _row(area, south, north, side_km)
        _require_few(len(scenes), side_km)
    covered = shapely.intersection(area, [shapely.box(*one[:4]) for one in scenes])
    sizes = shapely.area(covered) * np.cos(np.radians([one.centre[0] for one in scenes]))
    is_kept = sizes > _SLIVER * sizes.max()
    shares = (sizes / sizes[is_kept].sum()).tolist()
    return tuple(scenes[n]._replace(share=shares[n]) for n in np.flatnonzero(is_kept))


def _require_few(count: int, side_km: float) -> None:
    if count > MAX_SCENES:
        raise InputError(
            f"the area needs more than the limit of {MAX_SCENES:,} scenes of {side_km:g} km; "
            "give a larger --scene-km, or split the area"
        )


def _rows(area: "Geometry", side_km: float) -> list[tuple[float, float]]:
    _, south, _, north = area.bounds
    height = side_km / earth.km_a_degree(max(-south, north))[0]
    rows = _tiles([one.bounds[1::2] for one in polygons_of(area)], height, side_km)
    return [(max(low, -90), min(high, 90)) for low, high in rows]


def _row(area: "Geometry", south: float, north: float, side_km: float) -> list[Scene]:
    import shapely

    widest_lat = max(south, -north, 0)
    width = min(side_km / earth.km_a_degree(widest_lat)[1], 360)
    band = shapely.box(area.bounds[0], south, area.bounds[2], north)
    stretches = [one.bounds[::2] for one in polygons_of(area & band)]
    tiles = _trimmed_to_a_turn(_tiles(stretches, width, side_km), stretches)
    return [Scene(west, south, east, north) for west, east in tiles]


def _trimmed_to_a_turn(
    tiles: list[tuple[float, float]], stretches: list[tuple[float, float]]
) -> list[tuple[float, float]]:
    """In a row that goes all round, the first and the last are cut back to where they meet."""
    if not tiles or tiles[-1][1] - tiles[0][0] <= 360:
        return tiles
    middle = (min(west for west, _ in stretches) + max(east for _, east in stretches)) / 2
    return [(max(west, middle - 180), min(east, middle + 180)) for west, east in tiles]


def _tiles(
    stretches: list[tuple[float, float]], length: float, side_km: float
) -> list[tuple[float, float]]:
    """Pieces of this length over stretches of a line. Each run of them is centred on its own."""
    runs: list[tuple[float, float]] = []
    for begin, end in sorted(stretches):
        while runs and _spread(begin, end, length)[0] < _spread(*runs[-1], length)[1]:
            earlier_begin, earlier_end = runs.pop()
            begin, end = earlier_begin, max(earlier_end, end)
        runs.append((begin, end))
    tiles: list[tuple[float, float]] = []
    for first, last in (_spread(*run, length) for run in runs):
        count = round((last - first) / length)
        _require_few(len(tiles) + count, side_km)
        tiles += [(first + n * length, first + (n + 1) * length) for n in range(count)]
    return tiles


def _spread(begin: float, end: float, length: float) -> tuple[float, float]:
    """A stretch, widened evenly to a whole number of lengths."""
    half = max(1, math.ceil((end - begin) / length - _SLIVER)) * length / 2
    return (begin + end) / 2 - half, (begin + end) / 2 + half
