"""The Lagrangian relaxation bounds every plan, on every time grid."""

import dataclasses
import math

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.bounds.lagrangian import subgradient
from sssp_deap.bounds.lagrangian.relaxation import Descent, Relaxation
from sssp_deap.engine import labelling
from sssp_deap.engine.pausing import finish
from sssp_deap.engine.tables.problem_data import problem_data
from tests.support.instances import SETUPS, cp_sat, crowded_instance, random_instance
from tests.support.small_fleets import small

pytestmark = pytest.mark.xdist_group("bound")
W = sssp.Window


def relaxation_at_shift(instance, shift):
    relaxation = Relaxation(problem_data(instance))
    relaxation.labelling.set_resolution(relaxation.labelling.resolution.at(shift))
    return relaxation


@pytest.mark.parametrize("setup", SETUPS)
def test_prices_bound_the_optimum_on_every_time_grid(setup):
    for seed in range(12):
        instance = random_instance(seed, setup, 5, 20, 11)
        best = sssp.plan(instance, max_generations=1, workers=1).weight  # by dynamic programming
        for shift in range(4):
            relaxation = relaxation_at_shift(instance, shift)
            descent = Descent(
                relaxation, np.zeros(relaxation.requests.size + relaxation.limits.rows)
            )
            values = [finish(descent.step(0.1, 0.3, math.inf)).value for _ in range(25)]
            assert best <= min(values) + 1e-12, (seed, shift)


def longest_priced_path(fleet, visit_price, turn_price):
    """By plain dynamic programming over all starts. A path may come back, but not at once."""
    instance, starts = fleet.instance, []
    for n, window in enumerate(instance.windows):
        starts += [(start_s, n) for start_s in window.starts_s[:: instance.step_s]]
    start_s, window = np.array(sorted(starts)).T
    end_s, setup = start_s + instance.arrays.duration_s[window], instance.setups[0]
    leaving, arriving = instance.pointing(window, end_s), instance.pointing(window, start_s)
    turn_s = setup.seconds(leaving[:, None], arriving[None])
    fits = (start_s - end_s[:, None] >= turn_s - 1e-6) & (window[:, None] != window)
    gain = instance.arrays.weight[window] - visit_price * instance.arrays.duration_s[window]
    total = np.zeros(len(starts))
    for k in range(len(starts)):
        arrivals = (total - turn_price * turn_s[:, k])[fits[:, k]]
        total[k] = gain[k] + arrivals.max(initial=-turn_price * setup.settling_s)
    return max(0, total.max())


@pytest.mark.parametrize("setup", [sssp.RollPitchSetup(2, 1, 3), sssp.SlewSetup(1.5, 0.3, 2)])
@pytest.mark.parametrize("seed", range(3))
def test_turns_are_priced_by_their_starts(seed, setup):
    fleet = small(seed, setup, battery=sssp.Battery(50, 50, 0, 360, 720, 0), step_s=1, requests=8)
    fleet = fleet.replace(spacecraft=fleet.spacecraft[:1])
    price, values = 0.7, []
    for shift in range(4):
        relaxation = relaxation_at_shift(fleet.instance, shift)
        prices = np.r_[np.zeros(relaxation.requests.size), np.full(relaxation.limits.rows, price)]
        values.append(finish(relaxation.solve(prices)).value - 50 * price)
    exact = longest_priced_path(fleet, 0.1 * price, 0.2 * price)
    assert 0 < exact <= min(values) and values[0] < exact + 0.02 and values[3] < 1.4 * exact


def test_a_solve_that_pauses_or_is_given_up_ends_the_same(monkeypatch):
    instance = crowded_instance(1, 60)
    prices = instance.weights / 3
    whole = finish(relaxation_at_shift(instance, 0).solve(prices))
    monkeypatch.setattr(labelling, "_CALL_WORK", 50)
    relaxation, pauses = relaxation_at_shift(instance, 0), iter(range(8))
    assert finish(relaxation.solve(2 * prices), lambda: next(pauses) > 5) is None
    assert sum(1 for _ in relaxation.solve(prices)) > 20
    assert finish(relaxation.solve(prices)).value == whole.value


