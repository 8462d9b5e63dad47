"""DEAP primitives whose individual is an order of the requests: a permutation, or random keys."""

import random
import threading
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from deap import base, tools

from ..errors import InputError
from ..evolution.individual import Ordering, maker
from ..evolution.toolbox import base_toolbox
from ..fleet.draft import Draft
from ..fleet.kernels.tables import NONE
from ..fleet.tabulating.tables import tabulated
from ..fleet.window import Observation
from ..model.objectives import senses_of
from .decoder import Decoder
from .scoring import Scorer

#: A mutation changes about this many genes.
_MUTATED_GENES = 2
_MOST_PROMOTIONS = 300


class OrderingOperators:
    def __init__(
        self,
        problem: Any,
        objectives: tuple[Any, ...],
        kind: Callable[..., Any] | None,
        by_keys: bool,
        appends: bool,
    ) -> None:
        self._problem, self._by_keys, self._appends = problem, by_keys, appends
        self._size, self._scorer = len(problem.ids), Scorer(problem, objectives)
        self._weight_alone = objectives == ("weight",)
        self._make = maker(kind, senses_of(objectives), Ordering)

    def _decoder(self) -> Decoder:
        memo, key = self._problem.instance.memo, ("decoder", threading.get_ident(), self._appends)
        if key not in memo:
            memo[key] = Decoder(tabulated(self._problem.instance), self._appends)
        return memo[key]

    def _order(self, keys: Any) -> np.ndarray:
        keys = np.array(keys, float)
        if keys.shape != (self._size,) or np.isnan(keys).any():
            raise InputError(f"random keys are {self._size} numbers, one for each request")
        return np.argsort(keys, kind="stable")

    def evaluate(self, individual: Any) -> tuple[float, ...]:
        if isinstance(individual, Draft):
            return self._scorer.values_of(individual)
        order = self._order(individual) if self._by_keys else individual
        if self._weight_alone:
            decoder = self._decoder()
            return (decoder.scale.tidy(decoder.worth(order)),)
        return self._scorer.values(self._decoder().loaded(order))

    def decode(self, individual: Any) -> list[Observation]:
        if isinstance(individual, Draft):
            return individual.observations
        bench = self._decoder().loaded(self._order(individual) if self._by_keys else individual)
        return bench.observations()

    def individual(self) -> Any:
        if self._by_keys:
            return self._make([random.random() for _ in range(self._size)])
        return self._make(random.sample(range(self._size), self._size))

    def population(self, n: int) -> list[Any]:
        return [self.individual() for _ in range(n)]

    def encode(self, observations: Any) -> Any:
        """An individual that decodes to this plan, or to one as near as was found."""
        goal, decoder = Draft(self._problem, observations), self._decoder()
        tables, starts = goal._bench.tables, goal._bench.starts
        used = np.flatnonzero(starts != NONE)
        in_turn = used[np.lexsort((starts[used], decoder.turn[used]))]
        heads = [tables.request[in_turn].tolist()]
        if not self._appends:
            heads.append(_order_that_rebuilds(goal))
        heaviest = np.argsort(-self._problem.weights, kind="stable").tolist()
        order = max((list(dict.fromkeys(head + heaviest)) for head in heads), key=decoder.worth)
        order = _nearer_to(goal, order, decoder)
        if (worth := decoder.worth(order)) < goal.weight * (1 - 1e-9):
            warnings.warn(
                f"this plan weighs {goal.weight:g}, and its individual decodes to {worth:g}: "
                "the decoder chooses other places. The default encoding spells out each start",
                stacklevel=2,
            )
        if self._by_keys:
            return self._make(((np.argsort(order) + 0.5) / self._size).tolist())
        return self._make(order)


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
        if worth >= goal.weight * (1 - 1e-9):
            break
        missing = wanted[decoder.loaded(order).state.server[wanted] == NONE]
        trial = list(order)
        place = trial.index(rng.choice(missing if len(missing) else wanted))
        trial.insert(rng.randint(0, place), trial.pop(place))
        if (tried := decoder.worth(trial)) >= worth:
            order, worth = trial, tried
    return order


def ordering_toolbox(
    problem: Any,
    objectives: tuple[Any, ...],
    kind: Callable[..., Any] | None,
    encoding: str,
    decoder: str,
) -> base.Toolbox:
    by_keys = encoding == "keys"
    operators = OrderingOperators(problem, objectives, kind, by_keys, decoder == "append")
    toolbox = base_toolbox(operators.evaluate, len(objectives))
    for name in "individual", "population", "decode", "encode":
        toolbox.register(name, getattr(operators, name))
    chance = min(1.0, _MUTATED_GENES / len(problem.ids))
    if by_keys:
        toolbox.register("mate", tools.cxUniform, indpb=0.5)
        toolbox.register("mutate", tools.mutPolynomialBounded, eta=0, low=0, up=1, indpb=chance)
    elif len(problem.ids) > 1:
        toolbox.register("mate", tools.cxPartialyMatched)
        toolbox.register("mutate", tools.mutShuffleIndexes, indpb=chance)
    else:  # DEAP's need two genes
        toolbox.register("mate", tools.cxUniform, indpb=0)
        toolbox.register("mutate", tools.mutShuffleIndexes, indpb=0)
    return toolbox
