"""What a sweep is to run: scenarios x algorithms x parameter grid x seeds, checked up front."""

import inspect
import json
import math
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from .. import suite
from ..api.primitives import ENCODINGS, check_encoding, objectives_for
from ..errors import InputError, choice, located, number, show, text, whole
from ..evolution.stopping import Limits
from ..fleet.baselines import BASELINES, EVALUATIONS, baseline
from ..fleet.instance import Instance
from ..fleet.objectives import require_measurable
from ..fleet.orbital import Fleet, origin
from ..io.loading import load
from ..limits import MAX_POPULATION, MAX_RUNS
from ..model.objectives import name_of
from ..single.feasibility import is_free
from ..single.problem import Problem
from ..single.search import solve
from ..single.search.laws import law_of

MODEL = "gamma_scale", "setup_s", "max_off_nadir_deg", "min_sun_elevation_deg"
BUDGET = "max_evaluations", "time_limit_s", "max_generations"
GOAL = "objective", "objectives", "order", "reference"
SEARCH = "population", "stall", "engine", "law"
#: What a user's algorithm is given if it names it, besides the sweep's parameters.
OFFERED = "problem", "toolbox", "seed"
DEFAULT_EVALUATIONS = 10_000
_PASS_ALGORITHMS, _PLAN_ALGORITHMS = (*solve.ALGORITHMS, "nsga2"), ("plan", *BASELINES, "nsga2")
_COLUMNS = "scenario", "algorithm", "error", "value", "gap", "optimum", "evaluations", "generations"


class Cell(NamedTuple):
    """One combination, to be run with every seed. `key` identifies it in the store."""

    key: str
    scenario: str
    algorithm: str
    parameters: dict[str, Any]


def plain(value: Any) -> Any:
    """A parameter as JSON holds it: 100.0 is 100, and a function is its name."""
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if callable(value):
        return name_of(value)
    if isinstance(value, float) and math.isfinite(value):
        return int(value) if value.is_integer() else value
    if value is None or isinstance(value, bool | int | str):
        return value
    raise InputError(f"{show(value)} is not a number, text, function or list of those")


