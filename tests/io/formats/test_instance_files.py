"""Tables of windows and outside sets, through every command."""

import json
from pathlib import Path

import pytest

import sssp_deap as sssp
from tests.support.passes import CITIES, DAY, TLE

pytestmark = pytest.mark.xdist_group("fleet")
TABLE = (
    "satellite,id,open_s,close_s,duration_s,weight\ns,a,0,20,12,5\ns,b,5,32,12,4\ns,c,0,30,9,1\n"
)
ORDERS = "0,2,0,9,0\n0,3,4,2,0\n0,8,9,14,20\n0,12,20,16,20\n0,5,6,4,0\n0,1,0.5,2,0\n" + (
    "0,2,1,1,0\n0,0,3,1,0\n0,9,0,9,0\n0,1,1,0,0\n0,0,0,0,0\n"
)
MINUTE = " 2013 04 20 01 00"
AREA = {
    "tasklist.txt": "0 1.5 80 2 10 8\n2  45.0 45.0 0.00\n1 3 90 6 10 6\n2 4 95 9 10 7\n",
    "outputtimewindow_1.txt": f"s1\n0\n{MINUTE} 0.5 {MINUTE} 11.2 10.7\n1\n"
    f"\t{MINUTE} 30.0 {MINUTE} 55.0 25.0\n2\n",
    "outputattitude_1.txt": f"{MINUTE} 0.5 -10 5 0 1 1 1 1 1\n{MINUTE} 11.2 -10 5 0 1 1 1 1 1\n \n"
    f"{MINUTE} 30.0 20 5 0 1 1 1 1 1\n{MINUTE} 55.0 20 5 0 1 1 1 1 1\n",
}


def write_area(old="", new="", without=None):
    Path("area").mkdir()
    for name in AREA.keys() - {without}:
        Path("area", name).write_text(AREA[name].replace(old, new) if old else AREA[name])


def planned(cli, *words):
    status, out, err = cli("plan", *words, "--json", "--out", "p.csv", "--out", "p.json")
    assert status == 0, err
    for name in "p.csv", "p.json":
        assert cli("check", words[0], name, *words[1:])[0] == 0
    return json.loads(out)


def test_a_table_through_every_command(cli):
    Path("w.csv").write_text(TABLE)
    assert planned(cli, "w.csv", "--setup", 8)["weight"] == 9
    assert cli("check", "w.csv", "p.csv", "--setup", 9)[0] == 1
    assert "paper's 22 s is used" in cli("plan", "w.csv")[2]
    assert cli("plan", "w.csv", "--setup", 8, "--save", "w.toml", "--plot", "w.png")[0] == 0
    assert planned(cli, "w.toml")["weight"] == 9
    assert planned(cli, "w.toml", "--thermal", "20,0,0")["weight"] == 5
    assert cli("pareto", "w.toml", "--max-evaluations", 200)[0] == 0
    study = sssp.sweep(["w.toml"], ["plan"], seeds=1, grid={"setup_s": [8, 9]}, out="s", workers=1)
    assert study.runs.value.tolist() == [9, 6]
    for words in ("solve", "w.toml"), ("plan", "w.toml", "--out", "p.geojson"):
        assert cli(*words)[0] == 2


def test_utc_times_and_other_headers(tmp_path):
    text = "Sat;Task;Start Time;End Time;Duration (min);Profit\n"
    text += "s;a;15 Apr 2026 01:00;15 Apr 2026 01:05;0,5;2"
    (tmp_path / "w.csv").write_text(text)
    instance = sssp.load(tmp_path / "w.csv", setup=sssp.ConstantSetup(1))
    assert instance.windows == (sssp.Window("s", "a", 3600, 3900, 30, 2),)
    assert instance.start.isoformat() == "2026-04-15T00:00:00+00:00"


@pytest.mark.parametrize("name", ["w.csv", "w.json"])
@pytest.mark.slow
def test_listed_windows_plan_as_their_fleet_does(cli, name):
    own = "--orbit", TLE, "--satellite", 42920, "--targets", CITIES, *DAY, "--duration", 40
    assert cli("windows", *own, "--out", name)[0] == 0
    weight = planned(cli, name, "--setup", 8)["weight"]
    assert cli("check", "p.json", *own, "--setup", 8)[0] == 0
    assert json.loads(cli("plan", *own, "--setup", 8, "--json")[1])["weight"] == weight


def test_orders(cli):
    """Order 1 ends at 7. Then 3 is set up from its release, 9; and 2 ends at 17, 8 s late."""
    Path("orders.txt").write_text(ORDERS)
    plan = planned(cli, "orders.txt")
    assert (plan["weight"], plan["bound"]) == (5 + 4 + 6 - 0.5 * 8,) * 2
    Path("early.csv").write_text("satellite,id,start_s,end_s\nmachine,3,9,11\n")
    assert cli("check", "orders.txt", "early.csv")[0] == 1


def test_an_area_folder(cli):
    write_area()
    starts = [one["start_time"] for one in planned(cli, "area")["actions"]]
    assert starts == ["2013-04-20T01:00:01Z", "2013-04-20T01:00:36Z"]  # 25 s for 30 degrees
    assert sssp.load("area").ids == ("0", "1", "2")


def test_an_area_folder_with_no_attitudes_needs_a_setup(cli):
    write_area(without="outputattitude_1.txt")
    status, _, err = cli("plan", "area")
    assert status == 2 and "--setup" in err
    assert planned(cli, "area", "--setup", 40)["weight"] == 6


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("1 3 90 6 10", "1 3 90 six 10", "tasklist.txt: line 3: value 4, 'six', is not a number"),
        ("1 3 90", "0 3 90", "line 3: duplicate task"),
        ("\n2\n", "\n7\n", "outputtimewindow_1.txt: line 6: the task '7' is not in"),
        ("55.0 25.0", "55.0 99.0", "line 5: the times are 25 s apart"),
        ("04 20", "02 30", "line 3: the time does not exist"),
        ("\n \n", "\n", "outputattitude_1.txt: it has 1 blocks for 2 windows"),
        ("30.0 20 5", "49.0 20 5", "line 4: these rows do not cover the window of task 1"),
    ],
)
def test_malformed_area_folders(cli, old, new, cause):
    write_area(old, new)
    status, _, err = cli("plan", "area")
    assert status == 2 and cause in err


@pytest.mark.parametrize(
    "text, cause",
    [
        (ORDERS.replace("0,3,4,2,0", "0,3,4,0"), "line 2: this processing time row has 4 values"),
        (ORDERS.replace("0,9,0,9,0", "0,9,0,x,0"), "line 9: value 4, 'x'"),
        (ORDERS.replace("0,9,0,9,0", "0,9,0,-1,0"), "line 9: the setup of order 3 must be from 0"),
        (ORDERS.removesuffix("0,0,0,0,0\n"), "it has 10 rows"),
        ("0," * 5000, "the number of orders must be from 1 to 3,000"),
        (TABLE.replace("5,32", "5,soon"), "row 3: the close 'soon' is not a number"),
        (TABLE.replace("5,32", "50,32"), "row 3: it closes at 32 s, before"),
        ("id,lat,lon\na,1,2", "no column for open or close"),
    ],
    ids=range(8),
)
def test_malformed_files(cli, text, cause):
    Path("x.txt").write_text(text)
    status, _, err = cli("plan", "x.txt")
    assert status == 2 and "x.txt: " in err and cause in err
