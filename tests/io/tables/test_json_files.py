"""Finding the table in a JSON file, and naming the keys that are left over."""

import json

import pytest

import sssp_deap as sssp

POINT = {"type": "Point", "coordinates": [121, 25]}
SQUARE = {"type": "Polygon", "coordinates": [[[10, 20], [11, 20], [11, 21], [10, 21]]]}
ORDER = {"priority": 9, "stereo": True}
ROW = {"name": "Alder", "lat": 25, "lon": 121}


def feature(name):
    return {"type": "Feature", "geometry": POINT, "properties": {"name": name}}


def collection(*features):
    return {"type": "FeatureCollection", "features": features}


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
