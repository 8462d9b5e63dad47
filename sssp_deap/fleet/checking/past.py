"""The rules of a fixed past, and of blackouts."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ...model.verdict import Violation
from ..rules.downlink import Contact
from ..rules.past import Past
from ..rules.problem import ProblemRules
from ..rules.window import Observation
from .timeline import second

Action = Observation | Contact


def broken_past(
    problem: ProblemRules, past: Past, actions: Sequence[Action], fixed: Sequence[Action]
) -> Iterator[Violation]:
    """Of observations, or of contacts."""
    missing, now = Counter(map(_key, fixed)), second(problem, past.now_s)
    for one in actions:
        if missing[_key(one)]:
            missing[_key(one)] -= 1
        elif one.start_s < past.now_s:
            yield _violation("past", one, f"is not of the past, and starts before {now}")
        elif one.satellite in past.lost:
            yield _violation("past", one, "the satellite is lost")
    for one in fixed:
        if missing[_key(one)]:
            yield _violation("past", one, f"began before {now}, and must stay as it was")


def in_blackouts(problem: ProblemRules, observations: Sequence[Observation]) -> Iterator[Violation]:
    """What is of the past is let be."""
    barred, now_s = defaultdict(list), problem.past.now_s if problem.past else 0
    for blackout in problem.blackouts:
        barred[blackout[:2]].append(blackout)
    for one in observations if barred else ():
        for _, _, first_s, last_s in barred.get(one[:2], ()):
            if max(first_s, now_s) <= problem.grid.snapped(one.start_s) <= last_s:
                yield _violation(
                    "blackout", one, f"none may start from {first_s:g} to {last_s:g} s"
                )


def _key(one: Action) -> tuple[str, str, float, float]:
    return one[0], one[1], round(one.start_s, 6), round(one.end_s, 6)


def _violation(rule: str, one: Action, fault: str) -> Violation:
    what = f"{one.id} on" if isinstance(one, Observation) else f"the contact with {one.station} of"
    return Violation(rule, one[:2], f"{what} {one.satellite} at {one.start_s:.10g} s: {fault}")
