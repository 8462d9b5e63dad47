"""A dispatching rule in compiled code, against the same rule by stepping in Python."""

import numpy as np
from common import faster, seconds
from deap import gp

import sssp_deap as sssp

RULE = sssp.Rule("weight * chance / (wait_s + duration_s + 5 * later) - 0.02 / min(energy, memory)")


def stepped(episode, priorities_of):
    """The quickest plain loop: one episode that is begun again, and NumPy over the candidates."""
    episode.reset(0)
    while not episode.done:
        priorities = priorities_of(**episode.features)
        best = int(priorities.argmax())
        episode.take(best if priorities[best] >= 0 else None)
    return episode


def rows():
    function = gp.compile(gp.PrimitiveTree(RULE), sssp.Rule.primitives)
    for name in "area-100", "area-300", "world-500", "fleet-1000", "fleet-1000-battery":
        problem = sssp.load(name)
        toolbox, episode = sssp.make_toolbox(problem, encoding="rule"), sssp.Episode(problem)
        with np.errstate(all="ignore"):
            assert toolbox.decode(RULE) == stepped(episode, function).observations
            times_s = seconds(
                lambda toolbox=toolbox: toolbox.evaluate(RULE),
                lambda episode=episode: stepped(episode, function),
                repeats=31,
            )
        yield faster(f"A rule on {name}, against stepping", *times_s)
