"""Printing and parsing a `deap.gp` tree as a formula. Nothing recurses, so a tree may be deep."""

import ast
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from deap import gp

from ..errors import InputError, choice, number, show
from .kernels.feature_names import FEATURES, OPERATIONS

Node: TypeAlias = gp.Primitive | gp.Terminal
Value = TypeVar("Value")

#: Levels of precedence, from the lowest.
_SUM, _PRODUCT, _NEGATION, _ATOM = range(4)
_INFIX = {"add": ("+", _SUM), "sub": ("-", _SUM), "mul": ("*", _PRODUCT), "div": ("/", _PRODUCT)}
_OPERATION_OF = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "div"}


def fold(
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


def _leaf_text(value: str | float) -> _Text:
    return _Text(value if isinstance(value, str) else repr(float(value)).removesuffix(".0"), _ATOM)


def _branch_text(name: str, operands: list[_Text]) -> _Text:
    if name in _INFIX:
        sign, precedence = _INFIX[name]
        left = operands[0].as_operand(precedence)
        right = operands[1].as_operand(precedence + 1)
        return _Text(f"{left} {sign} {right}", precedence)
    if name == "neg":
        return _Text(f"-{operands[0].as_operand(_NEGATION)}", _NEGATION)
    return _Text(f"{name}({', '.join(operand.text for operand in operands)})", _ATOM)


def formula_of(tree: Sequence[Node]) -> str:
    return fold(tree, _leaf_text, _branch_text).text if tree else ""


def parse(formula: str, primitives: gp.PrimitiveSet) -> list[Node]:
    """Return a formula's nodes, in prefix order. What follows a # on a line is a comment."""
    lines = (line.partition("#")[0] for line in formula.splitlines())
    try:
        return list(_nodes(ast.parse(" ".join(lines).strip(), mode="eval").body, primitives))
    except (SyntaxError, RecursionError, MemoryError) as error:
        cause = getattr(error, "msg", "it is nested too deeply")
        raise InputError(f"the rule {show(formula)} is not a formula: {cause}") from None


def _nodes(root: ast.expr, primitives: gp.PrimitiveSet) -> Iterator[Node]:
    waiting = [root]
    while waiting:
        part = waiting.pop()
        if isinstance(part, ast.Name):
            yield primitives.mapping[choice("feature", part.id, FEATURES)]
        elif isinstance(part, ast.Constant):
            yield gp.Terminal(number("a constant", part.value), False, object)
        else:
            name, operands = _operation(part)
            node = primitives.mapping[name]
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
