"""The public benchmark's format, on a small case of our own."""

import json
from pathlib import Path

import pytest

import sssp_deap as sssp
from tests.support.passes import TLE

pytestmark = pytest.mark.xdist_group("fleet")
_, ONE, TWO = TLE.read_text().splitlines()[:3]
FILES = {
    "mission.yaml": """mission:
  horizon_start: 2026-04-14T01:30:00Z
  horizon_end: '2026-04-14T02:30:00Z'
  action_time_step_s: 5
  geometry_sample_step_s: 5
  resource_sample_step_s: 10
""",
    "satellites.yaml": f"""satellites:
- satellite_id: 007
  tle_line1: {ONE}
  tle_line2: {TWO}
  sensor: {{sensor_type: visible}}
  attitude_model: {{max_slew_velocity_deg_per_s: 1, max_slew_acceleration_deg_per_s2: 0.25,
    settling_time_s: 3, max_off_nadir_deg: 30}}
  resource_model: {{battery_capacity_wh: 100, initial_battery_wh: 90, idle_power_w: 25,
    imaging_power_w: 480, slew_power_w: 280, sunlit_charge_power_w: 100}}
""",
    "tasks.yaml": """tasks:
- &first
  task_id: NO
  latitude_deg: 34.7
  longitude_deg: 135.5
  release_time: '2026-04-14T01:40:00Z'
  due_time: '2026-04-14T02:10:00Z'
  required_duration_s: 30
  required_sensor_type: visible
  weight: 3
- {<<: *first, task_id: other, required_sensor_type: infrared, weight: 1}
""",
}
ALIASES = "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))


def write(old="", new=""):
    Path("case").mkdir()
    for name, text in FILES.items():
        Path("case", name).write_text(text.replace(old, new) if old else text)


def test_plan_check_and_save(cli):
    write()
    assert cli("plan", "case", "--out", "solution.json", "--save", "f.toml")[0] == 0
    assert "WCR 0.75  CR 0.5" in cli("check", "case", "solution.json")[1]
    fleet = sssp.load("case")
    assert sssp.load("f.toml") == fleet
    assert [one[:2] for one in sssp.read_schedule("solution.json", fleet)] == [("007", "NO")]
    problem = sssp.plan(fleet).problem(0)
    sssp.save(problem, "pass.toml")
    assert sssp.load("pass.toml") == problem


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("weight: 3", "weight: heavy", "tasks.yaml: line 2: weight must be a number"),
        ("weight: 3", "weight: !!python/name:os.getcwd", "tag"),
        ("weight: 3", "weight: " + "[" * 5000, "nesting"),
        ("weight: 3", "weight: 3\n  weight: 4", "appears twice"),
        ("tasks:", ALIASES + "tasks:", "aliases included"),
        ("task_id: other", "task_id: NO", "line 11: duplicate id"),
        ("duration_s: 30", "duration_s: 31", "off the 5 s action grid"),
        ("  latitude_deg: 34.7\n", "", "'latitude_deg' is missing"),
        ("tasks:", "tasks: [", "not valid YAML"),
        ("02:30:00Z", "01:00:00Z", "mission.yaml: horizon_end must be after"),
        ("step_s: 5", "step_s: 0", "action_time_step_s must be from 1"),
        ("98.2267", "98.2268", "satellites.yaml: line 2: bad checksum"),
    ],
    ids=lambda value: value[:20],
)
def test_malformed_cases(cli, old, new, cause):
    write(old, new)
    status, _, err = cli("plan", "case")
    assert status == 2 and cause in err


def solution(**changes):
    """Write a valid solution, with some keys of its one action changed or dropped."""
    plan = sssp.plan(sssp.load("case"), max_generations=1).to_dict()
    action = {key: value for key, value in (plan["actions"][0] | changes).items() if value}
    Path("solution.json").write_text(json.dumps({"format": "theirs", "actions": [action]}))
    return action


def test_what_the_verifier_takes_is_taken(cli):
    write("  weight: 3\n", "")
    solution(id="action-1")
    status, out, err = cli("check", "case", "solution.json")
    assert (status, err) == (0, "sssp: note: solution.json: column not used: 'id'\n")
    assert "WCR 0.5" in out


def test_what_the_verifier_rejects_gets_a_warning(cli):
    write()
    action = solution()
    for document, objection in (
        ([action], '"actions"'),
        ({"actions": [action | {"end_time": action["end_time"][:-1]}]}, "no zone"),
        ({"actions": [solution(type=None)]}, "no 'type'"),
    ):
        Path("other.json").write_text(json.dumps(document))
        status, _, err = cli("check", "case", "other.json")
        assert status == 0 and "verifier would reject" in err and objection in err


def test_a_thin_battery_margin_gets_a_warning(cli):
    write("initial_battery_wh: 90", "initial_battery_wh: 2")
    Path("none.json").write_text('{"actions": []}')
    assert "thinner than 130 s of sunlight on 007" in cli("check", "case", "none.json")[2]
