import hashlib
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from tests.http import Browser

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/site.zip"))
ADDRESSES = """
from worksheets.models import *
print(*(f"/worksheets/{w.pk}/" for w in Worksheet.objects.exclude(state="discarded")))
print(*(f"/facilities/{f.pk}/" for f in Facility.objects.all()))
print(*(f"/lists/{u.pk}/" for u in EquipmentList.objects.all()))
print(*(f"/records/{s.pk}/" for s in Submission.objects.all()))
"""


@pytest.mark.parametrize("kind", ["site", "backup"])
@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_what_a_release_stored_opens_whole(new_site, tmp_path, release, kind):
    if kind == "site":
        site = new_site(postgres="")
        zipfile.ZipFile(release / "site.zip").extractall(site.folder)
    else:
        site = new_site()
        site.run("restore", release / "backup.zip")
    assert "All in order" in site.run("check_records").stdout
    site.run("export_records", tmp_path / "out")
    stored = {
        name.removeprefix("files/") for name in zipfile.ZipFile(release / "backup.zip").namelist() if "files/" in name
    }
    files = [path for path in (tmp_path / "out").rglob("*.*") if path.suffix != ".csv"]
    assert {hashlib.sha256(path.read_bytes()).hexdigest() for path in files} == stored
    assert "Approved by" in site.run("verify", tmp_path / "out" / "MI-000001-R1-approved.pdf").stdout

    browser, addresses = Browser(site.start("demo")), site.python(ADDRESSES).split()
    browser.get("/")
    browser.post("/demo/sign-in/", {"role": "signer"})
    assert {browser.get(address).status for address in addresses} == {200}
    assert len(browser.get("/demo/code/").text) == 6  # the signer's authenticator still decrypts


def test_there_is_a_release_to_hold_later_ones_to():
    assert "0.1.0" in [release.name for release in RELEASES]


def test_an_upgrade_erases_a_mail_password_that_was_stored_as_an_error(new_site):
    site = new_site(postgres="")
    zipfile.ZipFile(Path(__file__).parent / "0.1.0" / "site.zip").extractall(site.folder)
    leaked = repr(UnicodeEncodeError("ascii", "\0user\0pässword-hunter2", 7, 8, "ordinal not in range(128)"))
    with closing(sqlite3.connect(site.folder / "site.sqlite3")) as database, database:
        database.execute("UPDATE worksheets_outboxmessage SET last_error = ?, due_at = NULL", [leaked])
    site.run("check_records")
    assert not any(b"hunter2" in path.read_bytes() for path in site.folder.glob("site.sqlite3*"))
    errors = "from worksheets.models import *; print(*{m.last_error for m in OutboxMessage.objects.all()})"
    assert site.python(errors) == "UnicodeEncodeError"
    linked = "from worksheets.models import *; print(Submission.objects.filter(receipts=None).count())"
    assert site.python(linked) == "0"
