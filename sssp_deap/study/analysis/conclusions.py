"""What the numbers of a contest allow one to say."""

import dataclasses
from collections.abc import Iterator, Sequence

from ..parameters import unlike_work
from .across import Contest

_MOST_NAMED = 8


def conclusions(contest: Contest) -> list[str]:
    if len(contest.labels) < 2:
        return ["There is one algorithm, so nothing is compared.", *_cautions(contest)]
    if not contest.blocks[0].scale:
        return [*_findings(contest, ""), *_cautions(contest)]
    by_igd = dataclasses.replace(contest, measure="igd_plus")
    findings = [*_findings(contest, " in hypervolume")]
    if _claims(by_igd) == _claims(contest):
        findings.append("IGD+ leads to the same conclusions.")
    else:
        findings += ["Hypervolume and IGD+ disagree.", *_findings(by_igd, " in IGD+")]
    return [*dict.fromkeys(findings), *_cautions(contest)]


def _claims(contest: Contest) -> tuple[object, ...]:
    """All that the findings assert, without their p-values."""
    if contest.ranking is None or contest.ranking.p >= contest.alpha:
        return (contest.marks,)
    first = next(iter(contest.mean_ranks))
    return contest.marks, first, set(contest.outranks(first)), set(contest.beats_in_pairs(first))


def _findings(contest: Contest, measured: str) -> Iterator[str]:
    """`measured` names the indicator, where there is more than one."""
    if contest.ranking:
        yield from _by_mean_rank(contest, measured)
    else:
        yield (
            f"With {_instances(len(contest.ranks))} in common there are too few instances to "
            f"conclude anything about others; that takes at least {contest.instances_needed}."
        )
    marks = list(_by_instance(contest, measured))
    yield from marks
    if not marks and not contest.ranking and not contest.seeds_needed:
        found = f"No difference from {contest.against} was found{measured}."
        yield f"{found} That does not show equality."


def _listed(names: Sequence[str], word: str = "and") -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} others"]
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} {word} {names[-1]}"


def _instances(count: int) -> str:
    return f"{count} instance{'s' * (count != 1)}"


def _by_mean_rank(contest: Contest, measured: str) -> Iterator[str]:
    assert contest.ranking is not None
    test = "the sign test" if len(contest.labels) == 2 else "Friedman's test"
    evidence = f"{test}, p = {contest.ranking.p:.2g}"
    over = f"Over {_instances(len(contest.ranks))}"
    if contest.ranking.p >= contest.alpha:
        yield (
            f"{over}, no difference was found between the mean ranks{measured} ({evidence}). "
            "That does not show them to be equal."
        )
        return
    yield f"{over}, the algorithms differ{measured} ({evidence})."
    first, *others = contest.mean_ranks
    best = contest.mean_ranks[first]
    tied = [one for one in others if contest.mean_ranks[one] == best]
    shared = f", level with {_listed(tied)}" if tied else ""
    yield f"{first} has the best mean rank{measured}, {best:.2f}{shared}."
    better = f"significantly better{measured} than"
    if outranked := contest.outranks(first):
        by = " by Nemenyi's test" * (len(others) > 1)
        yield f"{first} is {better} {_listed(outranked)}{by}."
    if beaten := [one for one in contest.beats_in_pairs(first) if one not in outranked]:
        yield f"Pair by pair, {first} is {better} {_listed(beaten)} (sign tests, Holm)."
    if close := [one for one in others if one not in (*outranked, *beaten, *tied)]:
        yield f"Its mean rank{measured} cannot be told from that of {_listed(close, 'or')}."


def _by_instance(contest: Contest, measured: str) -> Iterator[str]:
    """What the table's marks say, unless the mean ranks have said it."""
    ranks = contest.mean_ranks
    first = next(iter(ranks), contest.against)
    said = {(first, one) for one in contest.outranks(first) + contest.beats_in_pairs(first)}
    for label in [one for one in contest.labels if one != contest.against][:_MOST_NAMED]:
        wins, ties, losses = contest.tally(label)
        total = _instances(wins + ties + losses)
        pairs = (label, contest.against, wins), (contest.against, label, losses)
        for winner, loser, count in pairs:
            if count and (winner, loser) not in said:
                better = f"significantly better{measured} than"
                yield f"{winner} is {better} {loser} on {count} of {total}."


def _cautions(contest: Contest) -> Iterator[str]:
    if needed := contest.seeds_needed:
        yield (
            "There are too few seeds for any one instance to show a difference; "
            f"that takes at least {needed}."
        )
    if 0 < len(contest.ranks) < len(contest.rows):
        lacking = _instances(len(contest.rows) - len(contest.ranks))
        yield f"The ranks leave out {lacking}, on which not every algorithm was run."
    samples = [one for row in contest.rows for one in row.values()]
    yield from dict.fromkeys(one.outdated for one in samples if one.outdated)
    if failing := list(dict.fromkeys(one.label for one in samples if len(one.loss) < one.runs)):
        yield f"Runs of {_listed(failing)} failed. They rank last, and are not in the means."
    names = {one.cell.algorithm: one.built_in for one in samples}
    is_counted = not contest.blocks[0].timed and any(one.for_fleet for one in contest.blocks)
    if is_counted and (message := unlike_work(names)):
        yield f"An {message}."
    if contest.blocks[0].timed and len({name for one in samples for name in one.engines}) > 1:
        yield "These runs used different engines, so equal time compares the code as well."
    if uncounted := list(dict.fromkeys(one.label for one in samples if one.has_uncounted)):
        yield f"The evaluations of {_listed(uncounted)} are unknown, and may exceed the budget."
