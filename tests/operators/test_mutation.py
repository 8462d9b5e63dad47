"""`mut_ruin`, `mut_replan` and `mut_cauchy`."""

import random
from collections import Counter

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.engine.local_search import LocalSearch
from tests.operators.problems import (
    TWO_OBJECTIVES,
    at_angles,
    early_or_heavy,
    fixed,
    individual_weight,
    scored,
    separate_requests,
)
from tests.support.instances import brute_force

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


#: With these settings a move is accepted just when it loses no weight.
DESCENT = {"temperature": 0, "time_price": 0, "keep_gains": False}


def long_or_short():
    """The first request weighs more, and the second takes far less time."""
    windows = [fixed("long", 0, 100, 5), fixed("short", 50, 2, 4)]
    return sssp.Instance(windows, sssp.ConstantSetup(1))


def outcomes(mutate, genes, problem, times=30, **options):
    """The distinct results of mutating these genes many times."""
    return {tuple(mutate(list(genes), problem, **options)[0]) for _ in range(times)}


@pytest.fixture
def annealings(monkeypatch):
    """The settings and the number of moves of each annealing run, which is then skipped."""
    calls = []

    def record(search, starts, params, moves):
        calls.append((params, moves))
        return starts

    monkeypatch.setattr(LocalSearch, "anneal", record)
    return calls


@pytest.mark.parametrize("mutate", [sssp.mut_ruin, sssp.mut_replan, sssp.mut_cauchy])
def test_a_mutation_works_in_place_and_deletes_the_fitness_only_of_a_changed_plan(mutate):
    problem = separate_requests(1)
    empty, full = scored([-1], 0), scored([0], 1)
    assert mutate(empty, problem)[0] is empty and empty == [0] and not empty.fitness.valid
    assert mutate(full, problem)[0] is full and full == [0] and full.fitness.valid


def test_more_moves_reach_more_of_the_plan():
    problem = separate_requests(20)
    served = [sssp.mut_ruin([-1] * 20, problem, moves)[0].count(0) for moves in (0, 2, 500)]
    assert 0 == served[0] < served[1] < served[2] == 20


def test_only_a_hot_search_accepts_a_loss_and_keep_gains_undoes_it():
    problem = long_or_short()
    assert outcomes(sssp.mut_ruin, [0, -1], problem, **DESCENT) == {(0, -1)}
    hot = {"temperature": 5, "time_price": 0}
    assert (-1, 0) in outcomes(sssp.mut_ruin, [0, -1], problem, keep_gains=False, **hot)
    assert outcomes(sssp.mut_ruin, [0, -1], problem, **hot) == {(0, -1)}


@pytest.mark.parametrize("time_price, expected", [(0.15, (0, -1)), (0.3, (-1, 0))])
def test_a_price_on_time_trades_weight_for_free_seconds(time_price, expected):
    """The swap loses a fifth of the weight, and frees 98 % of the time."""
    options = DESCENT | {"time_price": time_price}
    assert outcomes(sssp.mut_ruin, [0, -1], long_or_short(), **options) == {expected}


def test_a_request_that_displaces_many_needs_a_long_run():
    small = [fixed(f"t{n}", 20 * n, 10) for n in range(12)]
    problem = sssp.Instance([*small, fixed("big", 0, 230, 100)], sssp.ConstantSetup(1))
    genes = [0] * 12 + [-1]
    assert outcomes(sssp.mut_ruin, genes, problem, 5, longest_run=1, **DESCENT) == {tuple(genes)}
    assert (*[-1] * 12, 0) in outcomes(sssp.mut_ruin, genes, problem, 5, longest_run=40, **DESCENT)


@pytest.mark.parametrize("offers", [1, 3, 10])
def test_one_move_inserts_at_most_its_offers(offers):
    problem = sssp.Instance([W("s", f"t{n}", 0, 900, 5) for n in range(20)], sssp.ConstantSetup(1))
    children = outcomes(sssp.mut_ruin, [-1] * 20, problem, 10, moves=1, offers=offers)
    assert max(20 - child.count(-1) for child in children) == offers


