"""Small files that are easy to read wrongly, each through the command line."""

import json
import shutil

import pytest

import sssp_deap as sssp
from tests.support.passes import ROOT

HORIZON = "--start", "2026-04-15T00:00Z", "--hours", 48


@pytest.fixture
def windows(cli):
    shutil.copytree(ROOT / "tests" / "faults", ".", dirs_exist_ok=True)

    def run(*more, orbit="sat.tle", targets="towns.csv"):
        words = "windows", "--orbit", orbit, "--targets", targets, *HORIZON, "--json", *more
        status, out, err = cli(*words)
        return json.loads(out) if status == 0 else None, err

    return run


@pytest.mark.parametrize(
    "name",
    """01-plural-header.csv 04-total-row.csv 05b-comment-with-comma.csv 21-empty-id.csv
    22-zone-in-header.csv 23-places.kml 23b-places.kmz 24-wkt.csv 26-names-lost.csv
    27-month-name.csv""".split(),
)
def test_targets_that_are_the_two_towns(windows, name):
    assert len(windows()[0]) == 2
    note = f"sssp: note: {name}: column not used: 'operator'\n" if "total" in name else ""
    assert windows(targets=name) == (windows()[0], note)


@pytest.mark.parametrize(
    "name",
    """10-renamed.tle 13-history.tle 14-short-number.tle 15-omm.kvn 16-day-of-year.xml
    17-tle-in-json.json 18-no-checksum.tle 19-one-decayed.tle""".split(),
)
def test_orbits_that_are_the_one_satellite(windows, name):
    assert windows("--satellite", 42920, orbit=name) == (windows()[0], "")
    if "short" not in name:
        found, err = windows(orbit=name)
        assert found == windows()[0]
        assert ("FALLING has decayed" in err) == ("decayed" in name)


@pytest.mark.parametrize("name", ["03-deadline-dropped.csv", "05-commented-row.csv"])
def test_only_birch_has_a_window(windows, name):
    assert windows(targets=name)[0] == windows()[0][1:]


@pytest.mark.parametrize(
    "kind, name, cause",
    [
        ("targets", "02-west-header.csv", "both a minus sign and"),
        ("targets", "06-bounding-box.csv", "edges of areas"),
        ("targets", "08-formula.xlsx", "cell E2 has a formula that was never computed"),
        ("targets", "20-duplicate-names.geojson", "--column id=HEADER"),
        ("targets", "25-xml-spreadsheet.xls", "Excel 2003 XML spreadsheet"),
        ("orbit", "12-sgp4-xp.tle", "SGP4-XP"),
    ],
)
def test_refusals(windows, kind, name, cause):
    found, err = windows(**{kind: name})
    assert found is None and name in err and cause in err


def test_values(windows):
    for columns in None, {"lat": "lat_deg", "lon": "lon_deg"}:
        (target,) = sssp.read_targets("07-degrees-minutes.csv", columns=columns)
        assert (target.lat, target.lon) == pytest.approx((25.75, 121 + 50 / 60))
    for name in "22-zone-in-header.csv", "27-month-name.csv":
        assert sssp.read_targets(name)[0].due.isoformat() == "2026-04-15T12:00:00+00:00"
    radar = "--sensor", "radar"
    assert windows(*radar, targets="09-sensor-sar.csv") == windows(*radar)
    assert "3 element sets that differ at one epoch" in windows(orbit="11-same-number.tle")[1]


def test_schedules(windows, cli):
    assert cli("check", "pass.toml", "28-schedule-headers.csv")[0] == 0
    assert cli("check", "nbsp-pass.toml", "29-no-break-space.csv")[0] == 0


def test_a_fleet_goes_on_without_a_decayed_satellite(windows):
    orbits, towns = sssp.read_orbits("19-one-decayed.tle"), sssp.read_targets("towns.csv")
    with pytest.warns(UserWarning, match="FALLING has decayed"):
        assert [one.id for one in sssp.Fleet(orbits, towns, HORIZON[1], 48).spacecraft] == [
            "HERON 1"
        ]
    with pytest.raises(sssp.InputError, match="decayed"):
        sssp.Fleet(orbits[:1], towns, HORIZON[1], 48)


def test_how_a_file_was_understood(windows, cli):
    lines = [
        " ".join(line.split()) for line in cli("targets", "05-commented-row.csv")[1].split("\n")
    ]
    assert "lat lat degrees; positive is N" in lines
    assert "passed over, as a comment: row 2" in lines
    assert any(line.startswith("Birch 22.62000 120.31000") for line in lines)
