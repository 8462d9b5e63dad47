"""GIS files as they are published: their shapes, wrappings and encodings."""

import json
import shutil

import numpy as np
import pytest
import shapely
from pyogrio import raw

import sssp_deap as sssp
from sssp_deap.geometry.scenes import scenes_of
from tests.io.tables.gis_layers import (
    POINT,
    SQUARE,
    collection,
    feature,
    polygon,
    with_warnings,
    write_layer,
)

CAP = [[-179.99999999999994, -86], [-90, -86], [0, -86], [90, -86], [180, -86], [180, -90]]
CAP += [[-179.99999999999994, -90]]


def square_degrees(target):
    return round(shapely.from_wkt(target.area).area, 3) if target.area else 0


@pytest.fixture
def read(heard):
    """Each target's id and square degrees, and the warnings."""

    def areas(document, **options):
        text = document if isinstance(document, str) else json.dumps(document)
        found, said = heard(sssp.read_targets, text, **options)
        return [(one.id, square_degrees(one)) for one in found], said

    return areas


RINGS = {
    "a cap": (CAP, 1440, ""),
    "a cap past the pole": ([[-180, 88], [180, 88], [180, 90.000001], [-180, 90.000001]], 720, ""),
    "a sector": ([[-100, 89], [0, 89], [100, 89], [100, 90], [-100, 90]], 200, ""),
    "a band": ([[-180, 10], [180.00000000000006, 10], [180, 11], [-180, 11]], 360, ""),
    "a band with one long side": ([[-180, 10], [0, 10], [180, 10], [180, 11], [-180, 11]], 360, ""),
    "a coast alone": ([[0, -88], [90, -88], [180, -88], [-180, -88], [-90, -88]], 720, "a pole"),
    "both 180s": (
        [[179, 10], [180, 10], [-180, 10], [-179, 10], [-179, 11], [179, 11]],
        2,
        "180th",
    ),
    "both 180s twice": (
        [[179, 10], [180, 9], [-180, 9], [-179, 10], [-180, 11], [180, 11]],
        2,
        "180th",
    ),
    "some heights": ([[10, 20, 35], [11, 20], [11, 21, 40, 7], [10, 21, None]], 1, ""),
    "a spike": ([*SQUARE, [9, 19]], 1, "not a valid polygon"),
}


@pytest.mark.parametrize("ring, size, warning", RINGS.values(), ids=RINGS)
def test_rings_from_any_corner_and_either_way_round(read, ring, size, warning):
    for first in range(len(ring)):
        turned = ring[first:] + ring[: first + 1]
        for corners in turned, turned[::-1]:
            found, said = read(polygon(corners))
            assert found == [("T1", size)], corners
            assert warning in said if warning else not said


def test_empty_holes_and_pieces_are_passed_over(read):
    corners = " ".join(f"{lon},{lat}" for lon, lat in SQUARE)
    kml = (
        "<kml><Placemark><Polygon><outerBoundaryIs><LinearRing>"
        f"<coordinates>{corners}</coordinates></LinearRing></outerBoundaryIs>"
        "<innerBoundaryIs><LinearRing><coordinates/></LinearRing></innerBoundaryIs>"
        "</Polygon></Placemark></kml>"
    )
    wkt = 'id,wkt\nT1,"POLYGON ((10 20, 11 20, 11 21, 10 21, 10 20), EMPTY)"\n'
    pieces = {"type": "MultiPolygon", "coordinates": [[], [SQUARE], [[]]]}
    for document in polygon(SQUARE, []), pieces, kml, wkt:
        assert read(document) == ([("T1", 1)], "")


def test_a_point_may_miss_the_limits_by_rounding():
    target = sssp.Target("a", -90.00000000000001, -180.00000000000006)
    assert (target.lat, target.lon) == (-90, -180)
    with pytest.raises(sssp.InputError, match="latitude must be from -90 to 90"):
        sssp.Target("a", 90.01, 0)


