"""What every kind of table shares, and the doubts of windows, stations, contacts and plans."""

import json
import re
import shlex
import struct
import zipfile
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pyogrio.raw
import pytest

import sssp_deap as sssp
from tests.support.passes import CITIES, TLE
from tests.support.table_kinds import DAY, WINDOWS, contacts, plan, windows

#: A reader, a header and a row. `{n}` is a number, and `{t}` a time.
KINDS = {
    "targets": (sssp.read_targets, "id;lat;lon;weight;due", "a;1;2;{n};{t}"),
    "stations": (sssp.read_stations, "id;lat;lon;turn_s", "a;1;2;{n}"),
    "windows": (
        windows,
        "satellite;id;start;end;duration_s;weight",
        "Heron;a;{t};2026-06-30T00:00Z;9;{n}",
    ),
    "contacts": (contacts, "satellite;station;start_s;end", "Heron;North;{n};{t}"),
    "plan": (plan, "satellite;id;start_s;end", "Heron;Alder;{n};{t}"),
}
TIMED = [kind for kind in KINDS if kind != "stations"]


@pytest.fixture
def of_kind(heard):
    def read(kind, n="2", t="2026-05-06 02:00", more=("", ""), renamed=("", ""), **options):
        reader, header, row = KINDS[kind]
        text = f"{header.replace(*renamed)}{more[0]}\n{row.format(n=n, t=t)}{more[1]}\n"
        return heard(reader, text, **options)

    return read


@pytest.mark.parametrize("kind", KINDS)
def test_a_number_in_doubt_needs_its_decimal_mark(of_kind, kind):
    with pytest.raises(sssp.InputError, match=r"table.csv: row 2: .*'1,250'.*--decimal"):
        of_kind(kind, n="1,250")
    assert of_kind(kind, n="1,250", decimal=",") == of_kind(kind, n="1.25")
    assert of_kind(kind, n="1,250", decimal=".") == of_kind(kind, n="1250")
    assert of_kind(kind, n="1,25") == of_kind(kind, n="1.25")
    assert of_kind(kind)[1] == ""
    assert "between thousands" in of_kind(kind, n="1.250")[1]


@pytest.mark.parametrize("kind", TIMED)
def test_a_date_in_doubt_needs_its_order(of_kind, kind):
    with pytest.raises(sssp.InputError, match="row 2: .*--date-order"):
        of_kind(kind, t="06/05/2026 02:00")
    assert of_kind(kind, t="06/05/2026 02:00", date_order="dmy") == of_kind(kind)
    assert of_kind(kind, t="05/06/2026 02:00", date_order="mdy") == of_kind(kind)


@pytest.mark.parametrize("kind", TIMED)
def test_a_column_of_zones_is_named_and_can_be_used(of_kind, kind):
    local = {"t": "2026-05-06 10:00", "more": (";timezone", ";Asia/Taipei")}
    assert "read as UTC; the column 'timezone' was not read" in of_kind(kind, **local)[1]
    assert of_kind(kind, **local, columns={"zone": "timezone"}) == of_kind(kind)
    assert of_kind(kind, t="2026-05-06T02:00Z", more=local["more"]) == of_kind(kind)


@pytest.mark.parametrize("kind", KINDS)
def test_any_header_can_be_named_and_the_reading_explained(of_kind, kind, capsys):
    field = {"targets": "lat", "stations": "lat", "contacts": "station"}.get(kind, "id")
    with pytest.raises(sssp.InputError, match=f"no column for {field}.*--column {field}=HEADER"):
        of_kind(kind, renamed=(field, "Dings"))
    named = of_kind(kind, renamed=(field, "Dings"), columns={field: "Dings"}, explain=True)
    assert named == of_kind(kind)
    assert re.search(rf"^Dings +{field}", capsys.readouterr().out, re.M)


@pytest.mark.parametrize(
    "header, cell, utc",
    [
        ("due", "15.04.2026 12.30", (15, 12, 30)),
        ("due", "2026-04-15T12.30.15", (15, 12, 30, 15)),
        ("due", "2026-04-15+08:00", (14, 16)),
        ("due", "2026-04-15-05:00", (15, 5)),
        ("due", "2026-04-15Z", (15,)),
        ("due", "2026-105T12:30:00", (15, 12, 30)),
        ("due", "2026-04-15 12:30:15.5", (15, 12, 30, 15, 500_000)),
        ("Due (Etc/GMT+8)", "2026-04-15 12:00", (15, 20)),
        ("Due (GMT+8)", "2026-04-15 12:00", (15, 4)),
        ("Due (UTCGregorian)", "15 Apr 2026 12:00:00.000", (15, 12)),
    ],
)
def test_times(heard, header, cell, utc):
    (target,), _ = heard(sssp.read_targets, f"id,lat,lon,{header}\na,1,2,{cell}")
    assert target.due == datetime(2026, 4, *utc, tzinfo=UTC)


