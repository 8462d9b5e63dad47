"""DEAP primitives whose gene is one of its request's opportunities, or -1 for none."""

import random
import threading
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from deap import base

from ..evolution.individual import assign, clone, maker
from ..evolution.toolbox import base_toolbox
from ..fleet.choosing_contacts import under
from ..fleet.draft import Draft
from ..fleet.kernels.tables import NONE
from ..fleet.search.auction import Bidders
from ..fleet.search.blocks import Blocks
from ..fleet.search.workbench import Workbench, thread_bench
from ..fleet.tabulating.tables import Tabulated, tabulated
from ..model.objectives import PENALTY, senses_of
from .scoring import Scorer


class FleetOperators:
    """The operators for one problem and its objectives. All but `evaluate` give feasible plans."""

    def __init__(
        self, problem: Any, objectives: tuple[Any, ...], kind: Callable[..., Any] | None
    ) -> None:
        self.fleet, self.objectives, self.senses = problem, objectives, senses_of(objectives)
        self._scorer = Scorer(problem, objectives)
        self._make = maker(kind, self.senses)
        self._trade_off = any(sense < 0 for sense in self.senses)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Format 1 kept its tables here, and had no scorer."""
        vars(self).update({name: value for name, value in state.items() if name != "tables"})
        self._scorer = Scorer(self.fleet, self.objectives)

    @property
    def _tables(self) -> Tabulated:
        return tabulated(self.fleet.instance)

    def _bidders(self) -> Bidders:
        """Seeded from `random`, and with no memory, so that `random.seed` alone fixes a run."""
        memo, key = self.fleet.instance.memo, ("bidders", threading.get_ident())
        if key not in memo:
            memo[key] = Bidders(Workbench(self._tables), Blocks(self._tables.safe))
        memo[key].bench.reseed(random.getrandbits(62))
        memo[key].forget_cycles()
        return memo[key]

    def _read(self, individual: Any, bidders: Bidders) -> np.ndarray:
        return bidders.bench.load(self._tables.ticks(self._tables.spans.decode(individual)[0]))

    def _write(self, individual: Any, starts: np.ndarray) -> Any:
        genes = self._tables.spans.encode(self._tables.seconds(starts))
        if genes != list(individual) and hasattr(individual, "fitness"):
            del individual.fitness.values
        assign(individual, genes)
        return individual

    def evaluate(self, individual: Any) -> tuple[float, ...]:
        """An infeasible plan ranks last, by how many of its observations must change."""
        if isinstance(individual, Draft):
            return self._scorer.values_of(individual)
        bench = thread_bench(self._tables, packed=False)
        starts_s, faults = self._tables.spans.decode(individual)
        if not bench.holds(starts := self._tables.ticks(starts_s)):
            bench.reseed(0)
            faults += max(1, int(np.count_nonzero(bench.load(starts) != starts)))
        if faults:
            return tuple(-sense * (PENALTY + faults) for sense in self.senses)
        return self._scorer.values(bench)

    def individual(self) -> Any:
        """Each satellite in random order takes its best path under blurred weights.

        Where an objective favours serving less, only a random share of the requests is offered.
        """
        bidders, starts = self._bidders(), self._tables.spans.empty_plan()
        share = 2 * random.random() if self._trade_off else 1
        offered = bidders.bench.rng.random(len(bidders.weights)) < share
        bidders.replan(starts, bidders.weights * offered, np.zeros(len(offered)), 1.0)
        return self._make(self._tables.spans.encode(self._tables.seconds(bidders.settled(starts))))

    def population(self, n: int) -> list[Any]:
        return [self.individual() for _ in range(n)]

    def mate(self, ind1: Any, ind2: Any) -> tuple[Any, Any]:
        """Cut both plans at one instant and swap the halves.

        Unless an objective favours serving less, the first child is the optimal crossover's.
        """
        bidders = self._bidders()
        one, other = self._read(ind1, bidders), self._read(ind2, bidders)
        early = self._tables.spans.safe.first_s < random.random() * self.fleet.duration_s
        if self._trade_off:
            first = bidders.settled(np.where(early, one, other))
        else:
            first = bidders.bench.merged(one, other)
        second = bidders.settled(np.where(early, other, one))
        return self._write(ind1, first), self._write(ind2, second)

    def mutate(self, individual: Any) -> tuple[Any]:
        """Re-plan one satellite, which may take requests from the others.

        Where an objective favours serving less, half the mutations drop observations instead.
        """
        bidders = self._bidders()
        starts, rng = self._read(individual, bidders), bidders.bench.rng
        used = np.flatnonzero(starts != NONE)
        if self._trade_off and len(used) and random.random() < 0.5:
            costs = self._tables.waits_s(starts, used), self._tables.spans.loose.duration_s[used], 1
            worth = (
                self._tables.weight[used] / random.choice(costs) * rng.uniform(0.5, 1.5, len(used))
            )
            dropped = int((1 + len(used) / 4) ** random.random())
            starts[used[np.argsort(worth)[:dropped]]] = NONE
        else:
            contested = rng.random(len(bidders.weights)) < 0.3 * random.random()
            satellite = np.array([random.randrange(len(self.fleet.satellites))])
            bidders.replan(
                starts, bidders.weights, 0.5 * bidders.weights * contested, 0.3, satellite
            )
        return (self._write(individual, bidders.settled(starts)),)

    def repair(self, individual: Any) -> tuple[Any]:
        """Drop genes that stand for nothing, and move or drop observations that break a rule."""
        return (self._write(individual, self._read(individual, self._bidders())),)

    def local_search(
        self, individual: Any, evaluate: Callable[..., Any] | None = None
    ) -> tuple[Any]:
        """Re-plan each satellite for weight, while `evaluate` finds no loss. Sets the fitness."""
        bidders, evaluate, worth = self._bidders(), evaluate or self.evaluate, self._tables.worth
        starts = self._read(individual, bidders)
        self._write(individual, starts).fitness.values = evaluate(individual)
        while True:
            moved = bidders.bench.merged(starts, bidders.bench.load(bidders.replanned(starts)))
            if worth(moved) <= worth(starts):
                break
            trial = self._write(clone(individual), moved)
            trial.fitness.values = evaluate(trial)
            if individual.fitness.dominates(trial.fitness):
                break
            starts = moved
            self._write(individual, starts).fitness.values = trial.fitness.values
        return (individual,)

    def decode(self, individual: Any) -> list[Any]:
        if isinstance(individual, Draft):
            return individual.observations
        instance = self.fleet.instance
        return under(instance, instance.observations(individual), instance.sharing.usual)

    def encode(self, observations: Any) -> Any:
        """The individual of a Plan, a Draft or a list of observations."""
        goal = Draft(self.fleet, observations)
        starts = thread_bench(self._tables, packed=False).load(goal._bench.starts)
        if lost := len(goal) - np.count_nonzero(starts != NONE):
            warnings.warn(
                f"{lost} observations were left out: an individual has no say in the contacts",
                stacklevel=2,
            )
        return self._make(self._tables.spans.encode(self._tables.seconds(starts)))


def fleet_toolbox(
    problem: Any, objectives: tuple[Any, ...], kind: Callable[..., Any] | None = None
) -> base.Toolbox:
    operators = FleetOperators(problem, objectives, kind)
    toolbox = base_toolbox(operators.evaluate, len(objectives))
    for name in "individual", "population", "mate", "mutate", "repair", "decode", "encode":
        toolbox.register(name, getattr(operators, name))
    toolbox.register("local_search", operators.local_search, evaluate=toolbox.evaluate)
    return toolbox
