"""Spans and their genes, against a list of every start that the checker accepts."""

import random

import pytest

import sssp_deap as sssp
from sssp_deap.fleet.rules.spans import outside


def random_instance(seed):
    """Its windows overlap, and its blackouts cut them at their ends and in the middle."""
    rng = random.Random(seed)
    windows, blackouts = [], []
    for satellite, name in ["Sa", "Sa", "Sa", "Sb", "Ra", "Rb", "Rc"]:
        open_s, first_s = rng.randint(0, 12), rng.randint(-4, 40) / 2
        close_s = open_s + rng.randint(1, 12)
        windows.append(sssp.Window(satellite, name, open_s, close_s, 3, rng.randint(1, 3)))
        blackouts.append((satellite, name, first_s, first_s + rng.randint(0, 6) / 2))
    return sssp.Instance(windows, sssp.ConstantSetup(0), blackouts=blackouts)


def opportunities(instance, request):
    """The observation of one request that each value of its gene stands for."""
    genes = [-1] * len(instance.ids)
    for gene in range(instance.opportunity_counts[request]):
        genes[request] = gene
        spans = instance.spans
        starts, _ = spans.decode(genes)
        assert spans.encode(starts) == genes or instance.past
        yield next(one for one in spans.observations(starts) if one.id == instance.ids[request])


@pytest.mark.parametrize("seed", range(8))
def test_genes_number_each_valid_start_once(seed):
    instance = random_instance(seed)
    for request, name in enumerate(instance.ids):
        tried = [(satellite, name, at_s, at_s + 3) for satellite in "RS" for at_s in range(25)]
        valid = [one for one in tried if sssp.check(instance, [one])]
        assert sorted(opportunities(instance, request)) == valid


def test_a_past_leaves_its_own_starts_and_the_later_ones_of_working_satellites():
    windows = [sssp.Window(satellite, name, 0, 12, 3) for satellite in "SR" for name in "ab"]
    later = sssp.Instance(windows).after([("S", "a", 2, 5)], 7.5, lost=["S"])
    assert list(opportunities(later, 0)) == later.observations([-1, -1]) == [("S", "a", 2, 5)]
    assert list(opportunities(later, 1)) == [("R", "b", 8, 11), ("R", "b", 9, 12)]


def test_a_gene_past_the_last_opportunity_is_counted_and_left_out():
    spans = sssp.Instance([sssp.Window("S", "a", 0, 12, 3)]).spans
    assert [spans.decode([gene])[1] for gene in (-1, 9, 10)] == [0, 0, 1]
    assert spans.observations(spans.decode([10])[0]) == []


def test_outside_equals_a_difference_of_sets():
    rng = random.Random(0)
    for _ in range(300):
        first, last, *edges = (rng.randint(0, 9) for _ in range(8))
        taken = sorted(zip(edges[::2], edges[1::2], strict=True))
        expected = [n for n in range(first, last + 1) if not any(a <= n <= b for a, b in taken)]
        assert [n for a, b in outside(first, last, taken) for n in range(a, b + 1)] == expected


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (("S", "a", 1), "expected"),
        (("Z", "a", 1, 2), "unknown satellite"),
        (("S", "z", 1, 2), "unknown request"),
        (("S", "a", 2, 1), "last_s must be at least 2"),
    ],
)
def test_a_bad_blackout_is_refused(row, fault):
    with pytest.raises(sssp.InputError, match=f"blackout 1: {fault}"):
        sssp.Instance([sssp.Window("S", "a", 0, 12, 3)], blackouts=[row])