@pytest.mark.parametrize("cell", ["2026-04-15T12.5", "2026-04-15 12:30.5", "2026-366 00:00"])
def test_times_that_could_be_another_instant_are_refused(heard, cell):
    with pytest.raises(sssp.InputError, match="row 2: the due must be a time"):
        heard(sssp.read_targets, f"id,lat,lon,due\na,1,2,{cell}")


TWO_ROWS = "Heron,Alder,7200,7380,10\nEgret 2,Birch,7260,7380,10\n"


@pytest.mark.parametrize(
    "header",
    [
        "sat_name,aoi,open_s,close_s,duration_s",
        "Spacecraft Name,Facility,AOS (s),LOS (s),imaging_time",
        "Satellite_id,Task_id,Win_start (s),Win_end (s),dur",
        "satellite,target,Start Time (EpSec),Stop Time (EpSec),Duration (sec)",
    ],
)
def test_headers_of_windows(heard, header):
    assert heard(windows, f"{header}\n{TWO_ROWS}") == (WINDOWS, "")


@pytest.mark.parametrize(
    "reader, text, default, unread",
    [
        (windows, f"Bird,id,open_s,close_s,duration_s\n{TWO_ROWS}", "on one satellite", "Bird"),
        (windows, "id,open_s,close_s,duration_s,Gewinn\na,0,99,9,7", "every weight is 1", "Gewinn"),
        (sssp.read_stations, "id,lat,lon,Maske\na,1,2,25", "the default mask", "Maske"),
        (sssp.read_stations, "Antenne,lat,lon\nNorth,1,2", "rows are numbered", "Antenne"),
        (sssp.read_targets, "id,lat,lon,Dauer\na,1,2,30", "the default time", "Dauer"),
    ],
)
def test_a_default_beside_an_unread_column_says_both(heard, reader, text, default, unread):
    said = heard(reader, text)[1]
    assert default in said and f"'{unread}' was not read" in said
    fields = re.findall(r"--column (\w+)=HEADER", said)
    assert heard(reader, text, columns=dict.fromkeys(fields, ""))[1] == ""


def test_a_row_number_is_not_silently_the_request(heard):
    text = "id,satellite,target,open_s,close_s,duration_s\n1,H,a,0,99,9\n2,H,a,200,299,9\n"
    assert "give --column id='target'" in heard(windows, text)[1]
    found, said = heard(windows, text, columns={"id": "target"})
    assert [one.id for one in found] == ["a", "a"] and not said


@pytest.mark.parametrize("title, lengths", [("Duration", (180, 120)), ("dur (min)", (3, 2))])
def test_a_duration_that_is_the_windows_length(heard, title, lengths):
    text = f"satellite,id,start_s,end_s,{title}\n" + TWO_ROWS.replace(",10", ",{}").format(*lengths)
    found, said = heard(windows, text, duration_s=10)
    assert found == WINDOWS and "is each window's length" in said
    found, said = heard(windows, text, columns={"duration_s": title})
    assert [one.duration_s for one in found] == [180, 120] and not said


def test_a_bare_duration_that_could_be_the_length_in_minutes(heard):
    assert "length in minutes" in heard(windows, "id,open_s,close_s,Duration\na,0,180,3")[1]


def test_an_expiry_never_widens_a_window(heard):
    text = "id,start_s,end_s,duration_s,expires_s\na,0,300,10,900"
    assert heard(windows, text) == ([sssp.Window("satellite", "a", 0, 300, 10)], "")


@pytest.mark.parametrize("title, cell", [("utc_offset_h", "8"), ("Ort", "+08:00")])
def test_zones_under_other_headers(of_kind, title, cell):
    assert "are read as UTC" in of_kind("contacts", more=(f";{title}", f";{cell}"))[1]


def test_the_word_zone_hides_no_other_doubt(heard):
    assert "looks like a weight" in heard(sssp.read_targets, "lat,lon,zone_priority\n1,2,7")[1]


def test_a_release_and_a_deadline_narrow_the_window(heard):
    text = "id,open_s,close_s,duration_s,release_s,deadline_s\na,0,300,10,20,60\nb,0,300,10,,900"
    found, said = heard(windows, text)
    assert [(one.open_s, one.close_s) for one in found] == [(20, 60), (0, 300)]
    assert said.endswith("narrows the window in row 2")


