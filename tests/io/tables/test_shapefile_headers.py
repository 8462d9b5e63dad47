"""The headers and keys of shapefiles and GeoPackages."""

import struct
import zipfile

import numpy as np
import pyogrio.raw
import pytest

import sssp_deap as sssp


def write_points(path, **columns):
    points = np.array([struct.pack("<BIdd", 1, 1, 121.5, 25)] * 2, object)
    options = {"layer_options": {"FID": "id"}} if path.suffix == ".gpkg" else {}
    values = [np.array(one) for one in columns.values()]
    pyogrio.raw.write(
        path, points, values, list(columns), geometry_type="Point", crs="EPSG:4326", **options
    )
    return path


@pytest.mark.filterwarnings("ignore:Normalized/laundered")
@pytest.mark.parametrize(
    "reader, title, field",
    [
        (sssp.read_targets, "imaging_time", "duration_s"),
        (sssp.read_targets, "observation_duration", "duration_s"),
        (sssp.read_stations, "min_elevation_deg", "min_elevation_deg"),
    ],
)
def test_headers_that_a_shapefile_cuts(tmp_path, reader, title, field):
    path = write_points(tmp_path / "a.shp", **{title: [30, 20]})
    with pytest.warns(UserWarning, match=f"'{title[:10]}' seems cut short"):
        assert [getattr(one, field) for one in reader(path)] == [30, 20]


@pytest.mark.filterwarnings("ignore:Normalized/laundered")
def test_a_cut_header_that_could_be_two_fields(tmp_path):
    path = write_points(tmp_path / "a.shp", elevation_mask=[30, 20])
    with pytest.warns(UserWarning, match="default mask; .*--column min_elevation_deg='elevation_'"):
        sssp.read_stations(path)
    found = sssp.read_stations(path, columns={"min_elevation_deg": "elevation_"})
    assert [(one.min_elevation_deg, one.altitude_m) for one in found] == [(30, 0), (20, 0)]


def test_a_geopackages_key_and_a_zipped_folder(tmp_path):
    found = sssp.read_targets(write_points(tmp_path / "a.gpkg", id=[17, 42]))
    assert [one.id for one in found] == ["17", "42"]
    write_points(tmp_path / "a.shp", id=[17, 42])
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for ending in "shp", "shx", "dbf", "prj":
            archive.write(tmp_path / f"a.{ending}", f"towns/a.{ending}")
    assert sssp.read_targets(tmp_path / "a.zip") == found
