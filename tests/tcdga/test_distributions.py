"""The distributions of start times, against SciPy."""

import math
import random

import numpy as np
import pytest
from scipy import stats

import sssp_deap as sssp
from sssp_deap.tcdga.distributions import law_of
from tests.support.simple_passes import is_uniform


@pytest.mark.parametrize("t0, gamma, low, high", [(100, 10, 70, 130), (100.5, 10, 120, 180)])
def test_cauchy_distribution_is_scipys(t0, gamma, low, high):
    cauchy, t = stats.cauchy(t0, gamma), np.arange(low, high + 1)
    mass = cauchy.cdf(high) - cauchy.cdf(low)
    assert sssp.cauchy_pdf(t, t0, gamma, low, high) == pytest.approx(cauchy.pdf(t) / mass)
    assert sssp.cauchy_cdf(t, t0, gamma, low, high) == pytest.approx(
        (cauchy.cdf(t) - cauchy.cdf(low)) / mass
    )
    assert sssp.cauchy_pdf(low - 1, t0, gamma, low, high) == 0
    random.seed(0)
    seen = np.bincount([sssp.cauchy_draw(t0, gamma, low, high) - low for _ in range(40_000)])
    expected = cauchy.cdf(t + 0.5) - cauchy.cdf(t - 0.5)
    assert stats.chisquare(seen, 40_000 * expected / expected.sum()).pvalue > 0.001


def test_gamma_zero_is_the_nearest_second():
    assert [sssp.cauchy_draw(100, 0, *w) for w in ((0, 200), (120, 130), (0, 9))] == [100, 120, 9]


def test_a_scale_below_one_second_still_spreads_the_draws():
    draws = [sssp.cauchy_draw(100, 0.5, 0, 200) for _ in range(2000)]
    assert draws.count(100) / 2000 == pytest.approx(0.5, abs=0.04)  # the mass within one scale


def test_a_window_of_one_second():
    assert {sssp.cauchy_draw(100, 30, 7, 7) for _ in range(20)} == {7}


def test_outside_the_window():
    assert sssp.cauchy_pdf([69, 131], 100, 10, 70, 130).tolist() == [0, 0]
    assert sssp.cauchy_cdf([0, 70, 130, 900], 100, 10, 70, 130).tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize("function", [sssp.cauchy_pdf, sssp.cauchy_cdf])
@pytest.mark.parametrize(
    "gamma, low, high, named",
    [
        (0, 1, 9, "^gamma"),
        (1, 9, 9, "^high - low"),
        (1, math.nan, 9, "^low"),
        (1, 1, math.inf, "^high must"),
    ],
)
def test_bad_parameters_are_named(function, gamma, low, high, named):
    with pytest.raises(sssp.InputError, match=named):
        function(5, 5, gamma, low, high)


def test_uniform_draws_reach_both_ends(a):
    assert is_uniform([law_of("uniform")(a, 0, 600, 604) for _ in range(500)], range(600, 605))


def test_the_mixture_is_half_cauchy(a):
    """The last target has gamma = 0, so every Cauchy draw for it is 1,600 s."""
    draws = [law_of("mixed")(a, 4, 1467, 1733) for _ in range(2000)]
    assert draws.count(1600) / 2000 == pytest.approx(0.5, abs=0.04)
    assert (min(draws), max(draws)) == (1467, 1733)


def test_an_unknown_name_is_refused():
    with pytest.raises(sssp.InputError, match="unknown law 'cauchi'"):
        law_of("cauchi")