def test_lists_of_angles(heard):
    text = 'id,open_s,close_s,duration_s,roll,pitch\na,0,60,10,{},"30,10"'
    assert heard(windows, text.format(5.5))[0][0].pitch_deg == (30, 10)
    assert heard(windows, text.format(5), decimal=",")[0][0].pitch_deg == (30.1,)
    with pytest.raises(sssp.InputError, match="one number or two"):
        heard(windows, text.format(5))


def test_an_angle_in_brackets_could_be_negative(heard):
    with pytest.raises(sssp.InputError, match="row 2: the roll_deg .* could be negative"):
        heard(windows, "id,open_s,close_s,roll,pitch\na,0,60,(12.5),0")


def test_a_row_of_totals(heard):
    text = f"satellite,id,open_s,close_s,duration_s\n{TWO_ROWS}Total,,14460,14760,20"
    assert heard(windows, text) == (WINDOWS, "")
    assert "row 3 may be a total" in heard(windows, "id,open_s,close_s\na,0,99\nTotal,0,99")[1]


def test_a_roll_alone(heard):
    (window,), said = heard(windows, "id,open_s,close_s,duration_s,roll_deg\na,0,60,10,-12.5")
    assert (window.roll_deg, window.pitch_deg) == ((-12.5,), (0,)) and "no pitch_deg" in said


def test_kinds_of_space_make_no_second_satellite(heard):
    text = "satellite,id,open_s,close_s,duration_s\nH 1,a,0,99,9\nH\u00a01,b,0,99,9"
    found, said = heard(windows, text)
    assert {one.satellite for one in found} == {"H 1"} and "kinds of space" in said
    assert heard(contacts, "sat,station,aos_s,los_s\nEgret\u202f2,N,1,9")[0][0][0] == "Egret 2"


def test_a_no_break_space_is_kept_and_told_of(heard):
    (target,), said = heard(sssp.read_targets, "id,lat,lon\nOld\u00a0Birch,1,2")
    assert target.id == "Old\u00a0Birch" and "unusual space" in said


def test_json_under_a_key(heard):
    rows = [dict(zip(sssp.Window._fields[:5], one, strict=False)) for one in WINDOWS]
    document = {"name": "day 1", "notes": [{"by": "x"}], "windows": rows}
    assert heard(windows, json.dumps(document)) == (WINDOWS, "")
    text = json.dumps(document | {"spare": rows[:1]})
    with pytest.raises(sssp.InputError, match="windows, spare all hold a table.*--sheet"):
        heard(windows, text)
    assert heard(windows, text, sheet="spare")[0] == WINDOWS[:1]


def test_stations_as_satnogs_lists_them(heard):
    text = '[{"id": 11, "altitude": 120, "min_horizon": 25, "lat": 61.5, "lng": 9.25}]'
    assert heard(sssp.read_stations, text) == ([sssp.Station("11", 61.5, 9.25, 25, 120)], "")
    assert heard(sssp.read_stations, "ground_station,lat,lon\nNorth,1,2")[0][0].id == "North"


def test_contacts_outside_the_scenario_are_cut_or_passed_over(heard):
    found, said = heard(
        contacts,
        "satellite,station,aos,los\n"
        "Heron,North,2026-04-14T22:00Z,2026-04-14T22:09Z\n"
        "Heron,North,2026-04-14T23:56Z,2026-04-15T00:04Z\n"
        "Stork,North,2026-04-15T03:40Z,2026-04-15T03:42Z\n",
    )
    assert found == [("Heron", "North", 0, 240)]
    assert "'Stork' are passed over" in said and "cut off, in row 2, 3" in said


def test_a_plan_in_any_case(heard):
    text = "Type,Satellite,Id,Station,start_s,end_s\nObservation,Heron,Alder,,7200,7210\n"
    found, _ = heard(plan, text + "Downlink,Heron,,North,9000,9100")
    assert sssp.check(DAY, found) and found.contacts == (("Heron", "North", 9000, 9100),)


MANY_STATIONS = "satellite,station,start_s,end_s\n" + "".join(
    f"Heron,g{n},1,9\n" for n in range(1001)
)


