"""What is taken from the solver's answer, and what it prints."""

import ctypes
import math
import platform

import pytest
from scipy import optimize

from sssp_deap.bounds.milp.solver import Effort, Milp, c_output_dropped


@pytest.mark.parametrize(
    "status, message, bound",
    [
        (0, "Optimal", 7),
        (1, "Time limit reached", 7),
        (4, "Solution limit reached", 7),
        (2, "Infeasible", math.inf),
        (4, "Solve error", math.inf),
    ],
)
def test_only_some_ends_of_the_solver_prove_anything(status, message, bound, monkeypatch):
    ended = optimize.OptimizeResult(status=status, message=message, mip_dual_bound=-7.0, x=None)
    monkeypatch.setattr(optimize, "milp", lambda *_, **__: ended)
    milp = Milp()
    milp.add_terms(milp.add_rows(1, 1), milp.add_variables(2, worth=[3, 4], integer=True))
    assert bound <= milp.maximise(1, 2, Effort(10, math.inf))[0] <= bound + 0.5


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="it needs C's library by name")
def test_what_the_solver_prints_is_dropped_and_nothing_else(capfd):
    library = ctypes.CDLL(None)
    with c_output_dropped():
        library.puts(b"the solver's")
        print("the user's")
    library.puts(b"later")
    library.fflush(None)
    assert capfd.readouterr().out.split("\n") == ["the user's", "later", ""]


def test_a_small_knapsack_as_a_milp_as_a_linear_program_and_with_an_item_fixed():
    milp = Milp()
    items = milp.add_variables(3, worth=[6, 4, 4], integer=True)
    milp.add_terms(milp.add_rows(1, 4), items, [3, 2, 2.5])
    effort = Effort(100, math.inf)
    bound, values = milp.maximise(1, 3, effort)
    assert 6 <= bound < 6.1 and values.round().tolist() == [1, 0, 0]
    assert 8 <= milp.maximise(1, 3, Effort(0, math.inf))[0] < 8.001
    assert milp.complete(1, effort, {2: True}).round().tolist() == [0, 0, 1]
