"""What an earlier release stored is in the feed, in the order of its log."""

import json
import zipfile

import pytest

from tests.releases.test_releases import RELEASES
from tests.support.http import Browser

FACTS = """
import json
from worksheets.models import *
from worksheets.services.accounts import api_tokens
log = Event.objects.exclude(action="assigned").order_by("number")
changes = [(event.detail["reference"], event.at) for event in log if "reference" in event.detail]
signer = Submission.objects.first().signer
print(json.dumps([api_tokens.create_token(signer, "Mine", 1)[1], changes, Submission.objects.count()], default=str))
"""


@pytest.mark.parametrize("kind", ["site", "backup"])
@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_releases_submissions_are_read(new_site, release, kind):
    if kind == "site":
        site = new_site(postgres="")
        zipfile.ZipFile(release / "site.zip").extractall(site.folder)
    else:
        site = new_site()
        site.run("restore", release / "backup.zip")
    url = site.start("demo")
    secret, changes, count = json.loads(site.python(FACTS))
    program = Browser(url, headers={"Authorization": f"Bearer {secret}"})
    found = json.loads(program.get("/api/v1/submissions").text)["submissions"]

    latest_first = dict.fromkeys(reference for reference, _ in reversed(changes))
    assert [each["reference"] for each in reversed(found)] == list(latest_first)
    assert len(found) == count
    assert [each["changed_at"][:10] for each in found] == [dict(changes)[each["reference"]][:10] for each in found]
    assert all(each["emissions"] and each["facility_id"] for each in found)
    approved = json.loads(program.get("/api/v1/submissions/MI-000001-R1").text)
    assert (approved["state"], bool(approved["permit_number"])) == ("approved", True)
    copy = program.get("/api/v1/submissions/MI-000001-R1/pdf").content
    with zipfile.ZipFile(release / "backup.zip") as backup:
        assert copy in [backup.read(name) for name in backup.namelist() if name.startswith("files/")]
