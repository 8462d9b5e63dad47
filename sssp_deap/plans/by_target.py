"""What a plan does for each of the user's targets, in figures and in print.

A stereo target, an area or a target with several visits has parts, and each part is one request.
"""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeGuard

import numpy as np

from ..fleet.problems.fleet import Fleet, FleetProblem
from ..fleet.problems.parts import AHEAD, Part
from ..fleet.rules.window import Observation
from ..geometry import earth
from ..geometry.pointing import point_at
from ..model.summary import filled_columns, text_table
from ..model.target import Target

_MOST_LISTED = 25


class Service(NamedTuple):
    """What a target got. A figure is None where it does not apply."""

    id: str
    #: How many images it has, and how many it asked for.
    images: int
    wanted: int
    weight: float
    #: The least angle between the two lines of sight of a stereo pair, at the images' middles.
    convergence_deg: float | None = None
    #: The share of an area that has an image.
    covered: float | None = None
    #: The longest time from the start of one visit to that of the next.
    longest_gap_s: float | None = None


def has_parts(problem: FleetProblem) -> TypeGuard[Fleet]:
    return isinstance(problem, Fleet) and bool(problem.parts.by_id)


def services_of(
    fleet: Fleet, observations: Sequence[Observation], earned: Mapping[str, float]
) -> dict[str, Service]:
    """The service of each target. Only the requests in `earned` count as served."""
    image_of = {one.id: one for one in observations if one.id in earned}
    return {target.id: _service(fleet, target, image_of, earned) for target in fleet.targets}


def _service(
    fleet: Fleet, target: Target, image_of: Mapping[str, Observation], earned: Mapping[str, float]
) -> Service:
    if not target.has_parts:
        return Service(target.id, 1 if target.id in image_of else 0, 1, earned.get(target.id, 0.0))
    wanted = fleet.parts.of_target[target.id]
    served = [part for part in wanted if part.request.id in image_of]
    images = [image_of[part.request.id] for part in served]
    weight = math.fsum(earned[image.id] for image in images)
    convergence_deg = covered = None
    if target.stereo and images:
        sights = np.array([_line_of_sight(fleet, image) for image in images])
        convergence_deg = float(earth.angle_deg(sights[::2], sights[1::2]).min())
    if target.area:
        scenes = {part.scene for part in served}
        covered = min(1.0, round(math.fsum(scene.share for scene in scenes if scene), 12))
    gap_s = _longest_gap_s(served, images)
    return Service(target.id, len(images), len(wanted), weight, convergence_deg, covered, gap_s)


def _line_of_sight(fleet: Fleet, image: Observation) -> np.ndarray:
    """The direction is fixed to the Earth, since that turns between the two images of a pair."""
    orbit = fleet.orbits[fleet.satellites.index(image.satellite)]
    middle_s = np.array((image.start_s + image.end_s) / 2)
    sight = point_at(orbit, fleet.sites.position_km[fleet.index[image.id]], middle_s).sight
    return earth.rotate_east(sight, -orbit.earth_angle_rad(middle_s))


def _longest_gap_s(parts: Sequence[Part], images: Sequence[Observation]) -> float | None:
    starts_by_scene = defaultdict(list)
    for part, image in zip(parts, images, strict=True):
        if part.look in (0, AHEAD):  # a stereo pair is one visit, timed by its first image
            starts_by_scene[part.scene].append(image.start_s)
    gaps_s = [np.diff(sorted(starts_s)).tolist() for starts_s in starts_by_scene.values()]
    return max((gap_s for of_scene in gaps_s for gap_s in of_scene), default=None)


def reasons_by_target(fleet: Fleet, reasons: Mapping[str, str]) -> dict[str, str]:
    """For each target with no image at all, the commonest of its requests' reasons."""
    counts_of: dict[str, Counter[str]] = defaultdict(Counter)
    for name, reason in reasons.items():
        counts_of[fleet.parts.target_of(name)][reason] += 1
    return {
        name: counts.most_common(1)[0][0]
        for name, counts in counts_of.items()
        if counts.total() == len(fleet.parts.of_target.get(name, [name]))
    }


def services_text(fleet: Fleet, services: Mapping[str, Service]) -> str:
    """A table of the targets that have parts or, if they are many, a line for each kind."""
    targets = [target for target in fleet.targets if target.has_parts]
    if len(targets) <= _MOST_LISTED:
        rows = [services[target.id]._asdict() for target in targets]
        return text_table(rows, filled_columns(rows))
    return "\n".join(_lines_by_kind(targets, services))


def _lines_by_kind(targets: Sequence[Target], services: Mapping[str, Service]) -> Iterator[str]:
    if stereo := [services[target.id] for target in targets if target.stereo]:
        angles_deg = [one.convergence_deg for one in stereo if one.convergence_deg is not None]
        line = f"stereo: {len(angles_deg):,} of {len(stereo):,} targets have a pair"
        if angles_deg:
            line += f", converging at {min(angles_deg):.0f} to {max(angles_deg):.0f}°"
        yield line
    if shares := [services[target.id].covered or 0.0 for target in targets if target.area]:
        partial = [share for share in shares if 0 < share < 1]
        yield (
            f"areas: of {len(shares):,}, {shares.count(1):,} are covered whole and "
            f"{len(partial):,} in part; {100 * statistics.mean(shares):.0f} % on average"
        )
    if revisits := [services[target.id] for target in targets if target.visits > 1]:
        images = sum(one.images for one in revisits)
        wanted = sum(one.wanted for one in revisits)
        line = f"revisits: {len(revisits):,} targets have {images:,} of {wanted:,} images"
        if gaps_s := [one.longest_gap_s for one in revisits if one.longest_gap_s is not None]:
            line += f"; the longest gap is {max(gaps_s) / 3600:.1f} h"
        yield line
