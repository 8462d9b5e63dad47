"""The user's own code and constants that a function reaches, each with a digest.

Study folders hold these digests, so what goes into one must never change.
"""

import ast
import dis
import hashlib
import importlib.util
import inspect
import sys
import sysconfig
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import numpy as np

from .unparsing import Unparse, unparse

_MUTATORS = {"add", "append", "clear", "extend", "insert", "pop", "remove", "setdefault", "update"}
_LARGEST_CONTAINER, _DEEPEST = 10_000, 6


def reached(*roots: object, write: Unparse = unparse) -> dict[str, str]:
    """Digests by name. A value that the reached code changes is its state, and is left out."""
    walk = _Walk(write)
    for root in roots:
        walk.describe(root)
    return {
        name: hashlib.sha256(repr(sorted(texts)).encode()).hexdigest()[:16]
        for name, texts in sorted(walk.found.items())
        if name.rpartition(".")[2] not in walk.changed
    }


@cache
def _is_users_file(file: str) -> bool:
    path = Path(file).resolve()
    installed = {"site-packages", "dist-packages"} & set(path.parts)
    elsewhere = Path(__file__).resolve().parents[2], Path(sysconfig.get_path("stdlib")).resolve()
    return not (installed or file.startswith("<frozen") or any(map(path.is_relative_to, elsewhere)))


def _is_users(thing: object) -> bool:
    """Whether a function, class or module is the user's."""
    if inspect.isfunction(thing):
        return _is_users_file(thing.__code__.co_filename)
    module = thing if isinstance(thing, ModuleType) else sys.modules.get(thing.__module__)
    file = getattr(module, "__file__", None)
    return _is_users_file(file) if file else getattr(module, "__name__", "__main__") == "__main__"


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _codes(inner)


def _outside_values(function: FunctionType) -> Iterator[tuple[str, object]]:
    """The globals that it reads, the modules of the user's that it imports, and its closure."""
    for step in (step for code in _codes(function.__code__) for step in dis.get_instructions(code)):
        name = step.argval
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and name in function.__globals__:
            if not name.startswith("__"):
                yield name, function.__globals__[name]
        elif step.opname == "IMPORT_NAME" and (module := _users_module(name)):
            yield name, module
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # it is not yet assigned
            yield f"{function.__name__}.{name}", cell.cell_contents


def _users_module(name: str) -> ModuleType | None:
    with suppress(Exception):  # the run will say what is wrong with it
        found = importlib.util.find_spec(name.partition(".")[0])
        if found and found.has_location and _is_users_file(found.origin):
            return importlib.import_module(name)
    return None


def _syntax(function: FunctionType | CodeType) -> ast.AST | None:
    try:
        return ast.parse(textwrap.dedent(inspect.getsource(function)))
    except (OSError, TypeError, SyntaxError):
        return None


def _changed_names(tree: ast.AST) -> Iterator[str]:
    """Names that the code assigns to as globals, assigns into, or calls a mutator on."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Global | ast.Nonlocal):
            yield from node.names
            continue
        if isinstance(node, ast.Call) and getattr(node.func, "attr", None) in _MUTATORS:
            target: ast.expr = node.func
        elif isinstance(node, ast.Subscript | ast.Attribute) and isinstance(node.ctx, ast.Store):
            target = node
        else:
            continue
        while isinstance(target, ast.Subscript | ast.Attribute):
            target = target.value
        if isinstance(target, ast.Name):
            yield target.id


class _Walk:
    """Collects the text of all that is reached, and the names that the reached code changes."""

    def __init__(self, write: Unparse) -> None:
        self._write = write
        self.found: dict[str, set[str]] = {}
        self.changed: set[str] = set()
        self._seen: set[object] = set()

    def describe(self, thing: object, depth: int = 0) -> str:
        """A value as text that is the same in every process. Any code in it is visited."""
        if thing is None or isinstance(thing, int | float | str | bytes | range | np.generic):
            return repr(thing)
        if isinstance(thing, np.ndarray) and thing.dtype != object:
            return hashlib.sha256(thing.tobytes()).hexdigest()
        if inspect.isfunction(thing) or inspect.isclass(thing):
            self._visit(thing)
            return thing.__qualname__
        parts = self._parts(thing) if depth < _DEEPEST else []
        texts = [self.describe(part, depth + 1) for part in parts]
        return repr(sorted(texts) if isinstance(thing, set | frozenset | dict) else texts)

    def _parts(self, thing: object) -> Iterable[object]:
        if isinstance(thing, list | tuple | set | frozenset | dict):
            items = thing.items() if isinstance(thing, dict) else thing
            return list(items) if len(thing) <= _LARGEST_CONTAINER else []
        if isinstance(thing, partial):
            return thing.func, thing.args, thing.keywords
        if inspect.ismethod(thing):
            return thing.__func__, thing.__self__
        if isinstance(thing, ModuleType):
            return []
        own = getattr(thing, "__dict__", {})
        if _is_users(type(thing)):  # what its methods change is state
            self._visit(type(thing))
            return [] if "self" in self._changed_after_init(type(thing)) else [own]
        if type(thing).__name__ == "Namespace":  # the options of a script, which include its budget
            return []
        return [one for one in own.values() if inspect.isfunction(one) or type(one) is partial]

    def _changed_after_init(self, kind: type) -> set[str]:
        methods = (one for name, one in vars(kind).items() if not name.endswith("init__"))
        trees = filter(None, map(_syntax, filter(inspect.isfunction, methods)))
        return {name for tree in trees for name in _changed_names(tree)}

    def _visit(self, code: FunctionType | type) -> None:
        if code in self._seen:
            return
        self._seen.add(code)
        if not _is_users(code):
            self.describe(getattr(code, "__wrapped__", None))
        elif inspect.isfunction(code):
            self._visit_function(code)
        else:
            for parent in code.__bases__:
                self._visit(parent)
            for name, member in vars(code).items():
                member = getattr(member, "__func__", getattr(member, "fget", member))
                if inspect.isfunction(member) or not name.startswith("_"):
                    self._note(f"{code.__qualname__}.{name}", member)

    def _visit_function(self, function: FunctionType) -> None:
        codes = list(_codes(function.__code__))
        if tree := _syntax(function.__code__):
            text = self._write(tree)
            self.changed.update(_changed_names(tree))
        else:
            constants = (one for code in codes for one in code.co_consts)
            plain = [self.describe(one) for one in constants if not isinstance(one, CodeType)]
            text = repr([plain, *((code.co_code, code.co_names) for code in codes)])
        defaults = self.describe((function.__defaults__, function.__kwdefaults__))
        self.found.setdefault(function.__qualname__, set()).add(text + defaults)
        attributes = frozenset(name for code in codes for name in code.co_names)
        for name, value in _outside_values(function):
            self._follow(name, value, attributes)

    def _follow(self, name: str, value: object, attributes: frozenset[str]) -> None:
        """Of a module of the user's, only the attributes that the function names are followed."""
        if not isinstance(value, ModuleType):
            self._note(name, value)
        elif _is_users(value) and (value, attributes) not in self._seen:
            self._seen.add((value, attributes))
            for member in sorted(attributes & vars(value).keys()):
                self._follow(f"{value.__name__}.{member}", getattr(value, member), attributes)

    def _note(self, name: str, value: object) -> None:
        text = self.describe(value)
        if not inspect.isfunction(value) and not inspect.isclass(value):
            self.found.setdefault(name, set()).add(text)
