"""`evaluate`, `decode` and `encode` for an order of the requests: a permutation, or keys."""

import random
import threading
import warnings
from collections.abc import Sequence

import numpy as np

from ...engine.decoder import Decoder
from ...engine.editor import PlanEditor
from ...engine.tables.problem_data import problem_data
from ...errors import InputError
from ...fleet.problems.fleet import FleetProblem
from ...fleet.rules.spans import NONE
from ...fleet.rules.window import Observation, Planned, is_plan, observation_list
from ...model.objectives import Objective, senses_of
from ...plans.draft import Draft, editor_of
from ...plans.evaluation import Scorer
from ...tcdga.individual import Individual, Ordering, maker
from .genes import Maker, genes_of_order

_MOST_PROMOTIONS = 300


class OrderEncoding:
    def __init__(
        self,
        problem: FleetProblem,
        objectives: Sequence[Objective] = ("weight",),
        kind: Maker | None = None,
        by_keys: bool = False,
        appends: bool = False,
    ) -> None:
        self._problem, self._by_keys, self._appends = problem, by_keys, appends
        self._size, self._scorer = len(problem.ids), Scorer(problem, objectives)
        self._weight_alone = tuple(objectives) == ("weight",)
        self.make = maker(kind, senses_of(objectives), Ordering)

    def _decoder(self) -> Decoder:
        memo, key = self._problem.instance.memo, ("decoder", threading.get_ident(), self._appends)
        if key not in memo:
            memo[key] = Decoder(problem_data(self._problem.instance), self._appends)
        return memo[key]

    def _order(self, individual: object) -> object:
        if not self._by_keys:
            return individual
        keys = np.array(individual, float)
        if keys.shape != (self._size,) or np.isnan(keys).any():
            raise InputError(f"random keys are {self._size} numbers, one for each request")
        return np.argsort(keys, kind="stable")

    def order_of(self, individual: Individual) -> np.ndarray:
        return np.array(self._order(individual))

    def editor_with(self, individual: object) -> PlanEditor:
        """It holds the individual's plan until the next is decoded."""
        return self._decoder().loaded(self._order(individual))

    def evaluate(self, individual: Individual | Planned) -> tuple[float, ...]:
        if isinstance(individual, Draft) or is_plan(individual):
            return self._scorer.values_of(individual)
        if self._weight_alone:
            decoder = self._decoder()
            return (decoder.scale.tidy(decoder.worth(self._order(individual))),)
        return self._scorer.values(self.editor_with(individual))

    def decode(self, individual: Individual | Planned) -> Sequence[Observation]:
        if is_plan(individual):
            return observation_list(individual)
        return self.editor_with(individual).observations()

    def encode(self, observations: Planned) -> Individual:
        """An individual that decodes to this plan, or to one as near as was found."""
        goal, decoder = Draft(self._problem, observations), self._decoder()
        tables, starts = editor_of(goal).tables, editor_of(goal).starts
        used = np.flatnonzero(starts != NONE)
        in_turn = used[np.lexsort((starts[used], decoder.turn[used]))]
        heads = [tables.request[in_turn].tolist()]
        if not self._appends:
            heads.append(_order_that_rebuilds(goal))
        heaviest = np.argsort(-self._problem.weights, kind="stable").tolist()
        order = max((list(dict.fromkeys(head + heaviest)) for head in heads), key=decoder.worth)
        order = _nearer_to(goal, order, decoder)
        if _falls_short(worth := decoder.worth(order), goal):
            warnings.warn(
                f"this plan weighs {goal.weight:g}, and its individual decodes to {worth:g}: "
                "the decoder chooses other places. The default encoding spells out each start",
                stacklevel=2,
            )
        return self.make(genes_of_order(np.array(order), self._by_keys))


def _falls_short(worth: float, goal: Draft) -> bool:
    return worth < goal.weight - 1e-9 * abs(goal.weight)


def _order_that_rebuilds(goal: Draft) -> list[int]:
    """Take first the requests whose best place is the one that they have in `goal`."""
    visits = goal.visits()
    waiting = dict(zip(visits.request.tolist(), visits.window.tolist(), strict=True))
    rank = np.zeros(len(goal.instance.ids), int)
    rank[visits.request] = np.arange(len(goal))
    draft, order = Draft(goal.instance), list[int]()
    while waiting:
        before = len(order)
        for request, window in list(waiting.items()):
            if not (found := draft.best_insertion(request)) or found.window != window:
                continue
            trial = draft.copy()
            trial.insert(request)
            if (np.diff(rank[trial.visits(window).request]) > 0).all():
                draft = trial
                order.append(request)
                del waiting[request]
        if len(order) == before:
            break
    return order + sorted(waiting, key=lambda request: -goal.instance.weights[request])


def _nearer_to(goal: Draft, order: list[int], decoder: Decoder) -> list[int]:
    """Bring forward what the decoder leaves out, while that loses nothing."""
    rng, worth, wanted = random.Random(0), decoder.worth(order), goal.visits().request
    for _ in range(_MOST_PROMOTIONS):
        if not _falls_short(worth, goal):
            break
        missing = wanted[decoder.loaded(order).state.server[wanted] == NONE]
        trial = list(order)
        place = trial.index(rng.choice(missing if len(missing) else wanted))
        trial.insert(rng.randint(0, place), trial.pop(place))
        if (tried := decoder.worth(trial)) >= worth:
            order, worth = trial, tried
    return order
