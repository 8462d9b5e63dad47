"""GeoJSON points (RFC 7946)."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..errors import InputError, located, show
from .documents import keyed, listed
from .headers import Column, find_columns


def read_points(
    document: Any, named: Mapping[str, str]
) -> tuple[dict[str, Column], list[tuple[int, Sequence[Any]]]]:
    """Features as a table: coordinates from the geometry, and the rest from the properties."""
    if not isinstance(document, dict) or document.get("type") not in (
        "FeatureCollection",
        "Feature",
    ):
        raise InputError("this JSON is not a GeoJSON FeatureCollection")
    if document.get("crs") and not re.search(r"CRS:?84|4326|4979", str(document["crs"])):
        raise InputError("its 'crs' is not WGS84; export it again as EPSG:4326")
    features = [document] if document["type"] == "Feature" else document.get("features")
    records = []
    for n, feature in enumerate(listed("features", features), 1):
        with located(f"feature {n}"):
            feature = keyed(feature, ["geometry"], None)
            if not isinstance(geometry := feature["geometry"], dict):
                raise InputError("the coordinates are empty")
            kind, position = (
                geometry.get("type"),
                listed("coordinates", geometry.get("coordinates")),
            )
            if kind == "MultiPoint" and len(position) == 1:
                kind, position = "Point", listed("coordinates", position[0])
            if kind != "Point":
                raise InputError(f"it is a {show(kind)}, and only points can be targets")
            properties = keyed(feature.get("properties") or {}, (), None)
            records.append(([*position, None, None, None][:3], feature.get("id"), properties))

    titles = list(dict.fromkeys(key for _, _, properties in records for key in properties))
    place = {"lon": "\0lon", "lat": "\0lat"}
    columns = find_columns([*place.values(), *titles], {**named, **place}) or {}
    used = {name: column for name, column in columns.items() if name not in place}
    own_ids = all(own is not None for _, own, _ in records)
    numbered = all(not isinstance(own, str) or own.isdigit() for _, own, _ in records)
    if (
        own_ids
        and "id" in used
        and not (numbered or "id" in named or used["id"].title.lower() == "id")
    ):
        del used["id"]
    fixed = ["lon", "lat", "altitude_m"] + ["id"] * own_ids
    found = {name: Column(at, name, "") for at, name in enumerate(fixed)}
    found |= {name: column._replace(at=4 + at) for at, (name, column) in enumerate(used.items())}
    return found, [
        (n, [*position, own, *(properties.get(column.title) for column in used.values())])
        for n, (position, own, properties) in enumerate(records, 1)
    ]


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
