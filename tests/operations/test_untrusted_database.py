"""Whoever can write to the database must not reach the keys, the file system or a seal through it."""

import base64
import pickle
from pathlib import Path

import pytest
from django.contrib.sessions.models import Session
from django.core.cache import cache
from django.db import connection
from django.test import Client
from django.urls import reverse

from tests.support.world import PASSWORD, client_of, pdf_of, picture
from worksheets.documents.pdf import rendering
from worksheets.documents.seals import keys, sealing
from worksheets.errors import Refusal
from worksheets.models import Blob, FactorTableVersion, User, guards
from worksheets.services.accounts.passwords import Hasher
from worksheets.services.core import factor_tables
from worksheets.services.core.secrets import keyring
from worksheets.services.drafts import attachments
from worksheets.services.operations import backups
from worksheets.services.records import audit, copies, verification
from worksheets.services.review import decisions


def tamper(statement, *values):
    connection.check_constraints()
    guards.drop_triggers()
    with connection.cursor() as cursor:
        cursor.execute(statement, values)


class Touches:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_a_pickle_in_the_cache_is_a_miss_and_is_not_run(site, tmp_path):
    cache.set("key", "ours")
    tamper("UPDATE cache SET value = %s", base64.b64encode(pickle.dumps(Touches(tmp_path / "ran"))).decode())
    assert cache.get("key", "miss") == "miss"
    assert not cache.has_key("key")
    assert not (tmp_path / "ran").exists()


def test_a_cache_row_cannot_be_moved_or_given_a_longer_life(site):
    cache.set("first", [1.5, True])
    cache.set("second", "other")
    cache.set("over", "old", timeout=-5)
    tamper(
        "UPDATE cache SET value = (SELECT value FROM cache WHERE cache_key = ':1:first') WHERE cache_key = ':1:second'"
    )
    tamper("UPDATE cache SET expires = '2999-01-01 00:00:00'")
    assert cache.get_many(["first", "second", "over"]) == {"first": [1.5, True]}


def test_the_cache_keeps_djangos_promises(site):
    assert [cache.add("key", 1), cache.add("key", 2), cache.get("key")] == [True, False, 1]
    assert [cache.touch("key", -5), cache.get("key"), cache.touch("key")] == [True, None, False]
    assert [cache.add("key", 3, timeout=None), cache.incr("key")] == [True, 4]
    assert [cache.delete("key"), cache.delete("key")] == [True, False]


def is_signed_in(cookie):
    client = Client()
    client.cookies["sessionid"] = cookie
    return client.get(reverse("account")).status_code == 200


def test_a_session_cannot_be_taken_from_the_database(world):
    victim = client_of(world.admin).cookies["sessionid"].value
    row = Session.objects.get()
    assert is_signed_in(victim)
    assert not is_signed_in(row.session_key)
    own = client_of(world.preparer).cookies["sessionid"].value
    Session.objects.update(session_data=row.session_data)
    assert not is_signed_in(own)


def test_signing_out_ends_the_session_for_every_holder_of_its_cookie(world):
    client = client_of(world.admin)
    cookie = client.cookies["sessionid"].value
    client.post(reverse("account_logout"))
    assert not is_signed_in(cookie)


@pytest.mark.real_password_cost
def test_a_password_is_stored_as_argon2id_at_19_mib_and_two_passes():
    user = User()
    user.set_password(PASSWORD)
    assert user.password.startswith("argon2$argon2id$v=19$m=19456,t=2,p=1$")
    assert user.check_password(PASSWORD)
    assert not user.check_password(PASSWORD.upper())


@pytest.mark.real_password_cost
@pytest.mark.parametrize("cost", [{"memory_cost": 200 * 1024}, {"time_cost": 20}, {"parallelism": 32}])
def test_a_password_hash_cannot_name_any_cost_that_it_likes(cost):
    costly = type("Costly", (Hasher,), cost)()
    assert not User(password=costly.encode(PASSWORD, costly.salt())).check_password(PASSWORD)


