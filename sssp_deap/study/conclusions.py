"""What the numbers of a contest allow one to say."""

from collections.abc import Iterator, Sequence

from .across import LEAST_INSTANCES, Contest

_MOST_NAMED = 8


def conclusions(contest: Contest) -> list[str]:
    if len(contest.labels) < 2:
        return ["There is one algorithm, so nothing is compared.", *_cautions(contest)]
    findings = _over_instances(contest) if contest.ranking else _by_instance(contest)
    return [*findings, *_cautions(contest)]


def _listed(names: Sequence[str], word: str = "and") -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} others"]
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} {word} {names[-1]}"


def _instances(count: int) -> str:
    return f"{count} instance{'s' * (count != 1)}"


def _over_instances(contest: Contest) -> Iterator[str]:
    assert contest.ranking is not None
    test = "the sign test" if len(contest.labels) == 2 else "Friedman's test"
    evidence = f"{test}, p = {contest.ranking.p:.2g}"
    over = f"Over {_instances(len(contest.ranks))}"
    if contest.ranking.p >= contest.alpha:
        yield f"{over}, no difference was found ({evidence}). That does not show them to be equal."
        return
    yield f"{over}, the algorithms differ ({evidence})."
    first, *others = contest.mean_ranks
    yield f"{first} has the best mean rank, {contest.mean_ranks[first]:.2f}."
    if outranked := contest.outranks(first):
        by = " by Nemenyi's test" * (len(others) > 1)
        yield f"It is significantly better than {_listed(outranked)}{by}."
    if beaten := [one for one in contest.beats_in_pairs(first) if one not in outranked]:
        yield f"Pair by pair, it is significantly better than {_listed(beaten)} (sign tests, Holm)."
    if close := [one for one in others if one not in (*outranked, *beaten)]:
        yield f"On these instances it cannot be told from {_listed(close, 'or')}."


def _by_instance(contest: Contest) -> Iterator[str]:
    yield (
        f"With {_instances(len(contest.ranks))} in common there are too few instances to conclude "
        f"anything about others; that takes at least {LEAST_INSTANCES}."
    )
    differing = False
    for label in [one for one in contest.labels if one != contest.against][:_MOST_NAMED]:
        wins, ties, losses = contest.tally(label)
        total = _instances(wins + ties + losses)
        pairs = (label, contest.against, wins), (contest.against, label, losses)
        for winner, loser, count in (pair for pair in pairs if pair[2]):
            differing = True
            yield f"{winner} is significantly better than {loser} on {count} of {total}."
    if not differing and not contest.seeds_needed:
        yield f"No difference from {contest.against} was found. That does not show equality."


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
    if contest.blocks[0].timed and len({name for one in samples for name in one.engines}) > 1:
        yield "These runs used different engines, so equal time compares the code as well."
    if uncounted := list(dict.fromkeys(one.label for one in samples if one.has_uncounted)):
        yield f"The evaluations of {_listed(uncounted)} are unknown, and may exceed the budget."
