"""Each numeric keyword of an operator takes the ends of its range, and refuses what is beyond."""

import pytest

import sssp_deap as sssp
from tests.operators.problems import TWO_OBJECTIVES, scored, separate_requests

pytestmark = pytest.mark.xdist_group("fleet")


GENES = [0, -1]
CALLS = {
    "init_greedy": sssp.init_greedy,
    "init_front": lambda problem, n=1, **rest: sssp.init_front(problem, n, TWO_OBJECTIVES, **rest),
    "init_order": sssp.init_order,
    "mut_ruin": lambda problem, **rest: sssp.mut_ruin(GENES[:], problem, **rest),
    "mut_ruin for weight": lambda problem, **rest: sssp.mut_ruin(
        GENES[:], problem, 0, objectives=TWO_OBJECTIVES, direction=(1, 0), **rest
    ),
    "mut_replan": lambda problem, **rest: sssp.mut_replan(GENES[:], problem, **rest),
    "mut_cauchy": lambda problem, **rest: sssp.mut_cauchy(GENES[:], problem, **rest),
    "improve_plan": lambda problem, **rest: sssp.improve_plan(scored(GENES, 1), problem, **rest),
    "sel_diverse": lambda problem, k=1, **rest: sssp.sel_diverse(
        [scored(GENES, 1)], k, problem, **rest
    ),
}


@pytest.mark.parametrize(
    "operator, keyword, allowed, refused",
    [
        ("init_greedy", "blur", [0, 2], [-0.1, 2.1]),
        ("init_front", "blur", [0, 2], [-0.1, 2.1]),
        ("init_front", "n", [0], [-1, 1.5]),
        ("init_order", "blur", [0, 2], [-0.1, 2.1]),
        ("init_order", "encoding", ["keys"], ["key"]),
        ("mut_ruin", "moves", [0], [-1, 0.5]),
        ("mut_ruin", "temperature", [0], [-0.1]),
        ("mut_ruin", "time_price", [0], [-0.1]),
        ("mut_ruin", "longest_run", [1, 100], [0, 101]),
        ("mut_ruin", "offers", [1, 256], [0, 257]),
        ("mut_ruin", "replan", [0, 1], [-0.1, 1.1]),
        ("mut_ruin", "veer", [0, 10], [-0.1, 10.1]),
        ("mut_ruin", "direction", [[2]], [[0], [-1], [1, 1], 1]),
        ("mut_ruin for weight", "heavy_end", [1, 1000], [0, 1001]),
        ("mut_replan", "contested", [0, 1], [-0.1, 1.1]),
        ("mut_replan", "blur", [0, 2], [-0.1, 2.1]),
        ("mut_cauchy", "seam_s", [0], [-0.1]),
        ("mut_cauchy", "spread", [0], [-0.1]),
        ("improve_plan", "max_evaluations", [0], [-1, 1.5]),
        ("sel_diverse", "k", [0], [-1]),
        ("sel_diverse", "elite", [1], [0]),
        ("sel_diverse", "neighbours", [1], [0]),
    ],
)
def test_the_range_of_a_keyword(operator, keyword, allowed, refused):
    problem = separate_requests(2)
    for value in allowed:
        CALLS[operator](problem, **{keyword: value})
    for value in refused:
        with pytest.raises(sssp.InputError, match=rf"\b{keyword}\b"):
            CALLS[operator](problem, **{keyword: value})
