"""Inserting requests, the slack that is kept for that, and undoing an insertion."""

import math

import pytest

import sssp_deap as sssp
from sssp_deap.engine.kernels.drafting import remove_all, trial_insertion, widest_gap
from sssp_deap.engine.kernels.linked_list import copy_state
from sssp_deap.fleet.rules.spans import NONE
from tests.engine.kernels.editable import Editable
from tests.support.instances import SETUPS, crowded_instance, random_instance
from tests.support.linked import with_links

pytestmark = pytest.mark.xdist_group("fleet")
SETUP_S = 3  # a crowded instance of an even seed has this constant setup


def sequence_of(plan, satellite):
    order = plan.spans.in_order(plan.starts).tolist()
    return [span for span in order if plan.spans.exact.satellite[span] == satellite]


def earliest_starts(plan, sequence):
    ticks = plan.spans.exact_ticks
    free_at = 0
    for span in sequence:
        start = max(free_at, ticks.first[span])
        free_at = start + ticks.duration[span] + SETUP_S
        yield start


def latest_starts_from_the_last(plan, sequence):
    ticks = plan.spans.exact_ticks
    start = math.inf
    for span in reversed(sequence):
        start = min(ticks.last[span], start - SETUP_S - ticks.duration[span])
        yield start


def fits_somewhere(plan, span):
    sequence = sequence_of(plan, plan.spans.exact.satellite[span])
    longer = ([*sequence[:at], span, *sequence[at:]] for at in range(len(sequence) + 1))
    last = plan.spans.exact_ticks.last
    return any((last[spans] >= list(earliest_starts(plan, spans))).all() for spans in longer)


@pytest.mark.parametrize("left_shifted", [False, True])
@pytest.mark.parametrize("seed", [0, 2, 4])
def test_a_request_is_inserted_if_and_only_if_some_position_fits(seed, left_shifted):
    plan = Editable(crowded_instance(seed, 40), left_shifted)
    for request, spans in enumerate(plan.spans.of_request):
        fits = any(fits_somewhere(plan, span) for span in spans)
        assert plan.fill([request]) == int(fits)
    assert 10 < len(plan.served) < 40
    plan.assert_valid()


@pytest.mark.parametrize("left_shifted", [False, True])
def test_the_slack_is_that_of_a_forward_and_a_backward_pass_after_each_edit(left_shifted):
    plan = Editable(crowded_instance(0, 40), left_shifted)
    for request, name in enumerate(plan.instance.ids):
        plan.fill([request])
        if request % 4 == 3:
            remove_all(plan.t, plan.state, plan.requests(name, plan.instance.ids[request - 3]))
        for satellite in range(2):
            sequence = sequence_of(plan, satellite)
            visits = plan.state.visits[sequence]
            assert visits["earliest"].tolist() == list(earliest_starts(plan, sequence))
            assert visits["latest"][::-1].tolist() == list(
                latest_starts_from_the_last(plan, sequence)
            )
            assert not left_shifted or (visits["start"] == visits["earliest"]).all()


@pytest.mark.parametrize("setup", SETUPS)
def test_a_trial_is_undone_and_foretells_the_real_insertion(setup):
    inserted = 0
    for seed in range(8):
        plan = Editable(with_links(random_instance(seed, setup, 8), seed))
        for request in range(8):
            before = plan.snapshot()
            worth_before = plan.state.totals["worth"].item()
            span, start, gain, _ = trial_insertion(plan.t, plan.state, request, 0.01)
            assert plan.snapshot() == before
            assert (plan.fill([request]) > 0) == (span != NONE)
            assert plan.state.totals["worth"].item() == pytest.approx(worth_before + gain)
            if span != NONE:
                assert plan.starts[span] == start
                inserted += 1
        plan.assert_valid()
    assert inserted > 10


def test_a_trial_counts_each_request_that_would_fit_alone():
    windows = [sssp.Window("s", name, 0, 5, 5) for name in "abc"]
    plan = Editable(sssp.Instance(windows))
    assert plan.fill(range(3), trial=True) == 3 and not plan.served
    assert plan.fill(range(3)) == 1


def test_editing_a_copy_leaves_the_original_as_it_was():
    plan = Editable(with_links(crowded_instance(1, budgets=[sssp.Budget("n", 6)]), 1, "coverage"))
    plan.fill_at_random(0)
    before = plan.snapshot(), plan.state.spent.tolist(), plan.state.covered.tolist()
    assert remove_all(plan.t, copy_state(plan.state), plan.requests(*plan.served)) > 5
    assert (plan.snapshot(), plan.state.spent.tolist(), plan.state.covered.tolist()) == before
    plan.assert_valid()


@pytest.mark.parametrize("seed", range(4))
def test_the_widest_gap_is_the_longest_run_of_starts_that_the_checker_allows(seed):
    plan = Editable(crowded_instance(seed, 16))
    plan.fill(range(7))
    widths = set()
    for span, request in enumerate(plan.spans.exact.request):
        if plan.state.server[request] != NONE:
            continue
        runs = [[]]
        for _, start in plan.options(span):
            starts = plan.starts
            starts[span] = start
            if sssp.check(plan.instance, plan.spans.observations(starts)):
                runs[-1].append(start)
            else:
                runs.append([])
        first, last = widest_gap(plan.t, plan.state, span)
        assert list(range(first, last + 1)) == max(runs, key=len)
        widths.add(last + 1 - first)
    assert min(widths) == 0 and max(widths) > 1
