"""The rules that `docs/layout.md` gives for the source."""

import ast
import graphlib
import importlib.util
from pathlib import Path

import numbadlt as nd

PACKAGE = Path(nd.__file__).parent
LAYERS = ["_runtime", "_methods", "_engine", "_api"]
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
    if path.stem != "__init__"
}


def imports_of(module):
    """Those of our modules that it imports, anywhere in its source."""
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            name = "." * node.level + (node.module or "")
            parent = importlib.util.resolve_name(name, module.rpartition(".")[0])
            yield from {parent, *(f"{parent}.{alias.name}" for alias in node.names)} & {*MODULES}


GRAPH = {module: set(imports_of(module)) for module in MODULES}


def test_no_modules_import_each_other():
    assert len(list(graphlib.TopologicalSorter(GRAPH).static_order())) == len(MODULES)


def test_imports_go_only_downward():
    for module, imported in GRAPH.items():
        if (layer := module.split(".")[1]) in LAYERS:
            above = LAYERS[LAYERS.index(layer) + 1 :]
            assert not [name for name in imported if name.split(".")[1] in above], module


def test_no_method_imports_the_folder_of_a_family():
    for module, imported in GRAPH.items():
        if "._methods." in module and ".spin." not in module:
            assert not [name for name in imported if ".spin." in name], module


def test_each_folder_of_methods_has_tests_of_its_stages():
    folders = {path.parent.name for path in PACKAGE.glob("_methods/*/__init__.py")}
    tests = {path.stem.removeprefix("test_") for path in Path(__file__).parent.glob("stages/*.py")}
    assert folders <= tests
