"""The decoders against plain Python and as the problem grows, and ALNS against the planner."""

import random

from common import SEEDS, Row, faster, listing, scaling, seconds
from plain_decoders import PlainDecoders

import sssp_deap as sssp

ORDERS, LIMIT_S = 200, 10


def evaluating(problem, decoder):
    """A toolbox, some individuals, and a function that evaluates them all."""
    toolbox = sssp.make_toolbox(problem, encoding="permutation", decoder=decoder)
    orders = toolbox.population(n=ORDERS)
    toolbox.evaluate(orders[0])
    return toolbox, orders, lambda: [toolbox.evaluate(order) for order in orders]


def against_plain_python(fleet, decoder):
    toolbox, orders, ours = evaluating(fleet, decoder)
    plain = getattr(PlainDecoders(fleet.instance), decoder)
    for order in orders:
        assert plain(order) == [(one.start_s, fleet.index[one.id]) for one in toolbox.decode(order)]
    times = seconds(ours, lambda: [plain(order) for order in orders], repeats=5)
    return faster(f"`{decoder}`, {ORDERS} orders of 600 requests, against plain Python", *times)


def rows():
    random.seed(0)
    fleet = sssp.load("area-600")
    small, large = (sssp.generate_crowded("world", requests=600 * n, hours=3 * n) for n in (1, 10))
    for decoder in "append", "insert":
        yield against_plain_python(fleet, decoder)
        times = seconds(evaluating(small, decoder)[2], evaluating(large, decoder)[2])
        yield scaling(f"`{decoder}`, from 600 requests in 3 h to 6,000 in 30 h", *times)
    ours, theirs = (
        [sssp.plan(fleet, name, seed=seed, time_limit_s=LIMIT_S, workers=2) for seed in SEEDS]
        for name in ("plan", "alns")
    )
    least = min(a.weight / b.weight for a, b in zip(theirs, ours, strict=True))
    weights = f"{listing(theirs, 'weight')} against {listing(ours, 'weight')}"
    yield Row(
        f"`alns` against the planner, {LIMIT_S} s", f"at least {100 * least:.1f} % ({weights})"
    )
