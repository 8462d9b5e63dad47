"""Tables of windows: their headers, edges, durations and angles."""

import json

import pytest

import sssp_deap as sssp
from tests.support.table_kinds import WINDOWS, windows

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


def test_json_under_a_key(heard):
    rows = [dict(zip(sssp.Window._fields[:5], one, strict=False)) for one in WINDOWS]
    document = {"name": "day 1", "notes": [{"by": "x"}], "windows": rows}
    assert heard(windows, json.dumps(document)) == (WINDOWS, "")
    text = json.dumps(document | {"spare": rows[:1]})
    with pytest.raises(sssp.InputError, match="windows, spare all hold a table.*--sheet"):
        heard(windows, text)
    assert heard(windows, text, sheet="spare")[0] == WINDOWS[:1]


def test_empty_headers_take_no_room(heard):
    text = "id,open_s,close_s,duration_s" + "," * 16_380 + "\na,0,99,9" * 4000
    assert len(heard(windows, text)[0]) == 4000
