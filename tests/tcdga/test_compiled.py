"""What the compiled engine reports. tests/api holds its results against the DEAP engine's."""

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.tcdga.compiled import driver
from tests.support.passes import Erratic
from tests.support.simple_passes import pass_with, scored, valid_schedules

pytestmark = pytest.mark.xdist_group("fleet")


def solve(problem, algorithm="tcdga", **options):
    return sssp.solve(
        problem, algorithm, engine="compiled", **{"seed": 0, "population": 10} | options
    )


def test_the_log_and_the_trace_tell_one_story(b):
    result = solve(b, "udga", max_evaluations=75)
    log = result.logbook
    assert log.header == ["gen", "nevals", "evaluations", "best", "min", "avg"]
    assert log.select("gen") == list(range(8)) and result.generations == 7
    assert log.select("nevals") == [10] * 7 + [5]
    assert log.select("evaluations") == [*range(10, 80, 10), 75]
    assert log.select("best") == log.select("min")
    assert (
        log.select("avg") == sorted(log.select("avg"), reverse=True)
        and log[0]["avg"] > log[0]["min"]
    )
    found_at, found_s, values = zip(*result.trace, strict=True)
    assert list(values) == sorted(set(log.select("best")), reverse=True)
    assert 0 < found_s[0] <= found_s[-1] <= result.elapsed_s < 1
    for evaluation, value in zip(found_at, values, strict=True):
        assert solve(b, "udga", max_evaluations=evaluation).value == value
        assert evaluation == 1 or solve(b, "udga", max_evaluations=evaluation - 1).value > value
    (best,) = result.halloffame
    assert (tuple(best), best.fitness.values, result.engine) == (
        result.starts,
        (result.value,),
        "compiled",
    )
    result.halloffame.update([scored([0] * 8, 0)])
    assert list(result.halloffame) == [[0] * 8]


@pytest.mark.parametrize(
    "limit, reason",
    [
        ({"max_generations": 9}, "generations"),
        ({"max_evaluations": 95}, "evaluations"),
        ({"stall": 4}, "stall"),
    ],
)
@pytest.mark.parametrize("batch", [0, 4])
def test_the_size_of_a_batch_changes_nothing(b, monkeypatch, limit, reason, batch):
    at_once = solve(b, **limit)
    monkeypatch.setattr(driver, "_GENES_BETWEEN_CLOCK_READS", batch * 10 * len(b.targets))
    in_batches = solve(b, **limit)
    assert in_batches == at_once and in_batches.logbook == at_once.logbook
    assert at_once.stop_reason == reason
    times_s = [*(found_s for _, found_s, _ in in_batches.trace), in_batches.elapsed_s]
    assert np.diff(times_s).min() > -1e-12


def test_the_clock_stops_a_run(b):
    result = solve(b, stall=None, time_limit_s=0.01)
    assert result.stop_reason == "time" and result.elapsed_s >= 0.01


def test_the_first_draws_are_from_the_right_distribution(a):
    """Scenario A's last target has gamma = 0. Its first has t0 = 718 s and gamma = 44.8 s."""

    def draws(algorithm):
        return np.array(
            [solve(a, algorithm, seed=seed, max_evaluations=1).starts for seed in range(150)]
        )

    cauchy, uniform = draws("tcda"), draws("uda")
    assert set(cauchy[:, -1]) == {1600} and len(set(uniform[:, -1])) > 50
    assert np.mean(abs(cauchy[:, 0] - 718) < 45) == pytest.approx(0.61, abs=0.12)


@pytest.mark.parametrize("objective", ["distance", "completion", "off_nadir"])
@pytest.mark.parametrize("setup", [sssp.ConstantSetup(2), Erratic()], ids=["constant", "erratic"])
def test_small_passes_are_solved_and_valued_rightly(objective, setup):
    problem = pass_with((1090, 1098), (1093, 1105), (1103, 1110), setup=setup)
    result = solve(problem, "udga", objective=objective, population=300, max_generations=5)
    assert result.gap == 0 and result.logbook[-1]["best"] == result.value
    assert not result.trimmed_both_ends


@pytest.mark.parametrize("setup", [sssp.ConstantSetup(2), Erratic()], ids=["constant", "erratic"])
def test_draws_trimmed_from_both_ends_are_the_valid_schedules(monkeypatch, setup):
    monkeypatch.setattr(driver, "MAX_REJECTIONS", 1)
    problem = pass_with((1100, 1160), (1101, 1108), setup=setup)
    results = [solve(problem, "uda", seed=seed, max_evaluations=1) for seed in range(400)]
    drawn = {result.starts for result in results if result.trimmed_both_ends}
    assert drawn == valid_schedules(problem)
