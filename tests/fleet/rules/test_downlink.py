"""Memories, stations and contact windows that are refused."""

import pytest

import sssp_deap as sssp
from tests.support.downlink_rules import random_downlink

NORTH, SOUTH = sssp.Station("north", 64.8, -147.7), sssp.Station("=south", 24.8, 121, 10, 900, 30)


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: sssp.Memory(5, 6, 1), "initial_gb must be from 0 to 5"),
        (lambda: sssp.Memory(5), "imaging_gb_s must be above 0"),
        (lambda: sssp.Station("s", 91, 0), "latitude"),
        (
            lambda: random_downlink(0).replace(contact_windows=[("C", "x", 0, 5)]),
            "window 1: unknown sat",
        ),
        (lambda: random_downlink(0).replace(contact_windows=[("A", "x", 9, 5)]), "end_s must be"),
        (lambda: random_downlink(0).replace(memory=None, delivered_only=True), "needs a satellite"),
        (lambda: sssp.load("city-50").replace(stations=[NORTH, NORTH]), "duplicate station"),
        (lambda: sssp.make_toolbox(sssp.load("city-50"), ["delay"]), "needs memory"),
    ],
)
def test_bad_input(make, cause):
    with pytest.raises(sssp.InputError, match=cause):
        make()