@pytest.mark.parametrize("stored", ["argon2$", "argon2$argon2id$v=19$m=x$a$b", "md5$a$b", "plain"])
def test_a_password_hash_that_is_not_ours_matches_nothing(stored):
    assert not User(password=stored).check_password(stored)


def test_altered_factors_are_not_calculated_with(site, monkeypatch):
    monkeypatch.setattr(factor_tables, "_published", {})  # as in a process that has just started
    tamper("UPDATE worksheets_factorrow SET value = '1' WHERE value = '84'")
    with pytest.raises(Refusal, match="check_records"):
        factor_tables.tables_in_force()


def test_one_table_cannot_pass_for_another_by_taking_its_digest(site):
    lower = factor_tables.table_digest(factor_tables.tables_in_force()["mi-small-boiler-table-3"])
    tamper("UPDATE worksheets_factortableversion SET digest = %s WHERE table_id = 'mi-small-boiler-table-1'", lower)
    with pytest.raises(Refusal, match="check_records"):
        factor_tables.tables_in_force()


def test_the_check_finds_altered_factors_whose_digest_was_made_to_match(site):
    version = FactorTableVersion.objects.get(table="mi-small-boiler-table-1")
    tamper("UPDATE worksheets_factorrow SET value = '1' WHERE version_id = %s", version.pk)
    digest = factor_tables.table_digest(version.as_table())
    tamper("UPDATE worksheets_factortableversion SET digest = %s WHERE id = %s", digest, version.pk)
    assert list(audit.record_faults()) == ["Factor table mi-small-boiler-table-1, version 1, has been altered."]


def test_approval_seals_only_the_pdf_that_was_signed(world):
    submission = world.sign()
    forged = sealing.seal_signed(rendering.render_form(submission.content), keys.generate(), "Forger", "Forged")
    tamper("UPDATE worksheets_blob SET content = %s", forged)
    with pytest.raises(Refusal, match="check_records"):
        decisions.approve(world.engineer, submission, "1")


@pytest.mark.parametrize("stage", ["signed", "approved"])
def test_verifying_does_not_repeat_a_name_that_was_changed_in_the_database(world, stage):
    submission = world.sign()
    decisions.approve(world.engineer, submission, "1")
    tamper("UPDATE worksheets_copyofrecord SET data = replace(data, 'Test ', 'Other ') WHERE stage = %s", stage)
    with pytest.raises(Refusal, match="check_records"):
        verification.verify(pdf_of(submission, "approved"))


@pytest.mark.parametrize("column", ["reference", "blob"])
def test_a_stored_name_cannot_lead_an_export_out_of_its_folder(world, tmp_path, column):
    worksheet = world.draft()
    attachments.attach(world.preparer, worksheet, "a.png", "other", picture())
    world.sign(worksheet)
    if column == "reference":
        tamper("UPDATE worksheets_submission SET reference = '../escaped'")
    else:
        Blob.objects.create(sha256="../../escaped", content=b"")
        tamper("UPDATE worksheets_attachment SET blob_id = '../../escaped', name = 'a.py'")
    with pytest.raises(Refusal, match="check_records"):
        copies.export_records(tmp_path / "out")
    assert not list(tmp_path.glob("escaped*"))


def test_a_stored_name_cannot_put_a_path_in_a_backup(site, tmp_path):
    Blob.objects.create(sha256="../keys/site.pem", content=b"")
    with pytest.raises(Refusal, match="check_records"):
        backups.back_up(tmp_path / "b.zip")


def test_an_agencys_id_cannot_lead_out_of_the_keys_folder(site, own_keys):
    with pytest.raises(Refusal, match="check_records"):
        keyring().install(keys.generate(), "x/../../escaped")
    assert not list(own_keys.parent.glob("escaped*"))
