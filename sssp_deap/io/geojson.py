"""Writing GeoJSON points (RFC 7946)."""

from collections.abc import Iterable, Mapping
from typing import Any


def feature_collection(rows: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """A point for each row that has `lat` and `lon`; its other keys become properties."""
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [row["lon"], row["lat"]]},
            "properties": {key: value for key, value in row.items() if key not in ("lat", "lon")},
        }
        for row in rows
    ]
    return {"type": "FeatureCollection", "format": 1, "features": features}
