"""Stereo targets, revisits and areas: from the user's file to the plan, its files and its map."""

import json
import pickle
import random
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import shapely
from pyogrio import raw
from skyfield.api import EarthSatellite, load, wgs84

import sssp_deap as sssp
from sssp_deap.geometry.scenes import scenes_of
from tests.support.passes import TLE

pytestmark = pytest.mark.xdist_group("fleet")
T = sssp.Target
SHELL = [(120, 23), (121, 23), (121, 24), (120, 24), (120, 23)]
HOLE = [(120.2, 23.2), (120.8, 23.2), (120.8, 23.8), (120.2, 23.8), (120.2, 23.2)]
ISLANDS = shapely.MultiPolygon([shapely.Polygon(SHELL, [HOLE]), shapely.box(122, 22, 122.1, 22.1)])


def fleet_of(*targets, **keywords):
    rules = sssp.Satellite(sensor="radar", setup=sssp.RollPitchSetup(3, 3, 4))
    members = [sssp.Spacecraft(one, rules) for one in sssp.read_orbits(TLE, [42920, 38755])]
    return sssp.Fleet(members, targets, "2026-04-14T00:00Z", 24, **keywords)


def ground_km(a, b):
    first, second = (wgs84.latlon(lat, lon).itrs_xyz.km for lon, lat in (a, b))
    return np.linalg.norm(first - second)


def random_area(rng):
    lon, lat = rng.uniform(-180, 180), rng.uniform(-80, 80)
    blobs = [shapely.Point(lon + rng.gauss(0, 1), lat + rng.gauss(0, 1)) for _ in range(4)]
    area = shapely.union_all([one.buffer(rng.uniform(0.01, 0.8), 2) for one in blobs])
    return area - blobs[0].buffer(0.3, 1) | blobs[1].buffer(0.01, 1)


@pytest.mark.parametrize("seed", range(12))
def test_scenes_are_squares_that_cover_an_area_and_share_it_out(seed):
    rng = random.Random(seed)
    area, side_km = random_area(rng), rng.choice([12, 20, 55])
    scenes = scenes_of(T.covering("a", area).area, side_km)
    boxes = [shapely.box(*one[:4]) for one in scenes]
    assert (area - shapely.union_all(boxes).buffer(1e-8)).area < 1e-6
    assert shapely.area(boxes).sum() == pytest.approx(shapely.union_all(boxes).area)
    for box in boxes[::7]:
        sides_km = [ground_km(*ends) for ends in pairwise(box.exterior.coords)]
        assert 0.93 * side_km < min(sides_km) and max(sides_km) < side_km * (1 + 1e-6)
    equal_area = [
        shapely.transform(box & area, lambda p: np.c_[p[:, 0], np.sin(np.radians(p[:, 1]))]).area
        for box in boxes
    ]
    assert [one.share for one in scenes] == pytest.approx(equal_area / np.sum(equal_area), 0.03)
    assert min(equal_area) > 0


def test_no_scene_lies_in_a_hole_or_between_islands():
    fleet = fleet_of(T.covering("isles", ISLANDS, weight=12), scene_km=10)
    centres = shapely.points([(one.lon, one.lat) for one in fleet.requests])
    assert shapely.distance(ISLANDS, centres).max() < 0.07
    assert fleet.ids[:2] == ("isles/1", "isles/2") and fleet.weights.sum() == pytest.approx(12)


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
    ("header", "cells", "wishes", "warning"),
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
def test_a_column_counts_only_if_its_contents_fit(header, cells, wishes, warning, heard):
    targets, warned = heard(sssp.read_targets, f"id,lat,lon,{header}\na,24,121,{cells}\n")
    assert targets == [T("a", 24, 121, **wishes)]
    assert warning in warned and bool(warned) == bool(warning)


def test_a_polygon_that_crosses_itself_is_mended_with_a_warning(heard):
    (target,), warned = heard(sssp.read_targets, 'id,wkt\na,"POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))"')
    assert shapely.from_wkt(target.area).area == 2 and "'a' is not a valid polygon" in warned


@pytest.fixture(scope="module")
def mixed():
    targets = (
        T("pair", 24.1, 121.2, weight=8, stereo=True),
        T("watch", 23.5, 120.4, weight=2, visits=4, spacing_s=7200),
        T.covering("lake", shapely.box(120.8, 23, 121.3, 23.3), duration_s=5, weight=9),
        T("both", 25, 121.5, weight=3, stereo=True, visits=2, spacing_s=3600),
        T("plain", 22.6, 120.3),
        T("far", -89, 0, stereo=True, release=100, due=200),
    )
    fleet = fleet_of(*targets, coverage=[(0.5, 0.1)], stereo_deg=(12, 20))
    return sssp.plan(fleet, seed=1, max_generations=12, workers=1)


