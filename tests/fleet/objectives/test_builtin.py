"""Each built-in objective's record is true, and its fast value and its term agree with it."""

import random

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.engine.tables.terms import TERMS, term_of
from sssp_deap.fleet.objectives.builtin import BUILT_IN, checked_values, require_measurable
from sssp_deap.plans.draft import editor_of
from sssp_deap.plans.evaluation import FAST_VALUES, Scorer
from tests.support.small_fleets import small

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


def random_drafts(problem):
    random.seed(0)
    windows = range(len(problem.instance.windows))
    for size in 0, 1, 3, len(windows):
        draft = sssp.Draft(problem, early=False)
        draft.draw(random.sample(windows, size))
        yield draft


@pytest.fixture(scope="module")
def problem():
    """A fleet that has all that any objective needs."""
    battery = sssp.Battery(100, 100, 10, 200, 100, 50)
    fleet = small(1, sssp.RollPitchSetup(3, 3, 2), battery=battery, requests=8).replace(
        benchmark=None,
        memory=sssp.Memory(100, 0, 0.1, 0.2),
        stations=[sssp.Station("south", 26, 128)],
    )
    *_, promised = random_drafts(fleet)
    return fleet.after(promised, 1)


def test_every_record_has_a_fast_value_and_a_term():
    assert BUILT_IN.keys() == FAST_VALUES.keys() == TERMS.keys()


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_fast_value_is_the_checked_one_and_the_record_describes_it(name, problem):
    record = BUILT_IN[name]
    scorer = Scorer(problem, [name, name])  # weight alone would take a shorter way
    tolerance = 1e-4 if name == "energy" else 1e-9  # the engine's turns have a safety margin
    values = []
    for draft in random_drafts(problem):
        (value,) = checked_values(problem, [name], draft.observations)
        assert scorer.values_of(draft)[0] == pytest.approx(value, rel=tolerance)
        assert record.sense * value <= record.best_score(problem)
        assert value == int(value) or not record.is_count
        values.append(value)
    assert len(set(values)) > 1


def test_the_fast_energy_includes_what_sending_uses(problem):
    costly = problem.replace(memory=sssp.Memory(100, 0, 0.1, 0.2, 30), delivered_only=True)
    *_, draft = random_drafts(costly)
    (energy_wh,) = checked_values(costly, ["energy"], draft.observations)
    assert Scorer(costly, ["energy"]).values_of(draft) == pytest.approx((energy_wh,))
    assert energy_wh > checked_values(problem, ["energy"], draft.observations)[0]


@pytest.mark.parametrize("name", ["weight", "count", "turnaround", "quality", "changes"])
def test_a_term_with_no_part_for_turns_adds_up_to_the_checked_score(name, problem):
    for draft in filter(len, random_drafts(problem)):
        editor = editor_of(draft)
        term = term_of(editor.tables, name)
        used = editor.tables.spans.in_order(editor.starts)
        added = term.at(used, editor.starts[used])
        score = added.mean() if term.is_mean else added.sum() + term.offset
        (value,) = checked_values(problem, [name], draft.observations)
        assert term.is_bounding and score == pytest.approx(BUILT_IN[name].sense * value)


def test_values_that_were_worked_out_by_hand():
    windows = [
        W("s", "a", 0, 50, 10, 2, 0, 0),
        W("s", "b", 20, 90, 10, 3, 60, 0),
        W("r", "c", 5, 50, 4, 4, 0, 0),
    ]
    instance = sssp.Instance(windows, sssp.ConstantSetup(5))
    rows = ("s", "a", 0, 10), ("s", "b", 30, 40), ("r", "c", 7, 11)
    expected = {
        "weight": 9,
        "count": 3,
        "turnaround": np.mean([10, 20, 6]),
        "quality": np.mean([1, 0.5, 1]),
        "balance": 8,
        "slew": 60,
    }
    values = checked_values(instance, list(expected), [sssp.Observation(*row) for row in rows])
    assert values == pytest.approx(list(expected.values()))


@pytest.mark.parametrize(
    ("name", "lacking"),
    [
        ("energy", "a battery"),
        ("delay", "memory"),
        ("changes", "a promised plan"),
        ("quality", "angles"),
        ("slew", "angles"),
    ],
)
def test_an_objective_is_refused_if_the_problem_lacks_what_it_needs(name, lacking):
    bare = sssp.Instance([W("s", "a", 0, 10, 10)])
    require_measurable(bare, ["weight", "count", "turnaround", "balance", len])
    with pytest.raises(sssp.InputError, match=f"the {name} objective needs {lacking}"):
        require_measurable(bare, ["weight", name])


def test_an_invalid_plan_has_no_values():
    instance = sssp.Instance([W("s", "a", 0, 10, 10)])
    with pytest.raises(sssp.InfeasibleError):
        checked_values(instance, ["count"], [sssp.Observation("s", "a", 1, 11)])
