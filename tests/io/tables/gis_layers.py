"""Builders of GeoJSON and GIS layers, for the tests of their readers."""

import warnings

import numpy as np
import shapely
from pyogrio import raw

import sssp_deap as sssp

SQUARE = [[10, 20], [11, 20], [11, 21], [10, 21], [10, 20]]
POINT = {"type": "Point", "coordinates": [10.25, 20.5]}


def polygon(*rings):
    return {"type": "Polygon", "coordinates": rings}


def feature(geometry, **properties):
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def collection(*features):
    return {"type": "FeatureCollection", "features": features}


def write_layer(path, shapes, crs="EPSG:4326", **columns):
    cells = [np.array(one, object) for one in columns.values()]
    raw.write(
        str(path), shapely.to_wkb(shapes), cells, list(columns), crs=crs, geometry_type="Unknown"
    )
    return path


def with_warnings(path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return sssp.read_targets(path), "\n".join(str(one.message) for one in caught)
