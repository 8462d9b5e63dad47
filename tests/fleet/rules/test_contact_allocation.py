"""Whatever the allocator books, the checker accepts."""

import random

import numpy as np
import pytest

import sssp_deap as sssp


def contested(seed):
    rng = random.Random(seed)
    contact_windows = []
    for _ in range(8):
        start_s = rng.randint(0, 120) / 2
        end_s = start_s + rng.randint(4, 30)
        contact_windows.append((rng.choice("ABC"), rng.choice("xy"), start_s, end_s))
    windows = [sssp.Window(name, name.lower(), 0, 99, 9) for name in "ABC"]
    memory = sssp.Memory(99, 5, 1, 1)
    return sssp.Instance(
        windows, memory=memory, contact_windows=contact_windows, station_turn_s=2.5
    )


@pytest.mark.parametrize("seed", range(6))
def test_every_move_leaves_an_allocation_valid(seed):
    instance = contested(seed)
    allocator, rng = instance.sharing, np.random.default_rng(seed)
    seen = [allocator.usual]
    for _ in range(20):
        seen += allocator.proposals(seen[-1], rng)
    assert len(set(seen)) > 5
    for allocation in seen:
        assert sssp.check(instance, [], contacts=allocator.contacts(allocation))


@pytest.mark.parametrize("seed", range(6))
def test_the_default_allocation_leaves_no_second_that_could_be_booked(seed):
    instance = contested(seed)
    contacts = instance.sharing.contacts(instance.sharing.usual)
    for satellite, station, start_s, end_s in instance.sharing.windows:
        for second in range(start_s, end_s):
            one_more = [*contacts, (satellite, station, second, second + 1)]
            assert not sssp.check(instance, [], contacts=one_more)


def test_given_contacts_are_booked_first_as_far_as_they_fit():
    instance = contested(0).replace(contact_windows=[("A", "x", 10, 40), ("B", "x", 10, 40)])
    wanted = [sssp.Contact("B", "x", 0, 20), sssp.Contact("A", "x", 15, 30)]
    booked = instance.sharing.contacts(instance.sharing.allocation_of(wanted))
    assert booked == [("B", "x", 10, 20), ("A", "x", 23, 40)]
