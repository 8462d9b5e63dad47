"""The toolbox whose individuals are dispatching rules."""

import copy
import random
import statistics
import threading
from collections.abc import Sequence
from functools import partial

from deap import base, gp, tools

from ..engine.editor import PlanEditor
from ..errors import InputError
from ..fleet.objectives.builtin import senses_of
from ..fleet.problems.fleet import FleetProblem
from ..fleet.rules.window import Observation, Planned, is_plan, observation_list
from ..model.objectives import Objective
from ..operators.encodings.genes import IndividualFactory
from ..plans.draft import Draft
from ..plans.evaluation import Scorer
from ..tcdga.base_toolbox import base_toolbox
from ..tcdga.individual import Individual, individual_factory
from .episode import Episode, simulator_of
from .rule import CompiledRule, Node, Rule, compile_rule

Days = Sequence[FleetProblem | Episode]
#: The least and greatest heights of new trees, and of the subtrees that a mutation grows.
_NEW_HEIGHTS, _GROWN_HEIGHTS = (2, 4), (0, 2)
_MAX_HEIGHT = 7


class RuleEncoding:
    """Scores a rule by a rollout of each of some days, from its beginning and with its clouds."""

    def __init__(self, days: Days, objectives: Sequence[Objective]) -> None:
        self._episodes = [
            copy.copy(day) if isinstance(day, Episode) else Episode(day, 0) for day in days
        ]
        self._scorers = [Scorer(episode.problem, objectives) for episode in self._episodes]
        self._of_thread: dict[int, list[Episode]] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_of_thread": {}}

    def _roll_out(self, day: int, rule: CompiledRule) -> PlanEditor:
        """Return an editor that holds the rule's plan. Each thread has episodes of its own."""
        if (thread := threading.get_ident()) not in self._of_thread:
            self._of_thread[thread] = [copy.copy(episode) for episode in self._episodes]
        simulator = simulator_of(self._of_thread[thread][day])
        simulator.begin()
        simulator.follow(rule)
        return simulator.editor

    def evaluate(self, individual: gp.PrimitiveTree | Planned) -> tuple[float, ...]:
        """Return a rule's mean values over the days. A plan is scored on the first day."""
        if isinstance(individual, Draft) or is_plan(individual):
            return self._scorers[0].values_of(individual)
        rule = compile_rule(individual)
        values = [scorer.values(self._roll_out(n, rule)) for n, scorer in enumerate(self._scorers)]
        return tuple(map(statistics.fmean, zip(*values, strict=True)))

    def decode(self, individual: gp.PrimitiveTree | Planned) -> Sequence[Observation]:
        """Return a rule's observations on the first day."""
        if is_plan(individual):
            return observation_list(individual)
        return self._roll_out(0, compile_rule(individual)).observations()


def rule_toolbox(
    days: Days, objectives: Sequence[Objective], kind: IndividualFactory | None
) -> base.Toolbox:
    # Our own Individual stands for the encoding's default class, which here is Rule.
    if isinstance(kind, type) and not issubclass(kind, gp.PrimitiveTree) and kind is not Individual:
        raise InputError(
            f'for encoding="rule", the individual class {kind.__name__} '
            "must derive from gp.PrimitiveTree"
        )
    encoding = RuleEncoding(days, objectives)
    toolbox = base_toolbox(encoding.evaluate, len(objectives))
    toolbox.register("decode", encoding.decode)
    toolbox.register("individual", new_rule, individual_factory(kind, senses_of(objectives), Rule))
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    toolbox.register("mate", cx_rules, max_height=_MAX_HEIGHT)
    toolbox.register("mutate", mut_rule, max_height=_MAX_HEIGHT)
    if len(objectives) == 1:
        toolbox.register("select", tools.selTournament, tournsize=5)
    return toolbox


def new_rule(make: IndividualFactory) -> gp.PrimitiveTree:
    return make(gp.genHalfAndHalf(Rule.primitives, *_NEW_HEIGHTS))


def cx_rules(
    ind1: gp.PrimitiveTree, ind2: gp.PrimitiveTree, max_height: int
) -> tuple[gp.PrimitiveTree, gp.PrimitiveTree]:
    """Swap subtrees by DEAP's `cxOnePoint`. A child that is too high stays as its parent was."""
    parent1, parent2 = list(ind1), list(ind2)
    child1, child2 = gp.cxOnePoint(ind1, ind2)
    return _limit_height(child1, parent1, max_height), _limit_height(child2, parent2, max_height)


def mut_rule(individual: gp.PrimitiveTree, max_height: int) -> tuple[gp.PrimitiveTree]:
    """Apply one of DEAP's mutations: a new subtree, a new node, a node more, or one fewer."""
    parent = list(individual)
    grow = partial(gp.genGrow, min_=_GROWN_HEIGHTS[0], max_=_GROWN_HEIGHTS[1])
    mutations = (
        partial(gp.mutUniform, expr=grow, pset=Rule.primitives),
        partial(gp.mutNodeReplacement, pset=Rule.primitives),
        partial(gp.mutInsert, pset=Rule.primitives),
        gp.mutShrink,
    )
    (child,) = random.choice(mutations)(individual)
    return (_limit_height(child, parent, max_height),)


def _limit_height(child: gp.PrimitiveTree, parent: list[Node], max_height: int) -> gp.PrimitiveTree:
    if child.height > max_height:
        child[0 : len(child)] = parent
    return child
