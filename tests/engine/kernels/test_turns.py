"""The tables of turns, against the setup models themselves."""

import itertools

import numpy as np
import pytest

from sssp_deap.engine.kernels.repricing import write_setups
from sssp_deap.engine.kernels.timing import delay_visits
from sssp_deap.fleet.rules.spans import NONE
from tests.engine.kernels.editable import Editable
from tests.support.instances import SETUPS, Rules, random_instance

pytestmark = pytest.mark.xdist_group("fleet")


def pairs_of(plan):
    """Yield two spans of one satellite, and an option of the first."""
    satellite = plan.spans.exact.satellite
    for a, b in itertools.permutations(range(len(plan.spans)), 2):
        if satellite[a] == satellite[b]:
            yield from ((a, b, option) for option in plan.options(a))


@pytest.mark.parametrize("setup", SETUPS)
def test_a_visit_is_put_off_to_the_first_start_that_the_setup_model_allows(setup):
    instance = random_instance(0, setup, 6, horizon_s=40, slack_s=12)
    plan, rules = Editable(instance), Rules(instance)
    outcomes = set()
    for a, b, before in pairs_of(plan):
        if not rules.follows(None, before):
            continue
        starts = np.zeros(len(plan.spans), np.int64)
        starts[a] = before[1]
        delay_visits(plan.t, np.array([a, b]), starts)
        allowed = [after[1] for after in plan.options(b) if rules.follows(before, after)]
        assert (starts[a], starts[b]) == (before[1], min(allowed, default=NONE))
        outcomes.add(allowed[0] > plan.options(b)[0][1] if allowed else None)
    assert outcomes == {None, False, True}  # unreachable, at its first start, and delayed


@pytest.mark.parametrize("setup", ["constant", "roll-pitch", "slow", "slew", "angle"])
def test_a_tabulated_setup_is_the_models_own_or_a_little_longer(setup):
    instance = random_instance(0, setup, 6, horizon_s=40)
    plan = Editable(instance)
    for a, b, (window_a, start_a) in pairs_of(plan):
        window_b, start_b = plan.options(b)[-1]
        starts, setups_s = np.zeros(len(plan.spans), np.int64), np.zeros(len(plan.spans))
        starts[[a, b]] = start_a, start_b
        write_setups(plan.t, np.array([a, b]), starts, setups_s)
        end_a = start_a + instance.windows[window_a].duration_s
        leaving = instance.pointing(window_a, np.array([end_a]))
        arriving = instance.pointing(window_b, np.array([start_b]))
        exact_s = np.max(instance.setup.seconds(leaving, arriving))
        assert exact_s - 1e-9 <= setups_s[b] <= exact_s + 0.05
