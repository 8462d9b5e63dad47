"""Permutations and random keys, and the two decoders that turn them into plans."""

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.operators.encodings import permutation
from tests.operators.problems import (
    TWO_OBJECTIVES,
    checked_weight,
    early_or_heavy,
    fixed,
    separate_requests,
    under_every_rule,
)
from tests.support.instances import SETUPS, crowded_instance

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


@pytest.mark.parametrize("setup", SETUPS)
@pytest.mark.parametrize("decoder", ["append", "insert"])
def test_every_order_decodes_to_a_valid_plan(setup, decoder):
    for n, problem in enumerate(under_every_rule(setup)):
        encoding = ("keys", "permutation")[n % 2]
        toolbox = sssp.make_toolbox(problem, encoding=encoding, decoder=decoder)
        for one in toolbox.population(n=4):
            weight = checked_weight(problem, toolbox.decode(one))
            assert toolbox.evaluate(one) == pytest.approx((weight,)) and weight > 0


def test_what_the_two_decoders_do():
    windows = [W("s", "a", 0, 60, 10), W("s", "b", 0, 12, 10), W("s", "c", 900, 920, 10)]
    instance = sssp.Instance(windows, sssp.ConstantSetup(5))

    def decoded(genes, **options):
        return [one[1:3] for one in sssp.make_toolbox(instance, **options).decode(genes)]

    assert decoded([2, 0, 1], encoding="permutation", decoder="append") == [("a", 0), ("c", 900)]
    assert decoded([0.2, 0.7, -3], encoding="keys") == [("b", 0), ("a", 15), ("c", 900)]
    for genes in [0, 1], [0, 1, 3], [0, 1, -1], [0.5, 1, 2], np.array([0.5, 1, 2]):
        with pytest.raises(sssp.InputError, match="3 whole numbers, from 0 to 2"):
            decoded(genes, encoding="permutation")
    with pytest.raises(sssp.InputError, match="toolbox.decode"):
        sssp.make_result(instance, sssp.make_toolbox(instance, encoding="keys").individual())


@pytest.mark.parametrize("keys", [[0.5], [0.1, 0.2, 0.3], [0.5, float("nan")]])
def test_keys_are_one_number_for_each_request(keys):
    with pytest.raises(sssp.InputError, match="2 numbers"):
        sssp.make_toolbox(separate_requests(2), encoding="keys").evaluate(keys)


def test_of_equal_keys_the_first_request_goes_first():
    problem = sssp.Instance([fixed(f"t{n}", 0, 10) for n in range(40)])
    keys = [0.9] * 5 + [0.5] * 35
    assert [one.id for one in sssp.make_toolbox(problem, encoding="keys").decode(keys)] == ["t5"]


def test_an_order_is_evaluated_by_the_toolboxs_objectives():
    toolbox = sssp.make_toolbox(separate_requests(2), TWO_OBJECTIVES, encoding="permutation")
    assert toolbox.evaluate([1, 0]) == (2, 10)
    assert toolbox.individual().fitness.weights == (1, -1)


@pytest.mark.parametrize("decoder", ["insert", "append"])
def test_an_encoded_plan_comes_first_by_time_and_the_rest_by_weight(decoder):
    windows = [
        fixed("late", 100, 10),
        fixed("b", 0, 10, 2),
        fixed("c", 0, 10, 3),
        fixed("d", 0, 10),
    ]
    plan = [("s", "d", 0, 10), ("s", "late", 100, 110)]
    problem = sssp.Instance(windows)
    permutations = sssp.make_toolbox(problem, encoding="permutation", decoder=decoder)
    assert permutations.encode(plan) == [3, 0, 2, 1]
    keys = sssp.make_toolbox(problem, encoding="keys", decoder=decoder)
    assert keys.encode(plan) == [0.375, 0.875, 0.625, 0.125]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("decoder", ["insert", "append"])
def test_encoding_loses_nothing_of_a_plan_that_some_order_gives(decoder):
    for seed in range(4):
        problem = crowded_instance(seed, 16)
        toolbox = sssp.make_toolbox(problem, encoding="permutation", decoder=decoder)
        for _ in range(5):
            order = toolbox.individual(blur=None)
            assert toolbox.evaluate(toolbox.encode(toolbox.decode(order))) >= toolbox.evaluate(
                order
            )


def test_requests_are_ordered_so_that_insertion_rebuilds_the_plan(monkeypatch):
    """Each request would rather have the next one's place, so the last must come first."""
    monkeypatch.setattr(permutation, "_MOST_PROMOTIONS", 0)
    planned = [fixed(f"t{n}", 100 * n, 10, 5) for n in range(4)]
    tempting = [fixed(f"t{n}", 100 * (n + 1), 10, 6) for n in range(3)]
    toolbox = sssp.make_toolbox(sssp.Instance(planned + tempting), encoding="permutation")
    plan = [("s", window.id, window.open_s, window.close_s) for window in planned]
    assert toolbox.encode(plan) == [3, 2, 1, 0]


def test_requests_that_insertion_puts_elsewhere_follow_by_weight(monkeypatch):
    """Both would rather have the same third place, which the heavier should get."""
    monkeypatch.setattr(permutation, "_MOST_PROMOTIONS", 0)
    windows = [
        fixed("a", 0, 10),
        fixed("b", 100, 10),
        fixed("a", 200, 10, 2),
        fixed("b", 200, 10, 9),
    ]
    toolbox = sssp.make_toolbox(sssp.Instance(windows), encoding="permutation")
    assert toolbox.encode([("s", "a", 0, 10), ("s", "b", 100, 110)]) == [1, 0]


def test_an_empty_plan_is_encoded_by_weight_and_then_by_index():
    problem = sssp.Instance([fixed(f"t{n}", 0, 10, 2 - n % 2) for n in range(40)])
    order = sssp.make_toolbox(problem, encoding="permutation").encode([])
    assert order == [*range(0, 40, 2), *range(1, 40, 2)]


def test_a_plan_that_no_order_gives_is_encoded_with_a_warning():
    """Appending always takes the earlier, lighter window."""
    toolbox = sssp.make_toolbox(early_or_heavy(), encoding="permutation", decoder="append")
    with pytest.warns(UserWarning, match="weighs 9.* decodes to 1"):
        assert toolbox.encode([("s", "a", 1000, 1010)]) == [0]
