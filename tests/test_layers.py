"""Each layer uses only those below it, and no files use each other in a circle.

docs/architecture.md has the diagram.
"""

import ast
import graphlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE, CORE = ROOT / "python" / "metamerism", ROOT / "cpp" / "src"

# Lowest first. Folders on one line do not use each other.
PYTHON_LAYERS = [
    ["_core.pyi", "_base"],
    ["_spectral"],
    ["_io"],
    ["_show", "_engine"],
    ["_results"],
    ["_system.py"],
    ["_pair"],
    ["__init__.py"],
    ["_cli"],
    ["__main__.py"],
]
CORE_LAYERS = [
    ["base"],
    ["kernels", "algebra"],
    ["geometry", "linprog"],
    ["problem"],
    ["methods"],
    ["api"],
]


def module_file(path):
    names = (path.with_suffix(".py"), path.with_suffix(".pyi"), path / "__init__.py")
    return next((name for name in names if name.is_file()), None)


def imports_of(path):
    """Those inside functions and under TYPE_CHECKING count too."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("metamerism") for alias in node.names), path
        if isinstance(node, ast.ImportFrom):
            assert node.level or not node.module.startswith("metamerism"), path
        if isinstance(node, ast.ImportFrom) and node.level:
            module = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for alias in node.names:
                yield module_file(module / alias.name) or module_file(module)


def includes_of(path):
    names = re.findall(r'^#include "(?!metamerism/)(.+)"', path.read_text("utf-8"), re.MULTILINE)
    return [CORE / name for name in names]


def uses_from_below(graph, root, layers):
    level = {name: i for i, names in enumerate(layers) for name in names}

    def layer_of(path):
        return path.relative_to(root).parts[0]

    return [
        f"{user.relative_to(root)} uses {used.relative_to(root)}"
        for user, all_used in graph.items()
        for used in all_used
        if layer_of(user) != layer_of(used) and level[layer_of(used)] >= level[layer_of(user)]
    ]


@pytest.mark.parametrize(
    ("root", "pattern", "uses", "layers"),
    [(PACKAGE, "*.py", imports_of, PYTHON_LAYERS), (CORE, "*.[ch]pp", includes_of, CORE_LAYERS)],
    ids=["python", "core"],
)
def test_layers(root, pattern, uses, layers):
    graph = {path: set(uses(path)) for path in root.rglob(pattern)}
    assert uses_from_below(graph, root, layers) == []
    assert uses_from_below(graph, root, layers[::-1]) != []  # so this test can fail
    graphlib.TopologicalSorter(graph).prepare()  # raises CycleError
