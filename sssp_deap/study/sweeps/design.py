"""What a sweep is to run: scenarios x algorithms x parameter grid x seeds."""

import json
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, product
from typing import Any, TypeVar

import numpy as np

from ...errors import InputError, located, show, text, whole
from ...fleet.rules.problem import origin
from ...io import suite
from ...io.formats.scenario import Scenario
from ...io.loading import load
from ...io.text.files import PathLike
from ...limits import MAX_RUNS
from ...model.objectives import name_of
from ..parameters import BUDGET, GOAL, Algorithm, Cell, Json, arguments_of, as_stored, is_required

#: A problem, its name or path, or a function of the sweep's parameters that makes one.
GivenScenario = Scenario | PathLike | Callable[..., Scenario]
Scenarios = GivenScenario | Sequence[GivenScenario] | Mapping[str, GivenScenario]
Algorithms = Algorithm | Sequence[Algorithm] | Mapping[str, Algorithm]
Item = TypeVar("Item")

DEFAULT_EVALUATIONS = 10_000
DEFAULT_SEEDS = 30


def _native(value: object) -> object:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def _labelled(kind: str, items: Any, name: Callable[[Item], str]) -> dict[str, Item]:
    """`items` are one item, a list of them, or a mapping from labels to them."""
    if isinstance(items, Mapping):
        pairs = list(items.items())
    else:
        listed = items if isinstance(items, list | tuple) else [items]
        pairs = [(name(item), item) for item in listed]
    labels = [text(f"each of the {kind}", label) for label, _ in pairs]
    if not pairs:
        raise InputError(f"{kind} is empty")
    if twice := next((label for label in labels if labels.count(label) > 1), None):
        raise InputError(f"two {kind} are called {show(twice)}; give a table from names to {kind}")
    return dict(pairs)


