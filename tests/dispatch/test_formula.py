"""Rules as formulas: printing, parsing and saving them."""

import ast
import pickle
import random

import numpy as np
import pytest
from deap import gp

import sssp_deap as sssp

pytestmark = pytest.mark.xdist_group("fleet")


def test_a_rule_reads_back_from_its_formula_and_from_deaps_text(day, tmp_path):
    random.seed(2)
    features = sssp.Episode(day).features
    for rule in sssp.make_toolbox(day, encoding="rule").population(n=100):
        for twin in sssp.Rule(str(rule)), sssp.Rule(str(gp.PrimitiveTree(rule))):
            np.testing.assert_array_equal(twin(features), rule(features))
            assert str(twin) == str(rule) and twin.choice(features) == rule.choice(features)
    sssp.save(rule, tmp_path / "rule.txt")
    assert str(sssp.Rule.read(tmp_path / "rule.txt")) == str(pickle.loads(pickle.dumps(rule)))
    assert str(sssp.Rule("div(weight, add(wait_s, neg(2.0)))")) == "weight / (wait_s + -2)"


@pytest.mark.parametrize(
    ("formula", "fault"),
    [
        ("wieght", "did you mean 'weight'"),
        ("weight ** 2", r"cannot have 'weight \*\* 2'"),
        ("print(1)", "unknown operation 'print'"),
        ("min(1, 2, 3)", "min takes 2 values"),
        ("weight +", "is not a formula"),
        ("'a'", "a constant must be a finite number"),
    ],
)
def test_a_bad_formula_is_refused(formula, fault):
    with pytest.raises(sssp.InputError, match=fault):
        sssp.Rule(formula)


def test_a_long_rule_prints_and_reads_back(tmp_path):
    rule = sssp.Rule("+".join(["weight"] * 1500))
    assert str(rule) == " + ".join(["weight"] * 1500)
    sssp.save(rule, tmp_path / "rule.txt")
    assert sssp.Rule.read(tmp_path / "rule.txt") == rule


def test_a_rule_that_could_not_be_read_back_is_not_saved(tmp_path):
    subtract, leaf, _ = sssp.Rule("weight - weight")
    nested = sssp.Rule([subtract, leaf] * 400 + [leaf])
    assert str(nested).count("(") == 399
    with pytest.raises(sssp.InputError, match="could not be read back"):
        sssp.save(nested, tmp_path / "rule.txt")
    assert not list(tmp_path.iterdir())


def test_formulas_have_the_brackets_that_python_would_give_them(day):
    random.seed(4)
    for rule in sssp.make_toolbox(day, encoding="rule").population(n=200):
        assert str(rule) == ast.unparse(ast.parse(str(rule)))
