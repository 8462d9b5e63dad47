"""How the portfolio divides rounds among the tasks. No task is run: its results are made up."""

from collections import Counter

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.bounds.bounder import Bounder
from sssp_deap.engine.shared_state import Prices, SharedState
from sssp_deap.planner.annealing import Annealer
from sssp_deap.planner.auction import Auction
from sssp_deap.planner.beam_search import BeamSearch
from sssp_deap.planner.milp_lns import MilpLns
from sssp_deap.planner.portfolio import _BEAM_PRIOR, Portfolio, RoundResult
from tests.support.instances import Moody
from tests.support.planner_days import new_editor, orders, shared_requests

pytestmark = pytest.mark.xdist_group("fleet")


def new_portfolio(instance, workers=1, has_prices=True, energy_limited=False):
    is_limited = np.full(len(instance.satellites), energy_limited)
    shared = SharedState(None, instance.spans.empty_plan(), energy_limited=is_limited)
    if has_prices:
        shared.prices = Prices(np.zeros(len(instance.ids)), *np.zeros((2, len(instance.spans))))
    return Portfolio(new_editor(instance), shared, 0, workers)


def shares_of(portfolio, results=None, timed=False, lengths=None):
    """For each class of task, the share of 300 rounds that it works in.

    `results` and `lengths` say, by class, what it always finds and how long its rounds take.
    """
    results, lengths, rounds = results or {}, lengths or {}, Counter()
    for _ in range(300):
        tasks = portfolio.tasks_for_timed_round() if timed else portfolio.tasks_for_counted_round(1)
        classes = [type(task) for task in tasks]
        found = [results.get(kind, RoundResult.NO_GAIN) for kind in classes]
        portfolio.record_round(tasks, found, max(lengths.get(kind, 1) for kind in classes))
        rounds.update(classes)
    return {kind: count / 300 for kind, count in rounds.items()}


def share_of_the_beam(results=None, lengths=None):
    return shares_of(new_portfolio(orders(0)), results, lengths=lengths)[BeamSearch]


def packing():
    windows = [sssp.Window("s", f"t{n}", 100 * n, 100 * n + 5, 5, n + 1) for n in range(6)]
    return sssp.Instance(windows, sssp.ConstantSetup(1), budgets=[sssp.Budget("images", 3)])


def sparse():
    return shared_requests(0, requests=60)


@pytest.mark.parametrize(
    "make, other",
    [
        (lambda: orders(0), {BeamSearch}),
        (sparse, {Auction}),
        (packing, {MilpLns}),
        (lambda: sparse().replace(links=[sssp.Together(["t0", "t1"])]), set()),
        (lambda: sparse().replace(setup=Moody()), set()),
    ],
)
def test_annealing_works_beside_the_method_that_suits_the_instance(make, other):
    assert shares_of(new_portfolio(make())).keys() - {Bounder} == {Annealer, *other}


def test_a_method_that_needs_prices_waits_for_them():
    assert BeamSearch not in shares_of(new_portfolio(orders(0), has_prices=False))
    assert MilpLns in shares_of(new_portfolio(packing(), has_prices=False))


def test_on_crowded_passes_that_are_short_of_energy_annealing_searches_alone():
    assert BeamSearch not in shares_of(new_portfolio(orders(0), energy_limited=True))


def test_rounds_follow_the_priors_and_then_the_successes():
    assert share_of_the_beam() == pytest.approx(_BEAM_PRIOR / (1 + _BEAM_PRIOR), abs=0.05)
    assert share_of_the_beam({BeamSearch: RoundResult.IMPROVED}) > 0.9
    assert 0.05 < share_of_the_beam({Annealer: RoundResult.IMPROVED}) < 0.25


def test_poor_plans_count_against_any_method_but_annealing():
    assert 0 < share_of_the_beam({BeamSearch: RoundResult.POOR}) < 0.1
    assert share_of_the_beam({Annealer: RoundResult.POOR}) == share_of_the_beam()


def test_a_method_with_long_rounds_gets_fewer():
    share = share_of_the_beam(lengths={BeamSearch: 5})
    beam_time = 5 * share
    assert beam_time / (beam_time + 1 - share) == pytest.approx(share_of_the_beam(), abs=0.1)


def test_no_task_is_given_to_two_threads():
    portfolio = new_portfolio(orders(0), workers=4)
    for _ in range(10):
        tasks = portfolio.tasks_for_timed_round()
        assert len(set(tasks)) == len(tasks) == 4
        portfolio.record_round(tasks, [RoundResult.NO_GAIN] * 4, 1)


@pytest.mark.parametrize(
    "make, workers, branching, share",
    [
        (sparse, 1, False, 0.5),
        (sparse, 2, False, 1),
        (sparse, 1, True, 0.3),
        (lambda: orders(0), 1, False, 0.2),  # it is crowded, and annealing has not cooled yet
    ],
)
def test_the_bounds_share_of_timed_rounds(make, workers, branching, share):
    portfolio = new_portfolio(make(), workers)
    portfolio.bounder.branching = branching
    assert shares_of(portfolio, timed=True)[Bounder] == pytest.approx(share, abs=0.01)


@pytest.mark.parametrize("timed", [False, True])
def test_a_finished_bound_gets_no_rounds(timed, monkeypatch):
    monkeypatch.setattr(Bounder, "finished", True)
    assert Bounder not in shares_of(new_portfolio(sparse()), timed=timed)
