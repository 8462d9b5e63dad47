"""Stations, memory and contacts on the command line."""

import json

import pytest

import sssp_deap as sssp
from tests.support.passes import CITIES, TLE

pytestmark = pytest.mark.xdist_group("fleet")


@pytest.mark.parametrize("ending", ["json", "csv"])
def test_through_the_command_line(cli, tmp_path, ending):
    (tmp_path / "st.csv").write_text(
        "Station,Lat,Lon,Min elevation (deg)\n=x,64.8,-147.7,8°\ny,24,121,\n"
    )
    assert [one.min_elevation_deg for one in sssp.read_stations("st.csv")] == [8, 5]
    options = "east-asia-fleet", "--stations", "st.csv", "--memory", "6,0,0.1,0.01"
    files = "--out", f"p.{ending}", "--save", "f.toml", *(["--plot", "p.png"] * (ending == "csv"))
    status, out, _ = cli("plan", *options, "--max-generations", 3, "--json", *files)
    document = json.loads(out)
    assert status == 0 and {one["station"] for one in document["contacts"]} == {"=x", "y"}
    assert "memory" in {one.get("kept_out_by") for one in document["unserved"]}
    assert cli("check", "f.toml", f"p.{ending}")[0] == 0
    (tmp_path / "bare.json").write_text(json.dumps(document | {"contacts": []}))
    status, out, _ = cli("check", "f.toml", "bare.json")
    assert status == 1 and "memory overflows at second" in out
    document["contacts"][0] = {k: v for k, v in document["contacts"][0].items() if k != "start"}
    document["contacts"][0]["start_s"] = 0
    (tmp_path / "low.json").write_text(json.dumps(document))
    assert "degrees of elevation" in cli("check", "f.toml", "low.json")[1]


def test_listed_windows_and_contacts_lead_to_a_plan(cli, tmp_path):
    (tmp_path / "st.csv").write_text("id,lat,lon\nnorth,64.8,-147.7\n")
    day = "--orbit", TLE, "--satellite", "SPOT 6", "--start", "2026-04-14T00:00Z", "--hours", 48
    assert cli("windows", *day, "--targets", CITIES, "--out", "w.csv")[0] == 0
    assert "contact windows" in cli("windows", *day, "--stations", "st.csv", "--out", "c.csv")[1]
    options = "--setup", 9, "--memory", "3,0,0.1,0.01", "--contact-windows", "c.csv"
    assert cli("plan", "w.csv", *options, "--max-generations", 2, "--out", "p.csv")[0] == 0
    assert ",contact,north" in (tmp_path / "p.csv").read_text()
    assert cli("check", "w.csv", "p.csv", *options)[0] == 0
