"""Finding the table in a JSON file, and naming the keys that are left over."""

import json

import pytest

import sssp_deap as sssp
from tests.io.tables.gis_layers import collection

POINT = {"type": "Point", "coordinates": [121, 25]}
SQUARE = {"type": "Polygon", "coordinates": [[[10, 20], [11, 20], [11, 21], [10, 21]]]}
ORDER = {"priority": 9, "stereo": True}
ROW = {"name": "Alder", "lat": 25, "lon": 121}


def feature(name):
    return {"type": "Feature", "geometry": POINT, "properties": {"name": name}}


ALDER, BIRCH = feature("Alder"), feature("Birch")


@pytest.fixture
def read(heard):
    """The ids of the targets in a document, and the warnings."""

    def ids(document, **options):
        text = document if isinstance(document, str) else json.dumps(document)
        targets, said = heard(sssp.read_targets, text, **options)
        return [target.id for target in targets], said

    return ids


STRAY_KEYS = {
    "beside a geometry": ORDER | {"aoi": POINT},
    "beside a collection": ORDER | {"aoi": collection(ALDER)},
    "beside a list of objects": ORDER | {"targets": [ROW]},
    "on a collection": collection(ALDER) | ORDER,
    "on a collection in a list": [collection(BIRCH), collection(ALDER) | ORDER],
    "on a feature": collection(BIRCH, ALDER | ORDER),
    "on a feature's geometry": ALDER | {"geometry": POINT | ORDER},
    "on a collection of points": {"type": "GeometryCollection", "geometries": [POINT]} | ORDER,
    "on a part of an area": {"type": "GeometryCollection", "geometries": [SQUARE | ORDER]},
    "in a cell": [{"name": "Alder", "geometry": ALDER | {"properties": ORDER}}],
}


@pytest.mark.parametrize("document", STRAY_KEYS.values(), ids=STRAY_KEYS)
def test_keys_that_become_no_column_are_named(read, document):
    assert read(document)[1].startswith("the keys 'priority', 'stereo' are not read")


def test_keys_that_describe_the_file_are_not_named(read):
    standard = {"bbox": [121, 25, 121, 25], "crs": None, "id": "Alder"}
    layer = collection(ALDER | standard) | standard | {"name": "towns", "totalFeatures": 1}
    reply = {"status": "ok", "name": "day 1", "errors": [], "meta": {"count": 1}, "data": layer}
    assert read(reply) == (["Alder"], "")
    assert "'meta.priority'" in read(reply | {"meta": ORDER})[1]


def test_a_name_beside_one_place_could_be_its_own(read):
    assert "the key 'name' is not read" in read({"name": "order7", "aoi": POINT})[1]
    assert "the key 'name' is not read" in read(ALDER | {"name": "order7"})[1]


def test_a_collection_under_a_key_of_another_is_named_and_can_be_chosen(read):
    document = collection(ALDER) | {"extra": collection(BIRCH)}
    warning = "the GeoJSON under 'extra' is not read; to read it, give --sheet 'extra'"
    assert read(document) == (["Alder"], warning)
    assert read(document, sheet="extra") == (["Birch"], "")
    assert "'extra' is not read" in read([document])[1]


BOTH = collection(ALDER, BIRCH)
ROWS = [ROW, ROW | {"name": "Birch"}]
DEEP_OR_IN_LINES = {
    "two keys deep": {"status": "ok", "data": {"result": BOTH}},
    "objects three keys deep": {"a": {"b": {"c": ROWS}}},
    "in pages": {"pages": [{"page": 1, "body": collection(one)} for one in (ALDER, BIRCH)]},
    "as text": {"payload": json.dumps(BOTH)},
    "a feature a line": f"{json.dumps(ALDER)}\n{json.dumps(BIRCH)}\n",
    "a text sequence": f"\x1e{json.dumps(ALDER, indent=1)}\n\x1e{json.dumps(BIRCH)}\n",
    "an object a line": "\n\n".join(map(json.dumps, ROWS)),
}


@pytest.mark.parametrize("document", DEEP_OR_IN_LINES.values(), ids=DEEP_OR_IN_LINES)
def test_json_is_read_at_any_depth_and_in_lines(read, document):
    assert read(document) == (["Alder", "Birch"], "")


def test_the_source_nearest_to_the_top_is_read_unless_another_is_named(read):
    document = {"day": collection(ALDER), "spare": {"priority": 9, "day": collection(BIRCH)}}
    found, said = read(document)
    assert found == ["Alder"] and "give --sheet 'spare.day'" in said
    found, said = read(document, sheet="spare.day")
    assert found == ["Birch"] and said.startswith("the key 'spare.priority' is not read")


@pytest.mark.parametrize(
    "document, cause",
    [
        ({"a": {"b": BOTH, "c": BOTH}}, "a.b, a.c all hold GeoJSON; choose with --sheet"),
        ({"a": {"crs": "EPSG:3857", "b": BOTH}}, "not WGS84"),
        (f"{json.dumps(ALDER)},\n{json.dumps(BIRCH)}", "put the values in one list"),
        (f"{json.dumps(ALDER)}\n{json.dumps(BIRCH)[:-1]}", "not valid JSON: .*line 2"),
    ],
)
def test_refusals(read, document, cause):
    with pytest.raises(sssp.InputError, match=cause):
        read(document)


def test_a_collection_among_the_features_of_another_is_read_in_its_place(read):
    inner = collection(BIRCH, collection(feature("Cedar")))
    document = collection(ALDER, inner, feature("Deodar"))
    assert read(document) == (["Alder", "Birch", "Cedar", "Deodar"], "")
    assert "'priority', 'stereo' are not read" in read(collection(inner | ORDER))[1]
    with pytest.raises(sssp.InputError, match="not WGS84"):
        read(collection(ALDER, inner | {"crs": "EPSG:3857"}))


@pytest.mark.parametrize(
    "reader, rows",
    [(sssp.read_targets, "targets"), (sssp.read_stations, "stations"), (sssp.load, "windows")],
)
@pytest.mark.filterwarnings("ignore:.*no imaging times")
def test_a_list_with_nothing_in_it_is_refused_by_the_name_of_its_file(tmp_path, reader, rows):
    path = tmp_path / "empty.json"
    path.write_text("[]")
    with pytest.raises(sssp.InputError, match=f"empty.json: there are no {rows} in it"):
        reader(path)
    path.write_text('{"rows": [{}]}')
    with pytest.raises(sssp.InputError, match="empty.json: no header row"):
        reader(path, sheet="rows")
