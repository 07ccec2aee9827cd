import io
import json
import subprocess
import zipfile

import pytest
from allauth.account.forms import default_token_generator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from django.core.management import CommandError, call_command

from tests.support.processes import POSTGRES
from tests.support.world import picture
from worksheets.services.accounts import api_tokens, people
from worksheets.services.drafts import attachments
from worksheets.services.operations import backups
from worksheets.services.records import audit
from worksheets.services.review import decisions

DUMP = """
import hashlib
from django.apps import apps
for model in (m for app in ("worksheets", "account", "mfa") for m in apps.get_app_config(app).get_models()):
    columns = ("unit", "facility") if model.__name__ == "Stamp" else ()  # a restore gives every unit a new stamp
    stored = model.objects.values_list(*columns)
    if model.__name__ == "Event":
        stored = stored.exclude(action="site-restored")  # each restore adds one
    rows = [[sorted(v.items()) if isinstance(v, dict) else v for v in row] for row in stored]
    print(model.__name__, len(rows), hashlib.sha256(str(sorted(map(str, rows))).encode()).hexdigest())
"""


def test_every_row_comes_back_on_sqlite_and_on_this_database(same_site, committed_world, new_site, tmp_path):
    world = committed_world
    worksheet = world.draft(world.unit(name="Café ☃"))
    attachments.attach(world.preparer, worksheet, "a.png", "other", picture())
    decisions.approve(world.engineer, world.sign(worksheet), "1")
    world.publish("mi-space-heaters", "CO", "4.0E+01")
    source, expected = same_site, same_site.python(DUMP)
    for number, target in enumerate([new_site(postgres=""), new_site(postgres=POSTGRES)]):
        source.run("backup", tmp_path / f"{number}.zip")
        target.run("restore", tmp_path / f"{number}.zip")
        assert target.python(DUMP) == expected
        assert "2 copies of record" in target.run("check_records").stdout
        source = target
    assert (tmp_path / "0.zip").stat().st_mode & 0o077 == 0
    assert "already holds data" in target.run("restore", tmp_path / "0.zip", ok=False).stderr
    target.run("create_admin", "next@example.com", "--agency", "michigan", "--name", "Next")  # new rows get new ids
    change = "from worksheets.models import *; Event.objects.all().delete()"
    refused = subprocess.run(target.command("shell", "-c", change), env=target.env, capture_output=True, text=True)
    assert "cannot be changed" in refused.stderr


def test_a_backup_is_of_one_moment_and_holds_nobody_up(same_site, committed_world, new_site, tmp_path, monkeypatch):
    world, opened = committed_world, zipfile.ZipFile.open
    world.sign()

    def with_a_write_between_tables(archive, name, *args, **kwargs):
        if name == "tables/worksheets.event.jsonl":
            same_site.run("create_admin", "late@example.com", "--agency", "michigan", "--name", "Late")
        return opened(archive, name, *args, **kwargs)

    with monkeypatch.context() as patch:
        patch.setattr(zipfile.ZipFile, "open", with_a_write_between_tables)
        backups.back_up(tmp_path / "b.zip")
    assert world.agency.staff.filter(user__name="Late").exists()
    with zipfile.ZipFile(tmp_path / "b.zip") as archive:
        tables = b"".join(archive.read(name) for name in archive.namelist() if name.startswith("tables/"))
    assert b"administrator-created" not in tables
    assert b"late@example.com" not in tables
    assert list(audit.record_faults()) == []


WHAT_WORKS = """
from allauth.account.forms import default_token_generator
from allauth.mfa.models import Authenticator
from worksheets.models import *
from worksheets.services.accounts import api_tokens, people
signer, engineer = (User.objects.get(email=f"{{role}}@example.com") for role in ("signer", "engineer"))
print(bool(api_tokens.find_token({secret!r})), people.invitations_for(engineer).exists())
print(default_token_generator.check_token(signer, {link!r}))
print(*sorted(Authenticator.objects.values_list("type", flat=True)))
"""
ISSUE_AGAIN = """
people.invite(signer, Company.objects.get(), engineer.email, "preparer")
print(bool(api_tokens.find_token(api_tokens.create_token(engineer, "Feed", 9)[1])))
print(people.invitations_for(engineer).exists())
"""
KILLED_ONCE_LOADED = """
import os, pathlib
from worksheets.services.operations import backups, installation
installation.prepare = lambda: os._exit(0)
backups.restore(pathlib.Path({backup!r}))
"""


@pytest.mark.parametrize("is_killed", [False, True])
def test_a_restore_ends_what_may_have_been_revoked_or_used_since(
    same_site, committed_world, new_site, tmp_path, is_killed
):
    world, backup, site = committed_world, tmp_path / "b.zip", new_site()
    _, secret = api_tokens.create_token(world.engineer, "Feed", 30)
    people.invite(world.signer, world.company, world.engineer.email, "preparer")
    RecoveryCodes.activate(world.signer)
    what_works = WHAT_WORKS.format(secret=secret, link=default_token_generator.make_token(world.signer))
    assert same_site.python(what_works).split() == ["True", "True", "True", "recovery_codes", "totp"]
    same_site.run("backup", backup)
    if is_killed:
        site.python(KILLED_ONCE_LOADED.format(backup=str(backup)))
    else:
        printed = site.run("restore", backup).stdout
        ended = ["engineer@example.com: Feed", f"engineer@example.com to {world.company}", "signer@example.com"]
        assert all(f"  - {line}\n" in printed for line in ended)
        assert "Signing authority that was revoked" in printed
    assert "All in order" in site.run("check_records").stdout
    assert site.python(what_works + ISSUE_AGAIN).split() == ["False", "False", "False", "totp", "True", "True"]


def rewritten(content, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file, "w") as copy:
        members = {name: source.read(name) for name in source.namelist()}
        change(members)
        for name, data in members.items():
            copy.writestr(name, data)
    return file.getvalue()


def from_the_future(members):
    manifest = json.loads(members["manifest.json"])
    members["manifest.json"] = json.dumps({**manifest, "migrations": [["worksheets", "9999_later"]]})


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda content: content[: len(content) // 2], "damaged"),
        (lambda content: content[:5000] + bytes([content[5000] ^ 1]) + content[5001:], "damaged"),
        (lambda content: rewritten(content, lambda members: members.pop("keys/site.pem")), "damaged"),
        (lambda content: rewritten(content, lambda m: m.update({"tables/worksheets.user.jsonl": b"[]"})), "damaged"),
        (lambda content: rewritten(content, from_the_future), "newer release"),
    ],
)
def test_a_damaged_backup_is_refused_before_anything_is_written(committed_world, new_site, tmp_path, damage, cause):
    call_command("backup", tmp_path / "b.zip", stdout=io.StringIO(), stderr=io.StringIO())
    (tmp_path / "b.zip").write_bytes(damage((tmp_path / "b.zip").read_bytes()))
    site = new_site()
    assert cause in site.run("restore", tmp_path / "b.zip", ok=False).stderr
    assert not site.folder.exists()


def test_a_backup_to_a_folder_asks_for_a_files_name(tmp_path):
    with pytest.raises(CommandError, match=r"is a folder\. Name the file to write, such as .*site\.zip"):
        call_command("backup", tmp_path)
