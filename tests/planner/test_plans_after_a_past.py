"""Searches after a past: the past stays, the day is valid, and the rest is as good as can be."""

import dataclasses
import pickle
import random
import warnings

import pytest

import sssp_deap as sssp
from sssp_deap.bounds import bounder
from tests.support.downlink_rules import cp_sat_with_downlink, random_downlink
from tests.support.instances import SETUPS, brute_force, crowded_instance, random_instance
from tests.support.linked import with_links
from tests.support.small_fleets import every_plan, small

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


def planned(problem, rounds=10, algorithm="plan"):
    return sssp.plan(problem, algorithm, seed=0, max_generations=rounds, workers=1)


def some_plan(problem, seed):
    """A poor plan, so that there is something to gain."""
    rng, draft = random.Random(seed), sssp.Draft(problem, early=False)
    random.seed(seed)
    windows = range(len(problem.instance.windows))
    draft.draw(rng.sample(windows, len(windows) * 3 // 4), spread=1)
    return sssp.make_result(problem, draft)


def before(actions, now_s):
    return sorted(one for one in actions if one.start_s < now_s)


def assert_keeps(plan, first, now_s):
    assert before(plan.observations, now_s) == before(first.observations, now_s)
    assert before(plan.contacts, now_s) == before(first.contacts, now_s)
    assert sssp.check(first.fleet, plan) and plan.weight >= first.weight - 1e-9


@pytest.mark.slow
@pytest.mark.parametrize("setup", SETUPS)
def test_small_days_equal_brute_force(setup):
    for seed in range(14):
        instance = random_instance(seed, setup, 6)
        instance = with_links(instance, seed) if seed % 3 else instance
        first, now_s = some_plan(instance, seed), 6 + seed * 1.5
        plan = planned(instance.after(first, now_s))
        assert_keeps(plan, first, now_s)
        best = brute_force(instance, before(first.observations, now_s), now_s)
        assert plan.weight == pytest.approx(best, abs=1e-6) and best - 1e-6 <= plan.bound


@pytest.mark.parametrize("seed", range(12))
def test_memory_and_contacts_carry_over(seed):
    instance = random_downlink(seed, 8)
    instance = with_links(instance, seed) if seed % 4 == 3 else instance
    first, now_s = some_plan(instance, seed), 8 + 1.5 * seed
    plan = planned(instance.after(first, now_s))
    assert_keeps(plan, first, now_s)
    past = before(first.observations, now_s), before(first.contacts, now_s), now_s
    assert plan.weight == pytest.approx(cp_sat_with_downlink(instance, *past), abs=1e-4)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the battery's margin")
@pytest.mark.parametrize("seed", range(3))
def test_battery_and_heat_carry_over(seed):
    battery, heat = sssp.Battery(9, 9, 10, 450, 300, 120), sssp.Thermal(200, 20, 28)
    fleet = small(seed, sssp.RollPitchSetup(2, 1, 2), heat, battery)
    first = some_plan(fleet, seed)
    now_s = min(one.start_s for one in first.observations) + 1
    plan, past = planned(fleet.after(first, now_s)), before(first.observations, now_s)
    assert_keeps(plan, first, now_s)
    days = (day for day in every_plan(fleet) if before(day, now_s) == past)
    assert plan.weight == max(sum(fleet.weights[fleet.index[o.id]] for o in day) for day in days)


@pytest.fixture(scope="module")
def day():
    """A fleet with every resource and every link."""
    fleet = sssp.load("fleet-1000-downlink")
    battery, heat = sssp.Battery(60, 40, 25, 450, 300, 90), sssp.Thermal(600, 120, 28)
    targets = [dataclasses.replace(one, stereo=n % 4 == 0) for n, one in enumerate(fleet.targets)]
    memory = dataclasses.replace(fleet.spacecraft[0].memory, downlink_w=40)
    members = [dataclasses.replace(one, battery=battery, memory=memory) for one in fleet.spacecraft]
    fleet = fleet.replace(spacecraft=members[:2], targets=targets[:120], thermal=heat)
    first = planned(fleet.replace(targets=fleet.targets[:80]), 2)
    half = [one for one in first.observations if one.id.endswith("/1")][1]
    return fleet, first, half.start_s + 1


@pytest.mark.parametrize("algorithm", ["plan", "memetic", "greedy", "ga", "tcdga", "sa", "alns"])
def test_every_algorithm_takes_new_requests_and_finishes_a_pair_that_has_begun(day, algorithm):
    fleet, first, now_s = day
    later = fleet.after(first, now_s)
    later.instance.memo["bound"] = fleet.weights.sum()
    plan = sssp.plan(later, algorithm, seed=1, max_evaluations=4, workers=1)
    assert before(plan.observations, now_s) == before(first.observations, now_s)
    assert before(plan.contacts, now_s) == before(first.contacts, now_s)
    assert sssp.check(fleet, plan) and (plan.weight > first.weight or algorithm == "ga")


def test_a_lost_satellite_keeps_its_past_and_its_half_pair_earns_nothing(day):
    fleet, first, now_s = day
    half = next(one for one in first.observations if one.start_s == now_s - 1)
    with pytest.warns(UserWarning, match="has begun and cannot be finished"):
        plan = planned(fleet.after(first, now_s, lost=[half.satellite]), 3)
    own = [one for one in (*plan.observations, *plan.contacts) if one.satellite == half.satellite]
    assert half in own and max(one.start_s for one in own) < now_s
    assert plan.by_target[half.id[:-2]].weight == 0 and plan.past_weight < plan.weight
    assert plan.gap == pytest.approx((plan.bound - plan.weight) / (plan.bound - plan.past_weight))
    assert "of what is still open" in str(plan) and "no window left" in plan.unserved.values()
    assert "now" in sssp.plotting.plot_fleet_timeline(plan).get_legend_handles_labels()[1]


@pytest.mark.parametrize("seed", range(6))
def test_replanning_again_and_again_with_losses_stays_valid(seed):
    problem = with_links(random_downlink(seed, 14, 70), seed, spread=4)
    problem.memo["bound"] = problem.weights.sum()
    plan = some_plan(problem, seed)
    for now_s, lost in (15, []), (30, ["B"]), (45, []):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*cannot be finished")
            problem, earlier = problem.after(plan, now_s, lost=lost), plan
        problem.memo["bound"] = problem.weights.sum()
        plan = planned(problem, 1, ["alns", "sa", "memetic"][seed % 3])
        toolbox = sssp.make_toolbox(problem, encoding="permutation", decoder="append")
        genes = toolbox.individual()
        weight = sssp.make_result(problem, toolbox.decode(genes)).weight
        assert toolbox.evaluate(genes)[0] == pytest.approx(weight)
        assert before(plan.observations, now_s) == before(earlier.observations, now_s)
    assert all(one.start_s < 30 for one in plan.observations if one.satellite == "B")


@pytest.fixture
def line():
    windows = [W("A", name, 10 * n, 10 * n + 25, 5, n + 1) for n, name in enumerate("abcd")]
    first = [("A", "a", 0, 5), ("A", "b", 15, 20), ("A", "d", 40, 45)]
    return sssp.Instance(windows, sssp.ConstantSetup(2)).after(first, 16), first


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        ([("A", "a", 0, 5)], "b on A at 15 s: began before second 16, and must stay as it was"),
        ([("A", "a", 1, 6), ("A", "b", 15, 20)], "a on A at 1 s: is not of the past"),
    ],
)
def test_the_checker_holds_a_plan_to_the_past(line, plan, fault):
    assert fault in str(sssp.check(line[0], plan))


