"""The `plan` and `check` commands, on files of orbits and targets."""

import json
from pathlib import Path

import pytest

from tests.support.passes import CITIES, DAY, TLE

pytestmark = pytest.mark.xdist_group("fleet")


def test_a_plan_is_written_and_checked_again(cli):
    scenario = (
        "--orbit",
        TLE,
        "--satellite",
        42920,
        "--satellite",
        "SPOT 6",
        "--targets",
        CITIES,
        *DAY,
    )
    scenario += "--slew", "1,0.2,3", "--battery", "30,25,10,450,300,40"
    outputs = "--out p.json --out p.csv --out p.geojson --save f.toml --plot p.png".split()
    status, out, _ = cli("plan", *scenario, "--seed", 1, "--max-generations", 9, *outputs)
    plan = json.loads(Path("p.json").read_text())
    assert status == 0 and "upper bound" in out
    assert len(plan["actions"]) + len(plan["unserved"]) == 25
    for words in ("f.toml", "p.csv"), ("p.json", *scenario):
        verdict = json.loads(cli("check", *words, "--json")[1])
        for score in "WCR", "CR", "TAT", "PC":
            assert verdict[score] == plan[score]
    assert cli("check", "f.toml", "p.json", "--max-off-nadir", 5)[0] == 1
    assert cli("plan", "east-asia-fleet", "--time-limit", 2)[0] == 0
