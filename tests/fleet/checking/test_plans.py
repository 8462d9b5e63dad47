"""Budgets, by pass and over the horizon, and the scores of a whole plan."""

import pytest

import sssp_deap as sssp
from tests.fleet.checking.verdicts import broken, message, scores

W, Budget = sssp.Window, sssp.Budget
#: `a` and `b` are in one pass of S, `c` is in its next, and `d` is on R.
WINDOWS = [
    W("S", "a", 0, 10, 10, 1),
    W("S", "b", 40, 60, 20, 2),
    W("S", "c", 660, 700, 40, 4),
    W("R", "d", 0, 80, 80, 9),
]
PLAN = [window[:4] for window in WINDOWS]
USES = {"a": 1, "b": 2, "c": 4, "d": 3}


def budgeted(*budgets, windows=WINDOWS, **rules):
    return sssp.Instance(windows, budgets=budgets, **rules)


@pytest.mark.parametrize(
    ("rules", "most", "first_user"),
    [
        ({}, 3, "Sa"),
        ({"use": 2.5}, 7.5, "Sa"),
        ({"per": "pass"}, 2, "Sa"),
        ({"shared": True}, 4, "Sa"),
        ({"satellites": ["R"]}, 1, "Rd"),
        ({"use": USES}, 7, "Sa"),
        ({"use": USES, "per": "pass"}, 4, "Sc"),
        ({"use": USES, "shared": True}, 10, "Sa"),
        ({"use": {"a": 0, "c": 5, "b": 1}}, 6, "Sb"),
        ({"use": 0, "per_second": 0.5}, 40, "Rd"),
        ({"use": {"a": 11}, "per_second": 1}, 81, "Sa"),
        ({"use": lambda window: window.weight}, 9, "Rd"),
    ],
)
def test_a_budget_may_be_used_up_but_not_exceeded(rules, most, first_user):
    for cap in most, most * (1 - 5e-10):
        assert broken(budgeted(Budget("data", cap, **rules)), PLAN) == []
    too_little = Budget("data", most * (1 - 2e-9), **rules)
    assert broken(budgeted(too_little), PLAN) == [("data", *first_user)]


def test_each_satellite_and_pass_is_refused_by_itself():
    faults = broken(budgeted(Budget("n", 0, per="pass")), PLAN)
    assert faults == [("n", "S", "a"), ("n", "S", "c"), ("n", "R", "d")]
    assert broken(budgeted(Budget("n", 0)), []) == []


def test_a_pass_ends_after_the_gap_with_no_window_open():
    budget = Budget("n", 2, per="pass")
    assert broken(budgeted(budget, pass_gap_s=600), PLAN) == []
    assert broken(budgeted(budget, pass_gap_s=601), PLAN) == [("n", "S", "a")]


def test_a_windows_own_use_replaces_the_budgets():
    windows = [WINDOWS[0]._replace(uses={"data": 5}), WINDOWS[1]._replace(uses={"data": 1})]
    assert broken(budgeted(Budget("data", 6, {"b": 9}), windows=windows), PLAN[:2]) == []
    assert broken(budgeted(Budget("data", 5.9, {"b": 9}), windows=windows), PLAN[:2]) != []


def test_a_refusal_gives_the_excess_and_names_the_users_of_a_table():
    assert "by 2: 3 observations use 7 of 5 (a, b, c)" in message(
        budgeted(Budget("data", 5, USES)), PLAN
    )
    assert message(budgeted(Budget("n", 2)), PLAN).endswith("use 3 of 2")


def test_the_scores_of_a_valid_plan():
    windows = [W("S", "a", 10, 90, 10, 1), W("S", "b", 30, 90, 5, 3), W("S", "c", 0, 90, 5, 4)]
    found = scores(sssp.Instance(windows), [("S", "a", 20, 30), ("S", "b", 75, 80)])
    assert found == {"weight": 4, "WCR": 0.5, "CR": 2 / 3, "TAT": (20 + 50) / 2, "PC": 0}


def test_an_invalid_plan_scores_as_an_empty_one():
    nothing = {"weight": 0, "WCR": 0, "CR": 0, "TAT": None, "PC": 0}
    instance = budgeted(Budget("n", 2))
    assert sssp.check(instance, PLAN).scores == scores(instance) == nothing


def test_requests_with_no_weight_give_a_ratio_of_zero():
    assert scores(sssp.Instance([W("S", "a", 0, 10, 10, 0)]), PLAN[:1])["WCR"] == 0


def test_worth_is_that_of_each_start():
    windows = [W("S", "a", 1, 13, 10, worth=[5, 6, 7]), W("S", "b", 40, 90, 20, 30)]
    instance = sssp.Instance(windows, worth=sssp.Lateness(65, 0.5))
    for start_s, worth in (45, 30), (46, 29.5):
        plan = [("S", "a", 2, 12), ("S", "b", start_s, start_s + 20)]
        assert scores(instance, plan)["weight"] == 6 + worth


def test_every_kind_of_fault_is_reported_at_once():
    instance = budgeted(
        Budget("n", 2),
        links=[sssp.Apart(["a", "b"], 41)],
        blackouts=[("S", "c", 0, 999)],
        setup=sssp.ConstantSetup(31),
        memory=sssp.Memory(999, 0, 1),
        contact_windows=[("S", "x", 0, 9)],
    )
    contacts = [("S", "x", 0, 10), ("S", "x", 0, 5), ("S", "x", 4, 9)]
    faults = broken(instance, [*PLAN, ("S", "z", 0, 1)], contacts)
    rules = "id contact contact blackout setup n apart".split()
    assert [rule for rule, *_ in faults] == rules


def test_the_checker_names_each_rule():
    windows = [W("s", "a", 0, 30, 10, 2), W("s", "b", 10, 60, 10, 3), W("r", "a", 0, 99, 10, 1)]
    instance = sssp.Instance(windows, sssp.ConstantSetup(8))

    def rules(*observations, **changes):
        return {v.rule for v in sssp.check(instance.replace(**changes), observations).violations}

    a, b = ("s", "a", 0, 10), ("s", "b", 18, 28)
    assert sssp.check(instance, [a, b]).scores["weight"] == 5
    assert rules(a, ("s", "b", 17, 27)) == {"setup"}
    assert rules(("s", "a", 5, 15), ("s", "b", 10, 20)) == {"overlap"}
    assert rules(("s", "a", 21, 31)) == rules(("r", "b", 18, 28)) == {"window"}
    assert rules(("s", "a", 0, 9)) == {"duration"} and rules(("s", "a", 0.5, 10.5)) == {"grid"}
    assert rules(("s", "c", 0, 10)) == rules(("q", "a", 0, 10)) == {"id"}
    assert rules(a, ("r", "a", 50, 60)) == {"once"}
    assert rules(a, b, budgets=[sssp.Budget("data", 19, 0, per_second=1)]) == {"data"}
    assert rules(b, ("r", "a", 0, 10), budgets=[sssp.Budget("n", 1)]) == set()
    assert rules(b, ("r", "a", 0, 10), budgets=[sssp.Budget("n", 1, shared=True)]) == {"n"}
