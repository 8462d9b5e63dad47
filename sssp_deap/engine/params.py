"""Settings for a cycle of annealing. One is used for as long as it pays, and then the next."""

from typing import NamedTuple


class AnnealingParams(NamedTuple):
    #: A busy second costs this share of what the plan earns in one.
    time_price: float
    #: Temperatures, as shares of the usual worth of an observation.
    hot: float
    cold: float
    #: These are described in `kernels.ruining.SETTINGS`.
    longest_run: int = 6
    most_offers: int = 40
    nearness: float = 0.0
    kick: float = 0.0
    whole_areas: float = 0.4
    #: Whether to begin from the bound's paths, and not from the best plan.
    from_paths: bool = False


#: For a run with little time for its size.
QUICK = AnnealingParams(0.3, 0.18, 0.025, longest_run=4, most_offers=16, nearness=0.5, kick=0.2)
#: The toolbox's mutation, unless it is given other settings.
MUTATION = QUICK._replace(hot=0.06, cold=0.06, most_offers=14)
_NEAR = AnnealingParams(0.45, 0.13, 0.02, longest_run=4, most_offers=14, nearness=1, kick=0.3)
_ROVING = AnnealingParams(0.1, 1.0, 0.1, longest_run=5, most_offers=14, nearness=1, kick=0.5)
_WARM = _ROVING._replace(time_price=0.25, hot=0.45, cold=0.07)
_MENDING = _WARM._replace(hot=0.2, cold=0.06, from_paths=True)

USUAL = (
    AnnealingParams(0.3, 0.13, 0.018),
    AnnealingParams(0.5, 0.08, 0.02),
    AnnealingParams(0.85, 0.1, 0.04),
    _NEAR,
)
FOR_LONG_TURNS = _WARM, _ROVING, _MENDING, _NEAR, _MENDING
_POLISHING = AnnealingParams(0.65, 0.1, 0.004, 4, 20, nearness=0.5, kick=0.1, whole_areas=0.1)
#: Curves make deep local optima of routes, and worths that differ widely. So cycles are short, and
#: hot ones take turns with cold ones.
FOR_CURVES = (
    AnnealingParams(0.15, 0.3, 0.04, longest_run=4, most_offers=30, nearness=1, kick=0.3),
    _POLISHING,
    AnnealingParams(0.35, 1.0, 0.08, longest_run=3, most_offers=24, nearness=0.5, kick=0.4),
    _MENDING._replace(time_price=0.35, longest_run=3, cold=0.02),
    _POLISHING._replace(time_price=0.4, hot=0.2, whole_areas=0.3),
    AnnealingParams(0.3, 0.45, 0.06, longest_run=4, most_offers=40, nearness=1, kick=0.5),
)
WITH_ENERGY = (
    AnnealingParams(0.68, 0.18, 0.03, longest_run=3, most_offers=6),
    *[AnnealingParams(0.57, 0.07, 0.018, longest_run=3, most_offers=8, nearness=0.5, kick=0.2)] * 3,
)
