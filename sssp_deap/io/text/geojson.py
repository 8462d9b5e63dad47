"""Writes GeoJSON (RFC 7946): points, and the outlines of scenes."""

from collections.abc import Iterable, Mapping

from ...geometry.areas import wrap_longitude
from ...geometry.scenes import Scene


def feature_collection(
    rows: Iterable[Mapping[str, object]], scenes: Mapping[object, Scene]
) -> dict[str, object]:
    """A feature for each row, at its id's scene or else at its `lat` and `lon`."""
    features = [
        {
            "type": "Feature",
            "geometry": _geometry(row, scenes.get(row["id"])),
            "properties": {key: value for key, value in row.items() if key not in ("lat", "lon")},
        }
        for row in rows
    ]
    return {"type": "FeatureCollection", "format": 1, "features": features}


def _geometry(row: Mapping[str, object], scene: Scene | None) -> dict[str, object]:
    """A row's point, or its scene, which is cut in two if it crosses the 180th meridian."""
    if scene is None:
        return {"type": "Point", "coordinates": [row["lon"], row["lat"]]}
    west = wrap_longitude(scene.west)
    east = west + scene.east - scene.west
    if east <= 180:
        return {"type": "Polygon", "coordinates": _box(scene, west, east)}
    halves = [_box(scene, west, 180), _box(scene, -180, east - 360)]
    return {"type": "MultiPolygon", "coordinates": halves}


def _box(scene: Scene, west: float, east: float) -> list[list[list[float]]]:
    west, south, east, north = (round(edge, 7) for edge in (west, scene.south, east, scene.north))
    return [[[west, south], [east, south], [east, north], [west, north], [west, south]]]
