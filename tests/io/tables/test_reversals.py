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


@pytest.mark.parametrize(
    "title, cell, why",
    [
        ("No stereo", "yes", "swap its answers"),
        ("nonStereo", "no", "swap its answers"),
        ("Stereo (not wanted)", "yes", "swap its answers"),
        ("不要立體", "是", "swap its answers"),
        ("Mono", "yes", "swap its answers"),
        ("Excluded sensor", "radar", "ruled out"),
        ("Blackout", "2026-04-15T06:00Z/P2D", "ruled out"),
        ("Blackout start", "2026-04-15T06:00Z", "ruled out"),
        ("keep_out", '"POLYGON ((1 2, 2 2, 2 3, 1 2))"', "ruled out"),
    ],
)
def test_the_opposite_of_a_field_is_not_offered_as_it(heard, title, cell, why):
    targets, said = heard(sssp.read_targets, places(title, cell))
    assert targets == [sssp.Target("Alder", 25, 121)]
    assert why in said and "--column" not in said


@pytest.mark.parametrize("title", ["Stereo needed (yes/no)", "Stereo or not", "要不要立體"])
def test_a_header_that_offers_both_answers_is_no_negation(heard, title):
    assert "--column stereo=" in heard(sssp.read_targets, places(title, "yes"))[1]


@pytest.mark.parametrize(
    "title", ["Max spacing (h)", "Spacing (max h)", "revisit_within_hours", "最大間隔小時"]
)
def test_a_maximum_is_not_offered_as_the_spacing(heard, title):
    text = f"name,lat,lon,visits,{title}\nAlder,25,121,3,2"
    (target,), said = heard(sssp.read_targets, text)
    assert target.visits == 1 and "spacing_s is a minimum" in said and "--column" not in said
    (target,), said = heard(sssp.read_targets, text, columns={"spacing_s": title})
    assert target.spacing_s == 7200 and "spacing_s is a minimum" in said


def test_of_a_maximum_and_a_minimum_the_minimum_is_offered(heard):
    text = "name,lat,lon,visits,max_gap_h,min_gap_h\nAlder,25,121,3,9,2"
    assert "spacing_s='min_gap_h'" in heard(sssp.read_targets, text)[1]


def test_a_maximum_is_not_offered_as_the_mask(heard):
    said = heard(sssp.read_stations, places("Max elevation", 85))[1]
    assert "min_elevation_deg is a minimum" in said and "--column" not in said
