"""Checking a whole plan, and scoring it. `check_plan` calls the other modules of this folder."""

import math
import warnings
from collections.abc import Iterator, Sequence

import numpy as np

from ...model.verdict import Verdict, Violation
from ..rules.budget import Budget
from ..rules.downlink import contacts_of, with_contacts
from ..rules.problem import ProblemRules, is_on_orbits
from ..rules.rounding import OVERDRAFT
from ..rules.window import Observation
from .contacts import conflict_violations, screen_contacts
from .orbits import OrbitTimeline, orbit_fault
from .past import blackout_violations, past_violations
from .serving import Serving
from .timeline import Fault, Timeline
from .windows import WindowTimeline, window_fault

#: The benchmark's verifier may give a satellite this much more or less sunlight than we do.
_VERIFIER_SUN_S = 130
_MOST_NAMED = 6
Scores = dict[str, float | None]


def check_plan(problem: ProblemRules, observations: Sequence[Observation]) -> Verdict:
    """Find every broken rule, and the scores. As in the benchmark, an invalid plan scores zero."""
    valid, violations = _screen_observations(problem, observations)
    contacts, contact_violations = screen_contacts(problem, contacts_of(observations) or ())
    violations += contact_violations
    violations += conflict_violations(problem, contacts)
    violations += blackout_violations(problem, valid)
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


def timelines(problem: ProblemRules, observations: Sequence[Observation]) -> list[Timeline]:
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


def _screen_observations(
    problem: ProblemRules, observations: Sequence[Observation]
) -> tuple[list[Observation], list[Violation]]:
    """Separate the observations that are valid by themselves from the violations of the others."""
    valid, violations = [], []
    satellites = set(problem.satellites)
    fault: Fault | None
    for n, observation in enumerate(observations, 1):
        if observation.satellite not in satellites:
            fault = "id", "unknown satellite"
        elif observation.id not in problem.index:
            fault = "id", "unknown request"
        elif is_on_orbits(problem):
            fault = orbit_fault(problem, observation)
        else:
            fault = window_fault(problem.instance, observation)
        if fault:
            rule, reason = fault
            message = f"{observation.id} on {observation.satellite} (observation {n}): {reason}"
            violations.append(Violation(rule, observation[:2], message))
        else:
            valid.append(observation)
    return valid, violations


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


def warn_of_thin_margins(problem: ProblemRules, observations: Sequence[Observation]) -> None:
    """Warn, on a benchmark case, if the verifier's Sun could change the verdict on a battery."""
    if not is_on_orbits(problem) or not problem.benchmark:
        return
    thin = []
    for line in timelines(problem, _screen_observations(problem, observations)[0]):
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
