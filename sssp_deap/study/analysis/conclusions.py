"""What the numbers of a comparison allow one to say."""

import dataclasses
from collections.abc import Iterator, Sequence

from ..parameters import unlike_work
from .across import Comparison

_MOST_NAMED = 8


def conclusions(comparison: Comparison) -> list[str]:
    if len(comparison.labels) < 2:
        return ["There is one algorithm, so nothing is compared.", *_cautions(comparison)]
    if not comparison.blocks[0].scale:
        return [*_findings(comparison, ""), *_cautions(comparison)]
    by_igd = dataclasses.replace(comparison, measure="igd_plus")
    findings = [*_findings(comparison, " in hypervolume")]
    if _claims(by_igd) == _claims(comparison):
        findings.append("IGD+ leads to the same conclusions.")
    else:
        findings += ["Hypervolume and IGD+ disagree.", *_findings(by_igd, " in IGD+")]
    return [*dict.fromkeys(findings), *_cautions(comparison)]


def _claims(comparison: Comparison) -> tuple[object, ...]:
    """All that the findings assert, without their p-values."""
    if comparison.ranking is None or comparison.ranking.p >= comparison.alpha:
        return (comparison.marks,)
    first = next(iter(comparison.mean_ranks))
    outranked, beaten = comparison.outranks(first), comparison.beats_in_pairs(first)
    return comparison.marks, first, set(outranked), set(beaten)


def _findings(comparison: Comparison, measured: str) -> Iterator[str]:
    """`measured` names the indicator, where there is more than one."""
    if comparison.ranking:
        yield from _by_mean_rank(comparison, measured)
    else:
        yield (
            f"With {_instances(len(comparison.ranks))} in common there are too few instances to "
            f"conclude anything about others; that takes at least {comparison.instances_needed}."
        )
    marks = list(_by_instance(comparison, measured))
    yield from marks
    if not marks and not comparison.ranking and not comparison.seeds_needed:
        found = f"No difference from {comparison.against} was found{measured}."
        yield f"{found} That does not show equality."


def _listed(names: Sequence[str], word: str = "and") -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} others"]
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} {word} {names[-1]}"


def _instances(count: int) -> str:
    return "1 instance" if count == 1 else f"{count} instances"


def _by_mean_rank(comparison: Comparison, measured: str) -> Iterator[str]:
    assert comparison.ranking is not None
    test = "the sign test" if len(comparison.labels) == 2 else "Friedman's test"
    evidence = f"{test}, p = {comparison.ranking.p:.2g}"
    over = f"Over {_instances(len(comparison.ranks))}"
    if comparison.ranking.p >= comparison.alpha:
        none = f"no difference was found between the mean ranks{measured}"
        yield f"{over}, {none} ({evidence}). That does not show them to be equal."
        return
    yield f"{over}, the algorithms differ{measured} ({evidence})."
    first, *others = comparison.mean_ranks
    best = comparison.mean_ranks[first]
    tied = [one for one in others if comparison.mean_ranks[one] == best]
    shared = f", level with {_listed(tied)}" if tied else ""
    yield f"{first} has the best mean rank{measured}, {best:.2f}{shared}."
    better = f"significantly better{measured} than"
    if outranked := comparison.outranks(first):
        by = " by Nemenyi's test" if len(others) > 1 else ""
        yield f"{first} is {better} {_listed(outranked)}{by}."
    if beaten := [one for one in comparison.beats_in_pairs(first) if one not in outranked]:
        yield f"Pair by pair, {first} is {better} {_listed(beaten)} (sign tests, Holm)."
    if close := [one for one in others if one not in (*outranked, *beaten, *tied)]:
        yield f"Its mean rank{measured} cannot be told from that of {_listed(close, 'or')}."


def _by_instance(comparison: Comparison, measured: str) -> Iterator[str]:
    """What the table's marks say, unless the mean ranks have said it."""
    first = next(iter(comparison.mean_ranks), comparison.against)
    said = {(first, one) for one in comparison.outranks(first) + comparison.beats_in_pairs(first)}
    for label in [one for one in comparison.labels if one != comparison.against][:_MOST_NAMED]:
        wins, ties, losses = comparison.tally(label)
        total = _instances(wins + ties + losses)
        pairs = (label, comparison.against, wins), (comparison.against, label, losses)
        for winner, loser, count in pairs:
            if count and (winner, loser) not in said:
                better = f"significantly better{measured} than"
                yield f"{winner} is {better} {loser} on {count} of {total}."


def _cautions(comparison: Comparison) -> Iterator[str]:
    if needed := comparison.seeds_needed:
        too_few = "There are too few seeds for any one instance to show a difference"
        yield f"{too_few}; that takes at least {needed}."
    if 0 < len(comparison.ranks) < len(comparison.rows):
        lacking = _instances(len(comparison.rows) - len(comparison.ranks))
        yield f"The ranks leave out {lacking}, on which not every algorithm was run."
    samples = comparison.samples
    yield from dict.fromkeys(one.outdated for one in samples if one.outdated)
    if failing := list(dict.fromkeys(one.label for one in samples if len(one.loss) < one.runs)):
        yield f"Runs of {_listed(failing)} failed. They rank last, and are not in the means."
    names = {one.cell.algorithm: one.built_in for one in samples}
    is_counted = not comparison.blocks[0].timed and any(one.for_fleet for one in comparison.blocks)
    if is_counted and (message := unlike_work(names)):
        yield f"An {message}."
    if comparison.blocks[0].timed and len({name for one in samples for name in one.engines}) > 1:
        yield "These runs used different engines, so equal time compares the code as well."
    if uncounted := list(dict.fromkeys(one.label for one in samples if one.has_uncounted)):
        yield f"The evaluations of {_listed(uncounted)} are unknown, and may exceed the budget."
