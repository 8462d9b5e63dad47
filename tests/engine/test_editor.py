"""PlanEditor, against the checker and against plans that are small enough to work out by hand."""

import itertools

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.fleet.rules.downlink import Contact
from sssp_deap.fleet.rules.spans import NONE
from tests.support.instances import SETUPS, crowded_instance, random_instance
from tests.support.planner_days import (
    new_editor,
    plan_with,
    random_starts,
    starts_by_id,
    verdict_on,
)

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window
SETUP = sssp.ConstantSetup(3)


@pytest.fixture
def roomy():
    """Three requests of 5 s, which all fit."""
    return sssp.Instance([W("s", name, 0, 40, 5, 2) for name in "abc"], SETUP)


@pytest.fixture
def rivals():
    """Only one fits. The light one has the higher worth for its time."""
    return sssp.Instance([W("s", "heavy", 0, 20, 20, 5), W("s", "light", 5, 7, 2, 4)], SETUP)


@pytest.fixture
def one_station():
    """Two satellites want one station at once. Each has room for one image until it gets that."""
    windows = [
        W(satellite, f"{satellite}{n}", open_s, open_s + 5, 5)
        for satellite in "AB"
        for n, open_s in enumerate([0, 30])
    ]
    contact_windows = [(satellite, "x", 10, 20) for satellite in "AB"]
    memory = sssp.Memory(5, 0, 1, 1)
    return sssp.Instance(windows, SETUP, memory=memory, contact_windows=contact_windows)


def all_to(instance, satellite):
    """The allocation that gives the station to one satellite."""
    return instance.sharing.allocation_of([Contact(satellite, "x", 10, 20)])


@pytest.mark.parametrize("setup", SETUPS)
def test_try_load_accepts_just_what_the_checker_does(setup):
    answers = set()
    for seed in range(0, 16, 3):
        instance = random_instance(seed, setup)
        editor, rng = new_editor(instance), np.random.default_rng(seed)
        for _ in range(8):
            starts = random_starts(instance, rng)
            verdict = verdict_on(instance, starts)
            assert editor.try_load(starts) == verdict.valid
            if verdict.valid:
                assert (editor.starts == starts).all()
                assert editor.worth == pytest.approx(verdict.scores["weight"])
                assert editor.worth_of(starts) == pytest.approx(verdict.scores["weight"])
            answers.add(verdict.valid)
    assert answers == {True, False}


@pytest.mark.parametrize(
    "starts_s, fits",
    [({}, True), ({"a": 0, "b": 8}, True), ({"a": 0, "b": 7}, False)]
    + [({"a": 35}, True), ({"a": 36}, False)],
)
def test_try_load_at_the_edges_of_a_setup_and_of_a_window(roomy, starts_s, fits):
    assert new_editor(roomy).try_load(plan_with(roomy, **starts_s)) == fits


@pytest.mark.parametrize("seed", range(4))
def test_load_keeps_a_feasible_part_of_any_plan(seed):
    instance = crowded_instance(seed, budgets=[sssp.Budget("images", 6)])
    starts = random_starts(instance, np.random.default_rng(seed), share=0.8)
    given = starts.copy()
    kept = new_editor(instance).load(starts)
    assert (starts == given).all() and not verdict_on(instance, given).valid
    assert verdict_on(instance, kept).valid
    assert set() < set(np.flatnonzero(kept != NONE)) < set(np.flatnonzero(given != NONE))


def test_where_a_budget_is_short_load_keeps_the_highest_rank():
    windows = [W("s", "heavy", 0, 20, 20, 5), W("s", "light", 30, 32, 2, 4)]
    instance = sssp.Instance(windows, SETUP, budgets=[sssp.Budget("images", 1)])
    editor, both = new_editor(instance), plan_with(instance, heavy=0, light=30)
    assert starts_by_id(instance, editor.load(both)) == {"light": 30}
    assert starts_by_id(instance, editor.load(both, rank=editor.tables.weight)) == {"heavy": 0}


def test_load_in_order_retimes_starts_that_overlap(roomy):
    loaded = new_editor(roomy).load_in_order(plan_with(roomy, c=10, a=11, b=12))
    assert starts_by_id(roomy, loaded) == {"c": 0, "a": 8, "b": 16}


def test_trim_changes_one_satellite_and_keeps_its_highest_ranks():
    windows = [W(s, f"{s}{n}", 10 * n, 10 * n + 5, 5) for s in "AB" for n in range(3)]
    instance = sssp.Instance(windows, SETUP, budgets=[sssp.Budget("images", 2)])
    starts = plan_with(instance, **{window.id: window.open_s for window in windows})
    new_editor(instance).trim(starts, 1, rank=np.array([2.0, 1.0, 3.0]))
    assert set(starts_by_id(instance, starts)) == {"A0", "A1", "A2", "B0", "B2"}


