"""Parameters for a cycle of annealing. The planner takes those of a tuple below in rotation."""

from typing import NamedTuple


class AnnealingParams(NamedTuple):
    #: A busy second costs this share of what the plan earns in one.
    time_price: float
    #: The first and the last temperature are these shares of the usual worth of an observation.
    hot: float
    cold: float
    #: The next five are described in `kernels.ruin.SETTINGS`.
    longest_run: int = 6
    most_offers: int = 40
    nearness: float = 0.0
    kick: float = 0.0
    whole_areas: float = 0.4
    #: Whether the cycle begins from the Lagrangian bound's paths, and not from the best plan.
    from_paths: bool = False


#: A run that has little time for its size uses these alone.
QUICK = AnnealingParams(0.3, 0.18, 0.025, longest_run=4, most_offers=16, nearness=0.5, kick=0.2)
#: The toolbox's mutation uses these, unless it is given others.
MUTATION = QUICK._replace(hot=0.06, cold=0.06, most_offers=14)
_NEAR = AnnealingParams(0.45, 0.13, 0.02, longest_run=4, most_offers=14, nearness=1, kick=0.3)
_HOT = AnnealingParams(0.1, 1.0, 0.1, longest_run=5, most_offers=14, nearness=1, kick=0.5)
_WARM = _HOT._replace(time_price=0.25, hot=0.45, cold=0.07)
_COLD = AnnealingParams(0.65, 0.1, 0.004, longest_run=4, most_offers=20, nearness=0.5, kick=0.1)
_FROM_PATHS = _WARM._replace(hot=0.2, cold=0.06, from_paths=True)

USUAL = (
    AnnealingParams(time_price=0.3, hot=0.13, cold=0.018),
    AnnealingParams(time_price=0.5, hot=0.08, cold=0.02),
    AnnealingParams(time_price=0.85, hot=0.1, cold=0.04),
    _NEAR,
)
FOR_LONG_TURNS = _WARM, _HOT, _FROM_PATHS, _NEAR, _FROM_PATHS
#: With long turns, the curves of a Coverage make deep local optima, and worths that differ widely.
#: So hot cycles alternate with cold ones.
FOR_CURVES = (
    AnnealingParams(0.15, 0.3, 0.04, longest_run=4, most_offers=30, nearness=1, kick=0.3),
    _COLD._replace(whole_areas=0.1),
    AnnealingParams(0.35, 1.0, 0.08, longest_run=3, most_offers=24, nearness=0.5, kick=0.4),
    _FROM_PATHS._replace(time_price=0.35, longest_run=3, cold=0.02),
    _COLD._replace(time_price=0.4, hot=0.2, whole_areas=0.3),
    AnnealingParams(0.3, 0.45, 0.06, longest_run=4, most_offers=40, nearness=1, kick=0.5),
)
WITH_ENERGY = (
    AnnealingParams(0.68, 0.18, 0.03, longest_run=3, most_offers=6),
    *[AnnealingParams(0.57, 0.07, 0.018, longest_run=3, most_offers=8, nearness=0.5, kick=0.2)] * 3,
)