def arguments_of(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    return inspect.signature(function).parameters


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
    """A checked sweep. Its cells are made one at a time, so a large grid costs no memory."""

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
            scenarios = [_problem(item) for item in scenarios]
        named = _labelled("scenarios", scenarios, lambda problem: problem.name)
        self.scenarios: dict[str, Any] = {label: _problem(item) for label, item in named.items()}
        for name, values in self.grid.items():
            with located(f"grid: {name}"):
                self.grid[name] = list(
                    {json.dumps(plain(v)): v for v in map(_native, values)}.values()
                )
        self._check_size(len(self.scenarios))
        if not {*self.settings, *self.grid} & set(BUDGET):
            self.settings["max_evaluations"] = DEFAULT_EVALUATIONS
        self._check_algorithms()
        self._check_values()
        self._check_goals()
        self._check_encodings()
        self._check_engines()
        self._warn_of_unlike_work()
        for problem in self.scenarios.values() if not self.values("setup_s") else ():
            _ = isinstance(problem, Instance) and problem.setups  # raises if it has none

    def _check_size(self, scenarios: int) -> None:
        points = math.prod(map(len, self.grid.values()))
        self.size = scenarios * len(self.algorithms) * points * len(self.seeds)
        if self.size > MAX_RUNS:
            raise InputError(
                f"{scenarios} scenarios x {len(self.algorithms)} algorithms x "
                f"{points:,} grid points x "
                f"{len(self.seeds):,} seeds = {self.size:,} runs, past the limit of {MAX_RUNS:,}"
            )

    def values(self, name: str) -> list[Any]:
        return self.grid.get(name, [self.settings[name]] if name in self.settings else [])

    def functions(self) -> dict[str, Any]:
        """The user's code that runs depend on, by the name under which it is stored."""
        found = {f"algorithm {label}": one for label, one in self.algorithms.items()}
        for name in (*self.settings, *self.grid):
            for value in self.values(name):
                for one in filter(callable, value if isinstance(value, list | tuple) else [value]):
                    found[f"function {name_of(one)}"] = one
        return found

    def _check_algorithms(self) -> None:
        given, known, anything = (
            [*self.settings, *self.grid],
            [*MODEL, *BUDGET, *GOAL, *SEARCH, *ENCODINGS],
            False,
        )
        for label, algorithm in self.algorithms.items():
            if not callable(algorithm):
                for scenario, problem in self.scenarios.items():
                    with located(scenario):
                        one_pass = isinstance(problem, Problem)
                        choice(
                            "algorithm",
                            algorithm,
                            _PASS_ALGORITHMS if one_pass else _PLAN_ALGORITHMS,
                        )
                known += self._baseline_arguments(algorithm)
                continue
            for name, argument in arguments_of(algorithm).items():
                anything |= argument.kind is argument.VAR_KEYWORD
                needed = argument.default is argument.empty and argument.kind not in (
                    argument.VAR_KEYWORD,
                    argument.VAR_POSITIONAL,
                )
                if needed and name not in (*OFFERED, *BUDGET, *given):
                    raise InputError(
                        f"the algorithm {label} needs {name!r}, which is not in the sweep; "
                        f"it can also take {', '.join(OFFERED + BUDGET[:2])}"
                    )
                known.append(name)
        for name in given:
            if name in (*OFFERED, *_COLUMNS):
                raise InputError(f"{name} cannot be a parameter: the name is taken")
            if not anything:
                choice("parameter", name, dict.fromkeys(known))

    def _baseline_arguments(self, name: str) -> list[str]:
        has_fleets = not all(isinstance(one, Problem) for one in self.scenarios.values())
        if name not in BASELINES or not has_fleets:
            return []
        return [one for one in arguments_of(baseline(name)) if one != "warm_start"]

    def _check_values(self) -> None:
        for name in (*self.settings, *self.grid):
            for value in self.values(name):
                with located(name):
                    plain(value)
                if name in (*BUDGET, "stall"):
                    Limits(**{name: value if name == "stall" else number(name, value)})  # type: ignore[arg-type]
                elif name == "population":
                    whole(name, value, 2, MAX_POPULATION)
                elif name == "engine":
                    choice(name, value, solve.ENGINES)
                elif name in ("order", "law"):
                    is_free(value) if name == "order" else law_of(value)
                for label, problem in self.scenarios.items():
                    with located(label):
                        _check_for(problem, name, value)

    def _check_goals(self) -> None:
        several = any(map(_is_several, self.values("objectives")))
        if self.values("objectives") and self.values("objective"):
            raise InputError("give objective or objectives, not both")
        for algorithm in filter(lambda one: isinstance(one, str), self.algorithms.values()):
            if several and algorithm not in ("nsga2", "exact"):
                raise InputError(
                    f"{algorithm} takes one objective; with several, use nsga2, exact or your own"
                )

            goals = [*self.values("objective"), *self.values("objectives")]
            single = [one[0] if isinstance(one, list | tuple) else one for one in goals]
            if algorithm == "nsga2" and goals and not all(map(_is_several, goals)):
                raise InputError("nsga2 needs two or more objectives")
            fleets = any(not isinstance(one, Problem) for one in self.scenarios.values())
            if fleets and algorithm != "nsga2" and any(one != "weight" for one in single):
                raise InputError(
                    f"{algorithm} maximises weight; use your own function for another objective"
                )

    def _check_encodings(self) -> None:
        """They shape the toolbox of each own function that does not take them itself."""
        given = {name for name in ENCODINGS if self.values(name)}
        shaping = set()
        for function in filter(callable, self.algorithms.values()):
            wanted = arguments_of(function)
            takes_any = any(one.kind is one.VAR_KEYWORD for one in wanted.values())
            shaping |= set() if takes_any else given - wanted.keys()
        if given and not any(map(callable, self.algorithms.values())):
            raise InputError(f"{min(given)} is for the toolbox of a function of your own")
        options = (self.values(name) if name in shaping else [None] for name in ENCODINGS)
        for problem, encoding, decoder in product(self.scenarios.values(), *options):
            check_encoding(problem, encoding, decoder)

    def _warn_of_unlike_work(self) -> None:
        if self.values("time_limit_s") or all(
            isinstance(one, Problem) for one in self.scenarios.values()
        ):
            return
        known = EVALUATIONS | {"plan": "a round of search", "nsga2": "a search of paths"}
        work = {
            label: "what your function does" if callable(one) else known[one]
            for label, one in self.algorithms.items()
            if one != "greedy"
        }
        if len(set(work.values())) > 1:
            each = "; ".join(f"for {label}, {kind}" for label, kind in work.items())
            warnings.warn(
                f"an evaluation is unlike work here ({each}): compare by time_limit_s", stacklevel=4
            )

    def _check_engines(self) -> None:
        """Equal time on different engines is no fair comparison, unless the grid asks for it."""
        if not self.values("time_limit_s"):
            return
        searches = {label: one for label, one in self.algorithms.items() if one != "exact"}
        if "plan" in searches.values() and len(searches) > 1:
            warnings.warn(
                "this timed sweep mixes engines: plan is compiled throughout, "
                "and the others loop in DEAP",
                stacklevel=4,
            )
        if "compiled" in self.values("engine"):
            options = (self.values(name) or [None] for name in ("objective", "order", "law"))
            for (label, algorithm), objective, order, law in product(searches.items(), *options):
                with located(f"a timed sweep must not mix engines, and for {label}"):
                    name = algorithm if isinstance(algorithm, str) else "your own algorithm"
                    solve.refuse_compiled(
                        name, objective or "distance", order == "free", ["law"] * bool(law)
                    )

    def cells(self) -> Iterator[Cell]:
        for scenario in self.scenarios:
            for values in product(*self.grid.values()):
                parameters = self.settings | dict(zip(self.grid, values, strict=True))
                stored = {name: plain(value) for name, value in parameters.items()}
                for algorithm in self.algorithms:
                    key = json.dumps([scenario, algorithm, stored], sort_keys=True)
                    yield Cell(key, scenario, algorithm, parameters)


def _is_several(goals: Any) -> bool:
    return isinstance(goals, list | tuple) and len(goals) > 1


def _with_suite(scenarios: Any) -> Any:
    """The name "suite" stands for all of its instances."""
    if isinstance(scenarios, Mapping):
        return scenarios
    listed = scenarios if isinstance(scenarios, list | tuple) else [scenarios]
    whole_suite = list(suite.index())
    return [name for one in listed for name in (whole_suite if one == "suite" else [one])]


def _problem(item: Any) -> Any:
    return origin(item) if isinstance(item, Problem | Fleet | Instance) else load(item)


def _check_for(problem: Problem | Fleet, name: str, value: Any) -> None:
    if not isinstance(problem, Problem) and name in ("gamma_scale", "order", "law"):
        raise InputError(f"{name} is for single passes, not for fleets")
    if name in ("objective", "objectives"):
        goals = objectives_for(problem, [value] if name == "objective" else value, 1)
        if not isinstance(problem, Problem):
            require_measurable(problem, goals)
    elif name in MODEL:
        problem.replace(**{name: value})


def _seeds(seeds: Any) -> Sequence[int]:
    if isinstance(seeds, range) and seeds and min(seeds[0], seeds[-1]) >= 0:
        return seeds
    if isinstance(seeds, list | tuple) and seeds:
        return list(dict.fromkeys(whole("each seed", seed, 0, 2**63 - 1) for seed in seeds))
    return range(whole("seeds", seeds, 1, 10**18))