def test_no_edit_removes_the_past(line):
    draft = sssp.Draft(line[0])
    assert (len(draft), draft.remove(["a", "b"]), draft.insert(["d", "c"])) == (2, 0, 2)
    assert sssp.make_result(line[0], [-1] * 4).weight == 3


def test_changes_are_the_promised_observations_that_are_dropped_or_moved(line):
    later, first = line
    toolbox = sssp.make_toolbox(later, ["changes"])
    for rest, changes in ([], 1), ([("A", "d", 41, 46)], 1), ([("A", "c", 22, 27), first[2]], 0):
        plan = [*first[:2], *rest]
        assert toolbox.evaluate(plan) == toolbox.evaluate(toolbox.encode(plan)) == (changes,)
    with pytest.raises(sssp.InputError, match="needs a promised plan"):
        sssp.make_toolbox(later.replace(past=None), ["changes"])


@pytest.mark.parametrize("algorithm", ["nsga2", "plan"])
def test_a_front_trades_weight_against_changes(algorithm):
    instance = crowded_instance(2, 40)
    first = some_plan(instance, 0)
    later, objectives = instance.after(first, 30), ("weight", "changes")
    front = sssp.pareto(later, algorithm, objectives=objectives, seed=1, max_generations=12)
    weights, changes = front.points.T
    assert len(weights) > 3 and changes.min() == 0 and weights.min() >= first.weight
    assert weights.max() >= 0.98 * planned(later).weight
    assert all(w <= front.bound_at(n) + 1e-9 for w, n in front.points) and front.gap < 0.2