def test_a_pair_looks_ahead_and_behind_and_converges_as_skyfield_says(mixed):
    ahead, behind = (row for row in mixed.schedule if row["target"] == "pair")
    assert (ahead["id"], ahead["pass"], ahead["weight"]) == ("pair/1", behind["pass"], 4)
    assert 12 <= ahead["pitch_deg"] <= 20 and -20 <= behind["pitch_deg"] <= -12
    lines, clock = Path(TLE).read_text().splitlines(), load.timescale()
    at = next(n for n, line in enumerate(lines) if line.strip() == ahead["satellite"])
    seen = EarthSatellite(*lines[at + 1 : at + 3], ts=clock) - wgs84.latlon(24.1, 121.2)
    times = clock.utc(2026, 4, 14, 0, 0, [ahead["start_s"] + 5, behind["start_s"] + 5])
    up, azimuth = (angle.radians for angle in seen.at(times).altaz()[:2])
    cosine = np.sin(up).prod() + np.cos(up).prod() * np.cos(azimuth[0] - azimuth[1])
    expected_deg = np.degrees(np.arccos(cosine))
    assert mixed.by_target["pair"].convergence_deg == pytest.approx(expected_deg, abs=0.02)


def test_stereo_windows_have_just_the_starts_that_the_checker_allows(mixed):
    fleet = fleet_of(T("pair", 24.1, 121.2, stereo=True))
    for window in fleet.instance.windows:
        first_s, last_s = window.starts_s[0], window.starts_s[-1]
        for start_s in first_s - 1, first_s, last_s, last_s + 1:
            verdict = sssp.check(fleet, [(*window[:2], start_s, start_s + 10)])
            rules = {one.rule for one in verdict.violations}
            assert (rules == {"together"}) == (first_s <= start_s <= last_s)


def test_results_speak_of_the_users_targets(mixed):
    services = mixed.by_target
    starts_s = sorted(row["start_s"] for row in mixed.schedule if row["target"] == "watch")
    assert 2 <= services["watch"].images == len(starts_s) and np.diff(starts_s).min() >= 7200
    assert services["watch"].longest_gap_s == np.diff(starts_s).max()
    assert services["lake"][1:6] == (6, 6, pytest.approx(9), None, 1)
    assert services["both"][1:4] == (4, 4, 6) and "both/2/1" in mixed.fleet.ids
    assert sum(one.weight for one in services.values()) == pytest.approx(mixed.weight)
    assert "of 5 of 6 targets" in str(mixed) and "never visible: far\n" in f"{mixed}\n"
    assert mixed.to_dict()["targets"][2]["covered"] == 1 and mixed.gap < 1e-6


def test_part_of_an_area_earns_by_the_curve(mixed):
    half = [one for one in mixed.observations if one.id in ("lake/1", "lake/2", "lake/3")]
    lake = sssp.make_result(mixed.fleet, half).by_target["lake"]
    assert lake.covered == pytest.approx(0.5, abs=0.001) and lake.weight == pytest.approx(0.9, 0.01)


def test_such_a_fleet_survives_files_and_is_drawn(mixed, tmp_path):
    fleet = mixed.fleet
    sssp.save(fleet, tmp_path / "day.toml")
    assert sssp.load(tmp_path / "day.toml") == fleet == pickle.loads(pickle.dumps(fleet))
    sssp.save(mixed, tmp_path / "plan.csv")
    verdict = sssp.check(fleet, sssp.read_schedule(tmp_path / "plan.csv", fleet))
    assert verdict.scores["weight"] == mixed.weight
    legend = [one.get_text() for one in sssp.plotting.plot_fleet_map(mixed).get_legend().texts]
    assert legend[-4:] == [
        "left out (0)",
        "never visible (1)",
        "scene taken (6)",
        "scene not taken (0)",
    ]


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


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (lambda: T("a", 0, 0, visits=2), "several visits need a spacing_s"),
        (lambda: T("a", 0, 0, stereo="no"), "stereo must be true or false"),
        (lambda: T("a", 0, 0, area="POINT (0 0)"), "an area is a polygon"),
        (lambda: fleet_of(T("a", 0, 0, stereo=True), T("a/1", 0, 0)), "needed for a part of a"),
        (lambda: fleet_of(T("a", 0, 0), stereo_deg=(25, 10)), "the most pitch of stereo"),
        (
            lambda: fleet_of(T("a", 0, 0, stereo=True), worth=sssp.Lateness({"a": 9}, 1)),
            "'a' has parts, and a table must name those: a/1",
        ),
    ],
)
def test_a_bad_wish_is_refused(make, fault):
    with pytest.raises(sssp.InputError, match=fault):
        make()
