"""Checking a whole plan, and scoring it. `check_plan` calls the other modules of this folder."""

import math
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from ...model.verdict import Verdict, Violation
from ..rules.budget import Budget
from ..rules.downlink import Contact, contacts_of, with_contacts
from ..rules.past import Past
from ..rules.problem import ProblemRules, is_on_orbits
from ..rules.rounding import OVERDRAFT
from ..rules.window import Observation, Observations
from .contacts import conflict_violations, contact_fault
from .orbits import OrbitTimeline, orbit_fault
from .serving import Serving
from .timeline import Fault, Timeline, describe_time
from .windows import WindowTimeline, window_fault

#: The benchmark's verifier may give a satellite this much more or less sunlight than we do.
_VERIFIER_SUN_S = 130
_MOST_NAMED = 6
Scores = dict[str, float | None]
#: An action is an observation or a contact.
A = TypeVar("A", Observation, Contact)


def check_plan(problem: ProblemRules, observations: Observations) -> Verdict:
    """Find every broken rule, and the scores. As in the benchmark, an invalid plan scores zero."""
    valid, violations = _screen(problem, observations, _observation_fault)
    contacts, contact_violations = _screen(problem, contacts_of(observations) or (), contact_fault)
    violations += contact_violations
    violations += conflict_violations(problem, contacts)
    violations += _blackout_violations(problem, valid)
    if past := problem.past:
        violations += past_violations(problem, past, valid, past.fixed)
        violations += past_violations(problem, past, contacts, past.fixed_contacts)
    lines = timelines(problem, with_contacts(valid, contacts))
    for line in lines:
        violations += line.violations()
    for budget in problem.all_budgets if is_on_orbits(problem) else problem.budgets:
        violations += _budget_violations(budget, lines)
    serving = Serving(problem, lines)
    violations += serving.violations()
    if violations:
        return Verdict(tuple(violations), _scores(problem, [], Serving(problem, [])))
    return Verdict((), _scores(problem, lines, serving))


def timelines(problem: ProblemRules, observations: Observations) -> list[Timeline]:
    """Split a plan into one timeline for each satellite, in the problem's order."""
    by_satellite: dict[str, list[Observation]] = {name: [] for name in problem.satellites}
    for observation in observations:
        by_satellite[observation.satellite].append(observation)
    lines: dict[str, Timeline] = {}
    for s, (name, own) in enumerate(by_satellite.items()):
        if is_on_orbits(problem):
            lines[name] = OrbitTimeline(problem, s, own)
        else:
            lines[name] = WindowTimeline(problem.instance, s, own)
    for contact in sorted(contacts_of(observations) or (), key=lambda one: one.start_s):
        lines[contact.satellite].contacts.append(contact)
    return list(lines.values())


def _screen(
    problem: ProblemRules, actions: Sequence[A], fault_of: Callable[[ProblemRules, A], Fault | None]
) -> tuple[list[A], list[Violation]]:
    """Separate the actions that are valid by themselves from the violations of the others."""
    valid, violations = [], []
    for n, action in enumerate(actions, 1):
        if fault := fault_of(problem, action):
            rule, reason = fault
            if isinstance(action, Contact):
                subject = f"{action.satellite} with {action.station} (contact {n})"
            else:
                subject = f"{action.id} on {action.satellite} (observation {n})"
            violations.append(Violation(rule, action[:2], f"{subject}: {reason}"))
        else:
            valid.append(action)
    return valid, violations


def _observation_fault(problem: ProblemRules, observation: Observation) -> Fault | None:
    if observation.satellite not in problem.satellites:
        return "id", "unknown satellite"
    if observation.id not in problem.index:
        return "id", "unknown request"
    if is_on_orbits(problem):
        return orbit_fault(problem, observation)
    return window_fault(problem.instance, observation)


