"""Removing a visit, and what must go with it."""

import pytest

import sssp_deap as sssp
from sssp_deap.engine.kernels.drafting import remove_all
from tests.engine.kernels.editable import Editable
from tests.support.instances import SETUPS, random_instance
from tests.support.linked import with_links

pytestmark = pytest.mark.xdist_group("fleet")


def remove(plan, *ids):
    return remove_all(plan.t, plan.state, plan.requests(*ids))


@pytest.mark.parametrize("left_shifted", [False, True])
@pytest.mark.parametrize("setup", SETUPS)
def test_the_plan_stays_valid_until_it_is_empty(setup, left_shifted):
    for seed in range(6):
        instance = with_links(random_instance(seed, setup, 8), seed)
        plan = Editable(instance, left_shifted).fill_at_random(seed)
        while served := plan.served:
            count = remove(plan, min(served))
            assert plan.served <= served - {min(served)} and count == len(served - plan.served)
            plan.assert_valid()
        assert plan.state.totals["busy_s"].item() == pytest.approx(0, abs=1e-9)
        assert not plan.state.spent.round(9).any()


def test_partners_go_too_and_no_others():
    windows = [sssp.Window("s", name, 10 * n, 10 * n + 5, 5) for n, name in enumerate("abcd")]
    links = [sssp.Together(["a", "c"])]
    plan = Editable(sssp.Instance(windows, sssp.ConstantSetup(2), links=links))
    assert plan.fill(range(4)) == 4
    assert remove(plan, "c") == 2 and plan.served == {"b", "d"}
    assert remove(plan, "a") == 0


@pytest.mark.parametrize(("direct_s", "starts_s"), [(7, [0, 12]), (10, [0, 15]), (11, [0])])
def test_the_next_visit_is_delayed_or_removed_if_the_direct_turn_is_longer(direct_s, starts_s):
    times = {"a": (0, 5), "b": (6, 11), "c": (12, 20)}
    windows = [sssp.Window("s", name, *times[name], 5) for name in times]
    setup = sssp.MatrixSetup(list(times), [[0, 1, direct_s], [1, 0, 1], [1, 1, 0]])
    plan = Editable(sssp.Instance(windows, setup), left_shifted=True)
    assert plan.fill(range(3)) == 3
    remove(plan, "b")
    assert [observation.start_s for observation in plan.observations] == starts_s


def test_the_past_is_never_removed():
    windows = [sssp.Window("s", "a", 0, 5, 5), sssp.Window("s", "b", 20, 25, 5)]
    instance = sssp.Instance(windows, sssp.ConstantSetup(2))
    plan = Editable(instance.after([("s", "a", 0, 5)], 10)).fill_at_random(0)
    assert remove(plan, "a", "b") == 1 and plan.served == {"a"}
