"""The verdict on a whole plan."""

import math
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...model.verdict import Verdict, Violation
from ..rules.budget import Budget
from ..rules.downlink import contacts_of, with_contacts
from ..rules.problem import ProblemRules, is_on_orbits
from ..rules.rounding import OVERDRAFT
from ..rules.window import Observation
from . import contacts
from .orbits import OrbitTimeline
from .past import broken_past, in_blackouts
from .serving import Serving
from .timeline import Timeline
from .windows import WindowTimeline

#: By up to this much light a satellite, the benchmark verifier's Sun differs from ours.
_VERIFIER_SUN_S = 130
_MOST_NAMED = 6


def _kind(problem: ProblemRules) -> Any:
    return OrbitTimeline if is_on_orbits(problem) else WindowTimeline


def timelines(problem: ProblemRules, observations: Sequence[Observation]) -> list[Any]:
    """One for each satellite, in the problem's order."""
    own: dict[str, list[Observation]] = {name: [] for name in problem.satellites}
    for one in observations:
        own[one.satellite].append(one)
    lines = {name: _kind(problem)(problem, s, own[name]) for s, name in enumerate(own)}
    for contact in sorted(contacts_of(observations) or (), key=lambda one: one.start_s):
        lines[contact.satellite].contacts.append(contact)
    return list(lines.values())


def _sorted_out(
    problem: ProblemRules, observations: Sequence[Observation]
) -> tuple[list[Observation], list[Violation]]:
    """The observations that are sound by themselves, and what is wrong with the others."""
    sound: list[Observation] = []
    broken: list[Violation] = []
    satellites = set(problem.satellites)
    for n, one in enumerate(observations, 1):
        if one.satellite not in satellites:
            fault = "id", "unknown satellite"
        elif one.id not in problem.index:
            fault = "id", "unknown request"
        else:
            fault = _kind(problem).fault(problem, one)
        if fault:
            message = f"{one.id} on {one.satellite} (observation {n}): {fault[1]}"
            broken.append(Violation(fault[0], (one.satellite, one.id), message))
        else:
            sound.append(one)
    return sound, broken


def _overspent(budget: Budget, lines: list[Timeline]) -> Iterator[Violation]:
    """Each pass or horizon that passes the cap, named by the first observation that uses any."""
    accounts: dict[Any, list[tuple[float, Timeline, int]]] = {}
    for line in (line for line in lines if budget.covers(line.satellite)):
        for k in line.users_of(budget):
            payer = None if budget.shared else line.satellite
            period = line.pass_number[k] if budget.per == "pass" else None
            if amount := budget.amount(line.windows[k]):
                accounts.setdefault((payer, period), []).append((amount, line, k))
    for entries in accounts.values():
        used = math.fsum(amount for amount, _, _ in entries)
        if used > budget.cap * (1 + OVERDRAFT):
            _, line, k = entries[0]
            fault = (
                f"in this {budget.per} the {budget.name} limit is passed by {used - budget.cap:g}: "
                f"{len(entries)} observations use {used:g} of {budget.cap:g}"
            )
            if budget.only_users is not None and len(entries) <= _MOST_NAMED:
                fault += f" ({', '.join(own.observations[n].id for _, own, n in entries)})"
            yield line.broken(budget.name, k, fault)


def check_plan(problem: ProblemRules, observations: Sequence[Observation]) -> Verdict:
    """Every broken rule, and the scores. As in the benchmark, an invalid plan scores zero."""
    sound, broken = _sorted_out(problem, observations)
    booked, faults = contacts.sorted_out(problem, contacts_of(observations) or ())
    broken += [*faults, *contacts.clashes(problem, booked)]
    broken += in_blackouts(problem, sound)
    if past := problem.past:
        broken += broken_past(problem, past, sound, past.fixed)
        broken += broken_past(problem, past, booked, past.fixed_contacts)
    lines = timelines(problem, with_contacts(sound, booked))
    for line in lines:
        broken += line.violations()
    for budget in problem.all_budgets if is_on_orbits(problem) else problem.budgets:
        broken += _overspent(budget, lines)
    broken += (serving := Serving(problem, lines)).violations()
    if broken:
        return Verdict(tuple(broken), _scores(problem, [], Serving(problem, [])))
    return Verdict((), _scores(problem, lines, serving))


def _scores(problem: ProblemRules, lines: list[Timeline], serving: Serving) -> dict[str, Any]:
    served, weights = [problem.index[name] for name in serving.counted], problem.weights
    ends_s = np.array([image.end_s for image in serving.counted.values()])
    waits_s = ends_s - problem.release_s[served]
    scores = {
        "WCR": float(weights[served].sum() / weights.sum()) if weights.any() else 0.0,
        "CR": len(served) / len(weights),
        "TAT": float(waits_s.mean()) if served else None,
        "PC": sum((line.energy_wh for line in lines), 0.0),
    }
    scores |= delivery_scores(problem, lines)
    plain = is_on_orbits(problem) and problem.worth is None and not problem.all_links
    return scores if plain else {"weight": serving.weight} | scores


def delivery_scores(problem: ProblemRules, lines: list[Timeline]) -> dict[str, Any]:
    """Empty unless a satellite has memory."""
    if not any(problem.memories):
        return {}
    delivered = sum(int(np.isfinite(line.delivered_s).sum()) for line in lines)
    return {"delivered": delivered, "delay_s": mean_delay_s(problem, lines)}


def mean_delay_s(problem: ProblemRules, lines: list[Timeline]) -> float | None:
    """From the end of imaging to delivery. An image that stays on board counts as the horizon."""
    delays_s = np.concatenate([[], *(line.delivered_s - line.end for line in lines)])
    return float(np.nan_to_num(delays_s, nan=problem.duration_s).mean()) if len(delays_s) else None


def warn_of_thin_margins(problem: ProblemRules, observations: Sequence[Observation]) -> None:
    """On a benchmark case, where the verifier's Sun could turn a battery's verdict."""
    if not is_on_orbits(problem) or not problem.benchmark:
        return
    thin = []
    for line in timelines(problem, _sorted_out(problem, observations)[0]):
        if line.could_run_flat:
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