def test_the_exact_front_keeps_the_past():
    instance = random_instance(0, "constant", 7)
    later = instance.after(some_plan(instance, 3), 14)
    front = sssp.pareto(later, "exact", objectives=("weight", "changes"))
    plans = [sssp.make_result(later, genes) for genes in front.schedules]
    assert [[one.weight, one.changes] for one in plans] == front.points.tolist()
    assert front.points[:, 0].max() == planned(later).weight


def test_a_past_survives_files(line, day, tmp_path):
    for later in line[0], day[0].after(*day[1:]):
        sssp.save(later, tmp_path / "later.toml")
        assert sssp.load(tmp_path / "later.toml") == later == pickle.loads(pickle.dumps(later))


@pytest.mark.parametrize(
    ("make", "error", "fault"),
    [
        (lambda p, first: p.after(first, 10), sssp.InputError, "already fixed up to 16 s"),
        (lambda p, first: p.after(first[1:], 30), sssp.InfeasibleError, "does not keep the past"),
        (
            lambda p, first: p.after(first, 30, lost=["B"]),
            sssp.InputError,
            "unknown lost satellite",
        ),
        (
            lambda p, _: p.replace(windows=p.windows[1:], ids=None),
            sssp.InputError,
            "must stay a request",
        ),
        (lambda p, _: planned(p.replace(setup_s=20)), sssp.InfeasibleError, "past is not valid"),
    ],
)
def test_a_past_that_does_not_fit_is_refused(line, make, error, fault):
    with pytest.raises(error, match=fault):
        make(*line)


def downlinked(windows, contact_windows, **rules):
    memory = sssp.Memory(20, 0, 1, 1)
    rules = {"memory": memory, "contact_windows": contact_windows, "delivered_only": True} | rules
    return sssp.Instance(windows, sssp.ConstantSetup(1), **rules)


@pytest.mark.parametrize("promised_to", [None, "b"])
def test_a_past_image_that_can_still_be_delivered_stays_open(promised_to):
    windows = [W("a", "big", 0, 10, 10, 100), W("b", "small", 0, 10, 10, 1)]
    day = downlinked(windows, [("a", "g", 70, 80), ("b", "g", 70, 80)])
    first = [("a", "big", 0, 10), ("b", "small", 0, 10)]
    if promised_to:
        first = sssp.make_result(day, first, contacts=[(promised_to, "g", 70, 80)])
    later = day.after(first, 20)
    plan = planned(later)
    assert (plan.weight, plan.bound, later.weights.tolist()) == (100, 100, [100, 1])


def test_the_station_goes_to_the_heavier_past_without_the_solver(monkeypatch):
    monkeypatch.setattr(bounder, "stride_for", lambda tables: None)
    windows = [W("a", "big", 0, 10, 10, 100), W("b", "small", 0, 10, 10, 1)]
    day = downlinked(windows, [("a", "g", 70, 80), ("b", "g", 70, 80)])
    first = sssp.make_result(day, [w[:4] for w in windows], contacts=[("b", "g", 70, 80)])
    assert planned(day.after(first, 20)).weight == 100


@pytest.mark.filterwarnings("ignore:.*cannot be finished")
@pytest.mark.parametrize("now_s", [18, 28])
def test_a_lost_pair_leaves_its_areas_whole_as_it_was(now_s):
    ids = ["s1/1", "s1/2", "s2/1", "s2/2"]
    windows = [W("a", name, 10 * n, 10 * n + 5, 5, 25) for n, name in enumerate(ids)]
    area = sssp.Coverage(ids, [(0.4, 0.1), (0.7, 0.4)])
    links = [sssp.Together(ids[:2]), sssp.Together(ids[2:]), area]
    day = sssp.Instance(windows, sssp.ConstantSetup(1), links=links)
    plan = planned(day.after([w[:4] for w in windows], now_s, lost=["a"]))
    assert plan.weight == pytest.approx(20) and plan.gap == 0  # the curve at half of 100


