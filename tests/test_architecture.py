"""The rules of the package's shape, which CONTRIBUTING.md explains."""

import ast
import graphlib
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

import mafilters as maf
from mafilters.smoothing.catalogue import METHODS, OPTION_MEANINGS

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "mafilters"
LAYERS = [
    *("inputs", "filters", "design", "methods", "smoothing", "realtime", "seasonal"),
    *("office", "view", "_book", "cli"),
]
SHARED = {"_atomic", "_checks", "_messages", "_progress", "_startup", "_version"}


@cache
def modules():
    """Return the syntax tree of each module, by its name within the package."""
    trees = {}
    for path in PACKAGE.rglob("*.py"):
        name = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        trees[name] = ast.parse(path.read_text(encoding="utf-8"))
    return trees


def imports(tree):
    """List what a module imports from the package. A ``plot`` method may import from ``view``."""
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    plots = [function for function in functions if function.name.startswith("plot")]
    in_plots = {node for plot in plots for node in ast.walk(plot)}
    found = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                package, _, inside = f"{prefix}{alias.name}".partition(".")
                if package == "mafilters" and not (node in in_plots and inside.startswith("view.")):
                    found.append(inside or "everything")
    return found


def imports_outside(tree, allowed):
    return [name for name in imports(tree) if not f"{name}.".startswith(tuple(allowed))]


@pytest.mark.parametrize("layer", [*LAYERS, *sorted(SHARED), "office.files"])
def test_no_layer_imports_a_later_one(layer):
    earlier = LAYERS[: LAYERS.index(layer) + 1] if layer in LAYERS else []
    if layer == "office.files":  # reading and writing files knows no method
        earlier = ["inputs", layer]
    allowed = [f"{name}." for name in (*earlier, *SHARED)]
    inside = {name: tree for name, tree in modules().items() if f"{name}.".startswith(f"{layer}.")}
    assert inside
    for name, tree in inside.items():
        assert imports_outside(tree, allowed) == [], name


def test_the_check_of_layers_can_fail():
    tree = ast.parse("from mafilters import design, inputs\nimport mafilters.view")
    assert imports_outside(tree, ["inputs."]) == ["design", "view"]


def test_every_folder_has_a_place_in_the_order():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)


def test_no_two_modules_import_each_other():
    """Not even by way of others, or from inside a function."""
    graph = {}
    for name, tree in modules().items():
        named = {one for found in imports(tree) for one in (found, found.rpartition(".")[0])}
        graph[name] = named & modules().keys()
    graphlib.TopologicalSorter(graph).prepare()


def test_smoothing_loads_the_core_alone():
    code = "import sys, mafilters as maf; maf.smooth(range(99)).table(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    ours = [name for name in loaded if name.startswith("mafilters.")]
    assert len(ours) < 90
    assert not {name.split(".")[1] for name in ours} & {"office", "view", "_book", "cli"}
    assert not {"matplotlib", "IPython", "ipywidgets", "jinja2"} & set(loaded)


def test_type_checkers_and_dir_see_the_names_that_load_late():
    (block,) = (node for node in modules()["__init__"].body if _is_for_type_checkers(node))
    imported = {alias.name: node.module for node in block.body for alias in node.names}
    assert imported == maf._LAZY
    assert set(maf.__all__) <= set(dir(maf))
    with pytest.raises(AttributeError, match="has no attribute 'read_serie'"):
        maf.read_serie  # noqa: B018


def _is_for_type_checkers(node):
    return isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"


def places(offends, *, besides=()):
    """List the lines of the package that hold an offending node."""
    return [
        f"{name}:{node.lineno}"
        for name, tree in modules().items()
        if name not in besides
        for node in ast.walk(tree)
        if offends(node)
    ]


def test_only_its_own_file_reads_the_private_fields_of_a_fit():
    private = {name for name in dir(maf.smooth(range(20))) if re.match("_[a-z]", name)}

    def reaches_in(node):
        is_private = isinstance(node, ast.Attribute) and node.attr in private
        return is_private and ast.unparse(node.value) != "self"

    assert {place.split(":")[0] for place in places(reaches_in)} == {"smoothing.fit"}


def test_only_the_catalogue_tells_one_method_from_another():
    def compares_with_a_method(node):
        parts = ast.walk(node) if isinstance(node, ast.Compare) else ()
        return any(isinstance(part, ast.Constant) and part.value in METHODS for part in parts)

    assert compares_with_a_method(ast.parse("name != 'arima'", mode="eval").body)
    assert places(compares_with_a_method) == []


def test_every_option_of_a_method_is_explained():
    options = {option for method in METHODS.values() for option in method.options}
    assert options - OPTION_MEANINGS.keys() == {"final"}  # which the command does not offer


def test_no_message_spells_an_option_in_its_text():
    """It holds an ``Option``, so that the command and a specification can write it their way."""
    makers = {"Message", "InputError", "DesignError", "DataWarning", "ValueError"}

    def spells_an_option(node):
        parts = ast.walk(node) if ast.unparse(getattr(node, "func", node)) in makers else ()
        texts = [part.value for part in parts if isinstance(part, ast.Constant)]
        return any(re.search(r"(?<![\w(])[a-z_]+=", str(text)) for text in texts)

    assert spells_an_option(ast.parse("InputError('use log=False')", mode="eval").body)
    calls = places(lambda node: isinstance(node, ast.Call) and spells_an_option(node))
    # The figures are reached from Python alone.
    assert [place for place in calls if not place.startswith("view.")] == []


def test_the_sizes_that_contributing_states_are_true():
    page = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    stated = dict(re.findall(r"^\| `(\w+)` \| ([\d,]+) \|", page, re.M))
    assert list(stated) == LAYERS
    for folder, lines in stated.items():
        counted = sum(path.read_bytes().count(b"\n") for path in (PACKAGE / folder).rglob("*.py"))
        assert int(lines.replace(",", "")) == pytest.approx(counted, rel=0.1), folder
