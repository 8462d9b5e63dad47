"""Fleets for the tests of fronts, and their true fronts by brute force."""

import itertools
from functools import cache

import moocore
import numpy as np
import pytest

import sssp_deap as sssp
from tests.support.instances import Rules

SENSES = {"quality": 1, "count": 1, "turnaround": -1, "energy": -1, "slew": -1, "balance": -1}


@cache
def crowded_day():
    """A crowded day with batteries. No parameter of any search was tuned on it."""
    fleet = sssp.generate_crowded("europe", requests=120, hours=12, satellites=2, seed=3)
    battery = sssp.Battery(300, 300, 20, 400, 250, 80)
    members = [sssp.Spacecraft(one.elements, one.satellite, battery) for one in fleet.spacecraft]
    return fleet.replace(spacecraft=members)


def few_starts(day, capacity_wh):
    """Four requests of one pass, with three starts each."""
    first = sssp.run(day, "greedy").passes[0][:4]
    targets = [
        sssp.Target(
            **vars(day.targets[day.index[one.id]]) | {"release": one.start_s, "due": one.end_s + 2}
        )
        for one in first
    ]
    member = day.spacecraft[day.satellites.index(first[0].satellite)]
    battery = sssp.Battery(capacity_wh, capacity_wh, 0, 400, 250, 0)
    return day.replace(
        spacecraft=[sssp.Spacecraft(member.elements, member.satellite, battery)], targets=targets
    )


def every_plan(instance):
    """Every valid plan as a list of (window, start), under the tests' own reading of the rules."""
    rules = Rules(instance)

    def from_here(plan, first):
        yield plan
        served = {rules.windows[n].id for n, _ in plan}
        for place, option in enumerate(rules.options[first:], first):
            longer = [*plan, option]
            is_new = rules.windows[option[0]].id not in served
            fits = is_new and rules.follows(plan[-1] if plan else None, option)
            if fits and all(sum(uses.values()) <= cap for cap, uses in rules.accounts(longer)):
                yield from from_here(longer, place + 1)

    return rules, list(from_here([], 0))


def brute_force_front(instance, second):
    rules, plans = every_plan(instance)
    windows = rules.windows
    release_s = {one.id: min(w.open_s for w in windows if w.id == one.id) for one in windows}
    values = {
        "count": len,
        "quality": lambda plan: np.mean(
            [np.cos(np.radians(rules.at[one].off_nadir_deg)) for one in plan]
        ),
        "turnaround": lambda plan: np.mean(
            [at + windows[n].duration_s - release_s[windows[n].id] for n, at in plan]
        ),
    }
    return nondominated(
        [(sum(map(rules.worth, one)), values[second](one)) for one in plans if one], second
    )


def checked_front(problem, second):
    """The front of all valid plans, as the checker judges them."""
    options = {name: [None] for name in problem.ids}
    for window in problem.instance.windows:
        for start_s in window.starts_s:
            end_s = start_s + window.duration_s
            options[window.id].append((window.satellite, window.id, start_s, end_s))
    evaluate = sssp.make_toolbox(problem, ("weight", second)).evaluate
    plans = ([one for one in choice if one] for choice in itertools.product(*options.values()))
    points = [evaluate(plan) for plan in plans if plan or second != "turnaround"]
    return nondominated([one for one in points if one[0] > -sssp.PENALTY], second)


def nondominated(points, second):
    points = np.unique(np.round(points, 9), axis=0)
    return moocore.filter_dominated(points, maximise=[True, SENSES[second] > 0])


def assert_same(points, others, second):
    assert nondominated(points, second) == pytest.approx(nondominated(others, second))
