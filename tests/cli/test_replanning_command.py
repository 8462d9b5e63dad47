"""`sssp plan --after`, from one saved plan to the next."""

import pytest

import sssp_deap as sssp

pytestmark = pytest.mark.xdist_group("fleet")


def before(actions, now_s):
    return sorted(one for one in actions if one.start_s < now_s)


def test_from_the_command_line(cli):
    quick = "--max-generations", 3, "--seed", 1
    cli("plan", "city-150", "--algorithm", "greedy", "--out", "first.csv")
    fleet = sssp.load("city-150")
    first = sssp.read_schedule("first.csv", fleet)
    now_s = sorted(one.start_s for one in first)[len(first) // 2]
    status, out, _ = cli(
        "plan", "city-150", "--after", "first.csv", "--now", now_s, *quick, "--out", "later.csv"
    )
    assert status == 0 and "of what is still open" in out
    assert before(sssp.read_schedule("later.csv", fleet), now_s) == before(first, now_s)
    assert cli("check", "city-150", "later.csv")[0] == 0
    assert "both --after PLAN and --now" in cli("plan", "city-150", "--now", 5)[2]
    late = cli("plan", "city-150", "--after", "first.csv", "--now", "2031-01-01T00:00Z")
    assert late[0] == 2 and "now must be from 0 to" in late[2]