@pytest.mark.parametrize(
    "replan, least, most", [(0, 0, 0), (None, 0, 0), (0.5, 12, 28), (1, 40, 40)]
)
def test_replan_is_the_chance_of_a_path_search(replan, least, most):
    """With no moves, only a path search can fill the plan."""
    problem = separate_requests(3)
    children = [sssp.mut_ruin([-1] * 3, problem, 0, replan=replan)[0] for _ in range(40)]
    assert least <= children.count([0, 0, 0]) <= most


def test_by_default_most_calls_replan_where_waiting_pays(annealings):
    rising = W("s", "a", 0, 12, 10, worth=[1, 2, 9])
    outcomes(sssp.mut_ruin, [-1], separate_requests(1), 50)
    assert len(annealings) == 50
    assert (2,) in outcomes(sssp.mut_ruin, [-1], sssp.Instance([rising]), 50)
    assert 50 < len(annealings) < 62


@pytest.mark.parametrize(
    "windows, objectives, moves",
    [
        (3, ("weight",), 100),
        (3, ("count",), 100),
        (3315, ("weight",), 100),
        (3315, ("count",), 110),
    ],
)
def test_the_default_number_of_moves(annealings, windows, objectives, moves):
    sssp.mut_ruin([-1] * windows, separate_requests(windows), objectives=objectives)
    assert [call[1] for call in annealings] == [moves]


@pytest.mark.parametrize("vector, genes, best", [((1, 0), [0], [1]), ((0, 1), [1], [0])])
def test_the_search_follows_the_direction_or_else_the_heading(vector, genes, best):
    problem = early_or_heavy()
    individual = scored(genes, 0, 0)
    individual.heading = vector[::-1]
    sssp.mut_ruin(individual, problem, objectives=TWO_OBJECTIVES, direction=vector)
    assert (individual, individual.heading) == (best, vector)
    individual[:] = genes
    sssp.mut_ruin(individual, problem, objectives=TWO_OBJECTIVES, veer=0)
    assert (individual, individual.heading) == (best, vector)


def test_observations_that_lower_the_weighted_sum_are_dropped_first():
    """Two of the four are less sharp than the plan's mean, though sharper than that of all."""
    problem = at_angles(0, 20, 5, 20, 60)
    (child,) = sssp.mut_ruin([0, 0, 0, 0, -1], problem, 0, objectives=["quality"])
    assert child == [0, -1, 0, -1, -1]


@pytest.mark.parametrize("options, sigma", [({"veer": 0.05}, 0.05), ({}, 0.3)])
def test_veer_is_the_sigma_of_a_log_normal_factor_on_each_weight(options, sigma):
    problem = early_or_heavy()
    log_ratios = []
    for _ in range(100):
        individual = scored([0], 0, 0)
        individual.heading = 0.5, 0.5
        sssp.mut_ruin(individual, problem, 0, objectives=TWO_OBJECTIVES, **options)
        log_ratios.append(np.log(individual.heading[0] / individual.heading[1]))
    assert np.std(log_ratios) == pytest.approx(sigma * 2**0.5, rel=0.2)


@pytest.mark.parametrize(
    "options, expected",
    [
        ({"direction": (1, 0)}, (400, 1.2, 0.2, 3, 8)),
        ({"direction": (1, 0), "heavy_end": 7}, (70, 1.2, 0.2, 3, 8)),
        ({"direction": (1, 0), "longest_run": 2, "offers": 5}, (400, 1.2, 0.2, 2, 5)),
        ({"direction": (1, 0.01)}, (10, 0.6, 0.6, 6, 20)),
        ({"objectives": ("weight",)}, (10, 0.6, 0.6, 6, 20)),
    ],
)
def test_only_weight_alone_among_several_objectives_is_the_heavy_end(annealings, options, expected):
    usual = {"objectives": TWO_OBJECTIVES, "temperature": 0.6, "longest_run": 6, "offers": 20}
    sssp.mut_ruin([0], early_or_heavy(), 10, **usual | options)
    ((params, moves),) = annealings
    found = moves, params.hot, params.cold, params.longest_run, params.most_offers
    assert found == pytest.approx(expected)


