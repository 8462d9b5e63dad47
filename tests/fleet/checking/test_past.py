"""A fixed past, lost satellites and blackouts, just inside and just outside."""

import pytest

import sssp_deap as sssp
from sssp_deap.fleet.rules.downlink import contact_tuple, with_contacts
from tests.fleet.checking.verdicts import broken, message

WINDOWS = [sssp.Window(satellite, name, 0, 200, 5) for satellite in "SR" for name in "abc"]
DOWNLINK = {
    "memory": sssp.Memory(99, 0, 1, 1),
    "contact_windows": [("S", "x", 0, 200), ("R", "y", 0, 200)],
}


def image(name, start_s, satellite="S"):
    return satellite, name, start_s, start_s + 5


def instance(**rules):
    return sssp.Instance(WINDOWS, sssp.ConstantSetup(0), **rules)


@pytest.mark.parametrize(
    ("plan", "faults"),
    [
        ([image("a", 10)], []),
        ([image("a", 10), image("b", 20)], []),
        ([image("a", 10), image("c", 20)], []),
        ([image("a", 10), image("b", 19)], ["Sb"]),
        ([image("a", 10), image("b", 19, "R")], ["Rb"]),
        ([], ["Sa"]),
        ([image("a", 11)], ["Sa", "Sa"]),
        ([image("b", 10)], ["Sb", "Sa"]),
        ([image("a", 10, "R")], ["Ra", "Sa"]),
    ],
)
def test_what_began_before_now_stays_and_nothing_else_begins_before_it(plan, faults):
    later = instance().after([image("a", 10), image("b", 20)], 20)
    assert broken(later, plan) == [("past", *ids) for ids in faults]


def test_a_fixed_observation_excuses_only_one_copy_of_itself():
    later = instance().after([image("a", 10)], 20)
    assert ("past", "S", "a") in broken(later, [image("a", 10)] * 2)


def test_rounding_errors_do_not_change_a_fixed_observation_but_one_tick_does():
    windows = [sssp.Window("S", "a", 0, 9, duration_s) for duration_s in (0.4, 0.5)]
    later = sssp.Instance(windows, step_s=0.1).after([("S", "a", 0.3, 0.7)], 1)
    assert broken(later, [("S", "a", 0.1 + 0.2, 0.1 * 7)]) == []
    for times_s in (0.2, 0.7), (0.3, 0.8):
        assert broken(later, [("S", "a", *times_s)]) == [("past", "S", "a")] * 2


def test_nothing_more_starts_on_a_lost_satellite():
    later = instance(**DOWNLINK).after(with_contacts([image("a", 10)], []), 20, lost="S")
    assert broken(later, [image("a", 10), image("b", 20, "R")], [("R", "y", 30, 40)]) == []
    assert broken(later, [image("a", 10), image("b", 20)]) == [("past", "S", "b")]
    assert broken(later, [image("a", 10)], [("S", "x", 20, 30)]) == [("past", "S", "x")]


@pytest.mark.parametrize(
    ("times_s", "faults"),
    [
        ([(10, 15)], 0),
        ([(10, 15), (20, 22)], 0),
        ([(10, 15), (19, 22)], 1),
        ([], 1),
        ([(10, 16)], 2),
        ([(11, 15)], 2),
    ],
)
def test_contacts_are_fixed_as_observations_are(times_s, faults):
    first = with_contacts([], contact_tuple([("S", "x", 10, 15), ("S", "x", 20, 30)]))
    later = instance(**DOWNLINK).after(first, 20)
    contacts = [("S", "x", *pair) for pair in times_s]
    assert broken(later, [], contacts) == [("past", "S", "x")] * faults


def test_a_refusal_tells_a_contact_from_an_observation():
    later = instance(**DOWNLINK, start="2026-04-14T00:00Z").after([], 20)
    assert message(later, [image("a", 10)]).startswith("a on S at 10 s")
    refusal = message(later, [], [("S", "x", 10, 15)])
    assert "contact with x of S at 10 s" in refusal and "20 (2026-04-14T00:00:20" in refusal


@pytest.mark.parametrize(
    ("start_s", "is_barred"),
    [(0, True), (1, False), (19, False), (20, True), (30, True), (31, False)],
)
def test_a_blackout_bars_starts_with_both_ends_included(start_s, is_barred):
    barred = instance(blackouts=[("S", "a", 20, 30), ("S", "a", -9, 0)])
    assert broken(barred, [image("a", start_s)]) == ([("blackout", "S", "a")] if is_barred else [])
    assert broken(barred, [image("b", start_s), image("a", start_s, "R")]) == []


def test_a_blackout_spares_the_past_but_not_what_starts_now():
    barred = instance(blackouts=[("S", "a", 0, 99), ("S", "b", 0, 99)])
    later = barred.after([image("a", 14)], 20)
    assert broken(later, [image("a", 14)]) == []
    assert broken(later, [image("a", 14), image("b", 20)]) == [("blackout", "S", "b")]


def test_a_blackout_holds_through_rounding_errors():
    window = sssp.Window("S", "a", 0, 9, 1)
    fine = sssp.Instance([window], step_s=0.1, blackouts=[("S", "a", 0, 0.3)])
    assert broken(fine, [("S", "a", 0.1 + 0.2, 1.3)]) == [("blackout", "S", "a")]
