"""The default encoding, in which a gene numbers one of its request's allowed starts."""

import pytest

import sssp_deap as sssp
from tests.operators.problems import TWO_OBJECTIVES, fixed, separate_requests

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window


@pytest.mark.filterwarnings("error")
def test_genes_number_the_starts_through_all_windows_of_a_request():
    windows = [W("s", "a", 100, 111, 10, 2), W("s", "a", 0, 12, 10), fixed("b", 500, 10)]
    toolbox = sssp.make_toolbox(sssp.Instance(windows))
    for gene, start_s in enumerate([0, 1, 2, 100, 101]):
        plan = [("s", "a", start_s, start_s + 10)]
        assert toolbox.decode([gene, -1]) == toolbox.decode(plan) == plan
        assert toolbox.encode(plan) == [gene, -1]
        assert toolbox.evaluate([gene, -1]) == toolbox.evaluate(plan) == (1 if gene < 3 else 2,)


def test_a_draft_is_evaluated_and_decoded_as_it_stands():
    problem = separate_requests(2)
    draft = sssp.Draft(problem, [("s", "t100", 100, 110)])
    for encoding in "opportunity", "permutation":
        toolbox = sssp.make_toolbox(problem, encoding=encoding)
        assert toolbox.evaluate(draft) == (1,) and toolbox.decode(draft) == draft.observations


@pytest.mark.parametrize(
    "genes, faults",
    [([0, 0, -1, -1], 1), ([0, 0, 0, -1], 2), ([0, -1, -1, 1], 1), ([0, 0, 0, 1], 3)],
)
def test_the_penalty_counts_conflicts_and_genes_out_of_range(genes, faults):
    problem = sssp.Instance([fixed(name, 0, 10) for name in "abcd"])
    penalty = sssp.PENALTY + faults
    assert sssp.make_toolbox(problem, TWO_OBJECTIVES).evaluate(genes) == (-penalty, penalty)


def one_station_for_two(contact_s):
    """A satellite can take its second image only after 10 s at the station."""
    windows = [fixed(f"{name}{at}", at, 10, 1, name) for name in "AB" for at in (0, 200)]
    contacts = [("A", "g", 100, 100 + contact_s), ("B", "g", 100, 100 + contact_s)]
    return sssp.Instance(windows, memory=sssp.Memory(10.5, 0, 1, 1), contact_windows=contacts)


def test_a_decoded_plan_has_the_usual_contacts():
    problem = one_station_for_two(30)
    plan = sssp.make_toolbox(problem).decode([0, 0, 0, 0])
    assert [contact.satellite for contact in plan.contacts] == ["A", "B"] and sssp.check(
        problem, plan
    )


def test_encoding_warns_of_observations_that_need_other_contacts():
    """An individual gets the usual contacts, which are 5 s for each satellite."""
    toolbox = sssp.make_toolbox(one_station_for_two(10))
    with pytest.warns(UserWarning, match="^1 observations were left out"):
        assert toolbox.encode([("A", "A0", 0, 10), ("A", "A200", 200, 210)]) == [0, -1, -1, -1]


def test_the_three_objectives_by_their_definitions():
    angles = {"a": (0, 0), "b": (30, 0), "c": (0, 60)}
    windows = [W("s", "a", 0, 10, 10), W("s", "b", 20, 30, 10), W("r", "c", 0, 4, 4)]
    windows = [
        one._replace(roll_deg=angles[one.id][0], pitch_deg=angles[one.id][1]) for one in windows
    ]
    instance, goals = sssp.Instance(windows, sssp.ConstantSetup(5)), ["quality", "balance", "slew"]
    right = pytest.approx([(1 + 3**0.5 / 2 + 0.5) / 3, 8, 30])
    assert list(sssp.make_toolbox(instance, goals).evaluate([0, 0, 0])) == right
    assert [sssp.make_result(instance, [0, 0, 0], objective=one).value for one in goals] == right
    with pytest.raises(sssp.InputError, match="needs angles"):
        sssp.make_toolbox(sssp.Instance([W("s", "a", 0, 10, 10)]), ["slew"])
