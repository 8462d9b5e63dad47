"""DEAP primitives for fleets. A gene is one of its request's opportunities, or -1 for none."""

import random
from collections.abc import Callable
from typing import Any

import numpy as np
from deap import base

from ...errors import InputError
from ...evolution.individual import assign, clone, maker
from ...evolution.toolbox import base_toolbox
from ...model.objectives import PENALTY, own_value, senses_of
from ..kernels.layout import DURATION, FIRST, TASK
from ..kernels.resources import trim_all
from ..model import Fleet
from .agent import Agent


class FleetOperators:
    """The operators for one fleet and its objectives. All but `evaluate` return feasible plans."""

    def __init__(
        self, fleet: Fleet, objectives: tuple[Any, ...], kind: Callable[..., Any] | None
    ) -> None:
        if "energy" in objectives and not any(member.battery for member in fleet.spacecraft):
            raise InputError("the energy objective needs a battery, which states the loads")
        self.fleet, self.tables, self.objectives = fleet, fleet.tables, objectives
        self.senses = senses_of(objectives)
        self._make = maker(kind, self.senses)
        self._trade_off = any(sense < 0 for sense in self.senses)

    def _agent(self) -> Agent:
        """Seeded from `random`, so that `random.seed` alone fixes a run."""
        if "agent" not in self.tables.memo:
            self.tables.memo["agent"] = Agent(self.tables, 0)
        self.tables.memo["agent"].reseed(random.getrandbits(62))
        return self.tables.memo["agent"]

    def _read(self, individual: Any, agent: Agent) -> np.ndarray:
        return agent.settled(self.tables.decode(individual)[0])

    def _write(self, individual: Any, at: np.ndarray) -> Any:
        genes = self.tables.encode(at)
        if genes != list(individual) and hasattr(individual, "fitness"):
            del individual.fitness.values
        assign(individual, genes)
        return individual

    def _waits_s(self, at: np.ndarray, used: np.ndarray) -> np.ndarray:
        t = self.tables.safe
        return at[used] + t.windows[used, DURATION] - t.release[t.windows[used, TASK]]

    def evaluate(self, individual: Any) -> tuple[float, ...]:
        """An infeasible plan ranks after all feasible ones, by how many observations must go."""
        tables, t = self.tables, self.tables.safe
        at, faults = tables.decode(individual)
        used = np.flatnonzero(at >= 0)
        energy_wh = trim_all(t, tables.window_weight, at, tables.no_prices())
        if faults := faults + int((at[used] < 0).sum()):
            return tuple(-sense * (PENALTY + faults) for sense in self.senses)
        waits = self._waits_s(at, used)
        values = {
            "weight": float(tables.window_weight[used].sum()),
            "count": float(len(used)),
            "turnaround": float(waits.mean()) if len(used) else self.fleet.longest_wait_s,
            "energy": energy_wh,
        }
        return tuple(
            values[one]
            if isinstance(one, str)
            else own_value(one, self.fleet, tables.observations(at))
            for one in self.objectives
        )

    def individual(self) -> Any:
        """Each satellite in random order takes its best path under blurred weights.

        Where an objective favours serving less, only a random share of the requests is offered.
        """
        agent, at = self._agent(), self.tables.empty_plan()
        offered = agent.rng.random(len(agent.weight)) < (
            2 * random.random() if self._trade_off else 1
        )
        agent.replan(at, agent.weight * offered, np.zeros(len(offered)), 1.0)
        return self._make(self.tables.encode(agent.settled(at)))

    def population(self, n: int) -> list[Any]:
        return [self.individual() for _ in range(n)]

    def mate(self, ind1: Any, ind2: Any) -> tuple[Any, Any]:
        """Cut both plans at one instant and swap the halves.

        Unless an objective favours serving less, the first child is the optimal crossover's.
        """
        agent = self._agent()
        a, b = self._read(ind1, agent), self._read(ind2, agent)
        early = self.tables.safe.windows[:, FIRST] < random.random() * self.fleet.duration_s
        first = agent.settled(np.where(early, a, b)) if self._trade_off else agent.merged(a, b)
        return self._write(ind1, first), self._write(ind2, agent.settled(np.where(early, b, a)))

    def mutate(self, individual: Any) -> tuple[Any]:
        """Re-plan one satellite, which may take requests from the others.

        Where an objective favours serving less, half the mutations drop observations instead.
        """
        agent = self._agent()
        at, t = self._read(individual, agent), self.tables.safe
        used = np.flatnonzero(at >= 0)
        if self._trade_off and len(used) and random.random() < 0.5:
            waits = self._waits_s(at, used)
            cost = random.choice((waits, t.windows[used, DURATION], 1))
            worth = self.tables.window_weight[used] / cost * agent.rng.uniform(0.5, 1.5, len(used))
            at[used[np.argsort(worth)[: int((1 + len(used) / 4) ** random.random())]]] = -1
        else:
            shared = agent.weight * (agent.rng.random(len(agent.weight)) < 0.3 * random.random())
            agent.replan(
                at, agent.weight, 0.5 * shared, 0.3, np.array([random.randrange(len(t.craft))])
            )
        return (self._write(individual, agent.settled(at)),)

    def repair(self, individual: Any) -> tuple[Any]:
        """Drop genes that stand for nothing and observations that break a rule."""
        return (self._write(individual, self._read(individual, self._agent())),)

    def local_search(
        self, individual: Any, evaluate: Callable[..., Any] | None = None
    ) -> tuple[Any]:
        """Re-plan each satellite for weight, while `evaluate` finds a gain. Sets the fitness."""
        agent, evaluate = self._agent(), evaluate or self.evaluate
        at = self._read(individual, agent)
        fitness = self._write(individual, at).fitness
        fitness.values = evaluate(individual)
        while agent.served(moved := agent.merged(at, agent.improved(at))) > agent.served(at):
            trial = self._write(clone(individual), moved)
            trial.fitness.values = evaluate(trial)
            if fitness.dominates(trial.fitness):
                break
            at = moved
            self._write(individual, at).fitness.values = trial.fitness.values
        return (individual,)


def fleet_toolbox(
    fleet: Fleet, objectives: tuple[Any, ...], kind: Callable[..., Any] | None = None
) -> base.Toolbox:
    operators = FleetOperators(fleet, objectives, kind)
    toolbox = base_toolbox(operators.evaluate, len(objectives))
    for name in "individual", "population", "mate", "mutate", "repair":
        toolbox.register(name, getattr(operators, name))
    toolbox.register("local_search", operators.local_search, evaluate=toolbox.evaluate)
    return toolbox
