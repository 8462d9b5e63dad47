"""What a sweep is to run: scenarios x algorithms x parameter grid x seeds."""

import json
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from ...errors import InputError, located, show, text, whole
from ...fleet.problems.fleet import Fleet
from ...fleet.problems.instance import Instance
from ...fleet.rules.problem import origin
from ...io import suite
from ...io.loading import load
from ...limits import MAX_RUNS
from ...model.objectives import name_of
from ...single.problem import Problem
from ..parameters import BUDGET, Cell, plain
from .families import Member, members_of, parameters_for

DEFAULT_EVALUATIONS = 10_000


def _native(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _labelled(kind: str, items: Any, name: Callable[[Any], str]) -> dict[str, Any]:
    if isinstance(items, Mapping):
        pairs = list(items.items())
    else:
        pairs = [
            (name(item), item) for item in (items if isinstance(items, list | tuple) else [items])
        ]
    labels = [text(f"each of the {kind}", label) for label, _ in pairs]
    if not pairs:
        raise InputError(f"{kind} is empty")
    if twice := next((label for label in labels if labels.count(label) > 1), None):
        raise InputError(f"two {kind} are called {show(twice)}; give a table from names to {kind}")
    return dict(pairs)


class Design:
    """A sweep. Its cells are made one at a time, so a large grid costs no memory."""

    def __init__(
        self, scenarios: Any, algorithms: Any, seeds: Any, grid: Any, settings: Mapping[str, Any]
    ) -> None:
        self.algorithms = _labelled("algorithms", algorithms, name_of)
        self.seeds = _seeds(_native(seeds))
        if not isinstance(grid, Mapping):
            raise InputError("grid must be a table from parameters to lists of values")
        self.settings = {name: _native(value) for name, value in settings.items()}
        self.grid = {name: _native(values) for name, values in grid.items()}
        for name, values in self.grid.items():
            if not isinstance(values, list | tuple | range) or not values:
                raise InputError(f"grid: {name} must be a list of values, not {show(values)}")
            if name in self.settings:
                raise InputError(f"{name} is both fixed and in the grid")
        scenarios = _with_suite(scenarios)
        self._check_size(len(scenarios))
        if not isinstance(scenarios, Mapping):
            scenarios = [item if callable(item) else _problem(item) for item in scenarios]
        named = _labelled(
            "scenarios", scenarios, lambda it: name_of(it) if callable(it) else it.name
        )
        for name, values in self.grid.items():
            with located(f"grid: {name}"):
                self.grid[name] = list(
                    {json.dumps(plain(v)): v for v in map(_native, values)}.values()
                )
        self.scenarios: dict[str, Any] = {}
        #: By their labels, the scenarios that functions made.
        self.members: dict[str, Member] = {}
        self._add_scenarios(named)
        self._check_size(len(self.scenarios))
        if not {*self.settings, *self.grid} & set(BUDGET):
            self.settings["max_evaluations"] = DEFAULT_EVALUATIONS

    def _add_scenarios(self, named: Mapping[str, object]) -> None:
        """A parameter that a scenario's function names is its alone, and leaves the grid."""
        offered, taken = {name: self.values(name) for name in self.parameters}, set[str]()
        for label, item in named.items():
            if not callable(item):
                self._add_scenario(label, item)
                continue
            own = parameters_for(label, item, offered)
            taken |= own.keys()
            for member in members_of(label, item, own):
                self._add_scenario(member.label, member.problem)
                self.members[member.label] = member
        for name in taken:
            (self.grid if name in self.grid else self.settings).pop(name)

    def _add_scenario(self, label: str, item: object) -> None:
        if label in self.scenarios:
            raise InputError(f"two scenarios are called {show(label)}")
        self.scenarios[label] = _problem(item)

    def _check_size(self, scenarios: int) -> None:
        points = math.prod(map(len, self.grid.values()))
        self.size = scenarios * len(self.algorithms) * points * len(self.seeds)
        if self.size > MAX_RUNS:
            raise InputError(
                f"{scenarios} scenarios x {len(self.algorithms)} algorithms x "
                f"{points:,} grid points x "
                f"{len(self.seeds):,} seeds = {self.size:,} runs, past the limit of {MAX_RUNS:,}"
            )

    @property
    def parameters(self) -> list[str]:
        return [*self.settings, *self.grid]

    def values(self, name: str) -> list[Any]:
        return self.grid.get(name, [self.settings[name]] if name in self.settings else [])

    def functions(self) -> dict[str, Any]:
        """The user's code that runs depend on, by the name under which it is stored."""
        found = {f"algorithm {label}": one for label, one in self.algorithms.items()}
        for name in self.parameters:
            for value in self.values(name):
                for one in filter(callable, value if isinstance(value, list | tuple) else [value]):
                    found[f"function {name_of(one)}"] = one
        return found

    def cells(self) -> Iterator[Cell]:
        for scenario in self.scenarios:
            for values in product(*self.grid.values()):
                parameters = self.settings | dict(zip(self.grid, values, strict=True))
                stored = {name: plain(value) for name, value in parameters.items()}
                for algorithm in self.algorithms:
                    key = json.dumps([scenario, algorithm, stored], sort_keys=True)
                    yield Cell(key, scenario, algorithm, parameters)


def _with_suite(scenarios: Any) -> Any:
    """The name "suite" stands for all of its instances."""
    if isinstance(scenarios, Mapping):
        return scenarios
    listed = scenarios if isinstance(scenarios, list | tuple) else [scenarios]
    whole_suite = list(suite.index())
    return [name for one in listed for name in (whole_suite if one == "suite" else [one])]


def _problem(item: Any) -> Any:
    return origin(item) if isinstance(item, Problem | Fleet | Instance) else load(item)


def _seeds(seeds: Any) -> Sequence[int]:
    if isinstance(seeds, range) and seeds and min(seeds[0], seeds[-1]) >= 0:
        return seeds
    if isinstance(seeds, list | tuple) and seeds:
        return list(dict.fromkeys(whole("each seed", seed, 0, 2**63 - 1) for seed in seeds))
    return range(whole("seeds", seeds, 1, 10**18))
