"""The planner with memory, and two stations that three satellites compete for."""

from common import SEEDS, Row, listing, planned


def rows():
    plans = [planned("fleet-1000-downlink", seed, 30) for seed in SEEDS]
    sharing = plans[0].instance.sharing
    yield Row(
        f"fleet-1000-downlink; {len(sharing.in_dispute)} of {len(sharing.windows)} windows overlap",
        f"{listing(plans, 'weight')}; bound {listing(plans, 'bound')}; "
        f"gap at most {100 * max(one.gap for one in plans):.2f} %",
    )
