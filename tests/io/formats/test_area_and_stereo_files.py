"""Reading areas, stereo pairs and revisits from a user's files."""

import json
from pathlib import Path

import numpy as np
import pytest
import shapely
from pyogrio import raw

import sssp_deap as sssp
from tests.fleet.problems.areas import ISLANDS, fleet_of
from tests.support.passes import TLE

pytestmark = pytest.mark.xdist_group("fleet")
T = sssp.Target
FIJI = {
    "runs on": "POLYGON ((179.5 -17, 180.5 -17, 180.5 -16, 179.5 -16, 179.5 -17))",
    "jumps": "POLYGON ((179.5 -17, -179.5 -17, -179.5 -16, 179.5 -16, 179.5 -17))",
    "is cut": "MULTIPOLYGON (((179.5 -17, 180 -17, 180 -16, 179.5 -16, 179.5 -17)), "
    "((-180 -17, -179.5 -17, -179.5 -16, -180 -16, -180 -17)))",
}


@pytest.mark.parametrize("form", FIJI)
def test_an_area_may_cross_the_180th_meridian(form, heard, tmp_path):
    (target,), warned = heard(sssp.read_targets, f'id,wkt\nFiji,"{FIJI[form]}"\n')
    fleet = fleet_of(target, scene_km=40)
    assert ("crossing the 180th meridian" in warned) == (form == "jumps")
    assert len(fleet.ids) == 9 and all(179.5 < abs(one.lon) <= 180 for one in fleet.requests)
    sssp.save(sssp.make_result(fleet, []), tmp_path / "plan.geojson")
    outlines = shapely.from_geojson((tmp_path / "plan.geojson").read_text())
    assert abs(shapely.get_coordinates(outlines)[:, 0]).max() == 180 and 1 < outlines.area < 1.3


def kml_polygon(polygon):
    def ring(side, one):
        corners = " ".join(f"{lon},{lat},0" for lon, lat in one.coords)
        inside = f"<LinearRing><coordinates>\n{corners}\n</coordinates></LinearRing>"
        return f"<{side}BoundaryIs>{inside}</{side}BoundaryIs>"

    holes = "".join(ring("inner", one) for one in polygon.interiors)
    return f"<Polygon>{ring('outer', polygon.exterior)}{holes}</Polygon>"


def feature(geometry, **properties):
    return {"type": "Feature", "geometry": geometry.__geo_interface__, "properties": properties}


