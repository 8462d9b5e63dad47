"""What every kind of table shares: options, ambiguities, ids and refusals."""

import re

import pytest

import sssp_deap as sssp
from tests.support.table_kinds import DAY, contacts, plan, windows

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
def test_a_number_that_is_ambiguous_needs_its_decimal_mark(of_kind, kind):
    with pytest.raises(sssp.InputError, match=r"table.csv: row 2: .*'1,250'.*--decimal"):
        of_kind(kind, n="1,250")
    assert of_kind(kind, n="1,250", decimal=",") == of_kind(kind, n="1.25")
    assert of_kind(kind, n="1,250", decimal=".") == of_kind(kind, n="1250")
    assert of_kind(kind, n="1,25") == of_kind(kind, n="1.25")
    assert of_kind(kind)[1] == ""
    assert "between thousands" in of_kind(kind, n="1.250")[1]


@pytest.mark.parametrize("kind", TIMED)
def test_a_date_that_is_ambiguous_needs_its_order(of_kind, kind):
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


TWO_ROWS = "Heron,Alder,7200,7380,10\nEgret 2,Birch,7260,7380,10\n"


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


@pytest.mark.parametrize("title, cell", [("utc_offset_h", "8"), ("Ort", "+08:00")])
def test_zones_under_other_headers(of_kind, title, cell):
    assert "are read as UTC" in of_kind("contacts", more=(f";{title}", f";{cell}"))[1]


def test_the_word_zone_hides_no_other_warning(heard):
    assert "looks like a weight" in heard(sssp.read_targets, "lat,lon,zone_priority\n1,2,7")[1]


def test_kinds_of_space_make_no_second_satellite(heard):
    text = "satellite,id,open_s,close_s,duration_s\nH 1,a,0,99,9\nH\u00a01,b,0,99,9"
    found, said = heard(windows, text)
    assert {one.satellite for one in found} == {"H 1"} and "kinds of space" in said
    assert heard(contacts, "sat,station,aos_s,los_s\nEgret\u202f2,N,1,9")[0][0][0] == "Egret 2"


def test_a_no_break_space_is_kept_and_told_of(heard):
    (target,), said = heard(sssp.read_targets, "id,lat,lon\nOld\u00a0Birch,1,2")
    assert target.id == "Old\u00a0Birch" and "unusual space" in said


def test_stations_as_satnogs_lists_them(heard):
    text = '[{"id": 11, "altitude": 120, "min_horizon": 25, "lat": 61.5, "lng": 9.25}]'
    assert heard(sssp.read_stations, text) == ([sssp.Station("11", 61.5, 9.25, 25, 120)], "")
    assert heard(sssp.read_stations, "ground_station,lat,lon\nNorth,1,2")[0][0].id == "North"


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
