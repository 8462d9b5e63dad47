"""ROADEF 2003, on small files of its form, against its own rules written out."""

import itertools
import math
import random
from pathlib import Path

import numpy as np
import pytest

import sssp_deap as sssp
from tests.io.sets.faults import assert_file_is_refused, assert_solution_is_refused, with_line
from tests.support.passes import ROOT

pytestmark = pytest.mark.xdist_group("fleet")
OUTSIDE = ROOT.parent / "shared" / "data" / "outside"


class Challenge:
    """A random ROADEF instance: a target, a stereo target, a polygon and a stereo polygon."""

    def __init__(self, seed):
        self._rng = rng = random.Random(seed)
        kinds = (0, 0, 1), (0, 1, 2), (2, 0, 3), (2, 1, 2)
        self.requests, self.strips = {}, {}
        for name, (kind, stereo, count) in enumerate(kinds, 1):
            self.requests[name] = rng.randint(1, 9), 100 * count / (1 + stereo), kind, stereo
            numbers = range(len(self.strips) + 1, len(self.strips) + 1 + count)
            for number, twin in zip(numbers, reversed(numbers), strict=True):
                self.strips[number] = name, twin * stereo, *self._strip()

    def _strip(self):
        rng, ends = self._rng, []
        open_s = rng.uniform(0, 25)
        for _ in range(2):
            earliest_s = round(open_s + rng.uniform(0, 3), 3)
            place_m = rng.randint(0, 150_000), rng.randint(0, 150_000)
            ends.append((*place_m, earliest_s, round(earliest_s + rng.uniform(3, 22), 3)))
        return rng.randint(80, 110), round(rng.uniform(1, 4), 3), ends

    def __str__(self):
        rows = [(2, 9, 1, 0, 0), (len(self.requests), len(self.strips)), (0, 0, 0)]
        rows += [(name, *values) for name, values in self.requests.items()]
        for name, (request, twin, useful_km2, duration_s, ends) in self.strips.items():
            rows += [(name, request, 0, twin), (0, 0), (useful_km2, duration_s), *ends]
        return "".join(" ".join(map(str, row)) + "\n" for row in rows)

    def fits(self, images):
        """In real numbers, with no tolerance."""
        end_s, exit_m = -math.inf, (0, 0)
        for strip, direction in images:
            *_, duration_s, ends = self.strips[strip]
            entry, leaving = ends[direction], ends[1 - direction]
            turn_s = 2.5 + 2 * math.atan(math.dist(exit_m, entry[:2]) / 1_266_000) / 0.05
            start_s = max(end_s + turn_s, entry[2], leaving[2] - duration_s)
            if start_s > min(entry[3], leaving[3] - duration_s):
                return False
            end_s, exit_m = start_s + duration_s, leaving[:2]
        return True

    def gain(self, images):
        if any((twin := self.strips[s][1]) and (twin, way) not in images for s, way in images):
            return -math.inf
        total = 0
        for name, (per_km2, area_km2, kind, stereo) in self.requests.items():
            area_km2 *= 1 + stereo
            taken = [self.strips[s][2] for s, _ in images if self.strips[s][0] == name]
            share = sum(taken) / area_km2 if kind else bool(taken)
            total += per_km2 * area_km2 * np.interp(share, (0, 0.4, 0.7, 2), (0, 0.1, 0.4, 3))
        return total

    def solutions(self):
        found = [[]]
        for images in found:
            left = self.strips.keys() - {strip for strip, _ in images}
            longer = ([*images, one] for one in itertools.product(left, (0, 1)))
            found += filter(self.fits, longer)
        return found


def roadef_solution(images):
    return "2 9 1\n" + f"{len(images)}\n" + "".join(f"{s} {way}\n" for s, way in images)


