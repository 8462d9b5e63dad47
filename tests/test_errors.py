"""The checks of arguments, at their boundaries."""

import math
import warnings
from fractions import Fraction

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.errors import choice, located, number, positive, whole


@pytest.mark.parametrize("value", [0, 1, 0.5, np.float32(0.5), np.int8(1), Fraction(1, 2)])
def test_any_real_number_in_range_becomes_a_float(value):
    checked = number("x", value, 0, 1)
    assert type(checked) is float and checked == value


@pytest.mark.parametrize("value", [True, "1", None, math.nan, math.inf, 10**400, 1j, [1]])
def test_nothing_else_is_a_number(value):
    with pytest.raises(sssp.InputError, match="x must be a finite number"):
        number("x", value)


@pytest.mark.parametrize(
    "check, cause",
    [
        (lambda: number("x", -1e-9, 0), "at least 0"),
        (lambda: number("x", 1.001, 0, 1), "from 0 to 1"),
        (lambda: positive("x", 0), "above 0"),
        (lambda: whole("x", 3.5), "a whole number"),
        (lambda: choice("x", "tcgda", ["uda", "tcdga"]), "did you mean 'tcdga'"),
    ],
)
def test_a_refusal_says_what_is_wanted(check, cause):
    with pytest.raises(sssp.InputError, match=cause):
        check()


def test_places_are_put_in_front_from_the_outside_in():
    with pytest.raises(sssp.InputError, match="^a.csv: row 2: x must"):  # noqa: SIM117
        with located("a.csv"), located("row 2"):
            whole("x", 0.5)


def test_a_warning_from_deep_inside_names_the_users_line(tmp_path):
    instance = sssp.Instance([sssp.Window("s", "a", 0, 9, 1)], budgets=[sssp.Budget("images", 1)])
    with warnings.catch_warnings(record=True, action="always") as caught:
        sssp.save(instance, tmp_path / "windows.csv")
    assert [warning.filename for warning in caught] == [__file__]
