"""What all operators share: feasible results, repeatable seeds, and refusals of bad input."""

import random

import pytest

import sssp_deap as sssp
from tests.operators.problems import individual_weight, random_genes, with_resources
from tests.support.instances import SETUPS, random_instance

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


@pytest.mark.parametrize("setup", [*SETUPS, None])
def test_whatever_goes_in_keeps_the_rules_coming_out(setup):
    seeds = range(0, 16, 3)
    problems = [random_instance(n, setup, 14, 60, 12) for n in seeds] if setup else with_resources()
    for problem in problems:
        made = [sssp.init_greedy(problem), sssp.init_cauchy(problem)]
        for mutate in sssp.mut_ruin, sssp.mut_replan, sssp.mut_cauchy, sssp.repair_plan:
            made += mutate(random_genes(problem), problem)
        made += sssp.mut_ruin(random_genes(problem), problem, temperature=5, keep_gains=False)
        for mate in sssp.cx_optimal, sssp.cx_instant:
            made += mate(random_genes(problem), random_genes(problem), problem)
        made += sssp.improve_plan(random_genes(problem), problem, max_evaluations=2, moves=5)
        evaluate = sssp.make_toolbox(problem).evaluate
        for one in made:
            assert evaluate(one) == pytest.approx((individual_weight(problem, one),))


def test_a_seed_alone_fixes_every_operator(day):
    def run():
        random.seed(3)
        one, other = sssp.init_greedy(day), sssp.init_cauchy(day)
        for mutate in sssp.mut_cauchy, sssp.mut_replan, sssp.mut_ruin:
            mutate(one, day)
        return sssp.cx_optimal(*sssp.cx_instant(one, other, day), day)

    assert run() == run()


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda day: sssp.init_greedy(sssp.load("formosat2-a")), "for a fleet or an instance"),
        (lambda day: sssp.mut_ruin(sssp.init_order(day), day), "not for a permutation"),
        (lambda day: sssp.mut_ruin([0, 0], day), "2 genes for 250 requests"),
        (
            lambda day: sssp.mut_ruin(random_genes(day), day, offers=999),
            "offers must be from 1 to 256",
        ),
        (
            lambda day: sssp.mut_ruin(random_genes(day), day, temperature=-1),
            "temperature must be at",
        ),
        (lambda day: sssp.init_cauchy(day, spread="wide"), "spread must be a finite number"),
        (lambda day: sssp.repair_plan(["a"] * 250, day), "genes are numbers"),
    ],
)
def test_what_is_refused(day, call, message):
    with pytest.raises(sssp.InputError, match=message):
        call(day)


def test_an_instance_in_which_nothing_fits():
    problem = sssp.Instance([W("s", "a", 0, 3, 5)])
    one, other = sssp.init_greedy(problem), sssp.init_cauchy(problem)
    for mutate in sssp.mut_cauchy, sssp.mut_replan, sssp.mut_ruin, sssp.improve_plan:
        assert mutate(one, problem) == ([-1],)
    assert sssp.cx_optimal(*sssp.cx_instant(one, other, problem), problem) == ([-1], [-1])
