"""A target's release and due times."""

from datetime import UTC, datetime

import pytest

import sssp_deap as sssp

NOON, ONE = "2026-01-01T12:00:00Z", "2026-01-01T13:00:00Z"


@pytest.mark.parametrize(("earlier", "later"), [(10, 11), (NOON, ONE)])
def test_a_target_cannot_be_due_before_its_release(earlier, later):
    assert sssp.Target("a", 0, 0, release=earlier, due=earlier)
    with pytest.raises(sssp.InputError, match="before release"):
        sssp.Target("a", 0, 0, release=later, due=earlier)


def test_dates_and_seconds_can_be_mixed():
    start = datetime(2026, 1, 1, 12, tzinfo=UTC)
    assert sssp.Target("a", 0, 0, release=5, due=ONE).wanted_s(start) == (5, 3600)
    assert sssp.Target("a", 0, 0, due=9).wanted_s(None) == (float("-inf"), 9)
    with pytest.raises(sssp.InputError, match="has no date"):
        sssp.Target("a", 0, 0, due=ONE).wanted_s(None)
