"""Seeded random fleets, for experiments and tests."""

import math
import random
from datetime import UTC, datetime

from ..errors import whole
from ..geometry.elements import Elements
from ..limits import MAX_SATELLITES, MAX_TARGETS
from ..model.horizon import horizon_s
from ..model.satellite import Satellite
from ..model.setups import SlewSetup
from ..model.target import Target
from .orbital import Battery, Fleet, Spacecraft

_START = datetime(2026, 4, 14, tzinfo=UTC)


def generate_fleet(
    satellites: int = 4, requests: int = 200, hours: float = 12, seed: int = 0
) -> Fleet:
    """Agile radar satellites with batteries, in near-polar orbits, over weighted requests.

    Requests lie in clusters of about 50. Each is open for a twentieth to a half of the horizon.
    """
    rng, duration_s = random.Random(whole("seed", seed, 0)), horizon_s(hours)
    rules = Satellite(max_off_nadir_deg=30, setup=SlewSetup(1.5, 0.3, 3), sensor="radar")
    members = []
    for n in range(1, whole("satellites", satellites, 1, MAX_SATELLITES) + 1):
        elements = Elements(
            f"SAT-{n:03d}",
            n,
            _START,
            rng.uniform(14.5, 15.1),
            0.001,
            rng.uniform(97.4, 98.3),
            rng.uniform(0, 360),
            0.0,
            rng.uniform(0, 360),
            1e-5,
        )
        members.append(Spacecraft(elements, rules, Battery(1500, 900, 25, 450, 300, 95)))
    targets = []
    for n in range(whole("requests", requests, 1, MAX_TARGETS)):
        if n % 50 == 0:
            lat, lon = math.degrees(math.asin(rng.uniform(-0.85, 0.9))), rng.uniform(-180, 180)
        open_s = round(duration_s * rng.uniform(0.05, 0.5))
        release = rng.randint(0, duration_s - open_s)
        targets.append(
            Target(
                f"R{n:05d}",
                round(lat + rng.uniform(-6, 6), 3),
                round((lon + rng.uniform(-6, 6)) % 360, 3),
                rng.choice((10, 20, 30, 45)),
                weight=rng.randint(1, 5),
                release=release,
                due=release + open_s,
            )
        )
    name = f"generated-fleet-{satellites}-{requests}-{seed}"
    return Fleet(tuple(members), tuple(targets), _START, hours, name=name)
