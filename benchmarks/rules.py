"""A dispatching rule in compiled code, against the same rule by stepping in Python."""

from functools import partial

import numpy as np
from common import faster, seconds
from deap import gp

import sssp_deap as sssp

RULE = sssp.Rule("weight * chance / (wait_s + duration_s + 5 * later) - 0.02 / min(energy, memory)")


def stepped(problem):
    """The loop of the manual."""
    episode = sssp.Episode(problem, 0)
    while not episode.done:
        episode.take(RULE.choice(episode.features))
    return episode


def stepped_by_hand(episode, priorities_of):
    """The quickest loop that we know: one episode begun again, and the rule as one function."""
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
        toolbox = sssp.make_toolbox(problem, encoding="rule")
        loops = {
            "the manual's loop": partial(stepped, problem),
            "the quickest loop": partial(stepped_by_hand, sssp.Episode(problem), function),
        }
        for title, loop in loops.items():
            with np.errstate(all="ignore"):
                assert toolbox.decode(RULE) == loop().observations
                times_s = seconds(partial(toolbox.evaluate, RULE), loop, repeats=31)
            yield faster(f"A rule on {name}, against {title}", *times_s)
