"""Each rule of contacts, and the time that a station needs between two satellites."""

import pytest

import sssp_deap as sssp
from tests.fleet.checking.verdicts import broken, message

W = sssp.Window
INSTANCE = sssp.Instance(
    [W(name, name.lower(), 0, 100, 5) for name in "ABC"],
    memory=dict.fromkeys("AB", sssp.Memory(9, 0, 1, 1)),
    contact_windows=[("A", "x", 10, 60), ("B", "x", 10, 60), ("A", "y", 30, 70), ("C", "x", 0, 9)],
    station_turn_s={"x": 4},
)


@pytest.mark.parametrize(
    "contacts, rule, cause",
    [
        ([("Z", "x", 10, 20)], "id", "unknown satellite"),
        ([("A", "z", 10, 20)], "id", "unknown station"),
        ([("C", "x", 0, 5)], "contact", "no memory to empty"),
        ([("A", "x", 20, 20)], "horizon", "must end after it starts"),
        ([("A", "x", -1, 20)], "horizon", "within the horizon"),
        ([("A", "x", 20, 101)], "horizon", "within the horizon"),
        ([("A", "x", 10.5, 20)], "grid", "not on whole seconds"),
        ([("A", "x", 10, 19.5)], "grid", "not on whole seconds"),
        ([("A", "x", 9, 20)], "contact", "in no contact window"),
        ([("A", "x", 10, 61)], "contact", "in no contact window"),
        ([("B", "y", 30, 40)], "contact", "in no contact window"),
        ([("A", "x", 10, 30), ("B", "x", 29, 40)], "station", "second 29, x is doubly booked"),
        ([("A", "x", 10, 30), ("B", "x", 33, 40)], "station", "3 s to turn between A and B"),
        ([("A", "x", 10, 40), ("A", "y", 39, 50)], "contact", "A has two contacts at once"),
    ],
)
def test_a_contact_is_refused(contacts, rule, cause):
    (violation,) = sssp.check(INSTANCE, [], contacts=contacts).violations
    assert violation.rule == rule and cause in violation.message


def test_contacts_may_touch():
    contacts = [("B", "x", 10, 26), ("A", "x", 30, 35), ("A", "x", 35, 40), ("A", "y", 40, 70)]
    assert sssp.check(INSTANCE, [], contacts=contacts)


def test_a_long_contact_clashes_with_each_that_it_spans():
    contacts = [("A", "x", 10, 60), ("B", "x", 20, 22), ("B", "x", 40, 42)]
    assert len(sssp.check(INSTANCE, [], contacts=contacts).violations) == 2


@pytest.fixture(scope="module")
def fleet():
    stations = [sssp.Station("north", 64.8, -147.7)]
    return sssp.load("east-asia-fleet").replace(
        memory=sssp.Memory(6, 1, 0.1, 0.01), stations=stations
    )


@pytest.mark.parametrize("edge, by_s", [("start_s", -1), ("end_s", 1)])
def test_a_contact_on_an_orbit_ends_at_the_least_elevation(fleet, edge, by_s):
    window = fleet.contact_windows[1]
    longer = window._replace(**{edge: getattr(window, edge) + by_s})
    assert sssp.check(fleet, [], contacts=[window])
    (violation,) = sssp.check(fleet, [], contacts=[longer]).violations
    assert f"below 5 degrees of elevation at second {getattr(longer, edge)}" in violation.message


@pytest.mark.parametrize("times_s", [(0, 1), (0, 100), (99, 100)])
def test_a_contact_may_fill_its_window_and_the_horizon(times_s):
    whole = INSTANCE.replace(contact_windows=[("A", "x", 0, 100)])
    assert broken(whole, [], [("A", "x", *times_s)]) == []


def test_a_contact_lies_in_one_window_even_if_two_touch():
    split = INSTANCE.replace(contact_windows=[("A", "x", 10, 20), ("A", "x", 20, 30)])
    assert broken(split, [], [("A", "x", 10, 20), ("A", "x", 20, 30)]) == []
    assert broken(split, [], [("A", "x", 19, 21)]) == [("contact", "A", "x")]


@pytest.mark.parametrize(("turn_s", "first_s"), [(0, 30), (0.5, 31), (4, 34)])
def test_a_station_needs_its_turn_between_two_satellites(turn_s, first_s):
    instance = INSTANCE.replace(station_turn_s=turn_s)
    assert broken(instance, [], [("B", "x", first_s, 50), ("A", "x", 10, 30)]) == []
    too_soon = [("B", "x", first_s - 1, 50), ("A", "x", 10, 30)]
    assert broken(instance, [], too_soon) == [("station", "x", "A", "B")]
    assert ("doubly booked" in message(instance, [], too_soon)) == (turn_s == 0)


def test_a_turn_counts_from_the_latest_contact_of_that_station():
    contacts = [("A", "x", 10, 20), ("A", "y", 30, 35), ("A", "x", 35, 40), ("B", "x", 43, 50)]
    assert broken(INSTANCE, [], contacts) == [("station", "x", "A", "B")]


def test_two_stations_work_at_the_same_time():
    assert broken(INSTANCE, [], [("B", "x", 30, 50), ("A", "y", 30, 50)]) == []


def test_a_satellite_sends_to_one_station_at_a_time():
    contacts = [("A", "y", 39, 50), ("B", "x", 10, 12), ("A", "x", 20, 40)]
    assert broken(INSTANCE, [], contacts) == [("contact", "A", "x", "y")]


def test_a_refusal_names_the_row():
    assert "(contact 2)" in message(INSTANCE, [], [("A", "x", 10, 20), ("A", "x", 60, 61)])
