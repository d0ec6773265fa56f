"""sweepkit and the manual's examples must run on Python 3.8."""

import ast
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
GENERIC_SINCE_3_9 = {"list", "tuple", "dict", "set", "type", "array", "Iterable", "Iterator", "Callable"}


def evaluated(node):
    """Yield the nodes under one, apart from annotations."""
    yield node
    for name, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and name not in ("annotation", "returns"):
                yield from evaluated(child)


class Python38(unittest.TestCase):
    def test_no_later_syntax_or_generics(self):
        paths = [*ROOT.glob("docs/examples/*.py"), *ROOT.glob("scripts/python/sweepkit/*.py")]
        self.assertTrue(paths)
        for path in paths:
            for node in evaluated(ast.parse(path.read_text("utf-8"), feature_version=(3, 8))):
                if isinstance(node, ast.Subscript) and isinstance(node.value, ast.Name):
                    self.assertNotIn(node.value.id, GENERIC_SINCE_3_9, f"{path}:{node.lineno}")
