"""Tables through commands and scenario files, with the options that messages advise."""

import json
import re
import shlex
from pathlib import Path

import pytest

import sssp_deap as sssp
from tests.support.passes import CITIES, TLE
from tests.support.table_kinds import WINDOWS

TWO_ROWS = "Heron,Alder,7200,7380,10\nEgret 2,Birch,7260,7380,10\n"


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
