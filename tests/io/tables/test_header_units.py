"""A unit in a header counts for every field of every kind of table."""

import math
from datetime import UTC, datetime

import pytest

import sssp_deap as sssp
from tests.support.table_kinds import contacts, plan, windows

#: A reader, a table whose last column is to come, that column's field, and where it ends up.
LENGTHS_OF_TIME = [
    (sssp.read_targets, "id,lat,lon,{}\na,1,2,{}", "duration_s", "duration_s"),
    (sssp.read_targets, "id,lat,lon,{}\na,1,2,{}", "release", "release"),
    (sssp.read_targets, "id,lat,lon,{}\na,1,2,{}", "due", "due"),
    (sssp.read_targets, "id,lat,lon,visits,{}\na,1,2,3,{}", "spacing_s", "spacing_s"),
    (sssp.read_stations, "id,lat,lon,{}\na,1,2,{}", "turn_s", "turn_s"),
    (windows, "id,open_s,close_s,{}\na,0,99999,{}", "duration_s", "duration_s"),
    (windows, "id,open_s,duration_s,{}\na,0,9,{}", "close", "close_s"),
    (contacts, "satellite,station,start_s,{}\nHeron,North,0,{}", "end", "end_s"),
    (plan, "satellite,id,end_s,{}\nHeron,Alder,99999,{}", "start", "start_s"),
]
#: Each is six hours.
UNITS = [
    ("{} (s)", 21_600),
    ("{}_ms", 21_600_000),
    ("{} [min]", 360),
    ("{}_minutes", 360),
    ("{}Hours", 6),
    ("{} in hrs", 6),
    ("{} (days)", 0.25),
    ("{}_d", 0.25),
    ("{}（秒）", 21_600),
    ("{} (分)", 360),
    ("{} 分鐘", 360),
    ("{}(小時)", 6),
    ("{} (天)", 0.25),
]


@pytest.mark.parametrize("form, cell", UNITS)
@pytest.mark.parametrize("reader, text, field, attribute", LENGTHS_OF_TIME)
def test_units_of_time(heard, reader, text, field, attribute, form, cell):
    usual, own = form.format(field.removesuffix("_s")), form.format("dings")
    for title, columns in (usual, None), (own, {field: own}):
        (found,), said = heard(reader, text.format(title, cell), columns=columns)
        assert (getattr(found, attribute), said) == (21_600, "")


@pytest.mark.parametrize("title", ["dings (km)", "dings_deg", "dings (°)", "dings_months"])
@pytest.mark.parametrize("reader, text, field, _", LENGTHS_OF_TIME)
def test_a_unit_that_is_no_time_is_refused(heard, reader, text, field, _, title):
    with pytest.raises(sssp.InputError, match=f"{field} must be in seconds.*'dings.*not suit"):
        heard(reader, text.format(title, 6), columns={field: title})


@pytest.mark.parametrize(
    "title, seconds",
    [
        ("look_minutes", 180),
        ("LOOKMINUTES", 180),
        ("minutes_per_look", 180),
        ("look (min per image)", 180),
        ("look (')", 180),
        ("拍攝分鐘數", 180),
        ("min_look_h", 10_800),
        ("look_h_min", 10_800),
        ("duration_h_min", 10_800),
        ("durationmin", 180),
        ("look_min (h)", 10_800),
        ("min_look", 3),
        ("second_look", 3),
        ("用時", 3),
        ("長度", 3),
    ],
)
def test_which_word_is_the_unit(heard, title, seconds):
    text = f"id,lat,lon,{title}\na,1,2,3"
    (target,), said = heard(sssp.read_targets, text, columns={"duration_s": title})
    assert (target.duration_s, said) == (seconds, "")


@pytest.mark.parametrize("cell", ["3 min", "3分鐘", "0:03:00", "PT3M"])
@pytest.mark.parametrize("title", ["Duration (h)", "Duration (h:m:s)"])
def test_a_cells_own_unit_goes_first(heard, title, cell):
    assert heard(windows, f"id,open_s,close_s,{title}\na,0,999,{cell}")[0][0].duration_s == 180


@pytest.mark.parametrize(
    "title, cell, degrees",
    [
        ("mask (度)", 7, 7),
        ("mask (°)", 7, 7),
        ("mask_min", 7, 7),
        ("mask", "7 deg", 7),
        ("mask_rad", 0.1, math.degrees(0.1)),
        ("mask (arcmin)", 90, 1.5),
    ],
)
def test_units_of_a_mask(heard, title, cell, degrees):
    (station,), said = heard(sssp.read_stations, f"id,lat,lon,{title}\na,1,2,{cell}")
    assert (station.min_elevation_deg, said) == (pytest.approx(degrees), "")


