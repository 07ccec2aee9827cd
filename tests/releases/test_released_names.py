"""A program written against a release still finds every name, and the product itself uses none of the old ones."""

import ast
import dataclasses
import importlib
import inspect
import re
from pathlib import Path

import pytest

from worksheets._compat import table

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
RELEASES = sorted(HERE.glob("*/names.txt"))


def fault_in(line, in_order):
    """What is wrong with one line of a release's names.txt, or None."""
    module, path, parameters = re.fullmatch(r"([\w.]+):([\w.]+)(?:\((.*)\))?", line).groups()
    value = importlib.import_module(module)
    for name in path.split("."):
        is_field = dataclasses.is_dataclass(value) and name in {field.name for field in dataclasses.fields(value)}
        if is_field and parameters is None:
            return None
        if not hasattr(value, name):
            return "is gone"
        value = getattr(value, name)
    if parameters is None:
        return None
    if not callable(value):
        return "can no longer be called"
    if not parameters:
        return None
    return fault_in_parameters(parameters.split(", "), inspect.signature(value).parameters, in_order)


def fault_in_parameters(had, has, in_order):
    if lost := [name for name in had if name not in has]:
        return f"no longer takes {lost}"
    by_position = [name for name, each in has.items() if each.kind <= each.POSITIONAL_OR_KEYWORD]
    kept = [name for name in had if name in by_position]
    if in_order and by_position[: len(kept)] != kept:
        return "takes its arguments in another order"
    gathering = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    required = [name for name, each in has.items() if each.default is each.empty and each.kind not in gathering]
    if added := [name for name in required if name not in had]:
        return f"now requires {added}"
    return None


@pytest.mark.parametrize("names", RELEASES, ids=lambda path: path.parent.name)
def test_every_released_name_is_found_and_takes_its_arguments(names):
    lines = names.read_text().splitlines()
    assert len(lines) > 500
    in_order = names.parent.name != "0.1.0"  # 0.2.0 changed the order of some arguments, and its order is kept
    assert [f"{line} {fault}" for line in lines if (fault := fault_in(line, in_order))] == []


def test_every_row_of_the_table_leads_somewhere():
    elsewhere = [new for renamed in table.ATTRIBUTES.values() for new in renamed.values() if ":" in new]
    paths = [*table.MODULES.values(), *table.NAMES.values(), *table.ATTRIBUTES, *table.ARGUMENTS, *elsewhere]
    for path in paths:
        table.load(path)
    assert not {path.partition(":")[0] for path in paths} & table.MODULES.keys()


def test_no_module_that_has_moved_still_has_a_file():
    paths = [ROOT / "worksheets" / module.replace(".", "/") for module in table.MODULES]
    assert [path for path in paths if path.with_suffix(".py").exists() or (path / "__init__.py").exists()] == []


def paths_used_in(source):
    """Each dotted path that a file imports, reads from a module that it imports, or holds as text."""
    nodes = list(ast.walk(ast.parse(source)))
    imported = {}
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            imported |= {alias.asname or alias.name: f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield from re.findall(r"\bworksheets\.[\w.]+", node.value.replace(":", ".").replace(" import ", "."))
    yield from imported.values()
    for node in nodes:
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id in imported:
            yield f"{imported[node.value.id]}.{node.attr}"


def old_paths_in(source):
    old = {table.PACKAGE + path.replace(":", ".") for path in (*table.MODULES, *table.NAMES, "_compat")}
    for path in paths_used_in(source):
        parts = path.split(".")
        if any(".".join(parts[:length]) in old for length in range(2, len(parts) + 1)):
            yield path


def test_nothing_else_uses_an_old_path():
    files = [file for folder in ("ptecalc", "worksheets", "tests") for file in (ROOT / folder).rglob("*.py")]
    about_releases = (
        HERE,
        ROOT / "tests/benchmarks/release.py",
        ROOT / "worksheets/_compat",
        ROOT / "worksheets/__init__.py",
    )
    found = [
        f"{file.relative_to(ROOT)}: {path}"
        for file in files
        if not any(file.is_relative_to(place) for place in about_releases)
        for path in old_paths_in(file.read_text(encoding="utf-8"))
    ]
    assert found == []


@pytest.mark.parametrize(
    "source",
    [
        "import worksheets.services.sittings",
        "from worksheets.services import sittings",
        "from worksheets.services import signing; signing.sign()",
        "from worksheets._compat import table",
        "BACKEND = 'worksheets.services.outbox.Backend'",
    ],
)
def test_the_search_for_old_paths_finds_each_way_of_using_one(source):
    assert list(old_paths_in(source))
