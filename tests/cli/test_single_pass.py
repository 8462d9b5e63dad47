"""The command line for single passes, and the files that it reads and writes."""

import csv
import json
import os
from pathlib import Path

import pytest

import sssp_deap as sssp
from tests.support.passes import CITIES, DATA, DAY, OWN, TLE

A = (DATA / "formosat2-a.toml").read_text()


@pytest.mark.parametrize("name", ["s.json", "s.csv"])
@pytest.mark.parametrize("order", ["given", "free"])
def test_solve_then_check(cli, name, order):
    status, out, _ = cli(
        "solve", "formosat2-a", "--seed", 1, "--order", order, "--json", "--out", name
    )
    result = json.loads(out)
    assert status == 0 and result["format"] == 1
    assert result["gap"] == pytest.approx(result["distance_km"] / result["optimum"] - 1)
    assert [row["start_s"] for row in result["schedule"]] == result["starts"]
    status, out, _ = cli("check", "formosat2-a", name, "--json")
    assert status == 0 and json.loads(out)["gap"] == result["gap"]
    assert cli("check", "formosat2-a", name, "--order", "given")[0] == (order == "free")


def test_invalid_and_unreadable_schedules(cli):
    for content, status, word in [
        ("[718, 880, 1105, 1179, 1600]", 0, "valid"),
        ("[718, 880, 1105, 1170, 1600]", 1, "9 s too early"),
        ("id,start_s\nK01G18,718\nK01G18,720\nother,1", 1, "K01G18 is scheduled 2 times"),
        ("id,start_s\nK01G18,soon", 2, "row 2"),
        ('{"format": 2, "schedule": []}', 2, "format 2"),
        ("{", 2, "not valid JSON"),
    ]:
        Path("s").write_text(content)
        found, out, err = cli("check", "formosat2-a", "s")
        assert found == status and word in out + err


@pytest.mark.parametrize(
    "old, new, status, cause",
    [
        ("setup_s", "setup_time", 2, "[satellite]: unknown key 'setup_time' (did you mean"),
        ("lat = 46.81", "lat = 146.81", 2, "target 1 (K01G18): latitude must be from -90 to 90"),
        ("lat = 46.81", 'lat = "north"', 2, "latitude must be a finite number"),
        ("lat = 46.81", "lat = nan", 2, "latitude must be a finite number"),
        ("lat = 46.81", "", 2, "the key 'lat' is missing"),
        ("lat = 46.81", "lat = = 1", 2, "line"),
        ("[571, 865]", "[865, 571]", 2, "before it starts"),
        ("[571, 865]", "[" * 500, 2, "nesting"),
        ('"K01G09"', '"K01G18"', 2, "duplicate target id"),
        ("format = 1", "format = 2", 2, "format 2 is not known"),
        ("format = 1", "", 2, "'format' is missing"),
        ("setup_s = 22", "setup_s = 400", 1, "collide by"),
        ("limit_s = 600", "limit_s = 300", 1, "passed by 36 s"),
    ],
)
def test_bad_scenarios(cli, old, new, status, cause):
    Path("s.toml").write_text(A.replace(old, new))
    found, out, err = cli("solve", "s.toml")
    assert (found, out) == (status, "") and cause in err and (status == 1 or "s.toml" in err)


@pytest.mark.parametrize(
    "words, cause",
    [
        (["solve", "formosat2-c"], "nor a bundled scenario"),
        (["solve"], "missing: --orbit"),
        (["solve", "formosat2-a", "--out", "no/s.json"], "no folder"),
        (["solve", "formosat2-a", "--plot", "s.doc"], "must end in"),
        (["solve", "formosat2-a", "--slew", "1,2"], "expected 3 numbers"),
        (["solve", "formosat2-a", *OWN], "not both"),
        (["solve", "east-asia-fleet"], "use sssp plan"),
        (["plan", "formosat2-a"], "use sssp solve"),
        (["solve", *OWN, *DAY, "--pass", 9], "passes are 1 to 3"),
        (["windows", *OWN, *DAY, "--out", CITIES], "would be overwritten"),
        (["windows", *OWN, "--start", "noon", "--hours", 1], "start must be a time"),
        (["windows", *OWN, *DAY[:3], "1e9"], "within the limit"),
        (["report", "."], "not a study folder"),
    ],
)
def test_bad_commands(cli, words, cause):
    status, _, err = cli(*words)
    assert status == 2 and cause in err


