"""The oldest version that an install may choose is one on which the tests have passed."""

import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.processes import ROOT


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