def test_fill_goes_by_worth_for_the_time_taken(rivals):
    assert starts_by_id(rivals, new_editor(rivals).fill()) == {"light": 5}


@pytest.mark.parametrize("seed", range(2))
def test_after_fill_the_checker_allows_no_further_observation(seed):
    instance = crowded_instance(seed)
    starts = new_editor(instance).fill()
    assert verdict_on(instance, starts).valid
    plan, served = instance.spans.observations(starts), starts_by_id(instance, starts)
    unserved = [window for window in instance.windows if window.id not in served]
    assert unserved
    for window in unserved:
        for start_s in window.starts_s:
            extra = window.satellite, window.id, start_s, start_s + window.duration_s
            assert not sssp.check(instance, [*plan, sssp.Observation(*extra)])


def test_a_seed_fixes_a_blurred_fill():
    instance = crowded_instance(0)
    first, again, other = (new_editor(instance, seed).fill(blur=1.5) for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).any()
    reseeded = new_editor(instance, 2)
    reseeded.reseed(1)
    assert (reseeded.fill(blur=1.5) == first).all()


def test_a_left_shifted_plan_has_the_earliest_starts(roomy):
    editor = new_editor(roomy)
    editor.fill()
    editor.set_left_shifted(True)
    assert editor.worth == 0
    assert starts_by_id(roomy, editor.load(plan_with(roomy, b=10, a=30))) == {"b": 0, "a": 8}


def test_could_insert_leaves_the_plan_as_it_is(roomy, rivals):
    editor = new_editor(roomy)
    editor.load(plan_with(roomy, a=0))
    assert editor.could_insert(roomy.index["b"])
    assert starts_by_id(roomy, editor.starts) == {"a": 0}
    editor = new_editor(rivals)
    editor.load(plan_with(rivals, heavy=0))
    assert not editor.could_insert(rivals.index["light"])


def test_a_copy_has_a_plan_of_its_own(roomy):
    editor = new_editor(roomy)
    editor.load(plan_with(roomy, a=0))
    twin = editor.copy()
    twin.fill()
    assert (editor.worth, twin.worth) == (2, 6)


@pytest.mark.parametrize("seed", range(4))
def test_retime_finds_the_best_starts_for_the_sequence(seed):
    worths = np.random.default_rng(seed).integers(1, 30, (3, 16)).tolist()
    windows = [W("s", name, 0, 17, 2, worth=row) for name, row in zip("abc", worths, strict=True)]
    instance = sssp.Instance(windows, SETUP)
    editor = new_editor(instance)
    editor.load(plan_with(instance, a=0, b=5, c=10))
    editor.retime(0, turn_price=0.0)
    assert editor.worth == max(
        worths[0][a] + worths[1][b] + worths[2][c]
        for a, b, c in itertools.combinations(range(16), 3)
        if b - a >= 5 and c - b >= 5
    )


def test_merit_ranks_by_worth_then_count_then_turnaround():
    weights = {"three": 3, "two": 2, "a": 1, "b": 1}
    instance = sssp.Instance([W("s", name, 0, 40, 5, w) for name, w in weights.items()], SETUP)
    rising = [{}, {"two": 9}, {"two": 0}, {"a": 20, "b": 30}, {"three": 35}]
    merits = [new_editor(instance).merit(plan_with(instance, **plan)) for plan in rising]
    assert all(worse < better for worse, better in itertools.pairwise(merits))


def test_restore_rolls_back_the_plan_and_its_allocation(one_station):
    editor, plan = new_editor(one_station), plan_with(one_station, A0=0, A1=30)
    editor.set_allocation(all_to(one_station, "A"))
    assert editor.try_load(plan)
    snapshot = editor.snapshot()
    editor.set_allocation(all_to(one_station, "B"))
    assert not editor.try_load(plan)
    editor.restore(snapshot)
    assert starts_by_id(one_station, editor.starts) == {"A0": 0, "A1": 30}
    assert sssp.check(one_station, editor.observations()).valid


def test_an_allocation_must_let_a_begun_together_be_finished(one_station):
    linked = one_station.replace(links=[sssp.Together(["A0", "A1"])])
    plan = [sssp.Observation("A", "A0", 0, 5), sssp.Observation("A", "A1", 30, 35)]
    begun = linked.after(plan, 6)
    assert new_editor(begun).allows_allocation(all_to(begun, "A"))
    assert not new_editor(begun).allows_allocation(all_to(begun, "B"))
    assert new_editor(linked).allows_allocation(all_to(linked, "B"))
