"""`Rule`: a formula of a candidate's features, as a tree of `deap.gp`."""

import math
import random
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np
from deap import gp

from ..errors import InputError, located, show
from ..io.text.encodings import read_text
from ..io.text.files import PathLike
from ..tcdga.individual import Fitness, give_fitness
from .formula import Node, fold, formula_of, parse
from .kernels.feature_names import ADD, CONSTANT, FEATURES, OPERATIONS

_FUNCTIONS = np.add, np.subtract, np.multiply, np.divide, np.minimum, np.maximum, np.negative
_CODES = {name: code for code, name in enumerate((*FEATURES, *OPERATIONS))}
#: New constants are drawn log-uniformly between these.
_LEAST_CONSTANT, _MOST_CONSTANT = 0.1, 50


def _new_constant() -> float:
    exponent = random.uniform(math.log(_LEAST_CONSTANT), math.log(_MOST_CONSTANT))
    return float(f"{math.exp(exponent):.2g}")


def _primitive_set() -> gp.PrimitiveSet:
    primitives = gp.PrimitiveSet("rule", len(FEATURES))
    primitives.renameArguments(**{f"ARG{n}": name for n, name in enumerate(FEATURES)})
    for name, function in zip(OPERATIONS, _FUNCTIONS, strict=True):
        primitives.addPrimitive(function, function.nin, name)
    primitives.addEphemeralConstant("sssp_constant", _new_constant)
    return primitives


class Rule(gp.PrimitiveTree):
    """A dispatching rule. The candidate of highest priority is taken, unless all are negative.

    It prints as a formula, such as ``weight / (wait_s + duration_s)``, and is made from one.
    """

    #: The primitive set, for `deap.gp`'s own generators and operators.
    primitives = _primitive_set()
    fitness: Fitness

    def __init__(self, content: str | Iterable[Node], weights: Sequence[float] = (1.0,)) -> None:
        super().__init__(parse(content, self.primitives) if isinstance(content, str) else content)
        give_fitness(self, weights)

    @classmethod
    def from_string(cls, string: str, pset: gp.PrimitiveSet | None = None) -> Self:
        return cls(string)

    @classmethod
    def read(cls, path: PathLike) -> Self:
        """Read a rule that `save` wrote. The text is parsed, and never run."""
        with located(path):
            return cls(read_text(path))

    def __str__(self) -> str:
        return formula_of(self)

    def __repr__(self) -> str:
        return f"Rule({str(self)!r})"

    def __call__(self, features: Mapping[str, np.ndarray]) -> np.ndarray:
        """Return the priority of each candidate, given `Episode.features`."""
        count = len(features[FEATURES[0]])

        def leaf(value: str | float) -> np.ndarray:
            return features[value] if isinstance(value, str) else np.full(count, float(value))

        functions = self.primitives.context
        with np.errstate(all="ignore"):
            return fold(self, leaf, lambda name, parts: functions[name](*parts))

    def choice(self, features: Mapping[str, np.ndarray]) -> int | None:
        """Return the index of the chosen candidate, or None to wait, for `Episode.take`."""
        priorities = self(features)
        priorities = np.where(priorities >= 0, priorities, -1)  # NaN counts as negative
        return int(priorities.argmax()) if priorities.max() >= 0 else None


def rule_text(tree: Sequence[Node]) -> str:
    """Return the text of a rule's file. A rule that could not be parsed again is refused."""
    formula = formula_of(tree)
    with located("this rule could not be read back"):
        parse(formula, Rule.primitives)
    return formula + "\n"


class CompiledRule(NamedTuple):
    codes: np.ndarray  # the feature or operation of each node, from the last node to the first
    constants: np.ndarray  # the value of each node that is a constant
    features: np.ndarray  # the features that the rule reads, in rising order


def compile_rule(tree: object) -> CompiledRule:
    if not isinstance(tree, list) or not all(isinstance(node, Node) for node in tree):
        raise InputError(f"a rule is a tree of deap.gp or a formula, not {show(tree)}")
    codes, constants = [], []
    depth = 0  # how many values the stack holds
    for node in reversed(tree):
        code = _code_of(node)
        depth += 1 - node.arity
        if depth < 1:
            break
        codes.append(code)
        constants.append(node.value if code == CONSTANT else 0.0)
    if depth != 1:
        raise InputError("the rule is not one whole tree")
    features = sorted({code for code in codes if code < ADD})
    return CompiledRule(np.array(codes), np.array(constants, float), np.array(features, np.int64))


def _code_of(node: Node) -> int:
    if not node.arity and isinstance(node.value, int | float):
        return CONSTANT
    name = node.name if node.arity else node.value
    if name not in _CODES or Rule.primitives.mapping[name].arity != node.arity:
        raise InputError(f"{show(name)} is not in Rule.primitives, so it cannot be compiled")
    return _CODES[name]
