"""What a table holds is either used or mentioned, and the advice about it works."""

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
from tests.support import table_kinds
from tests.support.passes import DAY, TLE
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
    asking = {"aoi": SQUARE.wkt, "revisits": 3, "revisit_hours": 6}
    text = as_csv(asking, {"aoi": "", "revisits": 0, "revisit_hours": ""})
    columns = advised_columns(heard(sssp.read_targets, text)[1])
    (first, second), said = heard(sssp.read_targets, text, columns=columns)
    assert first.area and first.visits == 3
    assert second == sssp.Target("Alder 1", 20.5, 10.5, weight=4)
    assert said == "row 3: 0 visits are read as one visit"


@pytest.mark.parametrize(
    "row, doubt",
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
def test_no_option_is_named_where_none_would_work(heard, row, doubt):
    said = heard(sssp.read_targets, as_csv(row))[1]
    assert doubt in said and repr(next(iter(row))) in said and "--column" not in said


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


def notes(err):
    return [line.removeprefix("sssp: note: ") for line in err.splitlines() if "note:" in line]


def test_a_command_names_the_unused_columns_of_each_table(cli):
    write(
        w="satellite,id,open_s,close_s,duration_s,notes\nH,a,0,99,10,x",
        c="satellite,station,start_s,end_s,site,notes\nH,N,200,300,Oslo,",
        p="satellite,id,start_s,end_s,name,\nH,a,0,10,Alder,x",
    )
    rules = "--setup", 5, "--memory", "9,0,0.1,0.1", "--contact-windows", "c.csv"
    status, out, err = cli("check", "w.csv", "p.csv", *rules, "--json")
    assert status == 0 and json.loads(out)
    assert notes(err) == [
        "w.csv: column not used: 'notes'",
        "c.csv: columns not used: 'site', 'notes'",
        "p.csv: columns not used: 'name', number 6 (no header)",
    ]


def test_nothing_is_said_if_all_are_used(cli):
    write(t="name,lat,lon,weight\na,1,2,3")
    assert cli("targets", "t.csv")[::2] == (0, "")


def test_the_tables_of_a_scenario_file(cli):
    write(t="name,lat,lon,country\na,24,121,TW", s="name,lat,lon,owner\nN,78,15,us")
    Path("fleet.toml").write_text(
        f'format = 1\nstart = "{DAY[1]}"\nhours = 2\ntargets = "t.csv"\nstations = "s.csv"\n'
        f"[[satellites]]\norbit = {{ file = '{TLE}', satellite = 'FORMOSAT-5' }}\n"
    )
    assert notes(cli("windows", "fleet.toml")[2]) == [
        "t.csv: column not used: 'country'",
        "s.csv: column not used: 'owner'",
    ]


def test_the_tables_of_a_sweep_are_named_once(cli):
    write(t="name,lat,lon,country\na,24,121,TW")
    Path("pass.toml").write_text(
        f'format = 1\nstart = "{DAY[1]}"\nhours = 24\ntargets = "t.csv"\n'
        f"[orbit]\nfile = '{TLE}'\nsatellite = 'FORMOSAT-5'\n"
    )
    Path("sweep.toml").write_text(
        'format = 1\nscenarios = { a = "pass.toml", b = "pass.toml" }\nalgorithms = ["tcdga"]\n'
        "seeds = 1\nmax_generations = 1\n"
    )
    status, _, err = cli("sweep", "sweep.toml", "--out", "study", "--workers", 1)
    assert (status, notes(err)) == (0, ["t.csv: column not used: 'country'"])


def test_a_warm_start(cli, a):
    starts = sssp.solve(a, "exact").starts
    write(
        s="id,start_s,by\n" + "".join(f"{n},{s},me\n" for n, s in zip(a.ids, starts, strict=True))
    )
    err = cli("solve", "formosat2-a", "--warm-start", "s.csv", "--max-generations", 1)[2]
    assert notes(err) == ["s.csv: column not used: 'by'"]


@pytest.mark.parametrize("name", ["s.csv", "s.json"])
def test_the_figures_in_our_own_schedule_get_no_note(cli, a, name):
    sssp.save(sssp.solve(a, "exact"), name)
    assert cli("check", "formosat2-a", name)[::2] == (0, "")


@pytest.mark.xdist_group("fleet")
@pytest.mark.parametrize("name", ["p.csv", "p.json"])
def test_the_figures_in_our_own_plan_get_no_note(cli, name):
    sssp.save(table_kinds.DAY, "day.toml")
    sssp.save(sssp.make_result(table_kinds.DAY, [("Heron", "Alder", 7200, 7210)]), name)
    assert "delivered_s" in Path(name).read_text()
    assert cli("check", "day.toml", name)[::2] == (0, "")


def test_a_users_columns_get_a_note_even_with_our_headers_or_beside_them(cli):
    write(
        w="satellite,id,open_s,close_s,duration_s\nH,a,0,99,10",
        theirs="satellite,id,start_s,end_s,weight\nH,a,0,10,5",
        ours="satellite,id,start_s,end_s,weight,setup_s,by\nH,a,0,10,1,0,me",
    )
    for name, unused in ("theirs.csv", "weight"), ("ours.csv", "by"):
        err = cli("check", "w.csv", name, "--setup", 5)[2]
        assert notes(err) == [f"{name}: column not used: {unused!r}"]


def test_the_advice_for_one_file_of_several_works(cli):
    write(plain="name,lat,lon\nBirch,1,2", asking=as_csv({"Stereo required": "yes"}))
    (value,) = advised(cli("targets", "plain.csv", "asking.csv")[2])
    assert value == "targets2:stereo=Stereo required"
    status, out, err = cli("targets", "plain.csv", "asking.csv", "--column", value)
    assert (status, err) == (0, "") and re.search("Alder 0 .* (True|yes)", out)
