"""Plans that repeat a request, lose weight or break a budget are scored and blamed rightly."""

import itertools

import pytest

import sssp_deap as sssp
from tests.support.passes import ROOT

pytestmark = pytest.mark.xdist_group("bound")
FAULTS = ROOT / "tests" / "faults"


def test_a_request_that_a_fleet_serves_twice_counts_once():
    fleet = sssp.load("east-asia-fleet")
    windows = [one for one in fleet.instance.windows if one.id == fleet.instance.windows[0].id]
    rows = [(w.satellite, w.id, w.open_s + 5, w.open_s + 5 + w.duration_s) for w in windows[:2]]
    assert len(rows) == 2 and sssp.make_result(fleet, rows).weight == windows[0].weight


def test_the_fitness_of_an_order_is_negative_if_its_plan_is():
    instance = sssp.load(FAULTS / "losing-pair.toml")
    toolbox = sssp.make_toolbox(instance, encoding="permutation", decoder="append")
    orders = list(itertools.permutations(range(len(instance.ids))))[::5]
    checked = [sssp.check(instance, toolbox.decode(one)).scores["weight"] for one in orders]
    assert [toolbox.evaluate(one)[0] for one in orders] == pytest.approx(checked)
    assert min(checked) == pytest.approx(-0.33, abs=0.01)


def test_a_broken_budget_names_only_observations_that_use_it():
    ids = "innocent", "b", "c"
    windows = [sssp.Window("s", name, 100 * n, 100 * n + 10, 10) for n, name in enumerate(ids)]
    budget = sssp.Budget("acme", 1, use=lambda window: float(window.id != "innocent"))
    verdict = sssp.check(sssp.Instance(windows, budgets=[budget]), [w[:4] for w in windows])
    assert "b on s at 100 s" in str(verdict) and "2 observations use 2 of 1" in str(verdict)
