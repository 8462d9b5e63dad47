"""`evaluate`, `decode` and `encode` for an order of the requests: a permutation, or keys."""

import random
import threading
import warnings
from collections.abc import Sequence

import numpy as np

from ...engine.decoder import Decoder, Order
from ...engine.editor import PlanEditor
from ...engine.tables.problem_data import problem_data
from ...errors import InputError
from ...fleet.objectives.builtin import senses_of
from ...fleet.problems.fleet import FleetProblem
from ...fleet.rules.spans import NONE
from ...fleet.rules.window import Observation, Planned, observation_list
from ...model.objectives import Objective
from ...plans.draft import Draft, editor_of
from ...plans.evaluation import Scorer
from ...tcdga.individual import Individual, Ordering, individual_factory
from .genes import IndividualFactory, genes_of_order, is_individual

_MOST_PROMOTIONS = 300


class OrderEncoding:
    """An individual is an order of the requests, which a greedy `Decoder` turns into a plan."""

    def __init__(
        self,
        problem: FleetProblem,
        objectives: Sequence[Objective] = ("weight",),
        factory: IndividualFactory | None = None,
        by_keys: bool = False,
        appends: bool = False,
    ) -> None:
        self._problem = problem
        self._by_keys = by_keys
        self._appends = appends
        self._size = len(problem.ids)
        self._scorer = Scorer(problem, objectives)
        self._weight_alone = tuple(objectives) == ("weight",)
        self.make = individual_factory(factory, senses_of(objectives), Ordering)

    def _decoder(self) -> Decoder:
        memo = self._problem.instance.memo
        key = "decoder", threading.get_ident(), self._appends
        if key not in memo:
            memo[key] = Decoder(problem_data(self._problem.instance), self._appends)
        return memo[key]

    def order_of(self, individual: Individual) -> Order:
        if not self._by_keys:
            return individual
        keys = np.array(individual, float)
        if keys.shape != (self._size,) or np.isnan(keys).any():
            raise InputError(f"random keys are {self._size} numbers, one for each request")
        return np.argsort(keys, kind="stable")

    def load_plan(self, individual: Individual) -> PlanEditor:
        """An editor that holds the individual's plan, until this thread decodes another."""
        return self._decoder().decode(self.order_of(individual))

    def evaluate(self, individual: Individual | Planned) -> tuple[float, ...]:
        if not is_individual(individual):
            return self._scorer.values_of(individual)
        if self._weight_alone:
            decoder = self._decoder()
            return (decoder.scale.round_off(decoder.worth(self.order_of(individual))),)
        return self._scorer.values(self.load_plan(individual))

    def decode(self, individual: Individual | Planned) -> Sequence[Observation]:
        if not is_individual(individual):
            return observation_list(individual)
        return self.load_plan(individual).observations()

    def encode(self, observations: Planned) -> Individual:
        """An individual that decodes to this plan, or to the nearest in weight that was found."""
        goal = Draft(self._problem, observations)
        decoder = self._decoder()
        prefixes = [_order_by_time(goal, decoder)]
        if not self._appends:
            prefixes.append(_order_that_rebuilds(goal))
        heaviest_first = np.argsort(-self._problem.weights, kind="stable").tolist()
        candidates = [list(dict.fromkeys(prefix + heaviest_first)) for prefix in prefixes]
        order = _promote_missing(max(candidates, key=decoder.worth), goal, decoder)
        worth = decoder.worth(order)
        if _falls_short(worth, goal):
            warnings.warn(
                f"this plan weighs {goal.weight:g}, and its individual decodes to {worth:g}: "
                "the decoder chooses other places. The default encoding spells out each start",
                stacklevel=2,
            )
        return self.make(genes_of_order(np.array(order), self._by_keys))


def _falls_short(worth: float, goal: Draft) -> bool:
    return worth < goal.weight - 1e-9 * abs(goal.weight)


def _order_by_time(goal: Draft, decoder: Decoder) -> list[int]:
    """The requests of `goal`, block by block as the decoder tries them, and then by start."""
    starts = editor_of(goal).starts
    used = np.flatnonzero(starts != NONE)
    spans = used[np.lexsort((starts[used], decoder.block_rank[used]))]
    return editor_of(goal).tables.request[spans].tolist()


def _order_that_rebuilds(goal: Draft) -> list[int]:
    """The requests of `goal`. Those that insertion puts where `goal` has them come first."""
    visits = goal.visits()
    waiting = dict(zip(visits.request.tolist(), visits.window.tolist(), strict=True))
    rank = np.zeros(len(goal.instance.ids), int)
    rank[visits.request] = np.arange(len(goal))
    draft = Draft(goal.instance)
    order: list[int] = []
    while waiting:
        placed_before = len(order)
        for request, window in list(waiting.items()):
            insertion = draft.best_insertion(request)
            if insertion is None or insertion.window != window:
                continue
            trial = draft.copy()
            trial.insert(request)
            keeps_sequence = (np.diff(rank[trial.visits(window).request]) > 0).all()
            if keeps_sequence:
                draft = trial
                order.append(request)
                del waiting[request]
        if len(order) == placed_before:
            break
    return order + sorted(waiting, key=lambda request: -goal.instance.weights[request])


def _promote_missing(order: list[int], goal: Draft, decoder: Decoder) -> list[int]:
    """Move forward the requests of `goal` that the decoder leaves out, where that loses nothing."""
    rng = random.Random(0)
    wanted = goal.visits().request
    worth = decoder.worth(order)
    for _ in range(_MOST_PROMOTIONS):
        if not _falls_short(worth, goal):
            break
        missing = wanted[decoder.decode(order).state.server[wanted] == NONE]
        trial = list(order)
        place = trial.index(rng.choice(missing if len(missing) else wanted))
        trial.insert(rng.randint(0, place), trial.pop(place))
        if (trial_worth := decoder.worth(trial)) >= worth:
            order, worth = trial, trial_worth
    return order
