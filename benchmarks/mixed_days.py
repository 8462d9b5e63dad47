"""Days of points, stereo pairs, revisits and areas: the planner's gap, and the toolbox's."""

import json
import math
import random
import tempfile
from pathlib import Path

from common import SEEDS, Row, listing

import sssp_deap as sssp

#: South, west, north and east, and the side of a scene.
DAYS = {
    "Japan and Korea": ((31, 125, 41, 142), 30),
    "East Asia": ((10, 95, 50, 140), 20),
    "Taiwan": ((21.5, 119, 25.5, 123), 20),
}


def _ring(rng, lon, lat, radius_km):
    angles = [2 * math.pi * (k + rng.random() / 2) / 7 for k in range(7)]
    reaches = [radius_km / 111 * rng.uniform(0.6, 1) for _ in angles]
    east = 1 / math.cos(math.radians(lat))
    ring = [
        [round(lon + reach * east * math.cos(angle), 3), round(lat + reach * math.sin(angle), 3)]
        for angle, reach in zip(angles, reaches, strict=True)
    ]
    return [*ring, ring[0]]


def _feature(rng, number, box, scene_km):
    """Of 20 requests, 13 are plain, 3 stereo, 2 revisited and 2 areas."""
    south, west, north, east = box
    lon, lat = round(rng.uniform(west, east), 3), round(rng.uniform(south, north), 3)
    geometry = {"type": "Point", "coordinates": [lon, lat]}
    wants = {"id": f"R{number:03d}", "duration_s": rng.randint(4, 10), "weight": rng.randint(1, 10)}
    if number % 20 < 3:
        wants |= {"stereo": True, "weight": 2 * wants["weight"]}
    elif number % 20 < 5:
        wants |= {"visits": rng.randint(2, 4), "spacing_s": rng.choice([1800, 5400, 21600])}
    elif number % 20 < 7:
        scenes_across = rng.uniform(1.5, 3.5)
        ring = _ring(rng, lon, lat, scenes_across * scene_km / 2)
        geometry = {"type": "Polygon", "coordinates": [ring]}
        wants["weight"] = round(wants["weight"] * scenes_across**2 * 0.7)
    return {"type": "Feature", "geometry": geometry, "properties": wants}


def geojson_text(box, scene_km, seed, count=300):
    rng = random.Random(seed)
    lines = (json.dumps(_feature(rng, number, box, scene_km)) for number in range(count))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(lines) + "\n]}\n"


def day(where, seed, **changes):
    """With the satellites of the suite's mixed-300."""
    box, scene_km = DAYS[where]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "day.geojson")).write_text(geojson_text(box, scene_km, seed))
        targets = sssp.read_targets(path)
    return sssp.load("mixed-300").replace(targets=targets, scene_km=scene_km, name=where, **changes)


def rows():
    for where in DAYS:
        plans = [sssp.plan(day(where, n), seed=n, time_limit_s=30, workers=2) for n in SEEDS]
        yield Row(f"300 mixed requests over {where}, 30 s", f"gaps {listing(plans, 'gap', '.1%')}")
    fleet = sssp.load("mixed-300")
    agile = fleet.replace(setup=sssp.RollPitchSetup(3, 3, 3))
    for what, problem in ("mixed-300", fleet), ("mixed-300 with 3 s of settling", agile):
        plans = [sssp.plan(problem, seed=seed, time_limit_s=30, workers=2) for seed in SEEDS]
        yield Row(f"{what}, 30 s", f"gaps {listing(plans, 'gap', '.1%')}")
    for algorithm in "memetic", "alns", "greedy":
        plans = [sssp.plan(fleet, algorithm, seed=seed, time_limit_s=10) for seed in SEEDS]
        behind = ", ".join(f"{1 - one.weight / one.best_known.weight:.1%}" for one in plans)
        yield Row(f"{algorithm} on mixed-300, 10 s", f"{behind} behind the best known")
