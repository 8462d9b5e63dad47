"""The toolbox whose individuals are dispatching rules."""

import copy
import random
import statistics
import threading
from collections.abc import Sequence
from functools import partial

from deap import base, gp, tools

from ..fleet.problems.fleet import FleetProblem
from ..fleet.rules.window import Observation, Planned, is_plan, observation_list
from ..model.objectives import Objective, senses_of
from ..operators.encodings.genes import IndividualFactory
from ..plans.draft import Draft
from ..plans.evaluation import Scorer
from ..tcdga.base_toolbox import base_toolbox
from ..tcdga.individual import maker
from .episode import Episode, simulator_of
from .rule import Compiled, Rule, compiled
from .simulator import Simulator

#: The heights of new trees, of the subtrees that a mutation grows, and of any tree.
_NEW_HEIGHTS, _GROWN_HEIGHTS, _MOST_HEIGHT = (2, 4), (0, 2), 7
_TOURNAMENT = 5


class RuleEncoding:
    """Scores a rule on some days, each from its beginning, and with its own clouds."""

    def __init__(
        self, days: Sequence[FleetProblem | Episode], objectives: Sequence[Objective]
    ) -> None:
        self._episodes = [
            copy.copy(one) if isinstance(one, Episode) else Episode(one, 0) for one in days
        ]
        self._scorers = [Scorer(one.problem, objectives) for one in self._episodes]
        self._of_thread: dict[int, list[Episode]] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_of_thread": {}}

    def _lived(self, day: int, rule: Compiled) -> Simulator:
        if (thread := threading.get_ident()) not in self._of_thread:
            self._of_thread[thread] = [copy.copy(one) for one in self._episodes]
        simulator = simulator_of(self._of_thread[thread][day])
        simulator.begin()
        simulator.follow(rule)
        return simulator

    def evaluate(self, individual: gp.PrimitiveTree | Planned) -> tuple[float, ...]:
        """The mean over the days. A plan is judged on the first."""
        if isinstance(individual, Draft) or is_plan(individual):
            return self._scorers[0].values_of(individual)
        rule = compiled(individual)
        values = [one.values(self._lived(n, rule).editor) for n, one in enumerate(self._scorers)]
        return tuple(map(statistics.fmean, zip(*values, strict=True)))

    def decode(self, individual: gp.PrimitiveTree | Planned) -> Sequence[Observation]:
        """On the first day."""
        if is_plan(individual):
            return observation_list(individual)
        return self._lived(0, compiled(individual)).editor.observations()


def rule_toolbox(
    days: Sequence[FleetProblem | Episode],
    objectives: Sequence[Objective],
    kind: IndividualFactory | None,
) -> base.Toolbox:
    rules = RuleEncoding(days, objectives)
    toolbox = base_toolbox(rules.evaluate, len(objectives))
    toolbox.register("decode", rules.decode)
    toolbox.register("individual", new_rule, maker(kind, senses_of(objectives), Rule))
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    toolbox.register("mate", cx_rules, max_height=_MOST_HEIGHT)
    toolbox.register("mutate", mut_rule, max_height=_MOST_HEIGHT)
    if len(objectives) == 1:
        toolbox.register("select", tools.selTournament, tournsize=_TOURNAMENT)
    return toolbox


def new_rule(make: IndividualFactory) -> gp.PrimitiveTree:
    return make(gp.genHalfAndHalf(Rule.primitives, *_NEW_HEIGHTS))


def cx_rules(
    ind1: gp.PrimitiveTree, ind2: gp.PrimitiveTree, max_height: int
) -> tuple[gp.PrimitiveTree, gp.PrimitiveTree]:
    """DEAP's `cxOnePoint`. A child that is too high stays as its parent was."""
    parents = list(ind1), list(ind2)
    first, second = map(partial(_limited, max_height), gp.cxOnePoint(ind1, ind2), parents)
    return first, second


def mut_rule(individual: gp.PrimitiveTree, max_height: int) -> tuple[gp.PrimitiveTree]:
    """One of DEAP's mutations: a new subtree, a new node, a node more, or one fewer."""
    parent, pset = list(individual), Rule.primitives
    grow = partial(gp.genGrow, min_=_GROWN_HEIGHTS[0], max_=_GROWN_HEIGHTS[1])
    mutations = (
        partial(gp.mutUniform, expr=grow, pset=pset),
        partial(gp.mutNodeReplacement, pset=pset),
        partial(gp.mutInsert, pset=pset),
        gp.mutShrink,
    )
    (child,) = random.choice(mutations)(individual)
    return (_limited(max_height, child, parent),)


def _limited(max_height: int, child: gp.PrimitiveTree, parent: list[object]) -> gp.PrimitiveTree:
    if child.height > max_height:
        child[0 : len(child)] = parent
    return child
