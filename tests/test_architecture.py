"""Imports run one way: between the layers, and between the topics within a layer."""

import ast
from pathlib import Path

import pytest

APP = Path(__file__).parents[1] / "testdata"

LAYERS = (
    "engineering",
    "models",
    "analyses",
    "exchange",
    "charts web",
    "reports",
    "pages api",
    "admin management",
)
"""Each may import those on the lines above it, but not its neighbours on the same line."""

TOPICS = [
    "properties",
    "sn",
    "notch",
    "strain",
    "residual",
    "hardening",
    "design",
    "planning",
    "service",
    "explore",
]
READING_STAGES = ["base", "kinds", "files", "phrases", "layout", "columns", "values", "rows"]
PACKAGES = {
    "analyses": TOPICS,
    "charts": TOPICS,
    "pages": [
        *("generic", "catalogue", "batch", *TOPICS),
        *("rigs", "imports", "projects", "reports", "site"),
    ],
    "exchange/reading": READING_STAGES,
}
"""Within these folders, each package may import those before it."""


def imports_of(folder):
    """Each importing file, and the parts of the dotted name that it imports."""
    for path in (APP / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                names = [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                names = [f"{node.module}.{alias.name}" for alias in node.names]
            else:
                continue
            yield from ((path.relative_to(APP).as_posix(), name.split(".")) for name in names)


def folders_in(path):
    return {each.parent.name for each in path.glob("*/__init__.py")}


@pytest.mark.parametrize("layer", " ".join(LAYERS).split())
def test_a_layer_imports_only_those_below_it(layer):
    rank = {name: index for index, line in enumerate(LAYERS) for name in line.split()}
    imports = list(imports_of(layer))
    assert imports
    assert [
        (path, name)
        for path, name in imports
        if name[0] == "testdata" and name[1] != layer and rank.get(name[1], -1) >= rank[layer]
    ] == []


@pytest.mark.parametrize("layer", PACKAGES)
def test_a_package_imports_only_those_before_it(layer):
    order = PACKAGES[layer]
    assert folders_in(APP / layer) <= set(order)
    prefix = ["testdata", *layer.split("/")]
    assert [
        (path, name)
        for index, package in enumerate(order)
        for path, name in imports_of(f"{layer}/{package}")
        if name[: len(prefix)] == prefix and name[len(prefix)] in order[index + 1 :]
    ] == []


def test_every_module_of_the_table_reader_belongs_to_a_stage():
    loose = {path.stem for path in (APP / "exchange/reading").glob("*.py")}
    assert loose == {"__init__", "table", "paste"}


def test_every_package_has_its_layer():
    assert folders_in(APP) - {"migrations"} == set(" ".join(LAYERS).split())


def test_engineering_does_not_import_django():
    frameworks = ("django", "rest_framework", "fatigue_site")
    assert [pair for pair in imports_of("engineering") if pair[1][0] in frameworks] == []