@pytest.mark.parametrize("worth", [lambda window, at: 7.0, sssp.Lateness(0, 0.5)])
def test_a_lost_pair_earns_nothing_under_a_worth_rule(worth):
    windows = [W("a", "p1", 0, 5, 5, 20), W("a", "p2", 20, 25, 5, 20)]
    day = sssp.Instance(windows, worth=worth, links=[sssp.Together(["p1", "p2"])])
    with pytest.warns(UserWarning, match="It earns nothing"):
        plan = planned(day.replace(setup_s=1).after([w[:4] for w in windows], 10, lost=["a"]))
    assert (plan.weight, plan.bound, plan.gap) == (0, 0, 0)


@pytest.mark.parametrize(("same", "weight"), [((), 40), ("satellite", 30)])
def test_another_satellite_may_finish_a_pair_that_is_given_up(same, weight):
    first = [W("a", "p1", 0, 5, 5, 20), W("a", "p2", 20, 25, 5, 20)]
    others = [W("b", "p2", 30, 35, 5, 20), W("b", "rival", 30, 35, 5, 30)]
    day = sssp.Instance(
        first + others, sssp.ConstantSetup(1), links=sssp.Together(["p1", "p2"], same)
    )
    with pytest.warns(UserWarning, match="unless a plan finishes it in another way"):
        plan = planned(day.after([w[:4] for w in first], 10, lost=["a"]))
    assert (plan.weight, plan.gap) == (weight, 0)


def test_a_pair_whose_rest_can_no_longer_be_delivered_is_given_up():
    windows = [W("a", "p1", 0, 2, 2, 2), W("a", "p2", 38, 40, 2, 2), W("a", "x", 18, 20, 2, 5)]
    contacts = [("a", "g", 5, 30), ("a", "g", 50, 60)]
    day = downlinked(windows, contacts, links=[sssp.Together(["p1", "p2"])])
    first = planned(day)
    with pytest.warns(UserWarning, match="cannot be finished"):
        plan = planned(day.replace(contact_windows=contacts[:1]).after(first, 10))
    assert (first.weight, plan.weight, plan.bound) == (9, 5, 5)
    with pytest.raises(sssp.InfeasibleError, match="change the problem first"):
        planned(day.after(first, 10).replace(contact_windows=contacts[:1]))


@pytest.mark.parametrize(
    ("now_s", "left", "contacts"),
    [(20, [], [(70, 80)]), (53, [("a", "g", 50, 54)], [(50, 54), (70, 76)])],
)
def test_a_contact_that_is_called_off_is_only_a_broken_promise(now_s, left, contacts):
    day = downlinked([W("a", "x", 0, 10, 10, 5)], [("a", "g", 50, 60), ("a", "g", 70, 80)])
    outage = day.replace(contact_windows=[*left, ("a", "g", 70, 80)])
    plan = planned(outage.after(planned(day), now_s))
    assert [one[2:] for one in plan.contacts] == contacts and plan.weight == 5


def test_an_image_that_stays_on_board_costs_nothing_under_lateness():
    windows = [W("a", "x", 30, 34, 4, 10), W("b", "y", 40, 44, 4, 5)]
    contacts = [("a", "g1", 50, 60), ("b", "g2", 50, 60)]
    day = downlinked(windows, contacts, worth=sssp.Lateness({"x": 0}, {"x": 0.25}))
    later = day.after(planned(day), 35, lost=["a"])
    toolbox = sssp.make_toolbox(later)
    assert (planned(later).weight, toolbox.evaluate(toolbox.individual())) == (5, (5,))


def test_a_lost_satellite_does_not_come_back_unremarked():
    windows = [sssp.Window("s1", "a", 100, 110, 10), sssp.Window("s2", "b", 200, 210, 10)]
    day = sssp.Instance(windows)
    later = day.after([], 50, lost=["s1"])
    plan = sssp.make_result(later, [("s2", "b", 200, 210)])
    with pytest.warns(UserWarning, match="made with s1 lost"):
        assert not day.after(plan, 60).past.lost
    with warnings.catch_warnings(action="error"):
        assert later.after(plan, 60).past.lost == day.after(plan, 60, lost=["s1"]).past.lost
