"""`Rule`: a formula of a candidate's features, as a tree of `deap.gp`."""

import ast
import math
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, Self, TypeAlias, TypeVar

import numpy as np
from deap import gp

from ..errors import InputError, choice, located, number, show
from ..evolution.individual import Fitness
from ..io.encodings import read_text
from ..io.files import PathLike
from .vocabulary import ADD, CONSTANT, FEATURES, OPERATIONS

Node: TypeAlias = gp.Primitive | gp.Terminal
Value = TypeVar("Value")

_FUNCTIONS = np.add, np.subtract, np.multiply, np.divide, np.minimum, np.maximum, np.negative
_SIGNS = {"add": ast.Add, "sub": ast.Sub, "mul": ast.Mult, "div": ast.Div}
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

    def __init__(self, content: str | Iterable[Node], weights: Sequence[float] = (1.0,)) -> None:
        super().__init__(_parsed(content) if isinstance(content, str) else content)
        self.fitness = Fitness((), weights)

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
            return _folded(self, leaf, lambda name, parts: functions[name](*parts))

    def choice(self, features: Mapping[str, np.ndarray]) -> int | None:
        """What to give `Episode.take`."""
        priorities = self(features)
        priorities = np.where(priorities >= 0, priorities, -1)
        return int(priorities.argmax()) if priorities.max() >= 0 else None


def _folded(
    tree: Sequence[Node],
    leaf: Callable[[str | float], Value],
    branch: Callable[[str, list[Value]], Value],
) -> Value:
    stack: list[Value] = []
    for node in reversed(tree):
        parts = [stack.pop() for _ in range(node.arity)]
        stack.append(branch(node.name, parts) if parts else leaf(node.value))
    return stack.pop()


def formula_of(tree: Sequence[Node]) -> str:
    def leaf(value: str | float) -> ast.expr:
        return ast.Name(value if isinstance(value, str) else repr(float(value)).removesuffix(".0"))

    def branch(name: str, parts: list[ast.expr]) -> ast.expr:
        if name in _SIGNS:
            return ast.BinOp(parts[0], _SIGNS[name](), parts[1])
        if name == "neg":
            return ast.UnaryOp(ast.USub(), parts[0])
        return ast.Call(ast.Name(name), parts, [])

    return ast.unparse(_folded(tree, leaf, branch)) if tree else ""


def _parsed(formula: str) -> list[Node]:
    lines = (line.partition("#")[0] for line in formula.splitlines())
    try:
        return list(_nodes(ast.parse(" ".join(lines).strip(), mode="eval").body))
    except (SyntaxError, RecursionError, MemoryError) as error:
        cause = getattr(error, "msg", "it is nested too deeply")
        raise InputError(f"the rule {show(formula)} is not a formula: {cause}") from None


def _nodes(part: ast.expr) -> Iterator[Node]:
    """In prefix order. Operations may also be written as calls, as DEAP prints them."""
    known = Rule.primitives.mapping
    if isinstance(part, ast.Name):
        yield known[choice("feature", part.id, FEATURES)]
    elif isinstance(part, ast.Constant):
        yield gp.Terminal(number("a constant", part.value), False, object)
    else:
        name, operands = _operation(part)
        if len(operands) != known[name].arity:
            raise InputError(
                f"in {show(ast.unparse(part))}, {name} takes {known[name].arity} values"
            )
        yield known[name]
        for operand in operands:
            yield from _nodes(operand)


def _operation(part: ast.expr) -> tuple[str, list[ast.expr]]:
    if isinstance(part, ast.BinOp):
        for name in (name for name, sign in _SIGNS.items() if isinstance(part.op, sign)):
            return name, [part.left, part.right]
    if isinstance(part, ast.UnaryOp) and isinstance(part.op, ast.USub):
        return "neg", [part.operand]
    if isinstance(part, ast.Call) and isinstance(part.func, ast.Name) and not part.keywords:
        return choice("operation", part.func.id, OPERATIONS), part.args
    raise InputError(f"a rule has + - * / min and max, and cannot have {show(ast.unparse(part))}")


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
