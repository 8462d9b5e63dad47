"""Options for files and sheets that are given twice."""

import json
import re
from pathlib import Path

import pytest

from tests.support.passes import CITIES, DAY, TLE

FILES = {
    "w.csv": "satellite,id,open_s,close_s,duration_s\nHeron,Alder,0,100,10",
    "north.csv": "satellite,station,start_s,end_s\nHeron,North,200,400",
    "south.csv": "satellite,station,start_s,end_s\nHeron,South,600,800",
    "plan.csv": "id,satellite,station,start_s,end_s\nAlder,Heron,,20,30\n"
    ",Heron,North,200,210\n,Heron,South,600,610",
    "a.csv": "name,lat,lon\nAlder,24,121",
    "b.csv": "name;lat;lon\nBirch;23,5;120,5",
    "bare.csv": "lat,lon\n24,121",
    "bare-too.csv": "lat,lon\n23.5,120.5",
}
ORBIT = "--orbit", TLE, "--satellite", "FORMOSAT-5", *DAY
MEMORY = "--setup", 5, "--memory", "40,0,0.1,0.04"


@pytest.fixture
def run(cli):
    for name, text in FILES.items():
        Path(name).write_text(text)
    return cli


def listed(run, key, *words):
    status, out, err = run("windows", *words, "--json")
    assert status == 0, err
    return {row[key] for row in json.loads(out)}


def test_contact_windows(run):
    words = "check", "w.csv", "plan.csv", *MEMORY, "--contact-windows", "north.csv"
    assert run(*words)[0] == 1
    assert run(*words, "--contact-windows", "south.csv")[::2] == (0, "")


@pytest.mark.parametrize(
    "flag, key, letter", [("--targets", "id", "T"), ("--stations", "station", "S")]
)
def test_places(run, flag, key, letter):
    assert listed(run, key, *ORBIT, flag, "a.csv", flag, "b.csv") == {"Alder", "Birch"}
    assert listed(run, key, *ORBIT, flag, "a.csv", flag, "./a.csv") == {"Alder"}
    numbered = listed(run, key, *ORBIT, flag, "bare.csv", flag, "bare-too.csv")
    assert numbered == {f"{letter}1", f"{letter}2-1"}


def test_an_id_in_two_files(run):
    Path("again.csv").write_text(FILES["a.csv"])
    status, _, err = run("targets", "a.csv", "again.csv")
    assert status == 2 and "again.csv: duplicate id 'Alder', first in a.csv" in err
    assert "--column targets2:id=" in err
    assert run("targets", "a.csv", "again.csv", "--column", "targets2:id=")[0] == 0
    assert "no file 3 of targets" in run("targets", "a.csv", "--sheet", "targets3:x")[2]


def test_orbits(run):
    lines = TLE.read_text().splitlines()
    for name in "FORMOSAT-5", "SPOT 6":
        at = [line.strip() for line in lines].index(name)
        Path(f"{name}.tle").write_text("\n".join(lines[at : at + 3]))
    words = "--orbit", "FORMOSAT-5.tle", "--orbit", "SPOT 6.tle", "--targets", CITIES, *DAY
    assert listed(run, "satellite", *words) == {"FORMOSAT-5", "SPOT 6"}
    assert listed(run, "satellite", *words, "--satellite", "FORMOSAT-5") == {"FORMOSAT-5"}
    assert "choose one with --satellite" in run("solve", *words)[2]


@pytest.mark.parametrize("flag", ["--after", "--warm-start"])
def test_a_second_plan_is_refused(run, flag):
    error = f"sssp: error: {flag} takes one file, and is given both a.csv and b.csv\n"
    assert run("plan", "w.csv", flag, "a.csv", flag, "b.csv") == (2, "", error)


def test_no_input_is_overwritten(run):
    words = "windows", *ORBIT, "--targets", "a.csv", "--targets", "b.csv", "--out", "a.csv"
    assert "would be overwritten" in run(*words)[2]


def test_each_scenario_and_figure_is_written(cli):
    words = "solve", "formosat2-a", "--algorithm", "exact", "--save", "a.toml", "--save", "b.toml"
    assert cli(*words, "--plot", "a.png", "--plot", "b.svg")[0] == 0
    assert Path("a.toml").read_text() == Path("b.toml").read_text()
    assert Path("a.png").read_bytes().startswith(b"\x89PNG") and "<svg" in Path("b.svg").read_text()
    assert "must end in" in cli(*words, "--plot", "c.doc", "--plot", "c.png")[2]


@pytest.mark.parametrize(
    "sheets, ids, warnings",
    [
        (["May", "June"], {"a-June", "b-June"}, 1),
        (["June", "targets:May"], {"a-May", "b-May"}, 1),
        (["May", "targets2:May", "targets2:June"], {"a-May", "b-June"}, 1),
        (["May", "May"], {"a-May", "b-May"}, 0),
        (["targets2:June", "May"], {"a-May", "b-June"}, 0),
    ],
)
def test_a_second_sheet_for_one_table_gets_a_warning(cli, sheets, ids, warnings):
    for file in "ab":
        tables = {key: [{"id": f"{file}-{key}", "lat": 24, "lon": 121}] for key in ("May", "June")}
        Path(f"{file}.json").write_text(json.dumps(tables))
    status, out, err = cli("targets", "a.json", "b.json", *(f"--sheet={name}" for name in sheets))
    assert status == 0 and set(re.findall(r"\b[ab]-\w+", out)) == ids
    assert err.count("warning: --sheet") == warnings


@pytest.mark.parametrize(
    "flag, first, last",
    [("--encoding", "big5", "utf-8"), ("--decimal", ".", ","), ("--date-order", "mdy", "dmy")],
)
def test_another_value_for_one_table_gets_a_warning(run, flag, first, last):
    Path("c.csv").write_text("name;lat;lon;due\nÉcluse;23,5;120,5;03/04/2026 10:00Z", "utf-8")
    words = "targets", "c.csv", *(["--date-order", "dmy"] if flag != "--date-order" else [])
    status, out, err = run(*words, flag, last)
    assert status == 0 and flag not in err
    warning = (
        f"sssp: warning: {flag} is given more than once for one table, "
        f"so only the last, {last!r}, is used\n"
    )
    assert run(*words, flag, first, flag, last) == (0, out, warning + err)
    assert run(*words, flag, last, flag, last) == (0, out, err)
    assert run(*words, flag, f"targets1:{last}", flag, first) == (0, out, err)


def test_two_columns_for_one_table_get_no_warning(run):
    assert run("targets", "a.csv", "--column", "lat=lat", "--column", "lon=lon")[::2] == (0, "")


def test_a_second_column_for_one_field_gets_a_warning(cli):
    Path("c.csv").write_text("name,lat,lon,a,b\nTaipei,25,121,3,77")
    status, out, err = cli("targets", "c.csv", "--column", "weight=a", "--column", "weight=b")
    assert status == 0 and "77" in out and "--column weight is given more than once" in err