ALDER, BIRCH = feature(POINT, name="Alder"), feature(polygon(SQUARE), name="Birch")
RECORDS = [{"name": "Alder", "geometry": POINT}, {"name": "Birch", "geometry": polygon(SQUARE)}]
WRAPPINGS = {
    "a list of features": [ALDER, BIRCH],
    "a list of collections": [collection(ALDER), collection(BIRCH)],
    "a list of geometries": [POINT | {"name": "Alder"}, polygon(SQUARE) | {"name": "Birch"}],
    "a list of records": RECORDS,
    "features with no type": [
        {key: one[key] for key in one if key != "type"} for one in (ALDER, BIRCH)
    ],
    "features under a key": {"count": 2, "results": [ALDER, BIRCH], "links": [{"rel": "next"}]},
    "a collection under a key": {"data": collection(ALDER, BIRCH)},
    "records under a key": {"count": 2, "results": RECORDS},
}


@pytest.mark.parametrize("document", WRAPPINGS.values(), ids=WRAPPINGS)
def test_features_in_any_wrapping(read, document):
    assert read(document) == ([("Alder", 0), ("Birch", 1)], "")


def test_one_key_of_several_is_chosen(read):
    document = {"points": [ALDER], "areas": collection(BIRCH)}
    assert read(document, sheet="areas") == ([("Birch", 1)], "")
    with pytest.raises(sssp.InputError, match="points, areas all hold GeoJSON"):
        read(document)
    found, said = read({"towns": [{"id": "Cedar", "lat": 1, "lon": 2}], "areas": [BIRCH]})
    assert found == [("Cedar", 0)] and "under 'areas' is not read" in said


def test_geometry_collections(read):
    def of(*geometries):
        return {"type": "GeometryCollection", "geometries": geometries}

    square, other = polygon(SQUARE), polygon([[lon + 5, lat] for lon, lat in SQUARE])
    assert read(of(square, of(other))) == ([("T1", 2)], "")
    assert read(of(POINT, other)) == ([("T1", 0), ("T2", 1)], "")
    assert read(feature(of(POINT, square))) == ([("T1", 1)], "")
    assert "has a point away from its polygons" in read(feature(of(POINT, other)))[1]


def test_names_that_are_missing_or_repeated(read):
    found, said = read(collection(ALDER, feature(POINT, name=None)))
    assert found == [("Alder", 0), ("T2", 0)] and "feature 2 has no name" in said
    found, said = read(collection(ALDER | {"id": "-99"}, BIRCH | {"id": "-99"}))
    assert found == [("Alder", 0), ("Birch", 1)] and "so 'name' is read as the id" in said


@pytest.mark.parametrize(
    "document, cause",
    [
        ({"type": "LineString", "coordinates": SQUARE}, "feature 1: it is a 'LineString'"),
        ([ALDER, polygon([[1, 2], [3]])], "feature 2: .* not a longitude and a latitude"),
        (polygon([], SQUARE), "a hole, and no outer ring"),
        (polygon([[1, 2], [3, 4]]), "has no area"),
        ([{"name": "a", "geometry": polygon([1, 2])}], "entry 1: the coordinates are not those"),
        ({"results": RECORDS, "crs": "EPSG:4267"}, "'EPSG:4267', not WGS84"),
        ({"type": "Topology", "objects": {}}, "TopoJSON"),
        (f"// orders\n{json.dumps(ALDER, indent=1)}", "line 1: JSON cannot have a comment"),
    ],
)
def test_geojson_that_is_refused(read, document, cause):
    with pytest.raises(sssp.InputError, match=cause):
        read(document)


@pytest.mark.parametrize(
    "member",
    [
        None,
        "WGS 84",
        {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}},
        {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG:6.6:4326"}},
        {"type": "name", "properties": {"name": "http://www.opengis.net/def/crs/EPSG/0/4326"}},
        {"type": "EPSG", "properties": {"code": 4326}},
        {"type": "link", "properties": {"href": "https://example.org/ref/epsg/4326/proj4/"}},
    ],
)
def test_crs_members(read, member):
    assert read(ALDER | {"crs": member}) == ([("Alder", 0)], "")


