"""The checker of memory and contacts, against a simulation of every second."""

import math
import random
import re

import pytest

import sssp_deap as sssp
from tests.support.downlink_rules import double_bookings, random_downlink, simulated

pytestmark = pytest.mark.xdist_group("fleet")


def random_plan(instance, rng):
    """A plan whose setups fit, but which ignores memory and other contacts."""
    draft = sssp.Draft(instance.replace(memory=None, delivered_only=False), early=False)
    for window in rng.sample(range(len(instance.windows)), 4):
        draft.insert_at(window, rng.choice(instance.windows[window].starts_s))
    contacts = []
    for window in rng.sample(instance.contact_windows, rng.randint(0, 3)):
        contacts.append((*window[:2], *sorted(rng.sample(range(window[2], window[3] + 1), 2))))
    return list(draft.observations), contacts


def test_the_checker_agrees_with_a_simulation(monkeypatch):
    monkeypatch.setattr("sssp_deap.plans.building.upper_bound", lambda _: math.inf)
    rng, kinds = random.Random(0), set()
    for seed in range(300):
        instance = random_downlink(seed % 30)
        observations, contacts = random_plan(instance, rng)
        verdict = sssp.check(instance, observations, contacts=contacts)
        seconds = {
            (one.rule, one.ids[0]): int(re.search(r"second (\d+)", one.message)[1])
            for one in reversed(verdict.violations)
        }
        kinds |= {rule for rule, _ in seconds}
        if clashes := double_bookings(instance, contacts):
            assert min(at for (rule, _), at in seconds.items() if rule != "memory") == min(clashes)
            continue
        overflows, deliveries = simulated(instance, observations, contacts)
        assert seconds == {("memory", name): at for name, at in overflows.items()}, seed
        if verdict and len(set(contacts)) == len(contacts):
            plan = sssp.make_result(instance, observations, contacts=contacts)
            down = {name: math.ceil(at) for name, at in plan.deliveries.items() if at is not None}
            assert down == deliveries
            assert plan.cr * len(instance.ids) == pytest.approx(
                len(down if instance.delivered_only else observations)
            )
    assert kinds == {"memory", "station", "contact"}