def test_every_format_gives_the_same_area(tmp_path):
    label = "<Point><coordinates>120,23</coordinates></Point>"
    shapes = f"<MultiGeometry>{label}{''.join(map(kml_polygon, ISLANDS.geoms))}</MultiGeometry>"
    texts = {
        "a.csv": f'name,geometry\nisles,"SRID=4326;{ISLANDS.wkt}"\n',
        "a.geojson": json.dumps(feature(ISLANDS, name="isles")),
        "a.kml": f"<kml><Placemark><name>isles</name>{shapes}</Placemark></kml>",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    columns = np.array([ISLANDS.wkb], object), [np.array(["isles"], object)], ["name"]
    raw.write(str(tmp_path / "a.shp"), *columns, geometry_type="MultiPolygon", crs="EPSG:4326")
    for name in *texts, "a.shp":
        (target,) = sssp.read_targets(tmp_path / name)
        assert target.id == "isles" and shapely.from_wkt(target.area).equals(ISLANDS), name


@pytest.mark.parametrize(
    ("wkt", "fault"),
    [
        ("LINESTRING (1 1, 2 2)", "row 2: it is a 'LineString'"),
        ("POLYGON ((0 0, 1 0, 1 1))", "row 2: .* is not WKT"),
        ("POLYGON ((0 0, 1 0, 2 0, 0 0))", "row 2: the polygon has no area"),
        ("POLYGON ((24 120, 25 120, 25 121, 24 120))", "each latitude must be from -90 to 90"),
        ("POLYGON ((0 0, 1 0, nan 1, 0 0))", "each longitude must be a finite number"),
        ("POLYGON ((0 80, 120 80, -120 80, 0 80))", "goes round a pole"),
        ("POLYGON ((0 0, 40 0, 40 40, 0 0))", "target 'a': .* limit of 5,000 scenes of 20 km"),
    ],
)
def test_a_bad_area_is_refused(wkt, fault, heard):
    with pytest.raises(sssp.InputError, match=fault):
        fleet_of(*heard(sssp.read_targets, f'id,wkt\na,"{wkt}"\n')[0])


def test_only_a_fleet_images_an_area(heard):
    with pytest.raises(sssp.InputError, match="row 2: it is a polygon, and a station is a point"):
        heard(sssp.read_stations, f'id,wkt\na,"{ISLANDS.wkt}"\n')
    horizon = "2026-04-14T00:00Z", 3
    with pytest.raises(sssp.InputError, match="'a' is an area, which only a fleet can image"):
        sssp.find_windows(sssp.read_orbit(TLE, 42920), [T.covering("a", ISLANDS)], *horizon)
    with pytest.warns(UserWarning, match="stereo and visits are passed over for 'b'"):
        sssp.find_windows(sssp.read_orbit(TLE, 42920), [T("b", 24, 121, stereo=True)], *horizon)


@pytest.mark.parametrize(
    ("header", "cells", "fields", "warning"),
    [
        ("stereo", "Yes", {"stereo": True}, ""),
        ("Stereo", "0", {}, ""),
        ("stereo", "tri", {}, "'stereo' is passed over: 'tri' is not true"),
        ("visits,spacing_s", "3,600", {"visits": 3, "spacing_s": 600}, ""),
        ("Visits,Spacing (h)", "2,1.5", {"visits": 2, "spacing_s": 5400}, ""),
        ("visits,spacing", "2,6", {"visits": 2, "spacing_s": 6}, "its numbers are seconds"),
        ("visits,spacing_s", "3,", {}, "row 2: visits with no spacing are read as one visit"),
        ("visits", "120000", {}, "visits count only beside"),
        ("visits,Spacing (m)", "many,30", {}, "visits count only beside"),
        ("wkt", '"POLYGON ((0 0, 1 0, 1 1, 0 0))"', {}, "the polygons in 'wkt' are not read"),
    ],
)
def test_a_column_counts_only_if_its_contents_fit(header, cells, fields, warning, heard):
    targets, warned = heard(sssp.read_targets, f"id,lat,lon,{header}\na,24,121,{cells}\n")
    assert targets == [T("a", 24, 121, **fields)]
    assert warning in warned and bool(warned) == bool(warning)


def test_a_polygon_that_crosses_itself_is_mended_with_a_warning(heard):
    (target,), warned = heard(sssp.read_targets, 'id,wkt\na,"POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))"')
    assert shapely.from_wkt(target.area).area == 2 and "'a' is not a valid polygon" in warned


def test_the_command_line_cuts_a_geojson_file(cli):
    features = [feature(shapely.box(120.8, 23, 121.3, 23.3), id="lake", weight=9)]
    features.append(feature(shapely.Point(121, 24), id="peak", weight=1, stereo=True))
    Path("day.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    day = "--orbit", TLE, "--targets", "day.geojson", "--start", "2026-04-14T00:00Z", "--hours", 6
    day += "--satellite", "SPOT 6"
    parts = "--scene-km", 30, "--stereo", "15,30", "--coverage", "0.4:0.1,0.7:0.4"
    written = "--out", "plan.geojson", "--out", "plan.json", "--save", "day.toml"
    assert cli("plan", *day, *parts, *written, "--max-generations", 3)[::2] == (0, "")
    fleet = sssp.load("day.toml")
    assert (fleet.scene_km, fleet.stereo_deg, fleet.coverage[1]) == (30, (15, 30), (0.7, 0.4))
    kinds = [
        one["geometry"]["type"] for one in json.loads(Path("plan.geojson").read_text())["features"]
    ]
    assert sorted(kinds) == ["Point"] * 2 + ["Polygon"] * 4
    assert cli("check", *day, *parts, "plan.json")[0] == 0
    assert "stereo needs 1 to 2°" in cli("check", "day.toml", "plan.json", "--stereo", "1,2")[1]
    assert "--coverage: expected two numbers" in cli("plan", "day.toml", "--coverage", "0.4")[2]
