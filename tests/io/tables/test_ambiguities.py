"""An unread column that may matter gets a warning, and the advice in that warning works."""

import csv
import io
import json
import re
import shlex
from datetime import UTC, datetime
from pathlib import Path

import pytest
import shapely

import sssp_deap as sssp
from tests.support.table_kinds import windows

SQUARE = shapely.box(10, 20, 11, 21)
SPAN = {
    "release": datetime(2026, 4, 15, 6, tzinfo=UTC),
    "due": datetime(2026, 4, 17, 18, tzinfo=UTC),
}
THRICE = {"visits": 3, "spacing_s": 21_600}
USUAL = {"name": "Alder", "weight": 4, "duration_s": 10}


def as_csv(*rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, [*USUAL, "lat", "lon", *rows[0]])
    writer.writeheader()
    for n, row in enumerate(rows):
        cells = {k: json.dumps(v) if isinstance(v, dict | list) else v for k, v in row.items()}
        writer.writerow(USUAL | {"name": f"Alder {n}", "lat": 20.5, "lon": 10.5} | cells)
    return text.getvalue()


def as_json(row):
    return json.dumps([USUAL | {"lat": 20.5, "lon": 10.5} | row])


def as_geojson(row):
    point = {"type": "Point", "coordinates": [10.5, 20.5]}
    return json.dumps({"type": "Feature", "geometry": point, "properties": USUAL | row})


def advised(said):
    """The values of the options that these warnings name, as a shell would take them."""
    quoted = re.findall(r"""--column (\S+?=(?:'[^']*'|"[^"]*")+)""", said)
    return [shlex.split(one)[0] for one in quoted]


def advised_columns(said):
    return dict(one.split("=", 1) for one in advised(said))


@pytest.mark.parametrize("form", [as_csv, as_json, as_geojson])
@pytest.mark.parametrize(
    "row, wanted",
    [
        ({"Stereo required": "yes"}, {"stereo": True}),
        ({"Buyer's\nstereo flag": "Y"}, {"stereo": True}),
        ({"需要立體": "是"}, {"stereo": True}),
        ({"mode": "Stereo"}, {"stereo": True}),
        ({"Zweifach": True}, {"stereo": True}),
        ({"options": {"geometry": {"stereo": True}}}, {"stereo": True}),
        ({"revisits": 3, "revisit_hours": 6}, THRICE),
        ({"visits": 3, "gap_hours": 6}, THRICE),
        ({"n": 3, "Spacing (days)": 0.25}, THRICE),
        ({"n_looks": 3, "cadence": "PT6H"}, THRICE),
        ({"Anzahl": 3, "Abstand (h)": 6}, THRICE),
        ({"重訪次數": 3, "間隔小時": 6}, THRICE),
        ({"repetition": {"repetitionInterval": "6 h", "repetitionCount": 3}}, THRICE),
        ({"aoi": SQUARE.wkt}, {"area": SQUARE}),
        ({"wkt": SQUARE.wkt}, {"area": SQUARE}),
        ({"outline": shapely.geometry.mapping(SQUARE)}, {"area": SQUARE}),
        ({"order": {"where": SQUARE.wkt}}, {"area": SQUARE}),
        ({"datetime": "2026-04-15T06:00:00Z/2026-04-17T18:00:00Z"}, SPAN),
        ({"when": "2026-04-15T06:00Z/P2DT12H"}, SPAN),
        ({"when": "PT60H/2026-04-17T18:00Z"}, SPAN),
        ({"when": "2026-04-15 06:00 to 2026-04-17 18:00"}, SPAN),
        ({"when": ["2026-04-15T06:00Z", "2026-04-17T18:00Z"]}, SPAN),
        ({"when": "../2026-04-17T18:00Z"}, SPAN | {"release": None}),
        ({"deadline": "2026-04-15T06:00Z/2026-04-17T18:00Z"}, SPAN),
        ({"look_hours": 0.05}, {"duration_s": 180}),
        ({"centre_lat": 22}, {"lat": 22}),
    ],
    ids=str,
)
def test_following_the_advice_reads_the_column(heard, form, row, wanted):
    if form is as_geojson and "centre_lat" in row:
        row = row | {"centre_lon": 10}
    columns = advised_columns(heard(sssp.read_targets, form(row))[1])
    (target,), said = heard(sssp.read_targets, form(row), columns=columns)
    found = vars(target) | {"area": target.area and shapely.from_wkt(target.area)}
    if "area" in wanted:
        assert found["area"].equals(wanted["area"])
    else:
        assert {name: found[name] for name in wanted} == wanted
    assert columns and not said


