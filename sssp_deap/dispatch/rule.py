"""`Rule`: a formula of a candidate's features, as a tree of `deap.gp`.

Nothing that prints, parses or evaluates a tree recurses, so a tree may be deep.
"""

import ast
import math
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, Self, TypeAlias, TypeVar

import numpy as np
from deap import gp

from ..errors import InputError, choice, located, number, show
from ..io.text.encodings import read_text
from ..io.text.files import PathLike
from ..tcdga.individual import Fitness, give_fitness
from .kernels.feature_names import ADD, CONSTANT, FEATURES, OPERATIONS

Node: TypeAlias = gp.Primitive | gp.Terminal
Value = TypeVar("Value")

#: Levels of precedence, from the lowest.
_SUM, _PRODUCT, _NEGATION, _ATOM = range(4)
_INFIX = {"add": ("+", _SUM), "sub": ("-", _SUM), "mul": ("*", _PRODUCT), "div": ("/", _PRODUCT)}
_OPERATION_OF = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "div"}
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
        super().__init__(_parse(content) if isinstance(content, str) else content)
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
        return _formula_of(self)

    def __repr__(self) -> str:
        return f"Rule({str(self)!r})"

    def __call__(self, features: Mapping[str, np.ndarray]) -> np.ndarray:
        """Return the priority of each candidate, given `Episode.features`."""
        count = len(features[FEATURES[0]])

        def leaf(value: str | float) -> np.ndarray:
            return features[value] if isinstance(value, str) else np.full(count, float(value))

        functions = self.primitives.context
        with np.errstate(all="ignore"):
            return _fold(self, leaf, lambda name, parts: functions[name](*parts))

    def choice(self, features: Mapping[str, np.ndarray]) -> int | None:
        """Return the index of the chosen candidate, or None to wait, for `Episode.take`."""
        priorities = self(features)
        priorities = np.where(priorities >= 0, priorities, -1)  # NaN counts as negative
        return int(priorities.argmax()) if priorities.max() >= 0 else None


def rule_text(tree: Sequence[Node]) -> str:
    """Return the text of a rule's file. A rule that could not be parsed again is refused."""
    formula = _formula_of(tree)
    with located("this rule could not be read back"):
        _parse(formula)
    return formula + "\n"


def _fold(
    tree: Sequence[Node],
    leaf: Callable[[str | float], Value],
    branch: Callable[[str, list[Value]], Value],
) -> Value:
    """Evaluate a tree from its leaves up. A leaf is a feature's name or a constant."""
    stack: list[Value] = []
    for node in reversed(tree):
        operands = [stack.pop() for _ in range(node.arity)]
        stack.append(branch(node.name, operands) if operands else leaf(node.value))
    return stack.pop()


class _Text(NamedTuple):
    text: str
    precedence: int

    def as_operand(self, least_precedence: int) -> str:
        return self.text if self.precedence >= least_precedence else f"({self.text})"


def _branch_text(name: str, operands: list[_Text]) -> _Text:
    if name in _INFIX:
        sign, precedence = _INFIX[name]
        left = operands[0].as_operand(precedence)
        right = operands[1].as_operand(precedence + 1)
        return _Text(f"{left} {sign} {right}", precedence)
    if name == "neg":
        return _Text(f"-{operands[0].as_operand(_NEGATION)}", _NEGATION)
    return _Text(f"{name}({', '.join(operand.text for operand in operands)})", _ATOM)


def _formula_of(tree: Sequence[Node]) -> str:
    def leaf(value: str | float) -> _Text:
        text = value if isinstance(value, str) else repr(float(value)).removesuffix(".0")
        return _Text(text, _ATOM)

    return _fold(tree, leaf, _branch_text).text if tree else ""


def _parse(formula: str) -> list[Node]:
    """Return a formula's nodes, in prefix order. What follows a # on a line is a comment."""
    lines = (line.partition("#")[0] for line in formula.splitlines())
    try:
        return list(_nodes(ast.parse(" ".join(lines).strip(), mode="eval").body))
    except (SyntaxError, RecursionError, MemoryError) as error:
        cause = getattr(error, "msg", "it is nested too deeply")
        raise InputError(f"the rule {show(formula)} is not a formula: {cause}") from None


def _nodes(root: ast.expr) -> Iterator[Node]:
    waiting = [root]
    while waiting:
        part = waiting.pop()
        if isinstance(part, ast.Name):
            yield Rule.primitives.mapping[choice("feature", part.id, FEATURES)]
        elif isinstance(part, ast.Constant):
            yield gp.Terminal(number("a constant", part.value), False, object)
        else:
            name, operands = _operation(part)
            node = Rule.primitives.mapping[name]
            if len(operands) != node.arity:
                raise InputError(f"in {show(ast.unparse(part))}, {name} takes {node.arity} values")
            yield node
            waiting += reversed(operands)


def _operation(part: ast.expr) -> tuple[str, list[ast.expr]]:
    """Return an operation's name and operands. It may be written as a call, as DEAP prints it."""
    if isinstance(part, ast.BinOp) and type(part.op) in _OPERATION_OF:
        return _OPERATION_OF[type(part.op)], [part.left, part.right]
    if isinstance(part, ast.UnaryOp) and isinstance(part.op, ast.USub):
        return "neg", [part.operand]
    if isinstance(part, ast.Call) and isinstance(part.func, ast.Name) and not part.keywords:
        return choice("operation", part.func.id, OPERATIONS), part.args
    raise InputError(f"a rule has + - * / min and max, and cannot have {show(ast.unparse(part))}")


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