@pytest.mark.parametrize(
    "reader, text, cause",
    [
        (windows, "2\n1,7,100,160,10\n", "no header row of a table of windows"),
        (windows, "1,7,100,160,10\n2,8,150,220,10\n", "a table of windows needs a header"),
        (windows, '{"name": "day 1"}', "no list of objects"),
        (windows, "stk.v.11.0\nBEGIN Ephemeris\n", "an STK ephemeris"),
        (sssp.read_orbits, "stk.v.11.0\nBEGIN Ephemeris\n", "an STK ephemeris"),
        (sssp.read_orbits, "#dP2026  4 15  0  0  0.00000000\n", "an SP3 ephemeris"),
        (sssp.read_orbits, " ".join(["7.10000000000000e+06"] * 7), "no orbital elements"),
        (contacts, MANY_STATIONS, "limit of 1,000"),
        (contacts, "satellite,station,start_s,end_s\nNorth,Heron,1,9", "--column satellite="),
        (windows, "id,open_s,close_s" + ",x" * 16_381 + "\na,0,99" * 4000, "limit of 50,000,000"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_refusals_name_their_cause(heard, reader, text, cause):
    with pytest.raises(sssp.InputError, match=f"table.csv: .*{cause}"):
        heard(reader, text)


def test_contacts_in_utc_need_a_scenario_in_utc(heard):
    text = "satellite,station,start,end\nHeron,North,2026-04-15T02:30Z,2026-04-15T02:37Z"
    with pytest.raises(sssp.InputError, match="the scenario has no UTC start"):
        heard(contacts, text, instance=DAY.replace(start=None))


def test_empty_headers_take_no_room(heard):
    text = "id,open_s,close_s,duration_s" + "," * 16_380 + "\na,0,99,9" * 4000
    assert len(heard(windows, text)[0]) == 4000


def placemark(name, inside=""):
    point = "<Point><coordinates>2,1,8000</coordinates></Point>"
    return f"<Placemark><name>{name}</name>{inside}{point}</Placemark>"


def test_kml_inherits_times_and_clamps_heights(heard):
    def until(day):
        return f"<TimeSpan><end>2026-04-{day}T00:00:00Z</end></TimeSpan>"

    folder = f"<Folder>{placemark('a')}{placemark('b', until(11))}{until(12)}</Folder>"
    text = f"<kml><Document>{until(13)}{folder}{placemark('c')}</Document></kml>"
    found, said = heard(sssp.read_targets, text)
    assert [(one.due.day, one.altitude_m) for one in found] == [(12, 0), (11, 0), (13, 0)]
    assert "altitudeMode" in said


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


def test_the_advice_for_each_of_a_commands_tables_works(cli):
    Path("w.csv").write_text("sat,id,start,end,dur\nH,a,06/05/2026 02:00,06/05/2026 02:03,10")
    Path("c.csv").write_text("sat,station,start,end\nH,N,06/05/2026 02:30,06/05/2026 02:37")
    Path("p.csv").write_text("sat,id,start,end\nH,a,06/05/2026 02:00,06/05/2026 02:00:10")
    words = shlex.split("check w.csv p.csv --setup 5 --memory 9,0,0.1,0.1 --contact-windows c.csv")
    advised = []
    for _ in range(3):
        advised += re.search(r"(--date-order) (\S+)", cli(*words, *advised)[2]).groups()
    assert advised[1::2] == ["dmy", "contacts:dmy", "plan:dmy"]
    status, out, err = cli(*words, *advised, "--explain", "--json")
    assert status == 0 and json.loads(out) and err.count("with its header in row 1") == 3
    assert "no table of stations" in cli(*words, "--sheet", "stations:x")[2]


def test_a_scenario_gives_options_as_keys(heard, tmp_path):
    (tmp_path / "w.csv").write_text(f"satellite,Dings,open_s,close_s,duration_s\n{TWO_ROWS}")
    scenario = "format = 1\nsetup_s = 5\nwindows = {}"
    with pytest.raises(sssp.InputError, match="such options are keys: windows = "):
        heard(sssp.load, scenario.format('"w.csv"'), "s.toml")
    key = '{ file = "w.csv", columns = { id = "Dings" } }'
    assert list(heard(sssp.load, scenario.format(key), "s.toml")[0].windows) == WINDOWS


@pytest.mark.xdist_group("fleet")
@pytest.mark.parametrize(
    "ending, start", [("csv", "2026-04-14T17:30:10Z"), ("json", "2026-04-15T00:00Z")]
)
def test_our_own_outputs_load_together(cli, ending, start):
    Path("stations.csv").write_text("id,lat,lon\nNorth,78.2,15.4")
    day = "--orbit", TLE, "--start", start, "--hours", 12
    cli("windows", *day, "--targets", CITIES, "--out", f"w.{ending}")
    cli("windows", *day, "--stations", "stations.csv", "--out", f"c.{ending}")
    rules = "--setup", 5, "--memory", "3,0,0.1,0.1", "--contact-windows", f"c.{ending}"
    search = "--algorithm", "greedy", "--time-limit", 1, "--out", f"p.{ending}"
    assert cli("plan", f"w.{ending}", *rules, *search)[0] == 0
    status, out, err = cli("check", f"w.{ending}", f"p.{ending}", *rules)
    assert status == 0 and out.startswith("valid")
    expected = "no window has such a satellite"
    assert all(re.search(expected, line) for line in err.splitlines())