def test_replanning_one_satellite_without_blur_finds_its_optimum():
    for _ in range(5):
        windows = [
            fixed(f"t{n}", random.randrange(40), random.randint(3, 12), random.randint(1, 9))
            for n in range(8)
        ]
        problem = sssp.Instance(windows, sssp.ConstantSetup(2))
        (child,) = sssp.mut_replan([-1] * 8, problem, blur=0, keep_gains=False)
        assert individual_weight(problem, child) == pytest.approx(brute_force(problem))


def test_one_call_replans_one_random_satellite():
    problem = sssp.Instance([fixed("a", 0, 10, satellite="A"), fixed("b", 0, 10, satellite="B")])
    assert outcomes(sssp.mut_replan, [-1, -1], problem) == {(0, -1), (-1, 0)}


def test_blur_can_mislead_a_replanning_and_keep_gains_undoes_it():
    problem = long_or_short()
    assert outcomes(sssp.mut_replan, [0, -1], problem, blur=0.2, keep_gains=False) == {(0, -1)}
    assert (-1, 0) in outcomes(sssp.mut_replan, [0, -1], problem, blur=2, keep_gains=False)
    assert outcomes(sssp.mut_replan, [0, -1], problem, blur=2) == {(0, -1)}


@pytest.mark.parametrize(
    "contested, own_weight, is_taken", [(0, 4, False), (1, 4, True), (1, 6, False)]
)
def test_a_contested_request_counts_half_for_another_satellite(contested, own_weight, is_taken):
    """A serves a request of weight 10, and B would have to give up its own to take that."""
    shared = [fixed("shared", 0, 10, 10, "A"), fixed("shared", 50, 10, 10, "B")]
    problem = sssp.Instance([*shared, fixed("own", 50, 10, own_weight, "B")])
    options = {"contested": contested, "blur": 0, "keep_gains": False}
    assert ((1, -1) in outcomes(sssp.mut_replan, [0, 0], problem, **options)) == is_taken


@pytest.mark.parametrize("options, most", [({"seam_s": 10}, 1), ({}, 2), ({"seam_s": 250}, 5)])
def test_a_cauchy_mutation_draws_again_only_near_one_instant(options, most):
    """With no spread, a start that is drawn again moves from gene 3 to the middle, gene 10."""
    problem = separate_requests(12, starts=21)
    children = outcomes(sssp.mut_cauchy, [3] * 12, problem, 100, spread=0, **options)
    runs = [np.flatnonzero(np.array(child) == 10) for child in children]
    assert {gene for child in children for gene in child} == {3, 10}
    assert all((np.diff(run) == 1).all() for run in runs)
    assert max(map(len, runs)) == most


def test_a_seam_of_no_width_still_has_the_window_that_it_lies_in():
    assert sssp.mut_cauchy([-1], separate_requests(1), seam_s=0) == ([0],)


def test_the_seam_reaches_to_both_sides_of_the_instant():
    problem = sssp.Instance([fixed("a", 0, 10), fixed("b", 100, 10), fixed("c", 200, 10)])
    children = Counter(tuple(sssp.mut_cauchy([-1] * 3, problem, seam_s=150)[0]) for _ in range(120))
    assert children[0, 0, -1] > 10 and children[-1, 0, 0] > 10 and children[0, 0, 0] > 0


@pytest.mark.parametrize("options, scale", [({}, 20), ({"spread": 0.02}, 4)])
def test_spread_is_the_scale_of_a_cauchy_mutation(options, scale):
    problem = sssp.Instance([W("s", "a", 0, 210, 10)])
    genes = [sssp.mut_cauchy([-1], problem, **options)[0][0] for _ in range(200)]
    median_offset = scale * np.tan(np.arctan(100 / scale) / 2)
    assert np.median(np.abs(np.array(genes) - 100)) == pytest.approx(median_offset, rel=0.3)
