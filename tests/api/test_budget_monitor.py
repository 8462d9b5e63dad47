"""A function is held to its budget, and the best that it evaluated is what it found."""

import pickle

import pytest

import sssp_deap as sssp


def test_a_loop_with_no_end_gets_exactly_its_budget_though_it_catches_errors(b):
    seen = []

    def endless(toolbox):
        while True:
            try:
                seen.append(toolbox.evaluate(toolbox.individual())[0])
            except Exception:
                seen.append(None)

    result = sssp.run(b, endless, seed=0, max_evaluations=37)
    assert (len(seen), result.evaluations, result.stop_reason) == (37, 37, "evaluations")
    assert result.value == min(seen)


def test_spent_is_the_share_of_the_budget(b):
    shares = []

    def watching(toolbox):
        while True:
            shares.append(toolbox.spent())
            toolbox.evaluate(toolbox.individual())

    sssp.run(b, watching, seed=0, max_evaluations=4)
    assert shares == [0, 0.25, 0.5, 0.75, 1]


def test_the_best_is_kept_though_the_function_changes_it_afterwards(b):
    best = sssp.solve(b, "exact")

    def spoiling(toolbox):
        individual = sssp.Individual(best.starts)
        toolbox.evaluate(individual)
        individual[:] = toolbox.individual()

    assert sssp.run(b, spoiling, seed=0).starts == best.starts


def test_nested_calls_count_once_and_the_outermost_ranks(b):
    def latest_first_start(toolbox):
        ours, population = toolbox.evaluate, toolbox.population(n=20)
        toolbox.register("evaluate", lambda genes, scale: (0 * ours(genes)[0] - scale * genes[0],))
        for individual in population:
            toolbox.evaluate(individual, scale=2)
        return {"latest": max(individual[0] for individual in population)}

    result = sssp.run(b, latest_first_start, seed=0, law="uniform")
    assert result.evaluations == 20 and result.starts[0] == result.recorded["latest"]
    assert result.fitness == -2 * result.starts[0]


def test_a_toolbox_of_another_problem_costs_budget_and_wins_nothing(a, b):
    def elsewhere(toolbox):
        other = sssp.make_toolbox(a)
        other.evaluate(other.individual())
        return {"own": toolbox.evaluate(toolbox.individual())}

    result = sssp.run(b, elsewhere, seed=0)
    assert result.evaluations == 2 and result.value == result.recorded["own"]


def test_the_count_is_unknown_once_evaluate_has_left_the_process(b):
    def sending(toolbox):
        individual = toolbox.individual()
        assert pickle.loads(pickle.dumps(toolbox.evaluate))(individual) == toolbox.evaluate(
            individual
        )

    assert sssp.run(b, sending, seed=0).evaluations is None


def test_a_result_of_solve_is_passed_on_unless_it_overspent(b):
    def solving(problem):
        return sssp.solve(problem, seed=1, max_evaluations=200)

    assert sssp.run(b, solving, max_evaluations=200).starts == solving(b).starts
    with pytest.raises(sssp.InputError, match="200 evaluations of a budget of 199"):
        sssp.run(b, solving, max_evaluations=199)


def test_a_function_that_finds_no_schedule_is_told_so(b):
    with pytest.raises(sssp.InfeasibleError, match="no feasible schedule in 1 evaluations"):
        sssp.run(b, lambda toolbox: toolbox.evaluate([0] * len(b.targets)) and None)
    with pytest.raises(sssp.InputError, match="returned 3, which is no schedule"):
        sssp.run(b, lambda: 3)
