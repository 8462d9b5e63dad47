"""The forms of a time that are read, and those that are refused."""

from datetime import UTC, datetime

import pytest

import sssp_deap as sssp


@pytest.mark.parametrize(
    "header, cell, utc",
    [
        ("due", "15.04.2026 12.30", (15, 12, 30)),
        ("due", "2026-04-15T12.30.15", (15, 12, 30, 15)),
        ("due", "2026-04-15+08:00", (14, 16)),
        ("due", "2026-04-15-05:00", (15, 5)),
        ("due", "2026-04-15Z", (15,)),
        ("due", "2026-105T12:30:00", (15, 12, 30)),
        ("due", "2026-04-15 12:30:15.5", (15, 12, 30, 15, 500_000)),
        ("Due (Etc/GMT+8)", "2026-04-15 12:00", (15, 20)),
        ("Due (GMT+8)", "2026-04-15 12:00", (15, 4)),
        ("Due (UTCGregorian)", "15 Apr 2026 12:00:00.000", (15, 12)),
    ],
)
def test_times(heard, header, cell, utc):
    (target,), _ = heard(sssp.read_targets, f"id,lat,lon,{header}\na,1,2,{cell}")
    assert target.due == datetime(2026, 4, *utc, tzinfo=UTC)


@pytest.mark.parametrize("cell", ["2026-04-15T12.5", "2026-04-15 12:30.5", "2026-366 00:00"])
def test_times_that_could_be_another_instant_are_refused(heard, cell):
    with pytest.raises(sssp.InputError, match="row 2: the due must be a time"):
        heard(sssp.read_targets, f"id,lat,lon,due\na,1,2,{cell}")