def test_rows_that_ask_for_nothing_stay_as_they_are(heard):
    request = {"aoi": SQUARE.wkt, "revisits": 3, "revisit_hours": 6}
    text = as_csv(request, {"aoi": "", "revisits": 0, "revisit_hours": ""})
    columns = advised_columns(heard(sssp.read_targets, text)[1])
    (first, second), said = heard(sssp.read_targets, text, columns=columns)
    assert first.area and first.visits == 3
    assert second == sssp.Target("Alder 1", 20.5, 10.5, weight=4)
    assert said == "row 3: 0 visits are read as one visit"


@pytest.mark.parametrize(
    "row, warning",
    [
        ({"product": "tri-stereo"}, "stereo"),
        ({"revisit_days": 3}, "revisits need two columns"),
        ({"visits per day": 3}, "revisits need two columns"),
        ({"schedule": "daily"}, "revisits need two columns"),
        ({"radius_km": 5}, "an area"),
        ({"bbox": [10, 20, 11, 21]}, "an area"),
        ({"west": 10, "south": 20, "east": 11, "north": 21}, "an area"),
        ({"ring": [[10, 20], [11, 20], [11, 21]]}, "write each as a POLYGON"),
        ({"Priority class": "high"}, "'high' is not a number"),
        ({"window": "morning"}, "must be a time"),
    ],
    ids=str,
)
def test_no_option_is_named_where_none_would_work(heard, row, warning):
    said = heard(sssp.read_targets, as_csv(row))[1]
    assert warning in said and repr(next(iter(row))) in said and "--column" not in said


def test_a_spacing_with_no_unit_is_offered_as_seconds(heard):
    row = {"repetitionProperties": {"repetitionInterval": 1, "repetitionCount": 3}}
    assert "repetitionInterval' is in seconds, give" in heard(sssp.read_targets, as_geojson(row))[1]


def test_ordinary_columns_get_no_warning(heard):
    text = "name,lat,lon,population,country,notes,capital,area_km2\na,1,2,900,TW,by the sea,yes,7"
    assert heard(sssp.read_targets, text) == ([sssp.Target("a", 1, 2)], "")
    row = {"annual_visits": 120_000, "last visit": "none", "Stereo required": "no", "rank": 3}
    assert heard(sssp.read_targets, as_csv(row))[1] == ""


def test_one_request_late_in_a_long_file(heard):
    rows = [{"pair": "no", "revisits": 1}] * 500 + [{"pair": "yes", "revisits": 2}]
    said = heard(sssp.read_targets, as_csv(*rows))[1]
    assert "request for stereo" in said and "request for revisits" in said


def test_a_warning_can_be_ended(heard):
    text = as_csv({"Urgent": "yes", "revisits": 3, "aoi": SQUARE.wkt})
    assert heard(sssp.read_targets, text)[1].count("not read") == 3
    assert not heard(sssp.read_targets, text, columns={"stereo": "", "visits": "", "wkt": ""})[1]


def test_nested_keys_are_read_only_when_named(heard):
    text = json.dumps([{"name": "a", "at": {"lat": 1, "lon": 2}, "site": {"lat": 5}}])
    found, _ = heard(sssp.read_targets, text, columns={"lat": "at.lat", "lon": "at.lon"})
    assert found == [sssp.Target("a", 1, 2)]
    assert heard(sssp.read_targets, as_json({"site": {"lat": 5}}))[0][0].lat == 20.5


def test_only_an_interval_can_be_two_fields(heard):
    text = "id,span,duration_s\na,2026-04-15T01:00Z/PT1M,9"
    (window,), _ = heard(windows, text, columns={"open": "span", "close": "span"})
    assert (window.open_s, window.close_s) == (3600, 3660)
    with pytest.raises(sssp.InputError, match="'at' cannot be both lat and lon"):
        heard(sssp.read_targets, 'id,at\na,"20,10"', columns={"lat": "at", "lon": "at"})


def test_windows_cannot_ask_for_stereo(heard):
    assert "takes links" in heard(windows, "id,open_s,close_s,duration_s,stereo\na,0,99,9,yes")[1]


def write(**texts):
    for name, text in texts.items():
        Path(f"{name}.csv").write_text(text)


def test_the_advice_for_one_file_of_several_works(cli):
    write(plain="name,lat,lon\nBirch,1,2", asking=as_csv({"Stereo required": "yes"}))
    (value,) = advised(cli("targets", "plain.csv", "asking.csv")[2])
    assert value == "targets2:stereo=Stereo required"
    status, out, err = cli("targets", "plain.csv", "asking.csv", "--column", value)
    assert (status, err) == (0, "") and re.search("Alder 0 .* (True|yes)", out)
