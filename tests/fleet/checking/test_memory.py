"""A memory's capacity, and when images are delivered. Imaging writes 1 GB a second."""

import pytest

import sssp_deap as sssp
from tests.fleet.checking.verdicts import broken, message, scores

A, B = ("S", "a", 10, 20), ("S", "b", 50, 60)
FULL = [("memory", "S")]


def storing(capacity_gb, initial_gb=0, downlink_gb_s=2, **rules):
    windows = [sssp.Window("S", "a", 0, 100, 10, 3), sssp.Window("S", "b", 0, 100, 10, 1)]
    memory = sssp.Memory(capacity_gb, initial_gb, 1, downlink_gb_s)
    return sssp.Instance(windows, memory=memory, contact_windows=[("S", "x", 0, 100)], **rules)


@pytest.mark.parametrize(
    ("initial_gb", "downlink_gb_s", "sending_s", "peak_gb"),
    [
        pytest.param(0, 2, [], 20, id="no contact"),
        pytest.param(3, 2, [], 23, id="data at the start"),
        pytest.param(0, 2, [(30, 33)], 14, id="a contact between"),
        pytest.param(0, 2, [(22, 23), (30, 33)], 12, id="two contacts"),
        pytest.param(0, 2, [(0, 10)], 20, id="an empty memory sends nothing"),
        pytest.param(3, 2, [(0, 10)], 20, id="it empties only to zero"),
        pytest.param(0, 2, [(60, 90)], 20, id="a contact too late"),
        pytest.param(0, 0.25, [(52, 60)], 18, id="sending while imaging"),
    ],
)
def test_the_capacity_must_hold_the_peak(initial_gb, downlink_gb_s, sending_s, peak_gb):
    contacts = [("S", "x", *times_s) for times_s in sending_s]
    for capacity_gb, faults in (peak_gb, []), (peak_gb - 1e-9, []), (peak_gb - 1e-6, FULL):
        assert broken(storing(capacity_gb, initial_gb, downlink_gb_s), [A, B], contacts) == faults


@pytest.mark.parametrize(("capacity_gb", "second"), [(0.5, 11), (13.9, 54), (14, 55), (19.5, 60)])
def test_a_refusal_names_the_first_whole_second_of_the_overflow(capacity_gb, second):
    assert f"at second {second}, and reaches 20 of" in message(storing(capacity_gb), [A, B])


@pytest.mark.parametrize(
    ("initial_gb", "sending_s", "delays_s"),
    [
        pytest.param(0, [(30, 34)], [None, None], id="a second short"),
        pytest.param(0, [(30, 35)], [15, None], id="just long enough"),
        pytest.param(0, [(30, 34), (40, 45)], [21, None], id="in two contacts"),
        pytest.param(3, [(30, 40)], [16.5, None], id="older data goes first"),
        pytest.param(0, [(70, 90)], [55, 20], id="in the order taken"),
        pytest.param(0, [(90, 100)], [75, 40], id="at the end of the horizon"),
        pytest.param(0, [(0, 100)], [0, 0], id="as it is taken"),
    ],
)
def test_an_image_is_delivered_with_its_last_byte(initial_gb, sending_s, delays_s):
    contacts = [("S", "x", *times_s) for times_s in sending_s]
    delivered = [name for name, delay_s in zip("ab", delays_s, strict=True) if delay_s is not None]
    found = scores(storing(50, initial_gb), [A, B], contacts)
    assert (found["delivered"], found["weight"]) == (len(delivered), 4)
    assert found["delay_s"] == sum(100 if one is None else one for one in delays_s) / 2
    strict = scores(storing(50, initial_gb, delivered_only=True), [A, B], contacts)
    assert strict["weight"] == sum({"a": 3, "b": 1}[name] for name in delivered)


@pytest.mark.parametrize("unit_gb", [1e-6, 1e6])
def test_the_unit_of_data_does_not_matter(unit_gb):
    instance = storing(1).replace(memory=sssp.Memory(12.5 * unit_gb, 0, unit_gb, 2 * unit_gb))
    assert scores(instance, [A], [("S", "x", 30, 90)])["delay_s"] == 15
    assert "at second 53," in message(instance, [A, B])


def test_a_satellite_with_no_memory_delivers_at_once():
    windows = [sssp.Window("S", "a", 0, 100, 10), sssp.Window("R", "b", 0, 100, 10)]
    instance = sssp.Instance(windows, memory={"S": sssp.Memory(50, 0, 1)}, delivered_only=True)
    found = scores(instance, [A, ("R", "b", 50, 60)])
    assert (found["delivered"], found["delay_s"], found["CR"]) == (1, 50, 0.5)
    assert scores(instance)["delay_s"] is None
