"""Short ways to ask the checker about hand-made plans."""

import sssp_deap as sssp


def violations(problem, observations=(), contacts=()):
    found = sssp.check(problem, list(observations), contacts=contacts).violations
    assert not any("None" in one.message for one in found), "a message lacks one of its parts"
    return found


def broken(problem, observations=(), contacts=()):
    """Each broken rule, followed by the ids that its violation names."""
    return [(one.rule, *one.ids) for one in violations(problem, observations, contacts)]


def message(problem, observations=(), contacts=()):
    """The message of the only violation."""
    (violation,) = violations(problem, observations, contacts)
    return violation.message


def scores(problem, observations=(), contacts=()):
    """The scores of a plan that must be valid."""
    verdict = sssp.check(problem, list(observations), contacts=contacts)
    assert verdict.valid, verdict
    return verdict.scores