@pytest.mark.parametrize("seed", range(5))
def test_a_roadef_plan_is_the_best_by_the_challenges_own_rules(seed, cli):
    challenge = Challenge(seed)
    Path("instance").write_text(str(challenge))
    assert cli("plan", "instance", "--max-generations", 10, "--out", "solution.txt")[0] == 0
    rows = [tuple(map(int, line.split())) for line in Path("solution.txt").read_text().splitlines()]
    best = max(map(challenge.gain, challenge.solutions()))
    assert rows[:2] == [(2, 9, 1), (len(rows) - 2,)] and challenge.fits(rows[2:])
    assert challenge.gain(rows[2:]) == pytest.approx(best)
    assert sssp.plan(sssp.load("instance"), max_generations=10).bound >= best - 1e-6
    assert cli("check", "instance", "solution.txt")[0] == 0


def test_the_checker_agrees_with_the_challenge_on_any_solution(tmp_path):
    challenge, rng, valid = Challenge(1), random.Random(0), 0
    (tmp_path / "instance").write_text(str(challenge))
    instance, fitting = sssp.load(tmp_path / "instance"), challenge.solutions()
    for images in rng.sample(fitting, 150):
        images = rng.sample(images, len(images)) if rng.random() < 0.3 else images
        (tmp_path / "solution").write_text(roadef_solution(images))
        verdict = sssp.check(instance, sssp.read_schedule(tmp_path / "solution", instance))
        gain = challenge.gain(images) if challenge.fits(images) else -math.inf
        assert (verdict.scores["weight"] if verdict else -math.inf) == pytest.approx(gain)
        valid += bool(verdict)
    assert 10 < valid < 140


ORGANISERS = {
    "2_9_36": 10_423_440,
    "2_9_66": 115_710_960,
    "2_9_170": 191_358_231,
    "3_8_155": 121_680_360,
    "2_13_111": 539_347_530,
    "3_25_22": 333_087_930,
    "2_26_96": 671_624_710,
}


@pytest.mark.skipif(not OUTSIDE.exists(), reason="the set is not at hand")
@pytest.mark.parametrize("name", ORGANISERS)
def test_the_organisers_solutions_get_their_values(name):
    instance = sssp.load(OUTSIDE / "roadef" / f"instance_{name}")
    solution = sssp.read_schedule(OUTSIDE / "roadef" / f"solution_{name}", instance)
    assert sssp.check(instance, solution).scores["weight"] == pytest.approx(ORGANISERS[name], abs=1)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (with_line(Challenge(0), 5, "2 3 x 0 1"), "line 5, request 2 of 4: value 3, 'x', is not"),
        (with_line(Challenge(0), 5, "2 3 50 1 1"), "line 5, request 2 of 4: its type is 1"),
        (with_line(Challenge(0), 8, "1 7 0 0"), "line 8, strip 1 of 8: there is no request 7"),
        (with_line(Challenge(0), 13, "2 2 0 4"), "strip 2: its twin, 4, is no other strip"),
        (with_line(Challenge(0), 47, ""), "it ends before end 1 of strip 8 of 8"),
        (with_line(Challenge(0), 48, "1"), "line 48: there is more after its 8 strips"),
    ],
    ids=itertools.count(),
)
def test_a_malformed_file_gets_its_place_and_cause(text, fault, tmp_path):
    assert_file_is_refused(text, fault, tmp_path)


@pytest.mark.parametrize(
    ("problem", "solution", "fault"),
    [
        (Challenge(0), "2 9 5\n0\n", "it is for another instance than 2 9 1"),
        (Challenge(0), "2 9 1\n1\n12 0\n", "line 3, image 1 of 1: there is no strip 12"),
    ],
    ids=itertools.count(),
)
def test_a_malformed_solution_gets_its_place_and_cause(problem, solution, fault, cli):
    assert_solution_is_refused(problem, solution, fault, cli)


def test_only_these_sets_have_a_text_format(cli):
    status, _, err = cli("plan", "area-300", "--out", "plan.txt")
    assert status and "ROADEF 2003 and SPOT5 alone" in err
