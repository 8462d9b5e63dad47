"""Windows for many targets against a loop over Skyfield's `find_events`."""

from importlib import resources

import numpy as np
from common import Row, faster, in_new_process, scaling, seconds
from skyfield.api import EarthSatellite, load, wgs84

import sssp_deap as sssp

TS = load.timescale(builtin=True)
LINES = (resources.files(sssp) / "data" / "satellites.tle").read_text().splitlines()
SATELLITE = EarthSatellite(LINES[1], LINES[2], LINES[0], TS)


def places(count):
    rng = np.random.default_rng(0)
    lat, lon = np.degrees(np.arcsin(rng.uniform(-1, 1, count))), rng.uniform(-180, 180, count)
    return [sssp.Target(str(n), *place) for n, place in enumerate(zip(lat, lon, strict=True))]


def ours(targets, hours=24):
    """Radar, since the baseline has no daylight rule."""
    return sssp.find_windows(
        SATELLITE, targets, "2026-04-14", hours, sssp.Satellite(sensor="radar")
    )


def theirs(targets):
    for target in targets:  # 45 degrees off nadir is 38 degrees of elevation
        SATELLITE.find_events(
            wgs84.latlon(target.lat, target.lon), TS.utc(2026, 4, 14), TS.utc(2026, 4, 15), 38
        )


def rows():
    many = places(100_000)
    small_s, large_s, sample_s = seconds(
        lambda: ours(many[:10_000]), lambda: ours(many), lambda: theirs(many[:100]), repeats=5
    )
    yield faster(
        "Windows, 10,000 targets over a day, against `find_events`", small_s, 100 * sample_s
    )
    yield scaling("Windows, from 10,000 to 100,000 targets", small_s, large_s)
    _, peak_mb = in_new_process("import windows; windows.ours(windows.places(10_000))")
    yield Row("Windows, 10,000 targets over a day: peak memory", f"{peak_mb:.0f} MB")
    (count, took_s), peak_mb = in_new_process(
        "import warnings, windows; warnings.simplefilter('ignore')\n"
        "places = windows.places(100_000); began = time.time()\n"
        "answer = len(windows.ours(places, 720)), time.time() - began"
    )
    yield Row(
        "Windows, 100,000 targets over 30 days",
        f"{count:,} windows, {took_s:.0f} s, {peak_mb:.0f} MB",
    )
