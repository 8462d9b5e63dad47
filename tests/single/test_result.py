"""What a Result answers to."""

import dataclasses

import pytest

import sssp_deap as sssp


def test_scenario_and_bound_are_other_names_and_no_new_keys(a):
    result = sssp.solve(a, seed=0, max_generations=0)
    assert result.scenario is a and result.bound == result.optimum < result.value
    assert not {"scenario", "bound"} & result.fields().keys()
    assert "bound" not in result.to_dict() and result.to_dict()["scenario"] == a.name
    for name in "scenario", "bound":
        with pytest.raises(AttributeError):
            setattr(result, name, None)


def test_a_users_objective_has_no_bound(a):
    assert sssp.solve(a, seed=0, objective=lambda *_: 1, max_generations=0).bound is None


@pytest.mark.parametrize(
    "value, optimum, gap",
    [(3, 2, 0.5), (2 + 1e-12, 2, 0), (0, 0, 0), (1, 0, None), (1, None, None)],
)
def test_the_gap(a, value, optimum, gap):
    assert dataclasses.replace(sssp.solve(a, "exact"), value=value, optimum=optimum).gap == gap
