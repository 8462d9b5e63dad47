"""Which coordinate systems are read as WGS84, and which are refused."""

import json

import pytest
import shapely

import sssp_deap as sssp
from tests.io.tables.gis_layers import (
    POINT,
    SQUARE,
    collection,
    feature,
    polygon,
    with_warnings,
    write_layer,
)

ALDER, BIRCH = feature(POINT, name="Alder"), feature(polygon(SQUARE), name="Birch")
ESRI_WKT = (
    'GEOGCS["GCS_{0}",DATUM["D_{0}",SPHEROID["S",{1}]],'
    'PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]'
)
GRS80 = "6378137.0,298.257222101"
WGS84 = ["EPSG:4326", "EPSG:4979", "OGC:CRS84", "OGC:CRS84h", "EPSG:4326+5773", "EPSG:9057"]
WGS84 += ["+proj=longlat +datum=WGS84 +no_defs"]
WGS84 += [ESRI_WKT.format("WGS_1984", "6378137.0,298.257223563")]
NEAR = [
    f"EPSG:{n}" for n in (4269, 4258, 4937, 4283, 7844, 9000, 4612, 6668, 4490, 3824, 4674, 4167)
]
NEAR += ["EPSG:4269+5703", ESRI_WKT.format("North_American_1983", GRS80)]
FAR = [f"EPSG:{n}" for n in (4267, 4301, 4230, 3821, 4121, 4807, 3857, 3826, 32651, 32326)]
FAR += ["+proj=utm +zone=51 +datum=WGS84", "+proj=longlat +datum=WGS84 +pm=paris"]
FAR += [ESRI_WKT.format("GGRS_1987", GRS80), ESRI_WKT.format("Mine", "6378388.0,297.0")]


@pytest.fixture(params=["shp", "gpkg", "geojson"])
def layer_in(request, tmp_path):
    def write(crs):
        path = tmp_path / f"a.{request.param}"
        if request.param != "geojson":
            return write_layer(path, [shapely.Point(10.25, 20.5)], crs, name=["Alder"])
        member = {"type": "name", "properties": {"name": crs}}
        path.write_text(json.dumps(collection(ALDER) | {"crs": member}))
        return path

    return write


@pytest.mark.parametrize("crs", WGS84 + NEAR)
def test_wgs84_and_datums_near_it_are_read(layer_in, crs):
    found, said = with_warnings(layer_in(crs))
    assert found == [sssp.Target("Alder", 20.5, 10.25)]
    assert "is read as WGS84" in said if crs in NEAR else not said


@pytest.mark.parametrize("crs", FAR)
def test_far_datums_and_projections_are_refused(layer_in, crs):
    with pytest.raises(sssp.InputError, match="not WGS84 .* export it again as EPSG:4326"):
        sssp.read_targets(layer_in(crs))
