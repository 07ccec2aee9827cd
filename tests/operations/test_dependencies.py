"""An install may choose no version older than the tested one, nor a newer one of a library whose internals we use."""

import ast
import re
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from tests.support.processes import ROOT

# The private names that we use, by library. A library with none is one whose undocumented behaviour we rely on.
INTERNALS = {
    "django": {"_meta", "_state", "_base_manager"},  # Our database back ends also override its methods.
    "django-allauth": {
        *("allauth.mfa.totp.internal", "_get_used_cache_key"),  # The demo shows an authenticator's code.
        *("_decode_id_token", "_fetch_user_info"),  # Single sign-on adds its own checks between these.
    },
    "django-ninja": set(),  # We wrap the operations of its routers.
    "pyhanko": set(),  # We write to the objects of its PDF writer.
    "weasyprint": {"_page_box", "_folder"},  # We tag its boxes as it paints them, and choose where it copies fonts.
    "xlsxwriter": {"_get_xf_index"},  # We put our own rows into its sheets' XML.
}
PRIVATE = re.compile(r"(?:^|\.)(?:_(?!_)|internal\b)")


def test_every_floor_is_the_version_that_the_tests_run_on():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = dict(line.split("==") for line in (ROOT / "constraints.txt").read_text().split())
    tested = {canonicalize_name(name): version for name, version in pins.items()}
    wrong = []
    for needed in map(Requirement, [*project["dependencies"], *project["optional-dependencies"]["postgres"]]):
        version = tested.get(canonicalize_name(needed.name))
        floors = [clause.version for clause in needed.specifier if clause.operator == ">="]
        if floors != [version] or version not in needed.specifier:
            wrong.append(f"{needed}, tested on {version}")
    assert wrong == []


@pytest.mark.parametrize("library", INTERNALS)
def test_a_library_whose_internals_we_use_is_held_below_its_next_feature_release(library):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    (needed,) = (needed for needed in map(Requirement, project["dependencies"]) if needed.name == library)
    (floor,) = (Version(clause.version) for clause in needed.specifier if clause.operator == ">=")
    # WeasyPrint numbers its feature releases 70, 71 and so on, and its fixes 70.1.
    following = f"{floor.major + 1}" if library == "weasyprint" else f"{floor.major}.{floor.minor + 1}"
    assert following not in needed.specifier


def private_names(source):
    """The private names that the code imports from a library or reaches on any object, and does not define itself."""
    used, defined = set(), set()
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import(names=names):
                used |= {alias.name for alias in names}
            case ast.ImportFrom(module=str(module), names=names) if not module.startswith(("worksheets", "ptecalc")):
                used |= {module, *(alias.name for alias in names)}
            case ast.Attribute(value=ast.Name(id="self"), attr=name, ctx=ast.Store()):
                defined.add(name)
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name) | ast.Name(id=name, ctx=ast.Store()):
                defined.add(name)
            case ast.Attribute(attr=name) | ast.Subscript(slice=ast.Constant(value=str(name))):
                used.add(name)
            case ast.Call(func=ast.Name(id="getattr" | "setattr" | "hasattr"), args=[_, ast.Constant(value=name), *_]):
                used.add(name)
    return {name for name in used if PRIVATE.search(name)}, defined


def test_the_search_for_private_names_finds_each_way_of_using_one():
    source = "from a.internal import b; import c._d; e._f = 1; g.__dict__['_h']; getattr(i, '_j'); k.__name__"
    assert private_names(source)[0] == {"a.internal", "c._d", "_f", "_h", "_j"}


def test_we_use_no_other_private_name():
    files = [file for package in ("ptecalc", "worksheets") for file in (ROOT / package).rglob("*.py")]
    used, defined = zip(*(private_names(file.read_text(encoding="utf-8")) for file in files), strict=True)
    standard_library = {"_replace", "_asdict", "_fields", "_exit"}
    assert set().union(*used) - set().union(*defined) - standard_library == set().union(*INTERNALS.values())
