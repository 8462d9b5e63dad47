"""A header that says the opposite of a field is never taken for it in silence."""

import pytest

import sssp_deap as sssp
from tests.support.table_kinds import windows


def places(title, cell):
    return f'name,lat,lon,"{title}"\nAlder,25,121,{cell}'


@pytest.mark.parametrize(
    "title",
    [
        "Priority (1=highest)",
        "Priority (1-5, 1 is the most urgent)",
        "priority [0 = top]",
        "Priority (high=1, low=5)",
        "Priority (5 = lowest)",
        "Weight (lower is better)",
        "Priority (smaller number = higher priority)",
        "Priority (rank)",
        "優先級（1最高）",
        "權重（越小越重要）",
    ],
)
def test_a_weight_of_which_less_is_better_gets_a_warning(heard, title):
    (target,), said = heard(sssp.read_targets, places(title, 3))
    assert target.weight == 3 and "less is better" in said
    text = f'id,open_s,close_s,duration_s,"{title}"\na,0,99,9,3'
    assert "less is better" in heard(windows, text)[1]


@pytest.mark.parametrize(
    "title",
    [
        "Priority",
        "Priority (10=highest)",
        "Priority (1=low, 5=high)",
        "Priority (low 1 - high 5)",
        "Priority (1-5 low to high)",
        "Weight (0-1, 1=highest)",
        "Weight (higher is better)",
        "優先級（5最高）",
    ],
)
def test_a_weight_of_which_more_is_better_gets_none(heard, title):
    assert heard(sssp.read_targets, places(title, 1))[1] == ""


@pytest.mark.parametrize("title", ["rank", "Priority rank", "排名"])
def test_a_rank_is_not_offered_as_the_weight(heard, title):
    said = heard(sssp.read_targets, places(title, 3))[1]
    assert "less is better" in said and "--column" not in said
    (target,), said = heard(sssp.read_targets, places(title, 3), columns={"weight": title})
    assert target.weight == 3 and "less is better" in said
    assert heard(sssp.read_targets, places(title, 3), columns={"weight": ""})[1] == ""
