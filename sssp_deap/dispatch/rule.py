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
#: New constants lie between these, evenly by their logarithm.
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
    """A priority for each candidate. The highest is taken; if all are negative, none is.

    It prints as a formula, such as ``weight / (wait_s + duration_s)``, and is made from one.
    """

    #: For `deap.gp`'s own generators and operators.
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
        """What `save` wrote. The text is parsed, and never run."""
        with located(path):
            return cls(read_text(path))

    def __str__(self) -> str:
        return formula_of(self)

    def __repr__(self) -> str:
        return f"Rule({str(self)!r})"

    def __call__(self, features: Mapping[str, np.ndarray]) -> np.ndarray:
        """The priorities of an episode's candidates."""

        def leaf(value: str | float) -> np.ndarray:
            return features[value] if isinstance(value, str) else np.full(count, float(value))

        count, functions = len(features[FEATURES[0]]), self.primitives.context
        with np.errstate(all="ignore"):
            return fold(self, leaf, lambda name, parts: functions[name](*parts))

    def choice(self, features: Mapping[str, np.ndarray]) -> int | None:
        """What to give `Episode.take`."""
        priorities = self(features)
        priorities = np.where(priorities >= 0, priorities, -1)
        return int(priorities.argmax()) if priorities.max() >= 0 else None


def rule_text(tree: Sequence[Node]) -> str:
    """A rule's file. One that Python's parser could not read back is refused."""
    formula = formula_of(tree)
    with located("this rule could not be read back"):
        parse(formula, Rule.primitives)
    return formula + "\n"


class Compiled(NamedTuple):
    """For each node, from the last, its code and any constant; and the features that it reads."""

    codes: np.ndarray
    constants: np.ndarray
    features: np.ndarray


def compiled(tree: object) -> Compiled:
    if not isinstance(tree, list) or not all(isinstance(node, Node) for node in tree):
        raise InputError(f"a rule is a tree of deap.gp or a formula, not {show(tree)}")
    codes, constants, depth = [], [], 0
    for node in reversed(tree):
        code = _code_of(node)
        if (depth := depth + 1 - node.arity) < 1:
            break
        codes.append(code)
        constants.append(node.value if code == CONSTANT else 0.0)
    if depth != 1:
        raise InputError("the rule is not one whole tree")
    features = sorted({code for code in codes if code < ADD})
    return Compiled(np.array(codes), np.array(constants, float), np.array(features, np.int64))


def _code_of(node: Node) -> int:
    if not node.arity and isinstance(node.value, int | float):
        return CONSTANT
    name = node.name if node.arity else node.value
    if name not in _CODES or Rule.primitives.mapping[name].arity != node.arity:
        raise InputError(f"{show(name)} is not in Rule.primitives, so it cannot be compiled")
    return _CODES[name]
