"""Source without its comments and layout, in the same words on every version of Python.

`ast.unparse` puts other quotation marks round an f-string from one version to the next, and study
folders hold digests of each kind. So each way can be written here, on any version.
"""

import ast
import copy
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

Unparse = Callable[[ast.AST], str]
_QUOTES = "'", '"', '"""', "'''"


@dataclass
class _FStrings(ast.NodeTransformer):
    """Replaces each f-string by a name, which is its text."""

    _avoids_inner_quotes: bool

    def visit_FormattedValue(self, node: ast.FormattedValue) -> ast.AST:
        node.value = self.visit(node.value)
        if node.format_spec:
            self.generic_visit(node.format_spec)  # it has no quotation marks of its own
        return node

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        """Its fields are stood in for by plain text, which every version quotes alike."""
        self.generic_visit(node)
        fields = {}
        for at, part in enumerate(node.values):
            if isinstance(part, ast.FormattedValue):
                quoted = ast.unparse(ast.JoinedStr([part]))
                field = quoted[quoted.index("{") : quoted.rindex("}") + 1]
                avoided = [one for one in _QUOTES if one in field and self._avoids_inner_quotes]
                stand_in = f"§field {at} {' '.join(avoided)}§"
                fields[stand_in] = field
                node.values[at] = ast.Constant(stand_in)
        text = ast.unparse(node)
        for stand_in, field in fields.items():
            text = text.replace(stand_in, field)
        return ast.Name(text, ast.Load())


def _unparse(tree: ast.AST, avoids_inner_quotes: bool) -> str:
    return ast.unparse(_FStrings(avoids_inner_quotes).visit(copy.deepcopy(tree)))


#: New digests are of this way, which is that of Python 3.11.
unparse: Unparse = partial(_unparse, avoids_inner_quotes=True)
#: Stored digests may be of these too: that of Python 3.12, and that of the running version.
OTHER_WAYS: tuple[Unparse, ...] = partial(_unparse, avoids_inner_quotes=False), ast.unparse
