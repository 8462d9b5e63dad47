"""The contacts that are chosen for observations which bring none."""

import sssp_deap as sssp
from sssp_deap.fleet.checking.contact_choice import choose_contacts
from sssp_deap.fleet.rules.downlink import contacts_of, with_contacts
from tests.fleet.checking.verdicts import scores

W, Observation = sssp.Window, sssp.Observation
A, B = Observation("A", "a", 0, 10), Observation("B", "b", 0, 10)
C = Observation("A", "c", 80, 90)


def sharing(*contact_windows, capacity_gb=99, downlink_gb_s=1, **rules):
    windows = [W("A", "a", 0, 10, 10, 1), W("B", "b", 0, 10, 10, 5), W("A", "c", 80, 90, 10, 1)]
    memory = sssp.Memory(capacity_gb, 0, 1, downlink_gb_s)
    return sssp.Instance(windows, memory=memory, contact_windows=contact_windows, **rules)


def chosen(instance, *observations):
    return list(contacts_of(choose_contacts(instance, list(observations))))


def test_a_contact_is_cut_to_the_seconds_in_which_anything_is_sent():
    instance = sharing(
        ("A", "x", 20, 50), ("A", "x", 60, 70), ("A", "x", 75, 99), ("B", "y", 0, 99)
    )
    assert chosen(instance, C, A) == [("A", "x", 20, 30), ("A", "x", 80, 90)]
    assert chosen(instance) == []
    assert chosen(sharing(("A", "x", 20, 50), downlink_gb_s=3), A) == [("A", "x", 20, 24)]
    assert chosen(sharing(("A", "x", 20, 50), downlink_gb_s=10), A) == [("A", "x", 20, 21)]


def test_data_that_is_on_board_at_the_start_is_sent_too():
    instance = sharing(("A", "x", 20, 50)).replace(memory=sssp.Memory(99, 4, 1, 1))
    assert chosen(instance) == [("A", "x", 20, 24)]


def test_contacts_that_are_given_stay_and_none_are_made_without_a_station():
    given = with_contacts([A], [])
    assert choose_contacts(sharing(("A", "x", 20, 50)), given) is given
    assert contacts_of(choose_contacts(sharing(), [A])) is None


def test_a_station_goes_to_the_satellite_whose_memory_would_overflow():
    instance = sharing(("B", "x", 20, 30), ("A", "x", 20, 30), capacity_gb=10)
    assert chosen(instance, A, C) == [("A", "x", 20, 30)]


def test_a_station_goes_to_the_satellite_that_has_an_image_to_deliver():
    instance = sharing(("A", "x", 20, 30), ("B", "x", 20, 30), delivered_only=True)
    assert chosen(instance, B) == [("B", "x", 20, 30)]
    assert chosen(instance.replace(delivered_only=False), B) == [("B", "x", 25, 30)]


def test_a_satellite_gets_no_more_time_than_its_images_need():
    """By default a third of the time goes to a satellite that has nothing to send in this plan."""
    instance = sharing()
    instance = instance.replace(
        windows=[*instance.windows, W("idle", "d", 0, 10, 10)],
        contact_windows=[(name, "x", 90, 110) for name in ("A", "B", "idle")],
        delivered_only=True,
    )
    assert scores(instance, [B, C], chosen(instance, B, C))["delivered"] == 2


def test_one_whole_image_is_delivered_rather_than_two_halves():
    instance = sharing(("A", "x", 20, 30), ("B", "x", 20, 30), delivered_only=True)
    assert scores(instance, [A, B], chosen(instance, A, B))["delivered"] == 1


def test_two_satellites_leave_the_station_time_to_turn():
    instance = sharing(
        ("A", "x", 20, 44), ("B", "x", 20, 44), station_turn_s=4, delivered_only=True
    )
    assert chosen(instance, A, B) == [("A", "x", 20, 30), ("B", "x", 34, 44)]


def test_a_fixed_contact_stays_whole_though_it_sends_nothing():
    instance = sharing(("A", "x", 20, 99))
    later = instance.after(with_contacts([A], [sssp.Contact("A", "x", 20, 45)]), 40)
    assert chosen(later, A, C) == [("A", "x", 20, 45), ("A", "x", 80, 90)]
