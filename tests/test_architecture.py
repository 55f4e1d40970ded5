"""Imports run one way: pages, api, commands → exchange, analyses → models → engineering."""

import ast
from pathlib import Path

import pytest

APP = Path(__file__).parents[1] / "testdata"
FORBIDDEN = {
    "engineering": "models analyses exchange pages api management",
    "models": "analyses exchange pages api management",
    "analyses": "exchange pages api management",
    "exchange": "pages api management",
}


def imports_of(layer):
    for path in (APP / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                yield from ((path, f"{node.module}.{alias.name}") for alias in node.names)


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_no_layer_imports_one_above_it(layer):
    above = tuple(f"testdata.{name}" for name in FORBIDDEN[layer].split())
    imports = list(imports_of(layer))
    assert imports
    assert [(path, name) for path, name in imports if name.startswith(above)] == []


def test_engineering_does_not_import_django():
    frameworks = ("django", "rest_framework", "fatigue_site")
    assert [pair for pair in imports_of("engineering") if pair[1].startswith(frameworks)] == []
