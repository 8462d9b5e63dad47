"""The rules of a fixed past, and of blackouts."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ...model.verdict import Violation
from ..rules.downlink import Contact
from ..rules.past import Past
from ..rules.problem import ProblemRules
from ..rules.window import Observation
from .timeline import describe_time

Action = Observation | Contact


def past_violations(
    problem: ProblemRules, past: Past, actions: Sequence[Action], fixed: Sequence[Action]
) -> Iterator[Violation]:
    """Compare a plan's observations, or its contacts, with those that the past has `fixed`."""
    missing = Counter(map(_key, fixed))
    now = describe_time(problem, past.now_s)
    for action in actions:
        if missing[_key(action)]:
            missing[_key(action)] -= 1
        elif action.start_s < past.now_s:
            yield _violation("past", action, f"is not of the past, and starts before {now}")
        elif action.satellite in past.lost:
            yield _violation("past", action, "the satellite is lost")
    for action in fixed:
        if missing[_key(action)]:
            yield _violation("past", action, f"began before {now}, and must stay as it was")


def blackout_violations(
    problem: ProblemRules, observations: Sequence[Observation]
) -> Iterator[Violation]:
    """Find the observations that start in a blackout. Those of a fixed past are exempt."""
    now_s = problem.past.now_s if problem.past else 0
    barred = defaultdict(list)
    for satellite, name, first_s, last_s in problem.blackouts:
        barred[satellite, name].append((first_s, last_s))
    for observation in observations:
        for first_s, last_s in barred.get(observation[:2], ()):
            if max(first_s, now_s) <= problem.grid.snap(observation.start_s) <= last_s:
                reason = f"none may start from {first_s:g} to {last_s:g} s"
                yield _violation("blackout", observation, reason)


def _key(action: Action) -> tuple[str, str, float, float]:
    return action[0], action[1], round(action.start_s, 6), round(action.end_s, 6)


def _violation(rule: str, action: Action, reason: str) -> Violation:
    satellite, name, start_s, _ = action
    what = f"{name} on" if isinstance(action, Observation) else f"the contact with {name} of"
    return Violation(rule, (satellite, name), f"{what} {satellite} at {start_s:.10g} s: {reason}")