def test_a_stated_shift_counts(read):
    system = "+proj=longlat +ellps=GRS80 +towgs84="
    assert read(ALDER | {"crs": system + "0,0,1"})[0] == [("Alder", 0)]
    with pytest.raises(sssp.InputError, match="not WGS84"):
        read(ALDER | {"crs": system + "-199.87,74.79,246.62"})


def test_a_table_of_styles_is_no_layer(tmp_path):
    path = write_layer(tmp_path / "a.gpkg", [shapely.Point(10.25, 20.5)], name=["Alder"])
    raw.write(str(path), None, [np.array([1])], ["style"], layer="layer_styles")
    assert sssp.read_targets(path) == [sssp.Target("Alder", 20.5, 10.25)]


def test_a_shapefile_that_names_no_encoding(tmp_path):
    def write(name, encoding):
        path, point = tmp_path / "a.shp", shapely.to_wkb([shapely.Point(10, 20)])
        options = {"geometry_type": "Point", "crs": "EPSG:4326", "encoding": encoding}
        raw.write(str(path), point, [np.array([name], object)], ["name"], **options)
        path.with_suffix(".cpg").unlink()
        return path

    assert with_warnings(write("Česko", "UTF-8")) == ([sssp.Target("Česko", 20, 10)], "")
    assert "give --encoding NAME" in with_warnings(path := write("臺北", "big5"))[1]
    assert sssp.read_targets(path, encoding="big5")[0].id == "臺北"


def assert_tiled(target, side_km):
    """Its scenes cover it, and none overlaps another, even a whole turn away."""
    scenes = scenes_of(target.area, side_km)
    boxes = [shapely.box(*one[:4]) for one in scenes]
    assert (shapely.from_wkt(target.area) - shapely.union_all(boxes)).area < 1e-6
    assert sum(one.share for one in scenes) == pytest.approx(1)
    for south in {one.south for one in scenes}:
        row = [one for one in scenes if one.south == south]
        assert row[-1].east - row[0].west <= 360 + 1e-9


@pytest.mark.parametrize("west, east", [(-180, 180), (0, 360), (-179, 179), (-190, 190)])
def test_scenes_round_a_pole_do_not_overlap(west, east):
    cap = shapely.box(west, 88, east, 90).segmentize(90)
    target = sssp.Target.covering("cap", cap)
    assert square_degrees(target) == 2 * min(east - west, 360)
    assert_tiled(target, 50)


@pytest.mark.parametrize("name", ["a.shp", "a.zip", "a.gpkg", "a.geojson"])
def test_a_layer_of_countries(tmp_path, name):
    def pieces(*boxes):
        return [shapely.box(*one) for one in boxes]

    countries = {
        "Polar": [*pieces((-61, -80, -60, -79), (170, -80, 171, -79)), shapely.Polygon(CAP)],
        "Isles": pieces((179, -17, 180.00000000000006, -16), (-180, -17, -179.5, -16)),
    }
    shapes = [shapely.MultiPolygon(one) for one in countries.values()]
    (folder := tmp_path / "layer").mkdir()
    columns = {"NAME": list(countries), "NAME_ID": ["a", "b"], "WOE_ID": ["-99", "-99"]}
    path = write_layer(folder / name.replace("zip", "shp"), shapes, **columns)
    if name.endswith("zip"):
        path = shutil.make_archive(tmp_path / "a", "zip", folder)
    found = with_warnings(path)[0]
    assert [(one.id, square_degrees(one)) for one in found] == [("Polar", 1442), ("Isles", 1.5)]
    for target in found:
        assert_tiled(target, 100)


def test_long_and_alternative_names_are_not_taken_for_coordinates(read):
    names = {"name": "A", "NAME_LONG": "Republic of A", "NAME_ALT": "Old A", "LONG_LEN": 13}
    assert "coordinate" not in read(collection(feature(POINT, **names)))[1]
    assert "coordinate" in read(collection(feature(POINT, name="A", map_northing=5)))[1]
