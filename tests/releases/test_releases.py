import hashlib
import json
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.http import Browser

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/site.zip"))
ADDRESSES = """
from worksheets.models import *
from worksheets.services import access, demo
signer = demo.account("signer")
print(*(f"/worksheets/{w.pk}/" for w in access.worksheets(signer)))
print(*(f"/facilities/{f.pk}/{page}" for f in access.facilities(signer) for page in ("", "next/", "limits/")))
print(*(f"/lists/{u.pk}/" for u in access.equipment_lists(signer)))
print(*(f"/products/{p.pk}/" for p in access.products(signer)))
print(*(f"/records/{s.pk}/" for s in Submission.objects.all()))
"""
REVIEWS = """
from worksheets.services import access, demo
engineer = demo.account("engineer")
print(*(f"/review/facilities/{f.pk}/" for f in access.reviewable_facilities(engineer)))
print(*(f"/review/{s.pk}/" for s in access.reviewable(engineer)))
print(*(f"/review/batches/{b.pk}/" for b in access.batches(engineer)))
"""


def tables_in(backup):
    """By table, its rows as dictionaries."""
    with zipfile.ZipFile(backup) as archive:
        lines = {name: archive.read(name).splitlines() for name in archive.namelist() if name.startswith("tables/")}
    return {
        name: [dict(zip(json.loads(heading), json.loads(row), strict=True)) for row in rows]
        for name, (heading, *rows) in lines.items()
    }


def lost_rows(before, after):
    """Those that no longer have every value that they had. A later release can add rows and columns."""
    for name, rows in before.items():
        kept = {json.dumps({key: row[key] for key in rows[0]}, sort_keys=True) for row in after[name] if rows}
        yield from ((name, row) for row in rows if json.dumps(row, sort_keys=True) not in kept)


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
    site.run("backup", tmp_path / "now.zip")
    assert list(lost_rows(tables_in(release / "backup.zip"), tables_in(tmp_path / "now.zip"))) == []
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
    browser.post("/demo/sign-in/", {"role": "engineer"})
    assert {browser.get(address).status for address in site.python(REVIEWS).split()} == {200}


def test_there_is_a_release_to_hold_later_ones_to():
    assert {"0.1.0", "0.2.0", "0.3.0"} <= {release.name for release in RELEASES}


def test_the_newest_release_has_something_in_each_of_our_tables():
    tables = tables_in(RELEASES[-1] / "backup.zip")
    assert [name for name, rows in tables.items() if "/worksheets." in name and not rows] == []


WHAT_0_3_0_ADDED = """
import json
from worksheets.models import *
from worksheets.services.facility import agency_view, rule_answers, summaries
roastery, capped, asking, listed = (
    Facility.objects.get(name=name)
    for name in ("Sample Roastery", "Capped Paint Shop", "Fabrication Shop", "Listed Workshop")
)
on_record = agency_view.agency_summary(asking)
print(json.dumps({
    "NOx on factor sheets": round(float(summaries.facility_summary(roastery).totals["NOx"]), 2),
    "sheets": [f"{s.name}.{s.revision} {bool(s.withdrawn_at)}" for s in FactorSheet.objects.exclude(revision=None)],
    "capped": [agency_view.agency_summary(capped).verdict, float(summaries.facility_summary(capped).totals["VOC"])],
    "asking": [on_record.verdict, on_record.if_granted.verdict, len(summaries.facility_summary(asking).proposals)],
    "out of date": [why for s in Submission.objects.filter(worksheet=None) for why in agency_view.why_out_of_date(s)],
    "booth": rule_answers.requirements_of(capped, summaries.facility_summary(capped)).answered.units["PB-1"],
    "years": list(rule_answers.years_in_the_list(listed).values()),
    "complete": [capped.equipment_is_complete, listed.equipment_is_complete],
    "data sheets": list(Attachment.objects.filter(kind="data-sheet").values_list("name", flat=True)),
}))
"""


def test_what_0_3_0_first_stored_still_means_the_same(new_site):
    site = new_site()
    site.run("restore", Path(__file__).parent / "0.3.0" / "backup.zip")
    on_oil, on_gas = 100 * 20 / 1000 * 4.38, 5_000 * 100 / 1e6 * 4.38  # gallons and cubic feet an hour, by each factor
    assert json.loads(site.python(WHAT_0_3_0_ADDED)) == {
        "NOx on factor sheets": round(on_oil + on_gas, 2),
        "sheets": ["sample-gas.1 True", "sample-oil.1 False", "sample-oil.2 False", "sample-roasting.1 False"],
        "capped": ["minor", 80],
        "asking": ["major", "minor", 4],
        "out of date": [],
        "booth": {"made": "2012", "installed": "2013-05", "substrate": "metal", "hand_sprayed": "yes"},
        "years": ["1995"],
        "complete": [True, False],
        "data sheets": ["primer.pdf"],
    }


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
