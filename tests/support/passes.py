"""Small problems, and brute force by the checker alone."""

import dataclasses
import itertools
import random
from pathlib import Path

import numpy as np

import sssp_deap as sssp

ROOT = Path(__file__).parents[2]
DATA = Path(sssp.__file__).parent / "data"
TLE, CITIES = DATA / "satellites.tle", DATA / "east-asia.csv"
OWN = "--orbit", TLE, "--satellite", "FORMOSAT-5", "--targets", CITIES
DAY = "--start", "2026-04-15T00:00:00Z", "--hours", "24"


class Erratic:
    """A setup model under which waiting often makes matters worse."""

    def seconds(self, before, after):
        return 3 + 3 * np.sin(40 * before.pitch_deg + 23 * after.pitch_deg)


SETUPS = [
    sssp.ConstantSetup(2.5),
    sssp.RollPitchSetup(9, 0.4, 1),
    sssp.SlewSetup(6, 3, 1),
    Erratic(),
]


def tiny(seed, setup, size=None):
    """Up to four targets with windows of up to six seconds. Often infeasible."""
    rng, paper = random.Random(seed), sssp.load("formosat2-a")
    targets = []
    for n in range(size or rng.randint(1, 4)):
        first = 1090 + 6 * n + rng.randint(-7, 7)
        lat, lon = 25 + rng.uniform(-0.4, 0.4), 121 + rng.uniform(-1, 1)
        window = first, first + rng.randint(0, 5)
        targets.append(sssp.Target(f"T{n}", lat, lon, rng.randint(1, 3), window))
    return paper.replace(targets=targets, setup=setup)


def every_schedule(problem):
    return itertools.product(*(range(first, last + 1) for first, last in problem.windows))


def with_windows(problem, windows):
    pairs = zip(problem.targets, windows, strict=False)
    return problem.replace(targets=[dataclasses.replace(t, window_s=w) for t, w in pairs])
