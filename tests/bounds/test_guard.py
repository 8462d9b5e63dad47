"""A bound that a valid plan exceeds is never shown."""

import dataclasses
import pickle

import pytest

import sssp_deap as sssp
from sssp_deap.bounds import bounder
from sssp_deap.bounds.guard import FalseBoundWarning, guard_bound
from sssp_deap.plans import building
from tests.bounds.counted import counted_plan
from tests.support.instances import crowded_instance
from tests.support.passes import ROOT

pytestmark = pytest.mark.xdist_group("bound")
W = sssp.Window
FAULTS = ROOT / "tests" / "faults"


class TestAFalseBound:
    instance = crowded_instance(2)

    def test_is_replaced_in_the_planner_which_searches_on(self, monkeypatch):
        monkeypatch.setattr(bounder, "capacity_bound", lambda _: 3.0)
        with pytest.warns(FalseBoundWarning, match="the bound 3 is false"):
            plan = counted_plan(self.instance.replace(), 6)
        assert plan.bound == self.instance.weights.sum() and plan.gap > 0
        assert (plan.stop_reason, plan.generations) == ("generations", 6)

    def test_is_replaced_for_anyones_plan(self, monkeypatch):
        observations = counted_plan(self.instance).observations
        monkeypatch.setattr(building, "upper_bound", lambda _: 3.0)
        with pytest.warns(FalseBoundWarning):
            assert sssp.make_result(self.instance.replace(), observations).gap > 0

    def test_is_replaced_in_a_stored_plan(self):
        stored = dataclasses.replace(counted_plan(self.instance.replace()))
        vars(stored)["bound"] = 3.0
        with pytest.warns(FalseBoundWarning):
            assert pickle.loads(pickle.dumps(stored)).gap > 0

    def test_is_left_out_of_a_report(self, tmp_path, monkeypatch, recwarn):
        """One run meets its false bound, and only another shows it to be false."""

        def idle(problem):
            return []

        options = {"out": tmp_path, "seeds": 1, "workers": 1, "max_evaluations": 3}
        with monkeypatch.context() as patch:
            patch.setattr(building, "upper_bound", lambda _: 3.0)
            sssp.sweep([self.instance.replace()], [idle], **options)
        study = sssp.sweep([self.instance.replace()], [idle, "plan"], **options)
        with pytest.warns(UserWarning, match="those bounds are false"):
            assert f"The bound is {study.runs.optimum.max():g}" in sssp.report(study).read_text()


@pytest.mark.parametrize("algorithm", ["plan", "memetic", "greedy"])
def test_rounding_about_an_optimum_of_zero_is_no_false_bound(algorithm):
    for seed in range(6):
        instance = sssp.load(FAULTS / "optimum-of-zero.toml")
        plan = sssp.run(instance, algorithm, seed=seed, max_evaluations=3)
        assert (plan.weight, plan.bound, plan.gap) == pytest.approx((0, 0, 0), abs=1e-12)


def test_only_more_than_rounding_makes_a_bound_false():
    instance = sssp.Instance([W("s", "a", 0, 9, 5, 2), W("s", "b", 0, 9, 5, 3)])
    assert guard_bound(4, 3, instance) == 4
    assert guard_bound(3 - 1e-14, 3, instance) == 3
    with pytest.warns(FalseBoundWarning):
        assert guard_bound(2.999, 3, instance) == 2 + 3