def test_more_spans_can_be_remembered_than_there_are_bits():
    """Pairs far apart, in windows that all overlap. A path would shuttle within a pair."""
    ids = [f"t{n}" for n in range(160)]
    matrix = np.where(np.arange(160)[:, None] // 2 == np.arange(160) // 2, 0, 6)
    windows = [W("s", name, 0, 16, 2, 1 + n / 1000) for n, name in enumerate(ids)]
    relaxation = relaxation_at_shift(sssp.Instance(windows, sssp.MatrixSetup(ids, matrix)), 0)
    for _ in range(400):
        solution = finish(relaxation.solve(np.zeros(160)))
        relaxation.labelling.forbid_cycles(solution.visits["span"])
    assert np.count_nonzero(relaxation.labelling.span_info["bit"]) > 63
    assert solution.value == pytest.approx(4 + (156 + 157 + 158 + 159) / 1000)


def test_a_labelling_that_grows_too_large_forgets_cycles_and_is_still_a_bound(monkeypatch):
    """Any six of twelve requests fit, in any order, so there is a label for each set of them."""
    windows = [W("s", f"t{n}", 0, 12, 2, 1 + n / 100) for n in range(12)]
    values, works = [], []
    for swollen_work in math.inf, -math.inf:
        monkeypatch.setattr(labelling, "_SWOLLEN_WORK", swollen_work)
        relaxation = relaxation_at_shift(sssp.Instance(windows, sssp.ConstantSetup(0)), 0)
        for span in range(12):
            relaxation.labelling.add_to_memory(span, np.arange(12))
        values.append(finish(relaxation.solve(np.zeros(12))).value)
        works.append(relaxation.labelling.work)
    assert values[0] == pytest.approx(6.51) and values[0] <= values[1] and works[1] < works[0] / 2


@pytest.mark.slow
def test_a_fine_time_grid_is_bounded_through_a_coarse_one(monkeypatch):
    """Each second is 3,000 ticks here, and some windows have more starts than a node can number."""
    instance = crowded_instance(0, 40)
    windows = [*instance.windows, W("A", "long", 0, 120, 5, 4, 0, 0)]
    ticks = [
        w._replace(open_s=3000 * w[2], close_s=3000 * w[3], duration_s=3000 * w[4]) for w in windows
    ]
    best = cp_sat(instance.replace(windows=windows))
    monkeypatch.setattr(subgradient, "STAGES", subgradient.STAGES[:3])
    plan = sssp.plan(
        sssp.Instance(ticks, sssp.ConstantSetup(9000)), seed=0, max_generations=20, workers=1
    )
    assert plan.weight <= best <= plan.bound <= 1.03 * best


def test_no_plan_has_more_light_than_the_bound_allows():
    """Images at shadows' edges cut the grid on which the checker judges light."""
    fleet = sssp.generate_fleet(2, 1500, 8, seed=3)
    vast = sssp.Battery(1e6, 1e3, 0, 0, 0, 3600)
    members = [dataclasses.replace(one, battery=vast) for one in fleet.spacecraft]
    fleet = fleet.replace(spacecraft=members)
    for plan in sssp.make_result(fleet, []), sssp.plan(fleet, seed=0, max_generations=0):
        for store, member in zip(fleet.instance.stores(safe=False), members, strict=True):
            time_s, level_wh = plan.battery_curve(member.id)
            edges_s = np.r_[0, np.minimum(store.until_s, fleet.duration_s)]
            most_wh = store.initial + np.r_[0, np.cumsum(store.rates * np.diff(edges_s))]
            spare_wh = np.interp(time_s, edges_s, most_wh) - level_wh
            assert spare_wh.min() >= 0 and spare_wh.max() < 60
