"""Tables of contact windows, against their scenario's start and satellites."""

import pytest

import sssp_deap as sssp
from tests.support.table_kinds import DAY, contacts


def test_contacts_outside_the_scenario_are_cut_or_passed_over(heard):
    found, said = heard(
        contacts,
        "satellite,station,aos,los\n"
        "Heron,North,2026-04-14T22:00Z,2026-04-14T22:09Z\n"
        "Heron,North,2026-04-14T23:56Z,2026-04-15T00:04Z\n"
        "Stork,North,2026-04-15T03:40Z,2026-04-15T03:42Z\n",
    )
    assert found == [("Heron", "North", 0, 240)]
    assert "'Stork' are passed over" in said and "cut off, in row 2, 3" in said


def test_contacts_in_utc_need_a_scenario_in_utc(heard):
    text = "satellite,station,start,end\nHeron,North,2026-04-15T02:30Z,2026-04-15T02:37Z"
    with pytest.raises(sssp.InputError, match="the scenario has no UTC start"):
        heard(contacts, text, instance=DAY.replace(start=None))
