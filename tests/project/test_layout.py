"""The rules that `docs/layout.md` gives for the source."""

import ast
import collections
import graphlib
import importlib.util
from pathlib import Path

import numbadlt as nd

from ..manual import ROOT

PACKAGE = Path(nd.__file__).parent
# A module imports only from its own folder or file of this list, and from those before it.
ORDER = [
    f"{layer}.{part}".rstrip(".")
    for layer, parts in {
        "_runtime": "cpu startup jit linker arrays setup_cache parallel fft boundary",
        "_methods": "tuning features arithmetic points family gauss scaling fourier direct"
        " connection multipole gridding dense fast series paper families tools",
        "_engine": "request costs batching rules families points ",
        "_api": "interop plumbing calls ",
    }.items()
    for part in parts.split(" ")  # an empty one stands for the layer's other files
]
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


def place_of(module):
    """The index of the first entry of the order that holds it."""
    return next(i for i, part in enumerate(ORDER) if f"{module}.".startswith(f"numbadlt.{part}."))


IN_LAYERS = {module for module in MODULES if module.count(".") > 1}


def test_imports_follow_the_order_of_the_folders():
    imports = [(a, b) for a in IN_LAYERS for b in GRAPH[a] & IN_LAYERS]
    assert [(a, b) for a, b in imports if place_of(b) > place_of(a)] == []


def test_the_manual_maps_every_folder_and_every_file_of_the_engine():
    page = (ROOT / "docs" / "layout.md").read_text(encoding="utf-8")
    names = {f"{path.parent.name}/" for path in PACKAGE.glob("*/**/__init__.py")}
    names |= {path.name for path in PACKAGE.glob("_[rme]*/*.py")} - {"__init__.py"}
    assert [name for name in names if f"{name}`" not in page] == []


def test_no_two_shared_constants_have_one_name():
    """Tables are plain matrices, so a row's name from another table would compile."""
    names = collections.Counter(
        target.id
        for path in MODULES.values()
        for statement in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(statement, ast.Assign)
        for target in ast.walk(statement.targets[0])
        if isinstance(target, ast.Name) and target.id.isupper() and target.id[0] != "_"
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_each_folder_of_methods_has_tests_of_its_stages():
    folders = {path.parent.name for path in PACKAGE.glob("_methods/**/__init__.py")}
    tests = {
        path.stem.removeprefix("test_") for path in Path(__file__).parents[1].glob("stages/*.py")
    }
    assert folders - {"_methods", "families"} <= tests