def past_violations(
    problem: ProblemRules, past: Past, actions: Sequence[A], fixed: Sequence[A]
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


def _blackout_violations(problem: ProblemRules, observations: Observations) -> Iterator[Violation]:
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


def _key(action: A) -> tuple[str, str, float, float]:
    return action[0], action[1], round(action.start_s, 6), round(action.end_s, 6)


def _violation(rule: str, action: A, reason: str) -> Violation:
    satellite, name, start_s, _ = action
    what = f"{name} on" if isinstance(action, Observation) else f"the contact with {name} of"
    return Violation(rule, (satellite, name), f"{what} {satellite} at {start_s:.10g} s: {reason}")


def _budget_violations(budget: Budget, lines: Sequence[Timeline]) -> Iterator[Violation]:
    """Find each pass or horizon that exceeds the cap, and name its first observation to use any."""
    accounts: dict[tuple[str | None, int | None], list[tuple[float, Timeline, int]]] = {}
    for line in lines:
        if not budget.covers(line.satellite):
            continue
        for k in line.users_of(budget):
            payer = None if budget.shared else line.satellite
            period = line.pass_number[k] if budget.per == "pass" else None
            if amount := budget.amount(line.windows[k]):
                accounts.setdefault((payer, period), []).append((amount, line, k))
    for entries in accounts.values():
        used = math.fsum(amount for amount, _, _ in entries)
        if used > budget.cap * (1 + OVERDRAFT):
            reason = (
                f"in this {budget.per} the {budget.name} limit is passed by {used - budget.cap:g}: "
                f"{len(entries)} observations use {used:g} of {budget.cap:g}"
            )
            if budget.only_users is not None and len(entries) <= _MOST_NAMED:
                reason += f" ({', '.join(line.observations[k].id for _, line, k in entries)})"
            _, line, k = entries[0]
            yield line.violation(budget.name, k, reason)


def _scores(problem: ProblemRules, lines: Sequence[Timeline], serving: Serving) -> Scores:
    """The benchmark's weighted and plain completion ratios, turnaround time and energy."""
    weights = problem.weights
    served = [problem.index[name] for name in serving.counted]
    ends_s = np.array([image.end_s for image in serving.counted.values()])
    waits_s = ends_s - problem.release_s[served]
    scores: Scores = {
        "WCR": float(weights[served].sum() / weights.sum()) if weights.any() else 0.0,
        "CR": len(served) / len(weights),
        "TAT": float(waits_s.mean()) if served else None,
        "PC": sum((line.energy_wh for line in lines), 0.0),
        **delivery_scores(problem, lines),
    }
    is_like_benchmark = is_on_orbits(problem) and problem.worth is None and not problem.all_links
    return scores if is_like_benchmark else {"weight": serving.weight, **scores}


def delivery_scores(problem: ProblemRules, lines: Sequence[Timeline]) -> Scores:
    """How many images are delivered, and their mean delay. Without memory there are no scores."""
    if not any(problem.memories):
        return {}
    delivered = sum(int(np.isfinite(line.delivered_s).sum()) for line in lines)
    return {"delivered": delivered, "delay_s": mean_delay_s(problem, lines)}


def mean_delay_s(problem: ProblemRules, lines: Sequence[Timeline]) -> float | None:
    """The mean time from imaging to delivery. An image left on board counts as the horizon."""
    delays_s = np.concatenate([[], *(line.delivered_s - line.end for line in lines)])
    return float(np.nan_to_num(delays_s, nan=problem.duration_s).mean()) if len(delays_s) else None


def warn_of_thin_margins(problem: ProblemRules, observations: Observations) -> None:
    """Warn, on a benchmark case, if the verifier's Sun could change the verdict on a battery."""
    if not is_on_orbits(problem) or not problem.benchmark:
        return
    thin = []
    for line in timelines(problem, _screen(problem, observations, _observation_fault)[0]):
        if isinstance(line, OrbitTimeline) and line.member.battery and line.could_run_empty:
            lowest_wh = line.battery_curve()[1].min()
            if abs(lowest_wh) < line.member.battery.charge_w * _VERIFIER_SUN_S / 3600:
                thin.append(f"{line.satellite} ({lowest_wh:.2f} Wh)")
    if thin:
        warnings.warn(
            f"the battery's margin is thinner than {_VERIFIER_SUN_S} s of sunlight on "
            f"{', '.join(thin)}. The benchmark's verifier has another model of the Sun, "
            "and may judge otherwise",
            stacklevel=3,
        )