def test_radians_in_lists_and_coordinates(heard):
    text = "id,open_s,close_s,duration_s,roll (rad),pitch (度)\na,0,60,9,0.1 0.2,5° 6°"
    (window,), _ = heard(windows, text)
    assert window.roll_deg == pytest.approx((math.degrees(0.1), math.degrees(0.2)))
    assert window.pitch_deg == (5, 6)
    text = "id,Breite_rad,lon (弧度)\na,0.5,1"
    (target,), _ = heard(sssp.read_targets, text, columns={"lat": "Breite_rad"})
    assert (target.lat, target.lon) == (math.degrees(0.5), math.degrees(1))


@pytest.mark.parametrize(
    "reader, header, cause",
    [
        (sssp.read_stations, "lat,lon,id,mask (秒)", "must be in degrees or radians"),
        (sssp.read_targets, "y (km),x (km),id,weight", "lat must be in degrees"),
        (sssp.read_targets, "lat,lon,id,Duration (ticks)", "is not known"),
        (sssp.read_targets, "lat,lon,id,duration_s (min)", "two units"),
        (sssp.read_targets, "lat,lon,visits (per day),spacing_h", "visits must be a plain number"),
        (sssp.read_targets, "lat,lon,id,Weight (kg)", "give --column weight='Weight .kg.'"),
    ],
)
def test_refusals(heard, reader, header, cause):
    with pytest.raises(sssp.InputError, match=f"table.csv: .*{cause}"):
        heard(reader, f"{header}\n1,2,3,4")


@pytest.mark.parametrize("title", ["Priority (1-10)", "Weight(s)", "Weight (%)", "優先度"])
def test_what_is_no_unit_of_a_weight(heard, title):
    (target,), said = heard(sssp.read_targets, f"id,lat,lon,{title}\na,1,2,4")
    assert (target.weight, said) == (4, "")


def test_any_measure_can_be_named_as_the_weight(heard):
    text = "id,lat,lon,days_waiting\na,1,2,4"
    (target,), said = heard(sssp.read_targets, text, columns={"weight": "days_waiting"})
    assert target.weight == 4 and "weight has no unit" in said


@pytest.mark.parametrize("title", ["unix_seconds", "epoch_ms", "hour_of_day"])
def test_a_time_that_counts_from_elsewhere_is_refused(heard, title):
    with pytest.raises(sssp.InputError, match="is a bare number"):
        heard(sssp.read_targets, f"id,lat,lon,{title}\na,1,2,17", columns={"due": title})


@pytest.mark.parametrize("cell", ["2026-04-15", "April 15 2026", "2026年4月15日"])
@pytest.mark.parametrize("title", ["last_day", "截止日"])
def test_over_dates_a_day_is_no_unit(heard, title, cell):
    text = f"id,lat,lon,{title}\na,1,2,{cell}"
    (target,), _ = heard(sssp.read_targets, text, columns={"due": title})
    assert target.due == datetime(2026, 4, 15, tzinfo=UTC)


def test_a_spacing_in_m_could_be_a_distance(heard):
    text = "id,lat,lon,visits,Spacing (m)\na,1,2,3,30"
    (target,), said = heard(sssp.read_targets, text)
    assert target.visits == 1 and "could be metres" in said
    with pytest.raises(sssp.InputError, match="could be metres"):
        heard(sssp.read_targets, text, columns={"spacing_s": "Spacing (m)"})


def test_a_row_of_units_is_named(heard):
    text = "id,lat,lon,duration\n{},deg,deg,[min]\na,1,2,3"
    with pytest.raises(sssp.InputError, match="row 2 holds units"):
        heard(sssp.read_targets, text.format("-"))
    assert "the units in row 2 are not read" in heard(sssp.read_targets, text.format("#"))[1]


@pytest.mark.parametrize(
    "title, is_named, metres",
    [
        ("Elevation (ft)", False, 0.6096),
        ("Elevation (m a.s.l.)", False, 2),
        ("Altitude (m above sea level)", False, 2),
        ("海拔(公里)", False, 2000),
        ("height_ft", True, 0.6096),
        ("高度", True, 2),
    ],
)
def test_units_of_an_altitude(heard, title, is_named, metres):
    columns = {"altitude_m": title} if is_named else None
    (station,), said = heard(sssp.read_stations, f"id,lat,lon,{title}\na,1,2,2", columns=columns)
    assert (station.altitude_m, said) == (metres, "")
