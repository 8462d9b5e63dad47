"""A Draft is valid after any edit, and says where there is room."""

import copy
import pickle
import random

import cloudpickle
import pytest

import sssp_deap as sssp
from tests.operators.problems import checked_weight, under_every_rule
from tests.support.instances import SETUPS

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


@pytest.mark.parametrize("setup", SETUPS)
def test_a_draft_is_valid_after_every_edit(setup):
    rng = random.Random(0)
    for n, problem in enumerate(under_every_rule(setup)):
        draft, windows = sssp.Draft(problem, early=n % 2 == 0), problem.instance.windows
        for _ in range(25):
            kept, before = draft.copy(), draft.observations
            window = rng.randrange(len(windows))
            request, edit = windows[window].id, rng.random()
            if edit < 0.25:
                draft.remove(draft.visits(window).request[:2])
            elif edit < 0.5:
                draft.insert_at(window, rng.choice(windows[window].starts_s))
            elif found := draft.best_insertion(request):
                assert draft.observations == before and draft.insert(request) == 1
                assert draft.weight == pytest.approx(kept.weight + found.gain)
            else:
                assert draft.insert(request) == 0 and draft.observations == before
            assert kept.observations == before
            assert draft.weight == pytest.approx(checked_weight(problem, draft))
        for twin in pickle.loads(cloudpickle.dumps(draft)), copy.deepcopy(draft):
            assert twin.observations == draft.observations


def test_reading_a_draft():
    windows = [W("s", "a", 0, 60, 10), W("s", "b", 10, 70, 10, 2), W("s", "c", 0, 99, 10)]
    instance = sssp.Instance(windows, sssp.ConstantSetup(5))
    draft = sssp.Draft(instance, [("s", "a", 20, 30), ("s", "b", 40, 50)], early=False)
    assert draft.slack("a") == (20, 25) and draft.slack(1) == (25, 20)
    assert draft.free_starts(2) == range(55, 90) and draft.unserved(0).tolist() == [2]
    assert draft.visits().start_s.tolist() == [20, 40] and draft.busy_s == 25
    assert draft.insert_at(2, 35) == 1 and draft.visits().start_s.tolist() == [20, 35, 50]
    assert draft.remove(["a", "a"]) == 1 and "a" not in draft and len(draft) == 2
    for wrong in "d", 3, [-1], [0.5]:
        with pytest.raises(sssp.InputError, match="request"):
            draft.insert(wrong)
    with pytest.raises(sssp.InfeasibleError, match="insufficient slew"):
        sssp.Draft(instance, [("s", "a", 20, 30), ("s", "b", 31, 41)])