def test_own_orbit_from_flags_python_and_a_saved_file(cli):
    rules = "--roll-pitch", "2,2,8", "--thermal", "600,120,28"
    status, out, _ = cli(
        "solve",
        *OWN,
        *DAY,
        *rules,
        "--seed",
        1,
        "--save",
        "p.toml",
        "--out",
        "s.csv",
        "--out",
        "s.geojson",
    )
    assert status == 0 and "18  scheduled" in out and "2026-04-15T02:4" in out and "left out" in out
    satellite = sssp.Satellite(setup=sssp.RollPitchSetup(2, 2, 8), thermal=sssp.Thermal())
    windows = sssp.find_windows(
        sssp.read_orbit(TLE, 42920), sssp.read_targets(CITIES), DAY[1], 24, satellite
    )
    assert sssp.load("p.toml") == windows.problem()
    assert (
        sssp.read_schedule("s.csv", windows.problem()).starts
        == sssp.solve(windows.problem(), seed=1).starts
    )
    assert cli("check", "p.toml", "s.csv")[0] == 0
    assert [t.id for t in sssp.read_targets("s.geojson")] == [
        t.id for t in windows.problem().targets
    ]

    listed = json.loads(
        cli("windows", *OWN, *DAY, "--json", "--out", "w.csv", "--out", "w.geojson")[1]
    )
    for row, window in zip(listed, windows, strict=True):
        assert row.items() > window.to_dict().items()
    assert len(Path("w.csv").read_text().splitlines()) == len(listed) + 1
    assert cli("solve", *OWN, "--start", DAY[1], "--hours", 0.1)[0] == 1


def test_windows_of_every_satellite_in_a_file(cli):
    status, out, err = cli("windows", "--orbit", TLE, "--targets", CITIES, *DAY, "--json")
    assert status == 0 and len({row["satellite"] for row in json.loads(out)}) == 4
    assert "warning: the epoch of FORMOSAT-2" in err
    assert "SPOT 6: " in cli("windows", "--orbit", TLE, "--targets", CITIES, *DAY)[1]


def test_only_a_pass_warns_that_it_takes_one_image_of_each_target(cli):
    Path("plain.csv").write_text("id,lat,lon\nA,24,121\nB,23,120.5")
    Path("parts.csv").write_text(
        "id,lat,lon,stereo,visits,spacing_s\nA,24,121,yes,,\nB,23,120.5,,2,60"
    )
    words = "--orbit", TLE, "--satellite", "FORMOSAT-5", *DAY, "--json", "--targets"
    status, out, err = cli("windows", *words, "parts.csv")
    assert (status, err) == (0, "") and len(json.loads(out)) >= 2
    assert out == cli("windows", *words, "plain.csv")[1]
    assert "stereo and visits" in cli("solve", *words, "parts.csv", "--algorithm", "exact")[2]


def test_pareto_and_generate(cli):
    assert cli("generate", "--targets", 4, "--seed", 2, "--out", "g.toml")[0] == 0
    assert sssp.load("g.toml") == sssp.generate(4, 0.5, 2)
    front = json.loads(
        cli("pareto", "g.toml", "--algorithm", "exact", "--json", "--out", "f.csv")[1]
    )
    assert front["hypervolume_ratio"] == 1 and front["igd"] == 0
    assert (
        len(front["points"])
        == len(front["schedules"])
        == len(Path("f.csv").read_text().splitlines()) - 1
    )
    assert "of that of the exact front" in cli("pareto", "g.toml", "--max-generations", 3)[1]


def test_users_text_stays_text(cli):
    names = ["=1+1", "@台北", "'-x", "+a,b", "\x1b[31m"]
    text = A
    for old, new in zip(["K01G18", "K01G09", "K01G12", "K01G01", "K01G10"], names, strict=True):
        text = text.replace(f'"{old}"', json.dumps(new))
    Path("s.toml").write_text(text)
    assert "\x1b" not in cli("solve", "s.toml", "--algorithm", "exact", "--out", "s.csv")[1]
    with open("s.csv", encoding="utf-8-sig") as file:
        assert [row["id"] for row in csv.DictReader(file)][:4] == ["'" + name for name in names[:4]]
    assert Path("s.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert cli("check", "s.toml", "s.csv")[0] == 0


def test_a_failed_write_loses_nothing(cli, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    Path("s.json").write_text("precious")
    monkeypatch.setattr(os, "fsync", full)
    status, out, err = cli("solve", "formosat2-a", "--algorithm", "exact", "--out", "s.json")
    assert status == 2 and "No space left" in err and "1437.27" in out
    assert os.listdir() == ["s.json"] and Path("s.json").read_text() == "precious"
