"""In print, what a plan does for the targets that have parts."""

import statistics
from collections.abc import Iterator, Mapping, Sequence

from ..fleet.problems.fleet import Fleet
from ..model.summary import text_table
from .by_target import Service

_MOST_LISTED = 25


def services_text(fleet: Fleet, services: Mapping[str, Service]) -> str:
    """A row for each, or where they are many a line for each kind."""
    targets = [target for target in fleet.targets if target.has_parts]
    if len(targets) <= _MOST_LISTED:
        rows = [services[target.id]._asdict() for target in targets]
        return text_table(rows, [key for key in rows[0] if any(r[key] is not None for r in rows)])
    return "\n".join(
        [
            *_of_pairs([services[target.id] for target in targets if target.stereo]),
            *_of_areas([services[target.id] for target in targets if target.area]),
            *_of_visits([services[target.id] for target in targets if target.visits > 1]),
        ]
    )


def _of_pairs(own: Sequence[Service]) -> Iterator[str]:
    angles_deg = [one.convergence_deg for one in own if one.convergence_deg is not None]
    angles = (
        f", converging at {min(angles_deg):.0f} to {max(angles_deg):.0f}°" if angles_deg else ""
    )
    if own:
        yield f"stereo: {len(angles_deg):,} of {len(own):,} targets have a pair{angles}"


def _of_areas(own: Sequence[Service]) -> Iterator[str]:
    if shares := [one.covered or 0.0 for one in own]:
        whole, partly = shares.count(1), sum(0 < share < 1 for share in shares)
        mean = f"{100 * statistics.mean(shares):.0f} % on average"
        yield f"areas: of {len(own):,}, {whole:,} are covered whole and {partly:,} in part; {mean}"


def _of_visits(own: Sequence[Service]) -> Iterator[str]:
    gaps_s = [one.longest_gap_s for one in own if one.longest_gap_s is not None]
    gap = f"; the longest gap is {max(gaps_s) / 3600:.1f} h" if gaps_s else ""
    if own:
        images = f"{sum(one.images for one in own):,} of {sum(one.wanted for one in own):,} images"
        yield f"revisits: {len(own):,} targets have {images}{gap}"