class Design:
    """A sweep. Its cells are made one at a time, so a large grid costs no memory."""

    def __init__(
        self, scenarios: Scenarios, algorithms: Algorithms, seeds: object, grid: object, fixed: Json
    ) -> None:
        self.algorithms: dict[str, Algorithm] = _labelled("algorithms", algorithms, name_of)
        self.seeds = _seeds(_native(seeds))
        self.settings: Json = {name: _native(value) for name, value in fixed.items()}
        self.grid = _grid(grid, fixed)
        listed = _with_suite(scenarios)
        self._check_size(len(listed))
        if not isinstance(listed, Mapping):
            listed = [item if callable(item) else _problem(item) for item in listed]
        named = _labelled("scenarios", listed, _scenario_name)
        for name, values in self.grid.items():
            with located(f"grid: {name}"):
                distinct = {json.dumps(as_stored(value)): value for value in map(_native, values)}
            self.grid[name] = list(distinct.values())
        self.scenarios: dict[str, Scenario] = {}
        #: For each scenario that a function made, its "family" and its "parameters".
        self.families: dict[str, Json] = {}
        taken: set[str] = set()
        for label, item in named.items():
            if callable(item):
                taken.update(self._add_family(label, item))
            else:
                self._add_scenario(label, item)
        for name in taken:  # a parameter that a scenario's function names is its alone
            self.grid.pop(name, None)
            self.settings.pop(name, None)
        self._check_size(len(self.scenarios))
        if set(BUDGET).isdisjoint(self.parameters):
            self.settings["max_evaluations"] = DEFAULT_EVALUATIONS

    def _add_family(self, family: str, make: Callable[..., object]) -> list[str]:
        """Add a scenario for each value of the parameters that `make` names, and return those."""
        names = []
        for name, argument in arguments_of(make).items():
            if name in self.parameters:
                if name in (*BUDGET, *GOAL, "scenario", "algorithm", "seed"):
                    raise InputError(f"the scenario {family} cannot take {name}: the name is taken")
                names.append(name)
            elif is_required(argument):
                raise InputError(f"the scenario {family} needs {name!r}, which is not in the sweep")
        for point in product(*map(self.values, names)):
            given = dict(zip(names, point, strict=True))
            stored = {name: as_stored(value) for name, value in given.items()}
            detail = ", ".join(f"{name} {_text(value)}" for name, value in sorted(stored.items()))
            label = f"{family} ({detail})" if detail else family
            with located(f"the scenario {label}"):
                if not isinstance(problem := make(**given), Scenario):
                    raise InputError(f"it is {show(problem)}, and not a Problem, Fleet or Instance")
            self._add_scenario(label, problem)
            self.families[label] = {"family": family, "parameters": stored}
        return names

    def _add_scenario(self, label: str, item: Scenario | PathLike) -> None:
        if label in self.scenarios:
            raise InputError(f"two scenarios are called {show(label)}")
        self.scenarios[label] = _problem(item)

    def _check_size(self, scenarios: int) -> None:
        points = math.prod(map(len, self.grid.values()))
        self.size = scenarios * len(self.algorithms) * points * len(self.seeds)
        if self.size > MAX_RUNS:
            sizes = f"{scenarios} scenarios x {len(self.algorithms)} algorithms"
            sizes += f" x {points:,} grid points x {len(self.seeds):,} seeds"
            raise InputError(f"{sizes} = {self.size:,} runs, past the limit of {MAX_RUNS:,}")

    @property
    def parameters(self) -> list[str]:
        return [*self.settings, *self.grid]

    def values(self, name: str) -> list[Any]:
        return [self.settings[name]] if name in self.settings else list(self.grid.get(name, ()))

    def functions(self) -> dict[str, Algorithm]:
        """The user's code that runs depend on, by the name under which it is stored."""
        found = {f"algorithm {label}": algorithm for label, algorithm in self.algorithms.items()}
        for value in chain(*map(self.values, self.parameters)):
            items = value if isinstance(value, list | tuple) else [value]
            found |= {f"function {name_of(item)}": item for item in items if callable(item)}
        return found

    def cells(self) -> Iterator[Cell]:
        for scenario in self.scenarios:
            for values in product(*self.grid.values()):
                parameters = self.settings | dict(zip(self.grid, values, strict=True))
                stored = {name: as_stored(value) for name, value in parameters.items()}
                for algorithm in self.algorithms:
                    key = json.dumps([scenario, algorithm, stored], sort_keys=True)
                    yield Cell(key, scenario, algorithm, parameters)


def _grid(grid: object, settings: Json) -> dict[str, Sequence[object]]:
    if not isinstance(grid, Mapping):
        raise InputError("grid must be a table from parameters to lists of values")
    checked: dict[str, Sequence[object]] = {}
    for name, given in grid.items():
        values = _native(given)
        if not isinstance(values, list | tuple | range) or not values:
            raise InputError(f"grid: {name} must be a list of values, not {show(values)}")
        if name in settings:
            raise InputError(f"{name} is both fixed and in the grid")
        checked[name] = values
    return checked


def _with_suite(scenarios: Any) -> list[GivenScenario] | Mapping[str, GivenScenario]:
    """The name "suite" stands for all of its instances."""
    if isinstance(scenarios, Mapping):
        return scenarios
    given = scenarios if isinstance(scenarios, list | tuple) else [scenarios]
    listed: list[GivenScenario] = []
    for item in given:
        listed += suite.index() if item == "suite" else [item]
    return listed


def _scenario_name(item: GivenScenario) -> str:
    return item.name if isinstance(item, Scenario) else name_of(item)


def _problem(item: Scenario | PathLike) -> Scenario:
    return origin(item) if isinstance(item, Scenario) else load(item)


def _seeds(seeds: object) -> Sequence[int]:
    if isinstance(seeds, range) and seeds and min(seeds[0], seeds[-1]) >= 0:
        return seeds
    if isinstance(seeds, list | tuple) and seeds:
        return list(dict.fromkeys(whole("each seed", seed, 0, 2**63 - 1) for seed in seeds))
    return range(whole("seeds", seeds, 1, 10**18))
