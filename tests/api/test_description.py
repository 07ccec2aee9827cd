"""The API does what openapi.json says, whatever is sent."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.api.helpers import ok, token_of
from worksheets.readers.plant_file import reader
from worksheets.services.accounts import api_allowance
from worksheets.services.review import decisions

# A body of the right shape can still hold a wrong answer, which is what 422 is for.
CONFIG = """
[phases]
stateful.enabled = false

[checks]
positive_data_acceptance.expected-statuses = [200, 404, 422]

[[operations]]
include-path-regex = "reference"
parameters = {{ reference = "{reference}" }}

# Working out every boundary of a plant file's schema takes half a minute.
[[operations]]
include-operation-id = "facility"
parameters = {{ agency = "michigan", county = "26065" }}
phases.coverage.enabled = false
"""


def test_it_describes_every_operation_and_which_need_a_token(anyone):
    paths = ok(anyone.get("openapi.json"))["paths"]
    needs_one = {(method, path): {} not in each["security"] for path in paths for method, each in paths[path].items()}
    assert needs_one == {
        ("post", "/api/v1/calculate"): False,
        ("post", "/api/v1/facility"): False,
        ("get", "/api/v1/submissions"): True,
        ("get", "/api/v1/submissions/{reference}"): True,
        ("get", "/api/v1/submissions/{reference}/pdf"): True,
    }


def test_it_describes_the_keys_that_the_plant_files_reader_takes(anyone):
    schemas = ok(anyone.get("openapi.json"))["components"]["schemas"]
    assert schemas["PlantFile"]["properties"].keys() == set(reader._PLANT_KEYS)
    assert schemas["PlantUnit"]["properties"].keys() == set(reader._UNIT_KEYS)
    assert schemas["PlantWorksheet"]["properties"].keys() == set(reader._WORKSHEET_KEYS)


@pytest.mark.slow
def test_schemathesis_finds_no_fault(committed_world, live_server, tmp_path, monkeypatch):
    world = committed_world
    submission = world.sign()
    decisions.approve(world.engineer, submission, "1")
    world.certify()
    for limit in ("REQUESTS_PER_MINUTE", "FILES"):
        monkeypatch.setattr(api_allowance, limit, 100_000)
    (tmp_path / "schemathesis.toml").write_text(CONFIG.format(reference=submission.reference))
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{live_server.url}/api/v1/openapi.json"]
    command += ["--header", f"Authorization: Bearer {token_of(world.engineer)}", "--checks", "all", "--no-color"]
    command += ["--seed", "14", "--max-examples", "40"]
    command += ["--generation-database", "none", "--suppress-health-check", "all"]
    env = {**os.environ, "no_proxy": "localhost"}
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Tested: 5" in done.stdout
