"""Every refusal of the checker of contacts, and of turns between two satellites' windows."""

import numpy as np
import pytest

import sssp_deap as sssp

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


def test_pointing_across_satellites(fleet):
    instance = fleet.instance
    windows = np.random.default_rng(0).permutation(len(instance.windows))
    start_s = instance.arrays.first_s[windows]
    together = instance.pointing(windows, start_s)
    for k, window in enumerate(windows.tolist()):
        alone = instance.pointing(window, start_s[k])
        for name in "roll_deg", "pitch_deg", "off_nadir_deg", "sight":
            assert getattr(together, name)[k] == pytest.approx(getattr(alone, name))
    assert len(set(instance.arrays.satellite)) > 1 and together.off_nadir_deg.max() < 46
    with pytest.raises(sssp.InputError, match="different satellites"):
        instance.setup_s(0, start_s[0], len(windows) - 1, start_s[0])
